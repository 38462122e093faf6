import {
  type Handle,
  type HandleSet,
  type Show,
  type Site,
  SortedMap,
  type State,
  type Table,
  table,
  type Value,
  type Vector,
} from '../../core/index.js';

// The paper's triple (h, q_h, s) is the handle h, its cell in `queues`, and its control. A handler whose
// control has finished is idle: it runs `skip`. As in the paper, a handler shares its name with an
// object, the one that `create-separate` made.

/** What a client asks of a handler. `sender` is the thread that logged it, which a `release` lets go on. */
export type Request =
  | {
      readonly kind: 'call' | 'query';
      readonly sender: Handle;
      readonly callee: Value;
      /** The target comes first. */
      readonly args: readonly Value[];
      readonly site: Site | null;
    }
  | { readonly kind: 'release'; readonly sender: Handle };

/** What stands in a private queue. */
export type Entry = Request | { readonly kind: 'end' };

export interface PrivateQueue {
  readonly client: Handle;
  readonly requests: readonly Entry[];
  /** Section 3.4.1: the handler is known to be idle and waiting on this queue. */
  readonly isSynced: boolean;
}

/** A request queue. */
export type Queue = readonly PrivateQueue[];

/** Something that a thread is in the middle of. */
export type Scope =
  | { readonly kind: 'block'; readonly fresh: HandleSet }
  /** Section 3.2: the function of a query on `handler`, which the thread runs itself. */
  | { readonly kind: 'visit'; readonly handler: Handle };

/** For bookkeeping, through which no other thread can get at an object. */
const nothing = (): null => null;

function describeRequest(request: Entry, show: Show): string {
  if (request.kind === 'end') return 'end';
  if (request.kind === 'release') return `release ${show(request.sender)}`;
  return `(${[request.callee, ...request.args].map((part) => show(part)).join(' ')})`;
}

export function describeQueue({ client, requests, isSynced }: PrivateQueue, show: Show): string {
  const logged = requests.map((request) => describeRequest(request, show)).join(', ');
  return `${show(client)} ↦ [${logged}]${isSynced ? ' synced' : ''}`;
}

/** `x and y`, or `x, y or z`. */
export function listOf(handles: readonly Handle[], show: Show, conjunction = 'and'): string {
  const names = handles.map((handle) => show(handle));
  const last = names.pop() ?? 'nothing';
  return names.length === 0 ? last : `${names.join(', ')} ${conjunction} ${last}`;
}

function describeScopes(open: readonly Scope[], show: Show): Record<string, string> {
  const held = open.flatMap((scope) => (scope.kind === 'block' ? scope.fresh : []));
  const visited = open.flatMap((scope) => (scope.kind === 'block' ? [] : [scope.handler]));
  return {
    ...(held.length > 0 && { reservation: listOf(held, show) }),
    ...(visited.length > 0 && { visit: listOf(visited, show) }),
  };
}

/** The fields of each object and the cells of each array. */
export const heap = table<SortedMap | Vector>('heap', {
  isCollectable: () => true,
  describe: (contents, show) =>
    contents instanceof SortedMap
      ? Object.fromEntries(contents.entries().map(([key, value]) => [show(key), show(value)]))
      : { '': show(contents) },
});

/** The handler of each object but those that gave a handler its name. */
export const homes = table<Handle>('homes', {
  isCollectable: () => true,
  describe: (handler, show) => ({ handler: show(handler) }),
});

/** The request queue of each handler: a queue of queues. */
export const queues = table<Queue>('queues', {
  // A handler cannot get at its clients by their tags.
  holds: (queue) =>
    queue.flatMap(({ requests }) =>
      requests.map((each) => ('callee' in each ? [each.callee, each.args] : null)),
    ),
  exposes: nothing,
  describe: (queue, show) => ({ queue: queue.map((each) => describeQueue(each, show)).join(' · ') }),
});

/** The scopes of each thread, outermost first. */
export const scopes = table<readonly Scope[]>('scopes', { exposes: nothing, describe: describeScopes });

/** For each handler, the threads that a write to one of its objects wakes. */
export const sleepers = table<HandleSet>('sleepers', {
  holds: nothing,
  exposes: nothing,
  describe: (threads, show) => ({ 'wake list': listOf(threads, show) }),
});

/** Under `lock-based`, the thread that holds each handler. */
export const locks = table<Handle>('locks', {
  holds: nothing,
  exposes: nothing,
  describe: (holder, show) => ({ 'lock holder': show(holder) }),
});

/** The value of main's forms, once main has gone on to serve requests. */
export const programValue = table<Value>('program-value', { exposes: nothing, describe: () => ({}) });

export function handlerOf(state: State, object: Handle): Handle {
  return state.get(homes, object) ?? object;
}

/** In the tables of lists an empty list is no cell, so that it has one form and keeps nothing alive. */
export function listAt<Item>(state: State, lists: Table<readonly Item[]>, key: Handle): readonly Item[] {
  return state.get(lists, key) ?? [];
}

export function withList<List extends readonly unknown[]>(
  state: State,
  lists: Table<List>,
  key: Handle,
  items: NoInfer<List>,
): State {
  return items.length === 0 ? state.remove(lists, key) : state.set(lists, key, items);
}

export function openScope(state: State, thread: Handle, scope: Scope): State {
  return state.set(scopes, thread, [...listAt(state, scopes, thread), scope]);
}

export function closeScope(state: State, thread: Handle): State {
  return withList(state, scopes, thread, state.need(scopes, thread).slice(0, -1));
}

/** The fresh handlers of the block that the thread is about to close. */
export function blockOf(state: State, thread: Handle): HandleSet {
  const scope = state.need(scopes, thread).at(-1);
  if (scope?.kind !== 'block') throw new Error('the innermost scope is not a block');
  return scope.fresh;
}
