import { describe, expect, it } from 'vitest';
import { parse } from '../index.js';
import { ascending, modelFor } from '../test/support/shared-memory.js';
import { check } from './check.js';
import { explore } from './explore.js';

const racy = modelFor(`(def x (cell 0))
  (dotimes [i 3] (spawn (store (cell 0) i)))
  (dotimes [i 5] (spawn
    (store x i) (store x (+ i 5))))
  x`);

describe('a profile', () => {
  it('finds the line and the rule that the states come from', () => {
    const { profile, stats } = explore(racy, { profile: true });
    expect(profile.searches).toMatchObject([{ subject: 'outcomes', states: stats.states, alike: 0 }]);
    expect(profile.lines[0]).toMatchObject({ line: 4, text: '(store x i) (store x (+ i 5))))' });
    expect(profile.lines[0].states).toBeGreaterThan(0.9 * stats.states);
    expect(profile.obstacles[0]).toMatchObject({ obstacle: 'conflict', rule: 'store' });
    expect(explore(racy).profile).toBeUndefined();
  });

  it('counts the threads that are alike', () => {
    const counter = parse(
      '#lang chocola\n(def x (ref 0)) (run! join (for [_ (range 4)] (fork (atomic (alter x inc) nil))))',
    );
    expect(explore(counter, { profile: true }).profile.searches[0].alike).toBe(4);
  });

  it('tells what kept the reduction from working', () => {
    const chief = ({ profile }) => profile.obstacles[0].obstacle;
    const rising = modelFor('(dotimes [_ 4] (spawn (store (cell 0) 1)))');
    expect(chief(check(rising, { profile: true, properties: [ascending] }))).toBe('watched');
    expect(chief(explore(rising, { profile: true, reduction: 'none' }))).toBe('unreduced');
    expect(chief(explore(modelFor('[(choose 1 2 3) (choose 1 2) (choose 1 2)]'), { profile: true }))).toBe(
      'choice',
    );
  });
});

describe('the advice after a cut', () => {
  it('names the line that the states come from', () => {
    expect(explore(racy, { maxStates: 200 }).cut.message).toMatch(
      /from line 4\. Most often a step by the rule store may conflict/,
    );
  });

  it('suggests no option that is given, or that cannot go with those given', () => {
    const endless = modelFor('(def x (cell 0)) (while true (store x (inc @x)))');
    expect(explore(endless, { timeout: 0.02 }).cut.message).toContain('--sample');
    expect(explore(endless, { timeout: 0.02, sample: 9 }).cut.message).not.toContain('try --sample');
    expect(explore(endless, { maxStates: 50, reduction: 'audit' }).cut.message).not.toContain('--sample');
    expect(explore(endless, { maxStates: 50, reduction: 'none' }).cut.message).toContain(
      'leave out --reduction none',
    );
  });
});
