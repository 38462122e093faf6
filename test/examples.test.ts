import { describe, expect, it } from 'vitest';
import { builtInCalculi } from '../calculi/index.js';
import { baseRules } from '../core/calculus/base-rules.js';
import { explore } from '../explorer/explore.js';
import { runTest } from '../workbench/reports/testing/run.js';
import { examples } from './support/examples.js';

it.each(examples)('$path meets its expectations', async ({ tests }) => {
  expect(tests).not.toEqual([]);
  for (const test of tests) {
    expect(await runTest(test, {})).toMatchObject({ status: 'passed', problems: [] });
  }
});

function firedBy(tests) {
  const counts = tests.flatMap(({ model }) =>
    Object.entries(explore(model, { maxStates: 5000 }).coverage.fired),
  );
  return new Set(counts.filter(([, count]) => count > 0).map(([name]) => name));
}

describe('some example fires every rule', () => {
  const tests = examples.flatMap((example) => example.tests);

  it.each(builtInCalculi)('of $name and its variants', (calculus) => {
    const fired = firedBy(tests.filter(({ model }) => model.semantics.calculus === calculus));
    const rules = [calculus, ...calculus.variants].flatMap((part) => part.rules ?? []);
    expect(rules.map(({ name }) => name).filter((name) => !fired.has(name))).toEqual([]);
  });

  it('that all calculi share', () => {
    const fired = firedBy(
      examples.filter(({ path }) => path.startsWith('base')).flatMap((each) => each.tests),
    );
    expect(baseRules.map(({ name }) => name).filter((name) => !fired.has(name))).toEqual([]);
  });
});
