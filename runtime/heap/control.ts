// The first words of shared memory coordinate the workers. Words that different threads write often
// stand on different cache lines.

export const MAX_WORKERS = 64;
export const MAX_GLOBALS = 32;

const LINE = 16;

export const Control = {
  /** 0 while the run goes on, and then an `Ending`. */
  hasEnded: 0,
  isCollectionWanted: 1,
  /** Counts the time slices; the pool's thread advances it. */
  ticks: 2,
  /** The half of the heap that is in use runs from `spaceStart` to `spaceEnd`, in slots. */
  spaceStart: 3,
  spaceEnd: 4,
  collectAt: 5,
  /** How many slots the last collection kept. */
  survivors: 6,
  /** A `Regime`, or the number of the worker that runs all tasks, solo. */
  regime: 7,
  top: LINE,
  /** Busy workers and posts in flight. */
  activity: 2 * LINE,
  readyWorkers: 3 * LINE,
  arrivals: 3 * LINE + 1,
  collections: 3 * LINE + 2,
  /** How many objects of their own heaps the workers walked for this collection. */
  traced: 3 * LINE + 3,
  /** The copy of a huge object that the workers make together, in words, and how far it has got. */
  copyFrom: 3 * LINE + 4,
  copyTo: 3 * LINE + 5,
  copyLength: 3 * LINE + 6,
  piecesUntaken: 3 * LINE + 7,
  piecesUndone: 3 * LINE + 8,
  printedLines: 4 * LINE,
  printedCharacters: 4 * LINE + 1,
  sightings: 4 * LINE + 2,
  sightedCharacters: 4 * LINE + 3,
  globals: 5 * LINE,
} as const;

export const PerWorker = {
  /** The call depth that compiled code may reach, or `TRIPPED`. */
  guard: 0,
  inbox: LINE,
  roots: LINE + 1,
  isIdle: LINE + 2,
  isAsleep: LINE + 3,
  /** As of when the worker last ran out of work. */
  waitingTasks: LINE + 4,
  /** As of the end of the last time slice. */
  operations: LINE + 5,
  busyMicroseconds: LINE + 6,
} as const;

export const Ending = { cutShort: 1, nothingLeft: 2 } as const;

/** A run opens with a solo of the first worker, which starts to share as soon as it finds its work coarse. */
export const Regime = { sharing: -1, opening: -2 } as const;

/** Work with this much time between two operations is worth sharing, whatever they cost. */
export const COARSE_MILLISECONDS = 0.025;

export const TRIPPED = -1;

const WORKERS_START = Control.globals + MAX_GLOBALS;

export function workerWord(worker: number, word: number): number {
  return WORKERS_START + worker * 2 * LINE + word;
}

/** The heap starts at this slot. */
export const FIRST_SLOT = workerWord(MAX_WORKERS, 0) / 2;

/** The fewest slots that are allocated between two collections. */
const LEAST_GROWTH = 1 << 19;

export function halfSize(words: Int32Array): number {
  return (words.length / 2 - FIRST_SLOT) >> 1;
}

/**
 * Makes the half at `start` the one in use. The next collection is asked for while half of the free
 * room remains, because operations go on allocating until every worker has reached a safe point.
 */
export function openSpace(words: Int32Array, start: number, top: number, collectionCost: number): void {
  const end = start + halfSize(words);
  words[Control.spaceStart] = start;
  words[Control.spaceEnd] = end;
  words[Control.survivors] = top - start;
  words[Control.top] = top;
  words[Control.collectAt] = top + Math.min(LEAST_GROWTH + 2 * collectionCost, (end - top) >> 1);
}

/** Prepares for a run. No worker may be running. */
export function resetControl(words: Int32Array, workers: number, regime: number): void {
  words.fill(0, 0, 2 * FIRST_SLOT);
  words[Control.regime] = regime;
  words[Control.activity] = workers;
  openSpace(words, FIRST_SLOT, FIRST_SLOT, 0);
}

/** Makes a worker look at the control words soon, whether it is busy or asleep. */
export function rouse(words: Int32Array, worker: number): void {
  const guard = workerWord(worker, PerWorker.guard);
  Atomics.store(words, guard, TRIPPED);
  if (Atomics.load(words, workerWord(worker, PerWorker.isAsleep)) !== 0) Atomics.notify(words, guard);
}

export function rouseAll(words: Int32Array, workers: number): void {
  for (let worker = 0; worker < workers; worker++) rouse(words, worker);
}

/** Stops every worker. Gives true to the one caller whose reason counts. */
export function endRun(words: Int32Array, workers: number, ending: number): boolean {
  if (Atomics.compareExchange(words, Control.hasEnded, 0, ending) !== 0) return false;
  rouseAll(words, workers);
  Atomics.notify(words, Control.collections);
  return true;
}
