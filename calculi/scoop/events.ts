import { type Access, equals, type Handle, type HandleSet, type Show, type Value } from '../../core/index.js';
import type { Entry, Request } from './state.js';

/** `client` is the handler in whose name `thread` acts. They differ only under `sync-elision`. */
interface ByClient {
  readonly thread: Handle;
  readonly client: Handle;
}

interface FieldAccess {
  readonly thread: Handle;
  readonly object: Handle;
  /** The object's handler, which is `thread` unless a client runs the function of its query. */
  readonly handler: Handle;
  /** The name of a field, or the number of a cell. */
  readonly key: Value;
  readonly value: Value;
}

export type ScoopEvent =
  /** `handler` is the object itself after `create-separate`. */
  | { readonly type: 'create'; readonly thread: Handle; readonly object: Handle; readonly handler: Handle }
  | ({ readonly type: 'read' } & FieldAccess)
  | ({ readonly type: 'write' } & FieldAccess)
  | ({ readonly type: 'reserve'; readonly fresh: HandleSet } & ByClient)
  | ({ readonly type: 'leave'; readonly fresh: HandleSet } & ByClient)
  | ({ readonly type: 'retry'; readonly fresh: HandleSet } & ByClient)
  /** A write by `thread` to an object of `handler` wakes `sleeper`. */
  | { readonly type: 'wake'; readonly thread: Handle; readonly handler: Handle; readonly sleeper: Handle }
  | { readonly type: 'local'; readonly thread: Handle; readonly object: Handle }
  /** No `end` is announced: `leave` and `retry` stand for it. */
  | ({ readonly type: 'log'; readonly handler: Handle; readonly request: Request } & ByClient)
  | { readonly type: 'take'; readonly handler: Handle; readonly client: Handle; readonly request: Entry }
  /** The thread has come to the end of a call that it took. */
  | { readonly type: 'idle'; readonly thread: Handle }
  /** The handler drops the private queue of `client`. */
  | { readonly type: 'end'; readonly handler: Handle; readonly client: Handle }
  | { readonly type: 'sync'; readonly thread: Handle; readonly handler: Handle }
  /** `thread` starts to run the function of its query on `handler`, as `client`. */
  | ({ readonly type: 'visit'; readonly handler: Handle; readonly isElided: boolean } & ByClient)
  /** That function has returned. */
  | { readonly type: 'return'; readonly thread: Handle };

export type EventOf<Type extends ScoopEvent['type']> = Extract<ScoopEvent, { type: Type }>;

/** Only its handler touches an object, so clients contend for handlers. */
export function accesses(event: ScoopEvent): readonly Access[] {
  return event.type === 'reserve' ? event.fresh.map((object) => ({ object, isWrite: true })) : [];
}

/** `field :n of x`, or `cell 0 of a`. */
export function placeText(
  { object, key }: { readonly object: Handle; readonly key: Value },
  show: Show,
): string {
  return `${object.kind === 'array' ? 'cell' : 'field'} ${show(key)} of ${show(object)}`;
}

/** A request as the program wrote it: `(call x add :n 1)`. */
export function requestText(request: Request, show: Show): string {
  if (request.kind === 'release') return 'the sync of a query';
  const [target, ...rest] = request.args;
  return `(${request.kind} ${[target, request.callee, ...rest].map((part) => show(part)).join(' ')})`;
}

/** A read or a write of one field or cell. */
export type Touch = Pick<EventOf<'read' | 'write'>, 'type' | 'object' | 'key'>;

export function conflict(left: Touch, right: Touch): boolean {
  const isSamePlace = left.object === right.object && equals(left.key, right.key);
  return (left.type === 'write' || right.type === 'write') && isSamePlace;
}
