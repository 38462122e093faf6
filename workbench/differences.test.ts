import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { diff, explore, fuzz, mutate, Operation, parse, premise, revisions, rule, table } from '../index.js';
import { outcomeDifference } from './differences.js';

const writeSkew = readFileSync(new URL('../examples/chocola/write-skew.ilv', import.meta.url), 'utf8');

describe('diff', () => {
  test('gives the outcome, an execution and the verdict that tell two sides apart', () => {
    expect(diff(parse(writeSkew), { against: ['serializable'] })).toMatchObject({
      verdict: 'differs',
      onlyLeft: [{ text: '[1 1]' }],
      onlyRight: [],
      witness: { side: 'left', outcome: { text: '[1 1]' } },
      verdicts: [{ name: 'serializability', left: 'fails', right: 'holds' }],
    });
  });

  test('with refines, minds only what the left side adds', () => {
    const stricter = parse(writeSkew, { variants: ['serializable'] });
    expect(diff(stricter, { against: ['default'], refines: true }).verdict).toBe('agrees');
    expect(diff(stricter, { against: ['default'] }).verdict).toBe('differs');
  });

  // A side is its outcomes, and ends in … if it was cut short.
  test.each([
    ['1 2…', '1', false, 'differs'],
    ['1 2', '1…', false, 'inconclusive'],
    ['1', '1 2…', false, 'differs'],
    ['1', '1…', false, 'inconclusive'],
    ['1', '1 2…', true, 'agrees'],
    ['1…', '1 2', true, 'inconclusive'],
    ['1 2', '1…', true, 'inconclusive'],
    ['1 2…', '1', true, 'differs'],
  ])('of %s and %s, with refines %s, %s', (left, right, refines, verdict) => {
    const side = (text) => ({
      outcomes: text.match(/\d/g).map((it) => ({ text: it })),
      complete: !text.endsWith('…'),
    });
    expect(outcomeDifference(side(left), side(right), refines).verdict).toBe(verdict);
  });
});

test('fuzz against other variants saves the outcomes of both sides', async () => {
  const { verdict, failure } = await fuzz(revisions, { variants: ['shared-store'], against: [], seed: 3 });
  expect(verdict).toBe('failed');
  const [standard, own] = failure.program.split(';;> variant shared-store');
  const stated = (section) => [...section.matchAll(/^;;> outcome (.*)$/gm)].map(([, text]) => text);
  const found = (variants) => explore(parse(failure.program, { variants })).outcomes.map(({ text }) => text);
  expect([stated(standard), stated(own)]).toEqual([found([]), found(['shared-store'])]);
  expect(stated(standard)).not.toEqual(stated(own));
  expect(failure.program.split('\n').filter((line) => line.startsWith('(')).length).toBeLessThanOrEqual(4);
});

const [take, give] = ['take', 'give'].map((name) => new Operation(name, [0, 1]));
const stock = table('stock');
const countOf = (state) => state.get(stock, state.main) ?? 0;
const shop = {
  name: 'shop',
  syntax: { operations: [take, give], forms: {} },
  theorems: [{ property: 'error-freedom', source: 'Theorem 1' }],
  rules: [
    rule({
      name: 'take',
      at: take,
      premises: [
        premise('opened', 's ≠ •', (state) => state.has(stock, state.main)),
        premise('in-stock', 's > 0', (state) => state.need(stock, state.main) > 0),
        premise('harmless', 'true', () => true),
      ],
      apply: (state, thread) =>
        state.set(stock, state.main, countOf(state) - 1).resume(thread, countOf(state) - 1),
    }),
    rule({
      name: 'give',
      at: give,
      premises: [premise('room', 's < 1', (state) => countOf(state) < 1)],
      apply: (state, thread) => state.set(stock, state.main, countOf(state) + 1).resume(thread, null),
    }),
  ],
};

test('mutate tells the four fates of a premise apart', async () => {
  const examples = ['(take)', '(give) (give)', '(def unused 1) (give) (take) (assert (>= (take) 0))'];
  const { premises, complete } = await mutate(shop, { examples });
  expect(complete).toBe(true);
  expect(premises).toMatchObject([
    { premise: 'opened', status: 'undefined', explanation: expect.stringContaining('the rule take failed') },
    { premise: 'in-stock', status: 'killed', theorem: { property: 'error-freedom', source: 'Theorem 1' } },
    { premise: 'harmless', status: 'survived', decided: 3, exercised: 0 },
    {
      premise: 'room',
      status: 'differs',
      explanation: expect.stringContaining('Only under the default rules: deadlock'),
    },
  ]);
  expect(premises[1].program).toContain(';;> variant drop:take.in-stock');
  expect(premises[1].program).not.toContain('unused');
  await expect(mutate(shop, { examples, rules: ['tak'] })).rejects.toThrow('Did you mean take?');
});

describe('shrinking', () => {
  // It raises error:type on numbers.
  const pair = ([first, second], { call, library }) => {
    if (second === undefined) throw new Error('no second part');
    return call(library('nth'), first, second);
  };
  const calculus = {
    ...shop,
    syntax: { ...shop.syntax, forms: { pair } },
    generator: (fc) => fc.constant('(do (give) (pair 1 2))'),
  };

  test('blames a special form that throws, and keeps the counterexample', async () => {
    const { failure } = await fuzz({ ...calculus, generator: (fc) => fc.constant('(pair 1 2)') });
    expect(failure).toMatchObject({
      shrunk: true,
      warnings: ['the special form pair failed: no second part'],
    });
    expect(failure.program).toContain('(pair 1 2)');
  });

  test('stays inside the grammar of a calculus that asks for that', async () => {
    expect((await fuzz(calculus)).failure.program).not.toContain('(give)');
    const { failure } = await fuzz({ ...calculus, shrinksByGenerator: true });
    expect(failure.program).toContain('(do (give) (pair 1 2))');
  });
});
