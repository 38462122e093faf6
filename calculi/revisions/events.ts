import type { Access, Handle, Value } from '../../core/index.js';

export interface ReadEvent {
  readonly type: 'read';
  readonly revision: Handle;
  readonly location: Handle;
  readonly value: Value;
}

export interface WriteEvent {
  readonly type: 'write';
  readonly revision: Handle;
  readonly location: Handle;
  readonly value: Value;
  /** A `merge` is the call of a merge function, and follows its `join` event in the same step. */
  readonly cause: 'new' | 'set' | 'merge';
  /** Whether the value went to a store that all revisions read, and not to the writer's own. */
  readonly isShared: boolean;
}

export interface ForkEvent {
  readonly type: 'fork';
  readonly revision: Handle;
  readonly child: Handle;
}

export interface JoinEvent {
  readonly type: 'join';
  readonly revision: Handle;
  readonly joinee: Handle;
}

/** Together these make up the history: the revision diagram (section 2.1.1) with its reads and writes. */
export type RevisionEvent = ReadEvent | WriteEvent | ForkEvent | JoinEvent;

export function accesses(event: RevisionEvent): readonly Access[] {
  if (event.type === 'join') return [{ object: event.joinee, isWrite: true }];
  if (event.type !== 'read' && event.type !== 'write') return [];
  return [{ object: event.location, isWrite: event.type === 'write' }];
}
