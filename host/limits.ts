import type { BudgetOptions } from '../explorer/search/budget.js';
import { runAtMost } from './force.js';
import { megabytesInUse, memoryGauge } from './memory.js';

/** The options of a call of the library, which shares the process with its caller. */
export function withHostLimits<Options extends BudgetOptions>(options: Options): Options {
  const memoryInUse = options.memoryInUse ?? memoryGauge({ baseline: megabytesInUse() });
  return { ...options, memoryInUse, runAtMost };
}
