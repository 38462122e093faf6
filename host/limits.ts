import { runAtMost } from './force.js';
import { memoryGauge } from './memory.js';

interface Measured {
  readonly maxMemory?: number;
  readonly memoryInUse?: (room: number, wanted: number) => number;
}

/** The options of a call of the library, which shares the process with its caller. */
export function withHostLimits<Options extends Measured>(options: Options): Options {
  const memoryInUse = options.memoryInUse ?? memoryGauge({ isRelative: true });
  return { ...options, memoryInUse, runAtMost };
}
