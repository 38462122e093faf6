import { LimitReached } from '../../core/errors.js';
import type { Overseer } from '../../core/polling.js';
import { MEGABYTE, memoryGauge } from '../../host/memory.js';
import { workerFullText } from './limits.js';

const LOOK_MS = 10;

/** Ends a worker's run once its own heap passes `megabytes`, or an allocation would take it past. */
export function memoryGuard(megabytes: number): Overseer {
  const inUse = memoryGauge({ isHeapOnly: true });
  let nextLook = 0;
  return (wanted) => {
    if (wanted === 0 && performance.now() < nextLook) return;
    const room = megabytes - wanted / MEGABYTE;
    if (inUse(room, wanted / MEGABYTE) > room) throw new LimitReached(workerFullText(megabytes));
    nextLook = performance.now() + LOOK_MS;
  };
}
