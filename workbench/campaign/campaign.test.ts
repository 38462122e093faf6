import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { revisions } from '../../index.js';
import { runCampaign } from './campaign.js';
import { Fuzzer } from './fuzzer.js';
import { jobSchema, resultSchemas } from './jobs.js';
import { perform } from './perform.js';
import { fuzzReport } from './report.js';
import { prune } from './shrink.js';

const overTheWire = (schema, data) => schema.parse(JSON.parse(JSON.stringify(data)));

/** Later batches finish first. */
async function reportOf(options, { width = 1, runs = 20, calculus = revisions, stopsAt = '' } = {}) {
  const plan = { calculus: 'revisions', seed: 1, ...options };
  const fuzzer = new Fuzzer([calculus], plan);
  async function run(job) {
    if (job.kind === stopsAt) return null;
    await sleep(runs - (job.first ?? runs));
    const result = await perform(overTheWire(jobSchema, job), { calculi: [calculus] });
    return overTheWire(resultSchemas[job.kind], result);
  }
  const findings = await runCampaign({ plan, runs, theorems: fuzzer.judge.theorems.length }, { width, run });
  return fuzzReport(fuzzer, runs, findings);
}

const breaking = { variants: ['shared-store'], properties: ['determinacy'] };

test('the first failure is reported, whichever batch finishes first', async () => {
  const report = await reportOf(breaking);
  expect(report).toMatchObject({
    verdict: 'failed',
    programs: report.failure.run,
    failure: { shrunk: true },
  });
  expect(await reportOf(breaking, { width: 4 })).toEqual(report);
});

test('a failure is reported as it was generated if shrinking is stopped', async () => {
  const report = await reportOf(breaking, { stopsAt: 'shrink' });
  expect(report).toMatchObject({ verdict: 'failed', complete: false, failure: { shrunk: false } });
  expect(report.failure.program).toContain(';;> fails determinacy');
});

test('undecided programs are counted and are no failure, unless nothing is decided', async () => {
  const generator = (fc) => fc.constantFrom('1', '(loop [n 0] (recur (inc n)))');
  const some = await reportOf({ maxSteps: 1000 }, { calculus: { ...revisions, generator } });
  expect(some.verdict).toBe('passed');
  expect(some.undecided).toBeGreaterThan(0);
  expect(some.theorems[0]).toMatchObject({ held: 20 - some.undecided, undecided: some.undecided });
  expect(await reportOf({ maxSteps: 1 })).toMatchObject({ verdict: 'inconclusive', undecided: 20 });
});

test('pruning cuts forms, bindings and wrappers', () => {
  const isWanted = (text) => /^\(let \[(\w+ \d ?)*b 2[^\]]*\]\s[\s\S]*\(f b\)/.test(text);
  expect(prune('(g) (let [a 1 b 2] (h a) (do (f b))) 3', isWanted).replace(/\s+/g, ' ')).toBe(
    '(let [b 2] (f b)) ',
  );
});
