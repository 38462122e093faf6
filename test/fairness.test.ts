// No thread is put off for ever, even beside one that never comes back to a state.
import { describe, expect, it } from 'vitest';
import { check, explore, parse, replay, trace } from '../index.js';

const setAndCheck = `(def door (ref :shut))
  (fork (atomic (ref-set door :open)))
  (fork (assert (= @door :shut)))`;

const programs = {
  transactions: `#lang chocola\n(def beats (ref 0)) ${setAndCheck} (while true (atomic (alter beats inc)))`,
  actors: `#lang chocola
    (def door (ref :shut))
    (def ticker (behavior [n] [me] (do (become me (inc n)) (send *actor* me))))
    (send (spawn ticker 0) ticker)
    (send (spawn (behavior [] [] (atomic (ref-set door :open)))))
    (send (spawn (behavior [] [] (assert (= (atomic @door) :shut)))))`,
  revisions: `#lang revisions
    (def frame (versioned 0))
    (def child (rfork (assert (= @frame 1))))
    (while true (alter frame inc))`,
  lvish: `#lang lvish
    (def beats (new-lvar :max))
    (def door (new-lvar :max))
    (fork (put door 1))
    (fork (freeze door))
    (loop [n 0] (put beats n) (recur (inc n)))`,
  scoop: `#lang scoop
    (defn spawn [f] (let [c (create-separate {})] (separate [c] (call c (fn [_] (f))))))
    (def door (create-separate {:is :shut}))
    (def beats (create-separate {:n 0}))
    (spawn #(separate [door] (call door set-field! :is :open)))
    (spawn #(separate [door] (assert (= (query door field :is) :shut))))
    (loop [n 0] (separate [beats] (query beats set-field! :n n)) (recur (inc n)))`,
  mvrp: `#lang mvrp
    (def beats (var 0))
    (def door (var :shut))
    (fork (set! door :open))
    (fork (assert (= (now door) :shut)))
    (loop [n 0] (set! beats n) (recur (inc n)))`,
};
const properties = ['error-freedom'];

describe.for(Object.entries(programs))('beside a loop that counts, in %s', ([, text]) => {
  it('a failure is found at once, with steps that replay', () => {
    const found = trace(parse(text), { property: 'error-freedom', maxStates: 300 });
    expect(replay(found.saved).outcome.status).toBe('error');
  });

  it('a few random schedules find it', () => {
    const { verdict, stats } = check(parse(text), { properties, sample: 16, seed: 1 });
    expect(verdict).toBe('fails');
    expect(stats.transitions).toBeLessThan(2000);
  });
});

it('does not wait for the limit', () => {
  const { verdict, stats } = check(parse(programs.transactions), { properties });
  expect(verdict).toBe('fails');
  expect(stats.transitions).toBeLessThan(5000);
});

it('finds a violation of a monitor', () => {
  const model = parse(`#lang chocola
    (def beats (ref 0)) (def x (ref 0)) (def y (ref 0))
    (fork (atomic (ref-set x (inc @y))))
    (fork (atomic (ref-set y (inc @x))))
    (while true (join (fork (atomic (alter beats inc)))))`);
  expect(check(model, { properties: ['serializability'], maxStates: 500 }).verdict).toBe('fails');
});

it('finds the cycle of another thread', () => {
  const model = parse(`#lang revisions
    (def frame (versioned 0))
    (def child (rfork (while true @frame)))
    (while true (alter frame inc))`);
  expect(check(model, { properties: ['termination'], maxStates: 100 }).verdict).toBe('fails');
});

describe('the limit on states', () => {
  const counting = parse('#lang revisions\n(def frame (versioned 0)) (while true (alter frame inc))');

  it('bounds a run of safe steps', () => {
    const { cut, stats } = explore(counting, { maxStates: 200 });
    expect(cut.message).toMatch(/passed 200 states, with those that it did not store/);
    expect(stats.transitions).toBeLessThan(10_000);
  });

  it('breaks off a run of safe steps as soon as it has passed a low limit', () => {
    const { cut, stats } = explore(counting, { maxStates: 10 });
    expect(cut.reason).toBe('states');
    expect(stats.transitions).toBeLessThan(400);
  });

  it('bounds a random schedule', () => {
    expect(explore(counting, { maxStates: 200, sample: 2 }).stats.transitions).toBeLessThan(1000);
  });
});
