// A search may put `unread` in place of a thread's value, for as long as no code looks at it.
import { mentionsOperation } from '../structure/digest.js';
import { Operation, type Primitive } from '../values/functions.js';
import type { Value } from '../values/value.js';
import { Vector } from '../values/vector.js';

/** An operation, so that a digest tells whether it is inside a value. */
export const unread = new Operation('unread', [0, Infinity]);

/** Thrown where the value that `unread` stands for would matter. */
export class UnreadIsNeeded extends Error {}

/** Given a vector first, these do the same whatever the elements are. */
const CARRIERS = ['conj', 'count', 'vec'];

export function holdsUnread(structure: unknown): boolean {
  return mentionsOperation(structure, unread);
}

/** For values that are about to be tested, called, or given to `primitive` or to an operation. */
export function refuseUnread(values: readonly Value[], primitive?: Primitive): void {
  const name = primitive?.name ?? '';
  if (name === 'vector' || (CARRIERS.includes(name) && values[0] instanceof Vector)) return;
  if (holdsUnread(values)) throw new UnreadIsNeeded();
}
