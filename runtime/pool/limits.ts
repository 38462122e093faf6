import { MAX_WORKERS } from '../heap/control.js';

/** The least and the most. Memory is in megabytes. */
export const poolLimits = {
  workers: [1, MAX_WORKERS],
  sharedMemory: [2, 4095],
  workerMemory: [32, 1_000_000],
} as const;

export const poolDefaults = { sharedMemory: 1024, workerMemory: 2048 } as const;

export function workerFullText(megabytes: number): string {
  return `a worker used up its ${megabytes} MB of memory; keep less data alive, or allow more`;
}
