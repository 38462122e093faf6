import { Control, PerWorker, Regime, workerWord } from '../heap/control.js';
import { Governor } from './governor.js';

function sum(counts: readonly number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}

/** The time on the clock, and the processor time of all threads, in milliseconds. */
function readClocks(): { readonly wall: number; readonly processor: number } {
  const { user, system } = process.cpuUsage();
  return { wall: performance.now(), processor: (user + system) / 1000 };
}

/** Tells a governor what the workers have published, and publishes what it decides. */
export class Steering {
  private readonly governor = new Governor();
  private readonly operations: Int32Array;
  private readonly busyMicroseconds: Int32Array;
  /** When the last time slice ended, and how much of the time before that the governor has been told of. */
  private lastEnd = readClocks();
  private toldUntil = this.lastEnd;
  private regime: number = Regime.opening;

  constructor(
    private readonly words: Int32Array,
    workers: number,
  ) {
    this.operations = new Int32Array(workers);
    this.busyMicroseconds = new Int32Array(workers);
  }

  /** Call it just before a time slice is ended. The workers have published their counts for the one before. */
  steer(): void {
    const { words, governor, lastEnd } = this;
    this.lastEnd = readClocks();
    if (Atomics.load(words, Control.readyWorkers) < this.operations.length) {
      this.toldUntil = this.lastEnd;
      return;
    }
    const busy = this.increases(PerWorker.busyMicroseconds, this.busyMicroseconds);
    const busyWorkers = busy.filter((microseconds) => microseconds > 0).length;
    // Workers that are held up, as by a collection, publish nothing. The next slice is the longer for it.
    if (busyWorkers === 0 || lastEnd === this.toldUntil) return;
    const operations = this.increases(PerWorker.operations, this.operations);
    const ms = lastEnd.wall - this.toldUntil.wall;
    const processorMs = lastEnd.processor - this.toldUntil.processor;
    const busyMs = Math.min(sum(busy) / 1000, processorMs);
    this.toldUntil = lastEnd;
    if (Atomics.load(words, Control.regime) !== this.regime) {
      this.regime = Regime.sharing;
      governor.share();
    }
    const wasSharing = governor.isSharing;
    governor.observe({
      ms,
      busyMs,
      backgroundMs: processorMs - busyMs,
      operations: sum(operations),
      busyWorkers,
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
