import { describe, expect, test } from 'vitest';
import {
  check,
  chocola,
  chocolaParts,
  expectHandle,
  explore,
  extend,
  helper,
  lvish,
  Operation,
  parse,
  premise,
  replace,
  revise,
  rule,
  table,
  thunkForm,
  withClaims,
} from '../../index.js';
import { rulesReport } from '../../workbench/reports/rules.js';

const texts = (model, options) => explore(model, options).outcomes.map(({ text }) => text);

describe('claims', () => {
  const bump = new Operation('bump', [1, 1], ([lvar]) => expectHandle(lvar, 'lvar', 'bump'));
  const put = lvish.rules.find(({ name }) => name === 'put');
  const bumping = (state, thread, [lvar]) =>
    put.apply(state, thread, [lvar, lvish.contents(state, lvar) + 1]);
  const bumpRule = rule({ name: 'bump', at: bump, apply: bumping });
  const syntax = { ...lvish.syntax, operations: [...lvish.syntax.operations, bump] };
  const added = { operations: [bump], rules: [bumpRule] };
  const variant = { name: 'bumping', summary: 'With bump.', ...added };
  const restated = extend(lvish, { rules: [], keeps: 'all' });
  const keeping = lvish.variants.find(({ keeps }) => keeps === 'all');
  const ways = {
    'a copy': [{ ...lvish, syntax, rules: [...lvish.rules, bumpRule] }],
    'a copied rule': [
      { ...lvish, syntax, rules: [...lvish.rules, { ...put, name: 'bump', at: bump, apply: bumping }] },
    ],
    'a copy of an extension that kept them': [{ ...restated, syntax, rules: [...restated.rules, bumpRule] }],
    extend: [extend(lvish, added)],
    'extend, and then one that keeps them': [extend(extend(lvish, added), { rules: [], keeps: 'all' })],
    'a variant': [extend(lvish, { variants: [variant] }), 'bumping'],
    'a copied variant': [extend(lvish, { variants: [{ ...keeping, helpers: [], ...variant }] }), 'bumping'],
  };
  const under = ([calculus, ...variants], text) =>
    parse(`#lang lvish\n${text}`, { calculi: [calculus], variants });

  test.each(Object.keys(ways))('die with a new rule that comes by %s', (way) => {
    const model = under(ways[way], '(def c (new-lvar :max)) (par (put c 2) (bump c)) c');
    expect(texts(model)).toEqual(['2', '3']);
    expect(explore(model).voidClaims.rules).toContain('put');
  });

  test.each(Object.keys(ways))('outlive one that comes by %s, in a program that cannot fire it', (way) => {
    const text = '(def c (new-lvar :max)) (par (put c 1) (put c 2) (put c 3)) c';
    const report = explore(under(ways[way], text));
    expect(report.voidClaims).toBeNull();
    expect(report.stats.states).toBe(explore(under([lvish], text)).stats.states);
  });

  test('die with another first state', () => {
    const calculus = { ...lvish, start: (state, program) => state.start(state.main, program, []) };
    expect(explore(under([calculus], '1')).voidClaims.isCalculusChanged).toBe(true);
  });

  test('outlive a change to send only in programs without it', () => {
    const amends = { send: (send) => ({ ...send, apply: (...args) => send.apply(...args) }) };
    const calculi = [extend(chocola, { variants: [{ name: 'mine', summary: 'The same.', amends }] })];
    const voidIn = (text) =>
      parse(`#lang chocola\n${text}`, { calculi, variants: ['mine'] }).semantics.voidClaims;
    expect(voidIn('(join (fork 1))')).toBeNull();
    expect(voidIn('(send (spawn (behavior [] [] 1)))').variants).toEqual(['mine']);
  });
});

const [lock, unlock, fork] = ['lock', 'unlock', 'fork'].map((name) => new Operation(name, [0, 1]));
const owners = table('owners');
const isTaken = helper('taken', (state) => state.has(owners, state.main), 'taken ⇔ o ≠ •');
const isFree = premise('free', '¬taken', (state) => !state.use(isTaken)(state));
const locks = withClaims(
  {
    name: 'locks',
    syntax: { operations: [lock, unlock], forms: { fork: thunkForm(fork) } },
    rules: [
      rule({
        name: 'lock',
        summary: 'Takes the lock once it is free.',
        at: lock,
        premises: [isFree, 'o′ = t'],
        uses: [isTaken],
        conclusion: 'o, E[lock] → o′, E[1]',
        apply: (state, thread) => state.set(owners, state.main, thread).resume(thread, 1),
      }),
    ],
  },
  {},
);
const [lockRule] = locks.rules;
const mine = (change) => extend(locks, { variants: [{ name: 'mine', summary: 'Mine.', ...change }] });
const twice = (calculus, ...variants) =>
  parse('#lang locks\n(lock) (lock)', { calculi: [calculus], variants });
