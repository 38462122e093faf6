// What the search along a history skips changes no verdict: on recorded histories, and on ones that were tampered with.
// For a long run: INTERLEAVE_PROGRAMS=1000 npx vitest run workbench/histories
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { builtInCalculi } from '../../calculi/index.js';
import { conformance } from '../../explorer/conformance/conform.js';
import { TestBed } from '../../test/support/test-bed.js';
import { recordedHistory } from '../../workbench/running/recorded-history.js';

const programs = Number(process.env.INTERLEAVE_PROGRAMS ?? 8);
const bed = new TestBed(builtInCalculi);
afterAll(() => bed.close());

/** The history with its threads one after another, then with another's outcome, as a prefix, and with one of another's results. */
function variations(history, other) {
  const byThread = history.observations.toSorted((left, right) => right.thread.localeCompare(left.thread));
  const mixed = history.observations.map((seen, index) => {
    const donor = other.observations.findLast(({ op }) => op === seen.op);
    return index === history.observations.length >> 1 && donor ? { ...seen, result: donor.result } : seen;
  });
  return [
    { ...history, observations: byThread },
    { ...history, outcome: other.outcome },
    { ...history, observations: mixed, outcome: null },
    { ...history, observations: mixed },
  ];
}

const choices = [...builtInCalculi.map((calculus) => [calculus.name, []]), ['chocola', ['serializable']]];

test.each(choices)('%s %j', { timeout: 60_000 + 5000 * programs }, async (lang, variants) => {
  const { generator } = builtInCalculi.find(({ name }) => name === lang);
  let compared = 0;
  for (const text of fc.sample(generator(fc), { numRuns: programs, seed: 1 })) {
    const model = bed.model(text, { lang, variants });
    const record = async (seed) =>
      recordedHistory(await bed.run(model, { workers: 1, stress: true, seed, history: true, timeout: 2 }));
    const [history, other] = [await record(1), await record(2)];
    if (!history?.outcome || !other?.outcome) continue;
    for (const [index, varied] of variations(history, other).entries()) {
      const { verdict } = conformance(model, varied, { maxStates: 300 });
      if (index === 0) expect(verdict, text).not.toBe('rejected');
      const plain = conformance(model, varied, { maxStates: 300, reduction: 'none' }).verdict;
      if (verdict === 'unknown' || plain === 'unknown') continue;
      expect(verdict, text).toBe(plain);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(programs);
});
