import type { Calculus } from '../core/index.js';
import { chocola } from './chocola/index.js';
import { lvar, lvish } from './lvish/index.js';
import { mvrp } from './mvrp/index.js';
import { revisions } from './revisions/index.js';
import { scoop } from './scoop/index.js';

export const builtInCalculi: readonly Calculus[] = [chocola, revisions, lvar, lvish, scoop, mvrp];
