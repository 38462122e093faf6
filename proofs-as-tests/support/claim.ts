import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { check } from '../../explorer/check.js';
import { explore } from '../../explorer/explore.js';
import { diff } from '../../index.js';
import { isContended } from '../../workbench/campaign/contention.js';
import { Judge } from '../../workbench/campaign/judge.js';

export const runs = Number(process.env.INTERLEAVE_PROGRAMS ?? 40);
export const seed = Number(process.env.INTERLEAVE_SEED ?? 1);
export const limits = { maxStates: Number(process.env.INTERLEAVE_STATES ?? 3000), maxSteps: 1_000_000 };
const timeout = 300_000 + 2000 * runs;

/** A claim that is put to the test by fewer of the programs is vacuous. */
const LEAST_SHARE = 0.05;
const LONGEST_SHRUNK = 12;

const variantsIn = (text) => (text === '' ? [] : text.split(','));
const rulesNamed = (text) => (text === '' ? 'the default rules' : text);

export function modelUnder(calculus, variants, text) {
  return new Judge(calculus, { variants: variantsIn(variants) }).modelOf(text);
}

/** The texts of all the outcomes, or `null` if there are too many states. */
export function outcomesOf(model, options = {}) {
  const { complete, outcomes } = explore(model, { ...limits, ...options });
  return complete ? outcomes.map(({ text }) => text) : null;
}

/** `diff` of the outcomes alone. The left side is the model's own rules. */
export function difference(model, against) {
  return diff(model, { ...limits, against, properties: [] });
}

/** The standing of a premise: `held`, `unmet` or `undecided`. */
export function premise(model, ...properties) {
  const verdicts = check(model, { ...limits, properties }).properties.map(({ verdict }) => verdict);
  if (verdicts.includes('fails')) return 'unmet';
  return verdicts.includes('unknown') ? 'undecided' : 'held';
}

export const standing = (isTrue) => (isTrue ? 'held' : 'broken');

function count(tally, model, result) {
  tally[result]++;
  if (isContended(model)) tally.contended++;
  for (const [rule, times] of Object.entries(explore(model, { ...limits, maxStates: 200 }).coverage.fired)) {
    tally.fired[rule] = (tally.fired[rule] ?? 0) + times;
  }
}

function testThatItHolds(calculus, variants, standingOf, effort) {
  test(`holds under ${rulesNamed(variants)}`, { timeout }, async ({ annotate }) => {
    const tally = { held: 0, broken: 0, unmet: 0, undecided: 0, contended: 0, fired: {} };
    const isUnbroken = (text) => {
      const model = modelUnder(calculus, variants, text);
      const result = standingOf(model, text);
      count(tally, model, result);
      return result !== 'broken';
    };
    const numRuns = Math.ceil(runs * effort);
    fc.assert(fc.property(calculus.generator(fc), isUnbroken), { seed, numRuns });
    await annotate(JSON.stringify(tally));
    expect(tally.held, 'programs that met the premise').toBeGreaterThan(numRuns * LEAST_SHARE);
  });
}

/** Its seed is fixed, since it shows what the generator can find, and not that something is true. */
function testThatItBreaks(calculus, breaker, standingOf) {
  const { variants, mentioning = /./ } = typeof breaker === 'string' ? { variants: breaker } : breaker;
  test(`is broken under ${rulesNamed(variants)}, by a short generated program`, { timeout }, () => {
    const isUnbroken = (text) =>
      !mentioning.test(text) || standingOf(modelUnder(calculus, variants, text), text) !== 'broken';
    const found = fc.check(fc.property(calculus.generator(fc), isUnbroken), { seed: 1, numRuns: 3000 });
    const [text = ''] = found.counterexample ?? [];
    expect(found.failed && !isUnbroken(text)).toBe(true);
    expect(text.trim().split('\n').length, text).toBeLessThanOrEqual(LONGEST_SHRUNK);
  });
}

/**
 * Tests a statement about every program. `standingOf(model, text)` gives `held`, `broken`, `unmet` or
 * `undecided`. Each of `under` and `brokenUnder` names variants, as in `'a,b'`. One of the latter may be
 * `{ variants, mentioning }`, which saves time by skipping the programs that do not match. `effort` scales
 * the number of programs.
 */
export function claim(statement, calculus, { under = [''], brokenUnder = [], effort = 1 }, standingOf) {
  describe(`${calculus.name}: ${statement}`, () => {
    for (const variants of under) testThatItHolds(calculus, variants, standingOf, effort);
    for (const breaker of brokenUnder) testThatItBreaks(calculus, breaker, standingOf);
  });
}

/** A claim that is one of the calculus's own `theorems`, with the premise that it has there. */
export function theorem(statement, calculus, { property, source, ...options }) {
  claim(statement, calculus, options, ({ semantics }, text) => {
    const judge = new Judge(calculus, { ...limits, variants: semantics.variants, properties: [property] });
    const index = judge.theorems.findIndex((each) => source === undefined || each.source === source);
    return judge.judge(text).standings[index] ?? expect.unreachable(`no theorem is from ${source}`);
  });
}
