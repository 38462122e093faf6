import { accept } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import type { SearchOptions } from '../../explorer/options.js';
import { budgeted } from '../limits.js';
import { type TestResult, untested } from '../reports/testing/results.js';
import { runTest } from '../reports/testing/run.js';
import { testsIn } from '../reports/testing/sections.js';
import { findingsOf, searchBatch } from '../sampling/batch.js';
import { finish, propertyOf } from '../searches.js';
import type { BatchFindings, Job, JobOf, ResultOf } from './jobs.js';

/** What the place where a job runs adds to it. A job never says which modules to load. */
export interface Workplace {
  readonly calculi: readonly Calculus[];
  /** Connects a search to the memory gauge, and perhaps to progress and Ctrl-C. */
  connect(search: SearchOptions): SearchOptions;
}

async function testProgram(job: JobOf<'test'>, { calculi, connect }: Workplace): Promise<TestResult[]> {
  const tests = testsIn(sourceOf(job.text, job.name), calculi, job.program);
  if (tests.length === 0) return [untested(job.name, 'skipped', 'no ;;> lines; --update writes them')];
  const results: TestResult[] = [];
  for (const test of tests) results.push(await runTest(test, connect(job.search)));
  return results;
}

function followBatch(job: JobOf<'sample'>, { calculi, connect }: Workplace): BatchFindings {
  const model = accept(modelOf(sourceOf(job.text, job.name), calculi, job.program));
  const inquiry = { properties: job.properties?.map((name) => propertyOf(model, name)), until: job.until };
  const options = budgeted(connect(job.search), false);
  return findingsOf(
    finish(searchBatch(model, inquiry, job.batch, options)),
    inquiry,
    job.known,
    options.budget,
  );
}

/** Does one job. Local threads and the workers of a queue all come here. */
export async function perform(job: Job, workplace: Workplace): Promise<ResultOf<Job>> {
  if (job.kind === 'test') return testProgram(job, workplace);
  if (job.kind === 'sample') return followBatch(job, workplace);
  const { Fuzzer } = await import('./fuzzer.js');
  const fuzzer = new Fuzzer(workplace.calculi, job.plan);
  if (job.kind === 'batch') return fuzzer.batch(job.first, job.size);
  if (job.kind === 'shrink') return fuzzer.shrink(job.breach);
  const { MutantTrial, survey } = await import('./mutants.js');
  if (job.kind === 'mutant') return new MutantTrial(fuzzer, job.variant).run(job.programs);
  const indices = Array.from({ length: job.size }, (_, at) => job.first + at);
  const generated = indices.map((index) => ({ index, text: fuzzer.programAt(index) }));
  return [...job.examples.map((text) => ({ index: null, text })), ...generated].map((it) =>
    survey(fuzzer, it),
  );
}
