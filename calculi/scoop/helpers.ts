// What the rules share, and variants replace: who a thread is, and what is done to a request queue.
import {
  certain,
  excluding,
  type Handle,
  type HandleSet,
  handleSet,
  helper,
  including,
  noHandles,
  type State,
  type Vector,
} from '../../core/index.js';
import type { ScoopEvent } from './events.js';
import {
  type Entry,
  handlerOf,
  listAt,
  type PrivateQueue,
  type Queue,
  queues,
  type Request,
  scopes,
  sleepers,
  withList,
} from './state.js';
import { asleep, retry } from './syntax.js';

/** What a thread may do where it stands. */
export interface Client {
  /** The handler whose code it runs: the thread itself, unless it runs a query in another's name. */
  readonly self: Handle;
  readonly held: readonly Handle[];
  /** The handlers whose objects it may read and write. */
  readonly reach: readonly Handle[];
}

export const client = helper(
  'client',
  (state: State, thread: Handle): Client => {
    const held = listAt(state, scopes, thread).flatMap((scope) =>
      scope.kind === 'block' ? scope.fresh : [],
    );
    return { self: thread, held, reach: [thread] };
  },
  ['self(h) = h', 'held(h) = ⋃ {X | leave X ∈ E}', 'reach(h) = {h}'],
);

export function clientOf(state: State, thread: Handle): Client {
  return state.use(client)(state, thread);
}

/** Whether a block that names the handler has to reserve it. */
export const isFresh = helper(
  'fresh',
  (handler: Handle, { self, held }: Client): boolean => handler !== self && !held.includes(handler),
  'fresh(xs, h) = {handler(o) | o ∈ xs} ∖ ({self(h)} ∪ held(h))',
);

/** The fresh handlers of the block that the thread is about to open. */
export function freshHandlers(state: State, thread: Handle): HandleSet {
  const opener = clientOf(state, thread);
  const objects = (state.control(thread).args[0] as Vector).toArray();
  const named = objects.map((object) => handlerOf(state, object as Handle));
  return handleSet(named.filter((handler) => state.use(isFresh)(handler, opener)));
}

/** Section 2.3: lookup and update work on the last occurrence of a client. */
export function placeOf(queue: Queue, tag: Handle): number {
  return queue.findLastIndex((each) => each.client === tag);
}

export function privateQueueAt(queue: Queue, place: number): PrivateQueue {
  return certain(queue[place], 'a private queue');
}

function appended(queue: Queue, tag: Handle, requests: readonly Entry[]): Queue {
  const place = placeOf(queue, tag);
  const earlier = privateQueueAt(queue, place).requests;
  return queue.with(place, { client: tag, requests: [...earlier, ...requests], isSynced: false });
}

/** What a block of the client `tag` does to the request queue of one of its fresh handlers. */
export type BlockStep = (queue: Queue, tag: Handle) => Queue;

export const resMany = helper<BlockStep>(
  'resMany',
  (queue, tag) => [...queue, { client: tag, requests: [], isSynced: false }],
  'resMany(X, c, P) = P[q_x := q_x + [c ↦ []] | x ∈ X]',
);

export const endMany = helper<BlockStep>(
  'endMany',
  (queue, tag) => appended(queue, tag, [{ kind: 'end' }]),
  'endMany(X, c, P) = P[q_x := q_x[c ↦ q_x[c] + [end]] | x ∈ X]',
);

export const dropMany = helper<BlockStep>(
  'dropMany',
  (queue, tag) => {
    const place = placeOf(queue, tag);
    const isEmpty = privateQueueAt(queue, place).requests.length === 0;
    return isEmpty ? queue.toSpliced(place, 1) : appended(queue, tag, [{ kind: 'end' }]);
  },
  [
    'dropMany(X, c, P) = P[q_x := drop(q_x, c) | x ∈ X]',
    'drop(q, c) = q without its last [c ↦ []], if q[c] = []',
    'drop(q, c) = q[c ↦ q[c] + [end]], otherwise',
  ],
);

export const log = helper('log', appended, 'log(q, c, ss) = q[c ↦ q[c] + ss]');

export const advance = helper(
  'advance',
  (queue: Queue): Queue => {
    const first = privateQueueAt(queue, 0);
    return queue.with(0, { ...first, requests: first.requests.slice(1) });
  },
  'advance([c ↦ [s] + ss] + ys) = [c ↦ ss] + ys',
);

export function changeQueue(state: State, handler: Handle, change: (queue: Queue) => Queue): State {
  return withList(state, queues, handler, change(listAt(state, queues, handler)));
}

/** Has the thread log requests with `handler` in one step. */
export function logRequests(
  state: State,
  thread: Handle,
  handler: Handle,
  requests: readonly Request[],
): State {
  const { self } = clientOf(state, thread);
  const logged = changeQueue(state, handler, (queue) => state.use(log)(queue, self, requests));
  return requests.reduce(
    (next, request) => next.emit<ScoopEvent>({ type: 'log', thread, client: self, handler, request }),
    logged,
  );
}

export function isAsleep(state: State, thread: Handle): boolean {
  return state.control(thread).operation === asleep;
}

/** The handlers on which a write wakes a sleeping thread. */
export function watchedBy(state: State, sleeper: Handle): HandleSet {
  return state.control(sleeper).args as HandleSet;
}

function sleepersOn(state: State, handler: Handle): HandleSet {
  return state.get(sleepers, handler) ?? noHandles;
}

export function fallAsleep(state: State, thread: Handle, watched: HandleSet): State {
  return watched.reduce(
    (next, handler) => next.set(sleepers, handler, including(sleepersOn(next, handler), thread)),
    state.moveTo(thread, asleep, watched),
  );
}

function wakeOne(state: State, sleeper: Handle): State {
  return watchedBy(state, sleeper).reduce(
    (next, handler) => withList(next, sleepers, handler, excluding(sleepersOn(next, handler), sleeper)),
    state.resume(sleeper, null),
  );
}

export const wake = helper(
  'wake',
  (state: State, thread: Handle, handler: Handle): State => {
    if (!state.uses(retry)) return state;
    return sleepersOn(state, handler).reduce(
      (next, sleeper) => wakeOne(next, sleeper).emit<ScoopEvent>({ type: 'wake', thread, handler, sleeper }),
      state,
    );
  },
  'wake(x, P) = P with each asleep X back at its separate, if x ∈ X',
);
