import { Worker } from 'node:worker_threads';
import { Control, Ending, endRun, Regime, resetControl, rouseAll } from '../heap/control.js';
import type { WorkerSetup } from '../heap/memory.js';
import type { Stop } from '../results.js';
import { workerFullText } from './limits.js';
import type { Job, WorkerMessage } from './messages.js';
import { Steering } from './steering.js';

export interface CrewOptions {
  readonly workers: number;
  readonly sharedMemory: number;
  readonly workerMemory: number;
  readonly script: URL | string;
}

export interface Listener {
  onMessage(worker: number, message: WorkerMessage): void;
  onDeath(stop: Stop): void;
}

const STACK_MEGABYTES = 4;
const NURSERY_MEGABYTES = 48;
// A worker keeps to its limit by itself. V8's lies well beyond, because one large allocation that passes
// that one aborts the whole process.
const HEAP_FACTOR = 1.5;
const HEADROOM_MEGABYTES = 512;

function causeOfDeath(error: unknown, { workerMemory }: CrewOptions): Stop {
  if (error instanceof Error && 'code' in error && error.code === 'ERR_WORKER_OUT_OF_MEMORY') {
    return { reason: 'limit', message: workerFullText(workerMemory) };
  }
  return { reason: 'fault', message: `a worker died: ${error instanceof Error ? error.message : error}` };
}

/** Some worker threads and the memory that they share. */
export class Crew {
  /** Whether it can take another run. */
  isWhole = true;
  private readonly words: Int32Array;
  private readonly threads: readonly Worker[];
  private listener: Listener | null = null;
  private steering: Steering | null = null;

  constructor(options: CrewOptions) {
    const { workers, sharedMemory, workerMemory, script } = options;
    // The system provides the pages only as they are touched.
    const memory = new SharedArrayBuffer(Math.ceil(sharedMemory * 2 ** 17) * 8);
    this.words = new Int32Array(memory);
    const resourceLimits = {
      stackSizeMb: STACK_MEGABYTES,
      maxYoungGenerationSizeMb: Math.min(NURSERY_MEGABYTES, workerMemory / 4),
      maxOldGenerationSizeMb: HEAP_FACTOR * workerMemory + HEADROOM_MEGABYTES,
    };
    this.threads = Array.from({ length: workers }, (_, worker) => {
      const crew: WorkerSetup = { memory, worker, workers };
      const thread = new Worker(script, { workerData: { crew, workerMemory }, resourceLimits, execArgv: [] });
      thread.on('message', (message: WorkerMessage) => this.listener?.onMessage(worker, message));
      thread.on('error', (error) => this.lose(causeOfDeath(error, options)));
      thread.on('exit', (code) => this.lose(causeOfDeath(`it exited with code ${code}`, options)));
      // During a run the pool's timer keeps the process alive.
      thread.unref();
      return thread;
    });
  }

  get collections(): number {
    return Atomics.load(this.words, Control.collections);
  }

  start(job: Job, listener: Listener): void {
    this.listener = listener;
    const workers = this.threads.length;
    const isSteered = workers > 1 && !job.stress;
    this.steering = isSteered ? new Steering(this.words, workers) : null;
    resetControl(this.words, workers, isSteered ? Regime.opening : Regime.sharing);
    for (const thread of this.threads) thread.postMessage(job);
  }

  endTimeSlice(): void {
    this.steering?.steer();
    Atomics.add(this.words, Control.ticks, 1);
    rouseAll(this.words, this.threads.length);
  }

  /** Asks the workers to stop and report. Gives false if the run had ended already. */
  halt(): boolean {
    return endRun(this.words, this.threads.length, Ending.cutShort);
  }

  /** Resolves when every thread is gone. */
  async dismiss(): Promise<void> {
    this.isWhole = false;
    this.listener = null;
    this.halt();
    for (const thread of this.threads) thread.ref();
    await Promise.all(this.threads.map((thread) => thread.terminate()));
  }

  private lose(stop: Stop): void {
    if (!this.isWhole) return;
    this.isWhole = false;
    this.listener?.onDeath(stop);
  }
}
