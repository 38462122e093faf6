import { Registry } from '../heap/registry.js';

/** What one worker did in one run. */
export interface Work {
  /** The tasks that ended on it. */
  tasks: number;
  /** The operations of the calculus that it started. */
  operations: number;
  /** The tasks that other workers handed to it. */
  received: number;
  busyMs: number;
}

export const work: Work = { tasks: 0, operations: 0, received: 0, busyMs: 0 };

/** When the clock of `busyMs` was started, or `null` while it stands. */
let busySince: number | null = null;

export function startBusyClock(): void {
  busySince = performance.now();
}

export function stopBusyClock(): void {
  work.busyMs = busyClock();
  busySince = null;
}

/** How long this worker has been busy in this run. */
export function busyClock(): number {
  return busySince === null ? work.busyMs : work.busyMs + performance.now() - busySince;
}

/** Counts something that a calculus wants reported, such as retries. */
export interface Counter {
  readonly name: string;
  count: number;
}

const counters = new Registry<Counter>();

export function defineCounter(name: string): Counter {
  const counter = { name, count: 0 };
  counters.add(counter);
  return counter;
}

export function resetWork(): void {
  Object.assign(work, { tasks: 0, operations: 0, received: 0, busyMs: 0 });
  for (const counter of counters.entries) counter.count = 0;
}

export function countsSoFar(): [string, number][] {
  return counters.entries.filter(({ count }) => count > 0).map(({ name, count }) => [name, count]);
}
