import type { Access, Handle, HandleMap, HandleSet, Value } from '../../core/index.js';

// What transactions do, as the properties see it. No event tells of a history or of the stored graph.

export interface BeginEvent {
  readonly type: 'begin';
  readonly transaction: Handle;
  readonly thread: Handle;
}

/** `old` is before the transaction's own update, and `new` after it. */
export type Age = 'old' | 'new';

export interface ReadEvent {
  readonly type: 'read';
  readonly transaction: Handle;
  readonly node: Handle;
  readonly age: Age;
  readonly value: Value;
  /** The transaction whose write it got. */
  readonly source: Handle | null;
  /** The node whose evaluation reads; `null` for the body, and for the old value of a comparison. */
  readonly reader: Handle | null;
}

/** The transaction changed the node. */
export interface WriteEvent {
  readonly type: 'write';
  readonly transaction: Handle;
  readonly node: Handle;
  readonly value: Value;
}

/** The transaction created a derived node. */
export interface CreateEvent {
  readonly type: 'create';
  readonly transaction: Handle;
  readonly node: Handle;
}

/** An evaluation ended. */
export interface FinishEvent {
  readonly type: 'finish';
  readonly transaction: Handle;
  readonly node: Handle;
  readonly dependencies: HandleSet;
}

export interface CompleteEvent {
  readonly type: 'complete';
  readonly transaction: Handle;
  /** The present dependencies of the derived nodes that it touched. */
  readonly dependencies: HandleMap<HandleSet>;
}

/** The transaction begins afresh. */
export interface AbortEvent {
  readonly type: 'abort';
  readonly transaction: Handle;
  /** The nodes that it used and that others have changed since. */
  readonly conflicts: HandleSet;
}

export type MvrpEvent =
  BeginEvent | ReadEvent | WriteEvent | CreateEvent | FinishEvent | CompleteEvent | AbortEvent;

export function accesses(event: MvrpEvent): readonly Access[] {
  if (event.type !== 'read' && event.type !== 'write') return [];
  return [{ object: event.node, isWrite: event.type === 'write' }];
}
