import { Control, PerWorker, Regime, workerWord } from '../heap/control.js';
import { Governor } from './governor.js';

/** Tells a governor what the workers have published, and publishes what it decides. */
export class Steering {
  private readonly governor = new Governor();
  private readonly operations: Int32Array;
  private readonly busyMicroseconds: Int32Array;
  /** When the last two time slices ended. The workers have published their counts for the later end. */
  private ends: readonly [earlier: number, later: number] | null = null;
  private regime: number = Regime.opening;

  constructor(
    private readonly words: Int32Array,
    workers: number,
  ) {
    this.operations = new Int32Array(workers);
    this.busyMicroseconds = new Int32Array(workers);
  }

  /** Call it just before a time slice is ended. */
  steer(): void {
    const { words, governor, ends } = this;
    const now = performance.now();
    this.ends = [ends?.[1] ?? now, now];
    const operations = this.increases(PerWorker.operations, this.operations);
    const busy = this.increases(PerWorker.busyMicroseconds, this.busyMicroseconds);
    if (ends === null || ends[0] === ends[1]) return;
    if (Atomics.load(words, Control.regime) !== this.regime) {
      this.regime = Regime.sharing;
      governor.share();
    }
    const wasSharing = governor.isSharing;
    governor.observe({
      ms: ends[1] - ends[0],
      busyMs: sum(busy) / 1000,
      operations: sum(operations),
      busyWorkers: busy.filter((microseconds) => microseconds > 0).length,
    });
    if (governor.isSharing === wasSharing) return;
    // The worker that has done most is likely to have the warmest code and the most data.
    this.regime = governor.isSharing ? Regime.sharing : operations.indexOf(Math.max(...operations));
    Atomics.store(words, Control.regime, this.regime);
  }

  /** The counts wrap around. */
  private increases(word: number, known: Int32Array): number[] {
    return Array.from(known, (before, worker) => {
      const count = Atomics.load(this.words, workerWord(worker, word));
      known[worker] = count;
      return Math.max(0, (count - before) | 0);
    });
  }
}

function sum(counts: readonly number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}
