// Which orders of steps the explorer may skip. No rule depends on this file.
import { assumption, type Claims, type Handle, type Independence, type State } from '../../core/index.js';
import { clientOf, freshHandlers, isAsleep, placeOf, watchedBy } from './helpers.js';
import type { Operands } from './rules.js';
import { blockOf, handlerOf, listAt, locks, queues } from './state.js';
import { call, leave, query, reading, retry, separate, writing } from './syntax.js';
import { testsAlwaysSync } from './wait-conditions.js';

/** Whether a block keeps other clients' requests out until it ends. */
export const hasPrivateQueues = assumption('private-queues', true);

/** Who runs the function of a query on another handler. */
export const queryRunner = assumption<'handler' | 'as-handler' | 'as-client'>('query-runner', 'handler');

/** Whether only one thread at a time can get at a handler's objects. */
function isExclusive(state: State): boolean {
  const runner = state.use(queryRunner);
  return runner === 'handler' || (runner === 'as-handler' && state.use(hasPrivateQueues));
}

/** Whether the handler can do nothing until the client logs a request or lets it go. */
function waitsFor(state: State, handler: Handle, client: Handle): boolean {
  const queue = listAt(state, queues, handler);
  const isIdle = state.control(handler).result !== undefined;
  return isIdle && placeOf(queue, client) === 0 && queue[0]?.requests.length === 0;
}

/** Whether some client might fall asleep on `handler` before `writer` makes the write that it stands at. */
function mayRaceWithRetry(state: State, writer: Handle, handler: Handle): boolean {
  if (!state.uses(retry)) return false;
  if (!state.use(hasPrivateQueues) || !testsAlwaysSync(state.program)) return true;
  // Only the client of the first private queue can get to the end of a test: it may have logged this write
  // after its query. It cannot if it is the writer, is waiting for a release, or has closed its block.
  const [first] = listAt(state, queues, handler);
  return writer === handler && first !== undefined && first.requests.every(({ kind }) => kind === 'call');
}

const undisturbed: Claims = { safe: true, footprint: () => [] };

/** Nobody else logs in a private queue, so the order of clients matters only without them. */
const logging: Claims<Operands> = {
  safe: (state) => state.use(hasPrivateQueues),
  footprint: (state, _thread, [object]) => [{ holding: handlerOf(state, object), calling: [call, query] }],
};

const opening: Claims = {
  needs: [separate],
  safe: (state, thread) => !state.use(hasPrivateQueues) || freshHandlers(state, thread).length === 0,
  footprint: (state, thread) =>
    freshHandlers(state, thread).map((handler) => ({ holding: handler, calling: [separate] })),
};

const syncing: Claims<[Handle]> = {
  needs: [query],
  safe: true,
  footprint: (_state, _thread, [partner]) => [partner],
};

const read: Claims<[Handle]> = {
  safe: isExclusive,
  footprint: (_state, _thread, [object]) => [{ holding: object, calling: writing }],
};

const write: Claims<[Handle]> = {
  safe: (state, thread, [object]) =>
    isExclusive(state) && !mayRaceWithRetry(state, thread, handlerOf(state, object)),
  footprint(state, _thread, [object]) {
    const sleeping = { holding: handlerOf(state, object), calling: [retry] };
    return isExclusive(state)
      ? [sleeping]
      : [sleeping, { holding: object, calling: [...reading, ...writing] }];
  },
};

const retrying: Claims = {
  needs: [retry],
  // Handlers that wait for this client cannot write before it sleeps.
  safe(state, thread) {
    const { self } = clientOf(state, thread);
    return blockOf(state, thread).every((handler) => waitsFor(state, handler, self));
  },
  footprint(state, thread) {
    const watched = isAsleep(state, thread) ? watchedBy(state, thread) : blockOf(state, thread);
    return watched.map((handler) => ({ holding: handler, calling: writing }));
  },
};

export const independence: Independence = {
  separate: opening,
  leave: { ...undisturbed, needs: [separate] },
  call: logging,
  query: logging,
  sync: syncing,
  // If a `retry` comes first it logs `end` where it would have dropped the emptied queue. The handler then
  // takes two more steps of its own to the same state.
  run: undisturbed,
  end: { ...undisturbed, needs: [separate] },
  discard: { ...undisturbed, needs: [call] },
  local: undisturbed,
  create: undisturbed,
  read,
  write,
  retry: retrying,
};

/** Under `lock-based`. Whoever can `retry` a block can also `leave` it. */
export const lockClaims: Independence = {
  separate: {
    safe: (state, thread) => freshHandlers(state, thread).length === 0,
    footprint: (state, thread) =>
      freshHandlers(state, thread).map((handler) => ({
        holding: handler,
        calling: state.has(locks, handler) ? [separate, leave] : [separate],
      })),
  },
};

/** Where the client runs the function of its query. */
export const visitClaims: Independence = { 'query-return': { ...undisturbed, needs: [query] } };

export const elisionClaims: Independence = { ...visitClaims, 'query-synced': undisturbed };
