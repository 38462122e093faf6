import { memoryGauge } from '../host/memory.js';
import { warn } from './terminal.js';

let hasWarned = false;

function warnOfFullHeap(): void {
  if (!hasWarned) warn("Node's heap is nearly full. NODE_OPTIONS=--max-old-space-size=MB gives it more.");
  hasWarned = true;
}

/** All that this thread holds counts. */
export const memoryInUse = memoryGauge({ onFullHeap: warnOfFullHeap });