const printed = (change) => rulesReport(twice(mine(change), 'mine').semantics);

describe('premises', () => {
  test('decide whether the rule applies, and explain a deadlock', () => {
    const [verdict] = check(twice(locks), { properties: ['deadlock-freedom'] }).properties;
    expect(verdict.explanation).toContain('main is stuck at (lock)');
    expect(verdict.evidence).toMatchObject([{ text: 'main cannot take the rule lock, which needs ¬taken' }]);
  });

  test('can be dropped by name', () => {
    const model = twice(locks, 'drop:lock.free');
    expect(texts(model)).toEqual(['1']);
    expect(rulesReport(model.semantics).rules[0]).toMatchObject({
      summary: null,
      premises: ['o′ = t'],
      change: { by: ['drop:lock.free'], dropped: ['free'] },
    });
  });

  test.each([
    ['drop:lock.fre', 'The rule lock has no premise fre. Did you mean free?'],
    ['drop:lok.free', 'changes the rule lok, which locks does not have'],
    ['drop:lock', 'must name a rule and one of its premises'],
  ])('refuse %s', (variant, message) => {
    expect(() => twice(locks, variant)).toThrow(message);
  });

  test('stay in force, and in print, in a copy of the rule that leaves out their text', () => {
    const change = { amends: { lock: (old) => ({ ...old, premises: [] }) } };
    expect(texts(twice(mine(change), 'mine'))).toEqual(['deadlock']);
    expect(printed(change).rules[0].premises).toEqual(['¬taken']);
  });

  test('must give a boolean', () => {
    const change = { amends: { lock: revise({ adds: [premise('vague', 'p', () => undefined)] }) } };
    expect(() => explore(twice(mine(change), 'mine'))).toThrow('its premise vague must give true or false');
  });
});

describe('a change with no new text', () => {
  const giveTwo = (state, thread) => state.resume(thread, 2);

  test('to apply replaces the premises too, and hides all the old text', () => {
    const change = { rules: [{ ...lockRule, apply: giveTwo }] };
    expect(texts(twice(mine(change), 'mine'))).toEqual(['2']);
    expect(printed(change).rules[0]).toMatchObject({ summary: null, premises: [], conclusion: null });
  });

  test('to the effect hides the conclusion alone', () => {
    expect(printed({ amends: { lock: revise({ effect: () => giveTwo }) } }).rules[0]).toMatchObject({
      premises: ['¬taken', 'o′ = t'],
      conclusion: null,
      change: { unknown: ['conclusion'] },
    });
  });

  test('to a helper hides its formula', () => {
    const never = () => () => false;
    expect(printed({ helpers: [replace(isTaken, never)] }).definitions[0].formula).toBeNull();
    expect(printed({ helpers: [replace(isTaken, never, '¬taken')] }).definitions[0].formula).toEqual([
      '¬taken',
    ]);
  });
});

describe('a mistake in a calculus', () => {
  test('is an error for an operation with no rule', () => {
    const model = parse('#lang locks\n(lock)\n(unlock)', { calculi: [locks] });
    expect(() => explore(model)).toThrow(/3:1: .*locks has no rule for the operation unlock/);
  });

  test('is found by the library', () => {
    const blind = {
      name: 'blind',
      summary: 'Blind.',
      helper: [replace(chocolaParts.conflicts, () => () => false)],
    };
    const calculi = [extend(chocola, { variants: [blind] })];
    expect(() => parse('#lang chocola\n1', { calculi })).toThrow(
      'unknown field helper. Did you mean helpers?',
    );
    expect(() => parse('#lang chocola\n1', { calculi: [{ ...chocola, rule: [] }] })).toThrow(
      'unknown field rule.',
    );
  });

  test('is found by extend and revise', () => {
    expect(() => extend(chocola, { variant: [] })).toThrow(
      'extend has no field variant. Did you mean variants?',
    );
    expect(() => revise({ drop: ['free'] })).toThrow('revise has no field drop. Did you mean drops?');
  });
});
