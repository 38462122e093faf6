import { availableParallelism } from 'node:os';
import type { Model } from '../../core/model.js';
import { MAX_WORKERS } from '../heap/control.js';
import type { RunResult } from '../results.js';
import { Crew, type CrewOptions } from './crew.js';
import { poolDefaults } from './limits.js';
import type { ProgramText } from './messages.js';
import { type Supervision, supervise } from './supervise.js';

export interface PoolOptions {
  /** From 1 to 64; one for each core by default. */
  readonly workers?: number;
  /** The shared heap, in megabytes, of which under half can be alive at once; 1,024 by default. */
  readonly sharedMemory?: number;
  /** The most that each worker's own heap may take, in megabytes; 2,048 by default. */
  readonly workerMemory?: number;
  /** The bundled worker.ts. By default it lies beside this file's bundle. */
  readonly script?: URL | string;
}

export interface RunOptions extends Supervision {
  /** Those of the calculus's runtime; `runtimeFor` checks them. */
  readonly switches?: readonly string[];
  /** Shakes the schedule, so that a small program too interleaves and crosses workers. */
  readonly stress?: boolean;
  /** For stress and for `choose`; random by default. */
  readonly seed?: number;
  /** Records what each thread sees. */
  readonly history?: boolean;
}

export function randomSeed(): number {
  return Math.floor(Math.random() * 2 ** 31);
}

/** Worker threads that run programs, one after another. They start with the first run. */
export class Pool {
  private readonly options: CrewOptions;
  private crew: Crew | null = null;
  /** What the crew has compiled. */
  private loaded: { readonly model: Model; readonly settings: string } | null = null;
  private lastRun: Promise<unknown> = Promise.resolve();

  constructor(options: PoolOptions = {}) {
    this.options = {
      workers: options.workers ?? Math.min(availableParallelism(), MAX_WORKERS),
      sharedMemory: options.sharedMemory ?? poolDefaults.sharedMemory,
      workerMemory: options.workerMemory ?? poolDefaults.workerMemory,
      script: options.script ?? new URL('./worker.js', import.meta.url),
    };
  }

  get workers(): number {
    return this.options.workers;
  }

  /** Waits for the runs before it. After a fault, the next run gets new threads. */
  run(model: Model, options: RunOptions = {}): Promise<RunResult> {
    const result = this.lastRun.then(() => this.runNow(model, options));
    this.lastRun = result.catch(() => null);
    return result;
  }

  /** Waits for the runs that were asked for, and resolves when every thread is gone. */
  async close(): Promise<void> {
    await this.lastRun;
    await this.crew?.dismiss();
    this.crew = null;
  }

  private async runNow(model: Model, options: RunOptions): Promise<RunResult> {
    if (!this.crew?.isWhole) {
      await this.crew?.dismiss();
      this.crew = new Crew(this.options);
      this.loaded = null;
    }
    const settings = [...model.semantics.variants, ...(options.switches ?? [])];
    const program = this.textIfNew(model, settings, options.history ?? false);
    const job = { program, stress: options.stress ?? false, seed: options.seed ?? randomSeed() };
    return supervise(this.crew, job, this.workers, options);
  }

  private textIfNew(model: Model, settings: readonly string[], records: boolean): ProgramText | null {
    const key = [records, ...settings].join();
    if (this.loaded?.model === model && this.loaded.settings === key) return null;
    this.loaded = { model, settings: key };
    return {
      source: model.program.source,
      runtime: model.semantics.calculus.name,
      set: model.set,
      settings,
      records,
    };
  }
}
