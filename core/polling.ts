/** Throws if the work must stop. `wanted` is the number of bytes that it is about to take. */
export type Overseer = (wanted: number) => void;

/** A smaller allocation can wait for the next poll. */
const LARGE_BYTES = 1 << 20;

const CALLS_PER_POLL = 128;

let callsToPoll = CALLS_PER_POLL;
let overseer: Overseer | null = null;

/**
 * Ends the current work, by throwing, if its time or memory has run out. It costs a reading of the clock.
 * Call it in any loop whose length a program decides, at a point where nothing is half changed.
 */
export function poll(): void {
  overseer?.(0);
}

/** For a loop whose rounds are too short to read the clock in each. */
export function pollSometimes(): void {
  if (--callsToPoll > 0) return;
  callsToPoll = CALLS_PER_POLL;
  poll();
}

/** Call it before taking much memory at once, since V8 aborts the process if that does not fit. */
export function makeRoom(bytes: number): void {
  if (bytes >= LARGE_BYTES) overseer?.(bytes);
}

/** Has `poll` and `makeRoom` ask `inner` during `work`, after whoever they asked before. */
export function overseenBy<Result>(inner: Overseer, work: () => Result): Result {
  const outer = overseer;
  overseer = (wanted) => {
    outer?.(wanted);
    inner(wanted);
  };
  try {
    return work();
  } finally {
    overseer = outer;
  }
}
