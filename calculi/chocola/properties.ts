import { isolationProperties, type Property } from '../../core/index.js';
import { intratransactionalDeterminacy } from './properties/attempt-determinacy.js';
import { consecutiveTurns } from './properties/consecutive-turns.js';
import { messageIsolation } from './properties/message-isolation.js';
import { taskName } from './properties/names.js';

export const properties: readonly Property[] = [
  // Steps on different refs can be swapped: a read returns the same write, and every verdict rests on those.
  ...isolationProperties({ order: 'unordered', threadName: taskName }),
  intratransactionalDeterminacy,
  messageIsolation,
  consecutiveTurns,
];
