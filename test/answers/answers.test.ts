import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { builtInCalculi } from '../../calculi/index.js';
import { explorationLines } from '../../cli/text/exploration.js';
import { plain } from '../../cli/text/style.js';
import { stepLines } from '../../cli/text/trace.js';
import { verdictsLines } from '../../cli/text/verdicts.js';
import { check as checkModel } from '../../explorer/check.js';
import { replayTrace, saveTrace } from '../../explorer/execution/saved-trace.js';
import { check, explore, parse, trace } from '../../index.js';

const read = (path, options) => parse(readFileSync(new URL(path, import.meta.url), 'utf8'), options);
const chocola = (...lines) => parse(['#lang chocola', ...lines].join('\n'));
const textOf = (report) => verdictsLines(report, plain).join('\n');
const errorsOf = (model, options) => explore(model, options).outcomes.flatMap(({ errors = [] }) => errors);

describe('a counterexample', () => {
  test('loses the steps that its error does not need', () => {
    const model = read('padded-counterexample.ilv');
    expect(trace(model, { property: 'error-freedom' }).trace).toHaveLength(9);
    expect(trace(model, { outcome: 'error:assert' }).trace).toHaveLength(9);
  });

  test('loses those that its anomaly does not need', () => {
    const model = chocola(
      '(def a (ref 0)) (def b (ref 0)) (def beats (ref 0))',
      '(def s (fork (atomic (when (zero? @b) (ref-set a 1)))))',
      '(def t (fork (atomic (when (zero? @a) (ref-set b 1)))))',
      '(dotimes [_ 30] (ref 0))',
      '(join s) (join t)',
    );
    const found = trace(model, { property: 'serializability' });
    expect(found.anomaly).toBe('write skew');
    expect(found.trace.filter(({ line }) => line === 5)).toEqual([]);
    expect(found.trace.at(-1).rule).toBe('commit-ok');
  });

  test('has its set-up folded in check', () => {
    const report = check(read('padded-counterexample.ilv'), { properties: ['error-freedom'] });
    expect(textOf(report)).toMatch(/1-4 +main +… +set-up: beats = 0, door = :shut, setter and checker/);
  });

  test('has it folded where making a handle takes many steps', () => {
    const model = parse('#lang mvrp\n(def a (var 1)) (def b (signal (inc @a))) (set! a 2) (assert (= @b 0))');
    const text = textOf(check(model, { properties: ['error-freedom'] }));
    expect(text).toMatch(/1-\d+ +main +… +set-up: a = 1 and b = 2\n +\d+ +main +begin +2 +\(set! a 2\)/);
  });

  test('shows each step that it cites, however long it is', () => {
    const padding = '(dotimes [_ 30] (atomic (alter beats inc)))';
    const model = chocola(
      `(def x (ref 0)) (def beats (ref 0)) ${padding}`,
      '(def t (fork (atomic (ref-set x 1))))',
      `(def saw @x) (join t) ${padding} saw`,
    );
    const [failure] = check(model, { properties: ['determinacy'] }).properties;
    const rules = failure.cited.map((number) => failure.trace[number - 1].rule);
    expect(rules).toEqual(['deref', 'commit-ok']);
    const table = stepLines(failure.trace, plain, 10, failure.cited);
    expect(table.filter((line) => line.includes('left out')).length).toBeGreaterThan(1);
    for (const number of failure.cited) expect(table).toContainEqual(expect.stringMatching(`^${number} `));
  });
});

describe('an error outcome', () => {
  test('has each failing assertion under it', () => {
    expect(explorationLines(explore(read('two-asserts.ilv')), plain).slice(0, 6)).toEqual([
      '1 outcome:',
      '  error:assert',
      '    line 7: read too late',
      '      (= saw :shut) was (= :open :shut)',
      '    line 8: read too early',
      '      (= saw :open) was (= :shut :open)',
    ]);
  });

  test.for([
    ['(def n 3) (assert (and (pos? n) (< n 2)) (str "n is " n))', '(< n 2) was (< 3 2)'],
    ['(def r (ref 1)) (assert (not (= @r 1)))', '(= @r 1) was (= 1 1)'],
    ['(defn small? [n] (< n 2)) (assert (small? (choose 1 5)))', '(small? (choose 1 5)) was (small? 5)'],
    ['(assert (every? (fn [n] (pos? n)) [1 -2 3]))', '(pos? n) was (pos? -2)'],
    ['(def ok false) (assert ok)', null],
  ])('has the values of the false part of %s', ([text, falsePart]) => {
    expect(errorsOf(chocola(text))).toMatchObject([{ falsePart }]);
  });

  test('says where a future was forgotten, and what to write', () => {
    const [error] = errorsOf(read('forgotten-futures.ilv'));
    expect(error).toMatchObject({ line: 5, evidence: [{ line: 5 }, { line: 6 }] });
    expect(error.message).toContain('ended without joining');
    expect(error.advice).toContain('(join f)');
  });

  test.for(['(atomic\n(fork 1) 2)', '(join (fork\n(fork 1) 2))'])('finds the fork in %j', (text) => {
    expect(errorsOf(chocola(text))).toMatchObject([{ evidence: [{ line: 3 }] }]);
  });

  test('has at most three messages for one place', () => {
    expect(errorsOf(chocola('(assert false (rand-int 50))'))).toHaveLength(3);
  });
});

