import { accept, refuse } from '../../core/bad-input.js';
import { decodeFile, encodeFile } from '../../core/syntax/encoding.js';
import { rewriteExpectations } from '../../core/syntax/expectations.js';
import type { Executor, JobOf } from '../../workbench/campaign/jobs.js';
import { type TestResult, untested } from '../../workbench/reports/testing/results.js';
import { explainFailure } from '../failure.js';
import { decodeProgram, nameOf, readProgramBytes } from '../files.js';
import { QueueFailure } from '../jobs/answer.js';
import { Status } from '../status.js';
import { isStream, rewriteFile } from '../writing.js';

/** What all the files' jobs have in common. */
export interface TestSetup extends Pick<JobOf<'test'>, 'program' | 'search'> {
  readonly update: boolean;
}

/** A file changes only when all of its sections were decided. */
async function updated(path: string, bytes: Uint8Array, results: TestResult[]): Promise<TestResult[]> {
  const updates = results.flatMap(({ actual }) => actual ?? []);
  if (updates.length < results.length || results.every(({ status }) => status === 'passed')) return results;
  if (Buffer.compare(bytes, await readProgramBytes(path)) !== 0) {
    refuse(`${path} changed while it was being tested, so it was not updated.`);
  }
  const { encoding, text } = accept(decodeFile(bytes, path));
  rewriteFile(path, encodeFile({ encoding, text: accept(rewriteExpectations(text, path, updates)) }));
  return results.map((result) => (result.status === 'failed' ? { ...result, status: 'updated' } : result));
}

function interrupted(path: string): TestResult {
  return untested(nameOf(path), 'inconclusive', 'interrupted before it was done');
}

/** Files are read and written here. A job has only their text, so a worker needs no copy of them. */
async function resultsOf(path: string, setup: TestSetup, executor: Executor): Promise<TestResult[]> {
  const { program, search, update } = setup;
  if (update && isStream(path)) refuse(`--update needs files; it cannot rewrite the stream ${path}.`);
  const bytes = await readProgramBytes(path);
  const { name, text } = decodeProgram(bytes, path);
  const results = await executor.run({ kind: 'test', name, text, program, search });
  if (results === null) return [interrupted(path)];
  return update ? updated(path, bytes, results) : results;
}

/** What is wrong with one file does not keep the others from being tested. */
export async function testFile(path: string, setup: TestSetup, executor: Executor): Promise<TestResult[]> {
  try {
    return await resultsOf(path, setup, executor);
  } catch (error) {
    if (error instanceof QueueFailure) throw error;
    const { text, status } = explainFailure(error);
    return [untested(nameOf(path), status === Status.inconclusive ? 'inconclusive' : 'error', text)];
  }
}
