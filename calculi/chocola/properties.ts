import { isolationProperties, type Property } from '../../core/index.js';
import { intratransactionalDeterminacy } from './properties/attempt-determinacy.js';
import { taskName } from './properties/names.js';
import { consecutiveTurns, messageIsolation } from './properties/turns.js';

export const properties: readonly Property[] = [
  // Steps on different refs can be swapped: a read returns the same write, and every verdict rests on those.
  // An attempt's tasks each have their own writes, so no one value is its last.
  ...isolationProperties({ order: 'unordered', checks: 'structure', threadName: taskName }),
  intratransactionalDeterminacy,
  messageIsolation,
  consecutiveTurns,
];
