import { expect, test } from 'vitest';
import { areAlike, firstState, outcomeOf, parse, stepsFrom, whyNot } from '../index.js';

/** Always takes the step that `pick` gives. */
function lastState(first, pick) {
  let state = first;
  for (let steps = stepsFrom(state); steps.length > 0; steps = stepsFrom(state)) state = pick(steps).after;
  return state;
}

function endsOf(text) {
  const model = parse(`#lang chocola\n${text}`);
  const first = firstState(model);
  return { model, ends: [0, -1].map((place) => lastState(first, (steps) => steps.at(place))) };
}

test('states that differ only in which handle is which are alike', () => {
  const { ends } = endsOf('(def a (ref 0)) (def b (ref 0)) (choose [a b] [b a])');
  expect(areAlike(...ends)).toBe(true);
});

test.each([
  ['contents', '(def a (ref 0)) (def b (ref 1)) (choose [a b] [b a])'],
  ['sharing', '(def a (ref 0)) (def b (ref 0)) (choose [a b a] [a b b])'],
  ['what a function holds', '(def a (ref 0)) (def b (ref 1)) (let [r (choose a b)] [a b (fn [] r)])'],
  ['the kind of error', '(if (choose true false) (assert false) (+ 1 :a))'],
])('states that differ in %s are not', (_, text) => {
  expect(areAlike(...endsOf(text).ends)).toBe(false);
});

test('a state at rest has an outcome, and says what stops its threads', () => {
  const model = parse('#lang lvar\n(get-lvar (new-lvar :max) #{1})');
  const first = firstState(model);
  const last = lastState(first, ([step]) => step);
  expect(outcomeOf(model, first)).toBeNull();
  expect(outcomeOf(model, last).text).toBe('deadlock');
  expect(whyNot(last, last.main).map(({ rule }) => rule)).toContain('get');
});
