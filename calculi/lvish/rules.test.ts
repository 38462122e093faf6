import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { explore } from '../../explorer/explore.js';
import { testPrintedRules } from '../../test/support/printed-rules.js';
import { check, parse } from '../../workbench/library.js';
import { lvar, lvish } from './index.js';

const folder = new URL('../../examples/lvish/', import.meta.url);

function example(name: string) {
  return readFileSync(new URL(name, folder), 'utf8');
}

function outcomes(program: string, variants: string[] = []) {
  return explore(parse(`#lang lvish\n${program}`, { variants })).outcomes.map(({ text }) => text);
}

test.each([lvar, lvish])('every rule of $name is fired by one of its examples', (calculus) => {
  const fired = readdirSync(folder)
    .map((name) => parse(example(name)))
    .filter((model) => model.semantics.calculus === calculus)
    .flatMap((model) => Object.entries(explore(model).coverage.fired))
    .filter(([, count]) => count > 0)
    .map(([rule]) => rule);
  expect(calculus.rules.map(({ name }) => name).filter((name) => !fired.includes(name))).toEqual([]);
});

const seldomGenerated = [
  '(put (new-lvar [:custom 0 max]) :a)',
  '(get-lvar (new-lvar [:custom 0 max]) [:a :b])',
  '(get-lvar (new-lvar :max) [1 2])',
  '(def l (new-lvar :ivar)) (par (put l 1) (put l 2))',
];
testPrintedRules(lvar, seldomGenerated);
testPrintedRules(lvish, [
  ...seldomGenerated,
  '(freeze-after (new-lvar [:custom 0 max]) [:a] inc)',
  example('freeze-after.ilv'),
  example('quiesce-blocks.ilv'),
]);

test.each([
  ['put.unfrozen', '(def l (new-lvar :max)) (freeze l) (put l 1) l', ['1', 'error:frozen']],
  ['get.incompatible', '(def l (new-lvar :max)) (put l 2) (get-lvar l [1 2])', ['1', '2', 'error:threshold']],
  ['freeze-final.all-handled', '(freeze-after (new-lvar :max) [nil] #(assert %))', ['error:assert', 'nil']],
  [
    'quiesce.callbacks-done',
    '(def p (new-pool)) (def l (new-lvar :ivar)) (add-handler l [nil] (fn [_] (get-ivar l)) p) (quiesce p) (put l 1)',
    ['nil'],
  ],
])('a rule still runs under drop:%s', (premise, program, expected) => {
  expect(outcomes(program, [`drop:${premise}`])).toEqual(expected);
});

describe('the rules', () => {
  test.each([
    ['an empty par gives an empty vector', '(par)', ['[]']],
    ['a put of top to a frozen LVar', '(def l (new-lvar :max)) (freeze l) (put l :top)', ['error:frozen']],
    ['members with one normal form count once', '(get-lvar (new-lvar :set) [nil #{}])', ['#{}']],
    ['a callback is not checked until it is called', '(add-handler (new-lvar :max) [1] 5)', ['nil']],
    ['a callback that is no function', '(add-handler (new-lvar :max) [nil] 5)', ['error:type']],
    [
      "a join that raises in a handler's step",
      '(freeze-after (new-lvar [:custom 0 max]) [:a] inc)',
      ['error:type'],
    ],
    ['an empty pool is quiet', '(quiesce (new-pool))', ['nil']],
    [
      'a loop that allocates comes back',
      '(loop [] (freeze-after (new-lvar :max) [nil] str) (recur))',
      ['livelock'],
    ],
  ])('%s', (_, program, expected) => {
    expect(outcomes(program)).toEqual(expected);
  });

  test('under unchecked-threshold an empty threshold set waits for ever', () => {
    expect(outcomes('(get-lvar (new-lvar :max) [])', ['unchecked-threshold'])).toEqual(['deadlock']);
  });

  test('under largest-event a delta counts as the least element that has it', () => {
    const program = `(def l (new-lvar [:map :max])) (def log (new-lvar :set))
      (put l {:a 2, :b 0}) (add-handler l :deltas #(put log #{%})) log`;
    expect(outcomes(program, ['largest-event'])).toEqual(['#{[:a 2] [:b 0]}']);
  });
});

describe('the states that a search keeps', () => {
  const traversal = `#lang lvish
    (def seen (new-lvar :set)) (def pool (new-pool))
    (add-handler seen :deltas (fn [n] (doseq [bit [0 1]] (put seen #{(mod (+ n n bit) 31)}))) pool)
    (put seen #{1}) (quiesce pool) (count (freeze seen))`;

  test.each([
    ['12 writers of distinct LVars', example('distinct-writers.ilv'), 13],
    ['a traversal of 31 nodes in a pool', traversal, 35],
    ['a pipeline of two handlers', example('pipeline.ilv'), 8],
    ['a freeze that races with callbacks', example('forgot-quiesce.ilv'), 7],
  ])('%s', (_, program, states) => {
    expect(explore(parse(program)).stats.states).toBe(states);
  });

  // The limit that docs/lvish.md states: a put cannot tell which keys the other writers will fill.
  test('writers of distinct keys of one map of IVars are tried in every order', () => {
    const program = '#lang lvar\n(def m (new-lvar [:map :ivar])) (dotimes [i 6] (fork (put m {i i}))) m';
    expect(explore(parse(program)).stats.states).toBe(2 ** 6);
  });
});

test.each([
  ['never-reached.ilv', 'thread-1 waits for l, which holds 3, to reach 4 (line 4)'],
  ['quiesce-blocks.ilv', 'main waits for callback-1 to finish, in order to quiesce pool (line 8)'],
  ['freeze-after-raises.ilv', 'main waits for callback-1 to finish, in order to freeze trigger (line 7)'],
])('the deadlock of %s says what is waited for', (name, wait) => {
  const [verdict] = check(parse(example(name)), { properties: ['deadlock-freedom'] }).properties;
  expect(verdict?.explanation).toContain(wait);
});