describe('a pass', () => {
  const serializable = (model, options) => check(model, { properties: ['serializability'], ...options });

  test('says that a function was never called', () => {
    expect(serializable(read('never-called.ilv'))).toMatchObject({
      verdict: 'holds',
      properties: [{ note: 'no transaction ran' }],
      notes: ['The search never reached the function -main (lines 5 to 9).'],
    });
  });

  test('says that every execution died first', () => {
    const report = serializable(read('dies-before-transactions.ilv'));
    expect(report).toMatchObject({ verdict: 'holds', unreached: [{ line: 6, lastLine: 8 }] });
    expect(textOf(report)).toMatch(
      /^Passed, with nothing to judge.*error:type at line 5.*no transaction ran/s,
    );
  });

  test('names a branch that is not taken, and nothing that a form expands to', () => {
    const model = chocola(
      '(def n (choose 1 2)) (def debug false)',
      '(case n',
      '  1 (inc n)',
      '  2 (dec n)',
      '  3 (- n))',
      '(if debug (println n) n)',
    );
    expect(serializable(model).unreached).toEqual([{ function: null, line: 6, lastLine: 6 }]);
  });

  test('is not called empty for lack of the event that it forbids', () => {
    const report = check(parse('#lang mvrp\n(set! (var 1) 2)'), { properties: ['abort-freedom'] });
    expect(textOf(report)).toMatch(/^Passed\.\n +abort-freedom +holds +promised/);
  });

  test('claims nothing of a search that was cut short', () => {
    const report = serializable(read('never-called.ilv'), { sample: 3, seed: 1 });
    expect(report).toMatchObject({ verdict: 'unknown', unreached: [], notes: [] });
  });

  test('fits on a screen, with one line for a failure that is not required', () => {
    const lines = verdictsLines(check(read('../../examples/chocola/write-skew.ilv')), plain);
    expect(lines[0]).toBe('Passed: every required property holds.');
    expect(lines.length).toBeLessThanOrEqual(24);
    expect(lines).toContainEqual(expect.stringMatching(/serializability +fails +write skew$/));
    expect(lines).toContainEqual(expect.stringMatching(/no-deadlock +holds/));
  });
});

test('forms that only Clojure needs are no obstacle', () => {
  expect(explore(read('clojure-four-blockers.ilv')).outcomes).toEqual([{ text: '1', status: 'done' }]);
});

describe.for(builtInCalculi)('on generated programs of $name', (calculus) => {
  const numRuns = Number(process.env.INTERLEAVE_PROGRAMS ?? 6);
  const models = () =>
    fc
      .sample(calculus.generator(fc), { numRuns, seed: 1 })
      .map((text) => parse(text, { lang: calculus.name }));
  const maxStates = 1500;

  test('each counterexample replays, and breaks its property again', () => {
    const failures = models().flatMap((model) =>
      checkModel(model, { maxStates }).properties.filter(({ counterexample }) => counterexample !== null),
    );
    expect(failures.length).toBeGreaterThan(0);
    for (const { name, counterexample } of failures) {
      const { execution, other, explanation } = counterexample();
      const saved = JSON.stringify(saveTrace(execution, { property: name, other }));
      expect(replayTrace(saved, builtInCalculi).right?.explanation.anomaly, saved).toBe(explanation.anomaly);
    }
  });

  test('the reduced search meets the errors and the lines that the full one does', () => {
    const met = (model, reduction) => {
      const report = check(model, { properties: ['error-freedom', 'no-deadlock'], reduction, maxStates });
      const places = new Set(report.properties[0].errors?.map(({ place }) => place?.start));
      return report.properties[1].verdict === 'holds' ? { places, unreached: report.unreached } : null;
    };
    const pairs = models().map((model) => [model, met(model, 'none'), met(model)]);
    const decided = pairs.filter(([, full, reduced]) => full !== null && reduced !== null);
    expect(decided.length).toBeGreaterThan(0);
    for (const [model, full, reduced] of decided) expect(reduced, model.program.source.text).toEqual(full);
  });

  test('a property that is vacuous in the reduced search is so in the full one', () => {
    const noteOn = (model, name, reduction) =>
      check(model, { properties: [name], reduction, maxStates }).properties[0].note;
    const idle = parse('1', { lang: calculus.name });
    const names = calculus.properties.map(({ name }) => name).filter((name) => noteOn(idle, name));
    expect(names.length).toBeGreaterThan(0);
    for (const [at, model] of models().entries()) {
      const name = names[at % names.length];
      const note = noteOn(model, name);
      if (note === undefined) continue;
      const [full] = check(model, { properties: [name], reduction: 'none', maxStates }).properties;
      if (full.verdict !== 'unknown') expect(full.note, model.program.source.text).toBe(note);
    }
  });
});
