import { builtInRuntimes } from '../../calculi/runtimes.js';
import { accept, refuse } from '../../core/bad-input.js';
import type { Model } from '../../core/model.js';
import { withHostLimits } from '../../host/limits.js';
import { runtimeFor } from '../../runtime/choice.js';
import type { Runtime } from '../../runtime/definition.js';
import { compileFor } from '../../runtime/machine/link.js';
import { poolLimits } from '../../runtime/pool/limits.js';
import { Pool, type PoolOptions, type RunOptions, randomSeed } from '../../runtime/pool/pool.js';
import type { RunResult } from '../../runtime/results.js';
import { type CompareOptions, type ComparisonReport, comparisonReport } from './comparison.js';
import { type RunReport, runReport } from './run-report.js';
import { type TimingReport, timingReport } from './timing.js';

export { type RunOptions, randomSeed } from '../../runtime/pool/pool.js';

export type WorkerOptions = Omit<PoolOptions, 'script'>;

/** Threads that stay up between runs, which saves starting them. Runs take turns. */
export interface Workers {
  run(model: Model, options?: RunOptions): Promise<RunReport>;
  compare(model: Model, options?: CompareOptions): Promise<ComparisonReport>;
  /** Resolves when every thread is gone. */
  close(): Promise<void>;
}

function checkRange(name: string, value: number | undefined, [least, most]: readonly [number, number]): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  refuse(`${name} must be a whole number from ${least} to ${most}.`);
}

function newPool({ workers, sharedMemory, workerMemory }: WorkerOptions): Pool {
  checkRange('workers', workers, poolLimits.workers);
  checkRange('sharedMemory', sharedMemory, poolLimits.sharedMemory);
  checkRange('workerMemory', workerMemory, poolLimits.workerMemory);
  return new Pool({ workers, sharedMemory, workerMemory });
}

/** It throws `BadInput` if there is none, or if it lacks one of the variants or switches. */
function runtimeOf(model: Model, switches: readonly string[] = []): Runtime {
  return accept(runtimeFor(model, switches, builtInRuntimes));
}

/** The JavaScript that the runtime would run. */
export function compiled(model: Model, switches: readonly string[] = []): string {
  const settings = new Set([...model.semantics.variants, ...switches]);
  return compileFor(runtimeOf(model, switches).implement(settings), model.program).code;
}

/** One run, with the positions in the source that a diagnostic needs. */
export async function runInDetail(
  model: Model,
  workers: WorkerOptions,
  options: RunOptions,
): Promise<RunResult> {
  runtimeOf(model, options.switches);
  const pool = newPool(workers);
  return pool.run(model, options).finally(() => pool.close());
}

/**
 * For many runs:
 *
 *     const workers = startWorkers({ workers: 2 });
 *     for (let seed = 0; seed < 1000; seed++) await workers.run(model, { stress: true, seed });
 *     await workers.close();
 */
export function startWorkers(options: WorkerOptions = {}): Workers {
  const pool = newPool(options);
  return {
    async run(model, { seed = randomSeed(), ...others } = {}) {
      runtimeOf(model, others.switches);
      return runReport(model, await pool.run(model, { ...others, seed }), seed);
    },
    async compare(model, others = {}) {
      runtimeOf(model, others.switches);
      checkRange('runs', others.runs, [1, Number.MAX_SAFE_INTEGER]);
      return comparisonReport(pool, model, withHostLimits(others));
    },
    close: () => pool.close(),
  };
}

/**
 * Compiles a program and runs it once, on worker threads.
 *
 *     (await run(parse('#lang lvar\n(par 1 2)'))).outcome?.text; // '[1 2]'
 */
export async function run(model: Model, options: RunOptions & WorkerOptions = {}): Promise<RunReport> {
  const workers = startWorkers(options);
  return workers.run(model, options).finally(workers.close);
}

/**
 * Explores a program, runs it many times under stress, and says whether the rules allow all that the
 * runtime did.
 *
 *     (await compare(model, { runs: 200 })).agrees; // true, false, or null when undecided
 */
export async function compare(
  model: Model,
  options: CompareOptions & WorkerOptions = {},
): Promise<ComparisonReport> {
  const workers = startWorkers(options);
  return workers.compare(model, options).finally(workers.close);
}

export interface TimingOptions extends RunOptions, Omit<WorkerOptions, 'workers'> {
  /** The counts to compare; one for each core by default. */
  readonly workers?: readonly number[];
  /** How many runs on each count; 1 by default. */
  readonly repeat?: number;
}

/**
 * Times a program on several counts of workers. Each run gets new threads, as in `run`, and `timeout` covers them all.
 *
 *     (await timeRuns(model, { workers: [1, 2], repeat: 5 })).rows[1].speedUp;
 */
export async function timeRuns(model: Model, options: TimingOptions = {}): Promise<TimingReport> {
  const { workers: counts = [newPool({}).workers], repeat = 1, timeout = Infinity } = options;
  if (!Array.isArray(counts) || counts.length === 0)
    refuse('workers must be a list of counts, such as [1, 2].');
  for (const count of counts) checkRange('workers', count, poolLimits.workers);
  checkRange('repeat', repeat, [1, Number.MAX_SAFE_INTEGER]);
  const end = performance.now() + 1000 * timeout;
  return timingReport(model, counts, repeat, async (workers) => {
    const left = (end - performance.now()) / 1000;
    const result = await runInDetail(model, { ...options, workers }, { ...options, timeout: left });
    if (result.stop?.reason !== 'time') return result;
    return {
      ...result,
      outcome: null,
      stop: { reason: 'time', message: `they reached the time limit of ${timeout} s` },
    };
  });
}
