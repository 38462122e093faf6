import type { Runtime } from '../runtime/toolkit.js';
import { chocolaRuntime } from './chocola/runtime/index.js';
import { lvarRuntime, lvishRuntime } from './lvish/runtime/index.js';
import { mvrpRuntime } from './mvrp/runtime/index.js';
import { revisionsRuntime } from './revisions/runtime/index.js';
import { scoopRuntime } from './scoop/runtime/index.js';

export const builtInRuntimes: readonly Runtime[] = [
  chocolaRuntime,
  revisionsRuntime,
  lvarRuntime,
  lvishRuntime,
  scoopRuntime,
  mvrpRuntime,
];
