import { expect, test } from 'vitest';
import { builtInCalculi } from '../../calculi/index.js';
import { jobSchema, resultSchemas } from '../campaign/jobs.js';
import { perform } from '../campaign/perform.js';
import { parse } from '../library.js';
import { budgeted } from '../limits.js';
import { traceReport } from '../reports/found-trace.js';
import { checking, exploring, finish, finishAsync, tracing } from '../searches.js';

const overTheWire = (data) => JSON.parse(JSON.stringify(data));
const timeless = (report) => ({ ...report, stats: { ...report.stats, ms: 0 } });

/** Workers that get only what a queue would carry, and answer out of order. */
function helpers(takesAll, tamper = (findings) => findings) {
  const jobs = [];
  async function run(job) {
    jobs.push(job);
    await new Promise((resume) => setTimeout(resume, job.batch.index % 3 === 1 ? 20 : 0));
    const workplace = { calculi: builtInCalculi, connect: (search) => search };
    const findings = await perform(jobSchema.parse(overTheWire(job)), workplace);
    return tamper(resultSchemas.sample.parse(overTheWire(findings)));
  }
  return { executor: { width: 3, run }, worthMs: 0, takesAll, jobs };
}

/** `rare` is true in one schedule of 128, and the reads keep a batch to about a hundred. */
const program = (rest) =>
  parse(`#lang chocola
    (def r (ref 0))
    (mapv join (for [i (range 2)] (fork (atomic (ref-set r i))))) (dotimes [_ 200] @r)
    (def rare (= 0 (reduce + (for [_ (range 7)] (choose 0 1)))))
    ${rest}`);

const here = (options = {}) => budgeted({ sample: 600, seed: 2, ...options }, false);
const lent = (help, options = {}) => budgeted({ sample: 600, seed: 2, helpers: help, ...options }, true);

test.each([true, false])('outcomes and errors do not depend on who finds them (%s)', async (takesAll) => {
  const model = program('(assert (= rare false) "rare") @r');
  expect(finish(exploring(model, here({ sample: 32 }))).report.outcomes.at(-1).status).toBe('done');
  const help = helpers(takesAll);
  const { report, find } = await finishAsync(exploring(model, lent(help)));
  expect(help.jobs.length).toBeGreaterThan(2);
  expect(timeless(report)).toEqual(timeless(finish(exploring(model, here())).report));
  expect(report.cut.message).toContain('only 600 random schedules');
  expect(report.outcomes.at(-1).errors).toMatchObject([
    { message: 'rare', line: 5, falsePart: expect.any(String) },
  ]);
  const { text } = report.outcomes[0];
  expect(find(text, here()).execution.outcome().text).toBe(text);
});

test('nor do verdicts and their executions', async () => {
  const model = program('(defproperty seen (reachable rare)) (defproperty never (always (not rare))) 1');
  const properties = ['seen', 'never', 'error-freedom'];
  const { report } = await finishAsync(checking(model, lent(helpers(true), { properties })));
  expect(report.properties.map(({ verdict }) => verdict)).toEqual(['holds', 'fails', 'unknown']);
  expect(timeless(report)).toEqual(timeless(finish(checking(model, here({ properties }))).report));
});

test('a sample ends at the outcome that is sought', async () => {
  const options = { outcome: 'true', sample: 1e9, timeout: 20 };
  const found = traceReport(await finishAsync(tracing(program('rare'), lent(helpers(true), options))));
  expect(found.outcome.text).toBe('true');
  expect(found).toEqual(traceReport(finish(tracing(program('rare'), here(options)))));
});

test('two outcomes differ even if no batch has both', async () => {
  const model = program('(if rare 1 (assert false))');
  const other = program('(if rare (choose 1 2) (assert false))');
  const options = { properties: ['quasi-determinacy'], sample: 1000 };
  // A batch that has met both values is made to report nothing.
  const once = (findings) =>
    findings.decided.length > 0 ? { ...findings, decided: [], outcomes: [] } : findings;
  const verdictOn = async (it) =>
    (await finishAsync(checking(it, lent(helpers(true, once), options)))).report.properties[0];
  expect(await verdictOn(other)).toMatchObject({ verdict: 'fails', other: expect.any(Object) });
  expect(await verdictOn(model)).toMatchObject({ verdict: 'unknown' });
});

test('an execution that does not replay is not believed', async () => {
  const run = { steps: [], loop: null, outcome: 'deadlock' };
  const forge = (findings) => ({
    ...findings,
    decided: [{ name: 'no-deadlock', shown: { run, other: null } }],
  });
  const work = checking(program('1'), lent(helpers(true, forge), { properties: ['no-deadlock'] }));
  await expect(finishAsync(work)).rejects.toThrow('claims the outcome deadlock');
});

test('the limits hold while no worker answers', async () => {
  const silent = { ...helpers(true), executor: { width: 2, run: () => new Promise(() => undefined) } };
  const cutOf = async (limit) => (await finishAsync(exploring(program('1'), lent(silent, limit)))).report.cut;
  expect(await cutOf({ timeout: 0.2 })).toMatchObject({ reason: 'time' });
  expect(await cutOf({ signal: AbortSignal.timeout(200) })).toMatchObject({ reason: 'interrupted' });
});

test('a short sample leaves the workers alone', async () => {
  const help = { ...helpers(false), worthMs: 60_000 };
  await finishAsync(exploring(program('1'), lent(help, { sample: 200 })));
  expect(help.jobs).toEqual([]);
});
