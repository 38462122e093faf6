import { describe, expect, test } from 'vitest';
import { chocola, mvrp, revisions } from '../../index.js';
import { isContended } from './contention.js';
import { Judge } from './judge.js';

const race = '(def x (ref 0)) (def r (rfork (ref-set x 1))) (def seen @x) (rjoin r) seen';

describe('the standing of determinacy among revisions', () => {
  test.each([
    ['held', race, {}],
    ['broken', race, { variants: ['shared-store'] }],
    ['undecided', race, { maxStates: 1, reduction: 'none' }],
    ['unmet', '(choose 1 2)', {}],
    ['unmet', '(rfork (println 1)) (println 2)', {}],
  ])('is %s for %s', (standing, text, options) => {
    const judge = new Judge(revisions, { properties: ['determinacy'], ...options });
    expect(judge.judge(text).standings).toEqual([standing]);
    expect(judge.breaks(text, judge.theorems[0])).toBe(standing === 'broken');
  });
});

test('a property that no theorem is about is claimed of every program', () => {
  expect(new Judge(revisions, { properties: ['error-freedom'] }).judge('(assert false)').standings).toEqual([
    'broken',
  ]);
});

test('a judgement says which rules fired', () => {
  const { fired } = new Judge(revisions).judge('(ref 0)');
  expect(fired.new).toBeGreaterThan(0);
  expect(fired.fork).toBe(0);
});

describe.each([
  ['chocola', chocola, '(ref 0)', 'fork', 'join', '(atomic (ref-set X))'],
  [
    'a calculus with no accesses',
    { ...chocola, accesses: undefined },
    '(ref 0)',
    'fork',
    'join',
    '(atomic (ref-set X))',
  ],
  ['revisions', revisions, '(ref 0)', 'rfork', 'rjoin', '(ref-set X)'],
  ['mvrp', mvrp, '(var 0)', 'fork', 'join', '(set! X)'],
])('contention in %s', (_, calculus, make, fork, join, write) => {
  const [x1, x2, x3, y] = ['x 1', 'x 2', 'x 3', 'y 1'].map((args) => write.replace('X', args));
  const contends = (body) =>
    isContended(new Judge(calculus).modelOf(`(def x ${make}) (def y ${make}) ${body}`));

  test('needs two threads on one object, in either order', () => {
    expect(contends(`(def t (${fork} ${x1})) ${x2} (${join} t)`)).toBe(true);
    expect(contends(`(def t (${fork} ${x1})) ${y} (${join} t)`)).toBe(false);
    expect(contends(`${x1} (${join} (${fork} ${x2})) ${x3}`)).toBe(false);
  });
});

test('readers do not contend', () => {
  expect(isContended(new Judge(revisions).modelOf('(def x (ref 0)) (rfork @x) @x'))).toBe(false);
});
