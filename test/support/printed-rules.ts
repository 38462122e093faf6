// What makes a calculus's printed rules the ones that run.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { accept } from '../../core/bad-input.js';
import { isPremise, partsOf } from '../../core/calculus/rule.js';
import { semanticsOf } from '../../core/calculus/semantics.js';
import { ProgramError } from '../../core/errors.js';
import { modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { randomNumbers } from '../../explorer/search/random.js';
import { applyRule, argumentsFor, startState, triedRules, worldOf } from '../../explorer/stepping.js';
import { rulesReport } from '../../workbench/reports/rules.js';

const PROGRAMS = Number(process.env.INTERLEAVE_PROGRAMS ?? 12);
const LONGEST_WALK = 150;
const empty = { get: () => undefined, keys: () => [], firstFree: () => 0 };

/** Notes the helpers that are asked for. */
class WatchedHelpers extends Map {
  asked = new Set();

  has(helper) {
    this.asked.add(helper);
    return super.has(helper);
  }
}

/** `null` if a premise raises an error of the program, which is a step too. */
function premisesHold(rule, state, key) {
  const args = argumentsFor(rule, state, key);
  try {
    return partsOf(rule)
      .lines.filter(isPremise)
      .every((line) => line.holds(state, key, args));
  } catch (error) {
    if (error instanceof ProgramError) return null;
    throw error;
  }
}

function checkedSteps(rule, state, key) {
  const { helpers } = state.world;
  helpers.asked.clear();
  const successors = applyRule(rule, state, key);
  const unlisted = [...helpers.asked].filter((helper) => !rule.uses?.includes(helper));
  const problems = unlisted.map(({ name }) => `it calls the helper ${name}, which is not among its uses`);
  if ((premisesHold(rule, state, key) ?? true) !== successors.length > 0) {
    problems.push('its premises hold, and it gives no step');
  }
  if (rule.needs?.every((operation) => !state.uses(operation)))
    problems.push('it is tried without its needs');
  if (problems.length > 0)
    throw new Error(`${rule.name}: ${problems.join('; ')}\n${state.program.source.text}`);
  return successors;
}

/** Follows one random execution, and gives the number of times that a rule was checked. */
function walk(model, random) {
  const { calculus, helpers } = model.semantics;
  const world = { ...worldOf(model, 1_000_000), helpers: new WatchedHelpers(helpers) };
  let state = startState(calculus, world, empty);
  let checked = 0;
  for (let taken = 0; taken < LONGEST_WALK && state?.failure === null; taken++) {
    const before = state.compacted().withoutEvents();
    const tried = triedRules(before);
    const successors = tried.flatMap(({ rule, key }) => checkedSteps(rule, before, key));
    checked += tried.length;
    state = successors[Math.floor(random() * successors.length)];
  }
  return checked;
}

function formulasOf({ rules, definitions }) {
  return [
    ...rules.map(({ name, premises, conclusion }) => [name, ...premises, conclusion]),
    ...definitions.map(({ formula }) => formula),
  ];
}

/** `programs` are texts that reach what the generator seldom does. */
export function testPrintedRules(calculus, programs = []) {
  const reportUnder = (variants) => rulesReport(accept(semanticsOf(calculus, variants)));
  const names = (calculus.variants ?? []).map(({ name }) => name);
  describe(`the printed rules of ${calculus.name}`, () => {
    test.each([[], ...names.map((name) => [name])].map((it) => [it]))(
      'are those that run under %j',
      (variants) => {
        const { generator } = accept(semanticsOf(calculus, variants)).calculus;
        const numRuns = variants.length === 0 ? 4 * PROGRAMS : PROGRAMS;
        const texts = [...programs, ...fc.sample(generator(fc), { seed: 1, numRuns })];
        let checked = 0;
        for (const [number, text] of texts.entries()) {
          const model = modelOf(sourceOf(text, 'generated'), [calculus], { lang: calculus.name, variants });
          checked += walk(accept(model), randomNumbers(1, number));
        }
        expect(checked).toBeGreaterThan(texts.length);
      },
    );

    test.each(names)('change under %s, with no text unknown', (name) => {
      const report = reportUnder([name]);
      expect(formulasOf(report)).not.toEqual(formulasOf(reportUnder([])));
      expect(report.rules.filter(({ change }) => change?.unknown.length > 0)).toEqual([]);
      expect(report.definitions.filter(({ formula }) => formula === null)).toEqual([]);
    });

    test('give a formula for every helper', () => {
      const used = calculus.rules.flatMap(({ uses = [] }) => uses).filter((it) => !it.isAssumption);
      expect(used.filter(({ formula }) => formula === undefined).map(({ name }) => name)).toEqual([]);
    });

    test('can be had under any two variants together', () => {
      for (const pair of names.flatMap((first) => names.map((second) => [first, second]))) {
        expect(reportUnder(pair).rules.length).toBeGreaterThan(0);
      }
    });
  });
}
