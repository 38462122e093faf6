import {
  type Handle,
  helper,
  type Premise,
  premise,
  type Rule,
  replace,
  revise,
  rule,
  type State,
  type Value,
  type Variant,
} from '../../core/index.js';
import type { ScoopEvent } from './events.js';
import {
  advance,
  type BlockStep,
  type Client,
  changeQueue,
  client,
  clientOf,
  dropMany,
  endMany,
  freshHandlers,
  isFresh,
  log,
  logRequests,
  placeOf,
  privateQueueAt,
  resMany,
} from './helpers.js';
import { elisionClaims, hasPrivateQueues, lockClaims, queryRunner, visitClaims } from './independence.js';
import { heldHandlerOf, logging, type Operands, released } from './rules.js';
import {
  blockOf,
  closeScope,
  handlerOf,
  listAt,
  locks,
  openScope,
  type Queue,
  queues,
  scopes,
} from './state.js';
import { query, queryReturn, wait } from './syntax.js';

type Amendment = (previous: Rule) => Rule;

// Section 3.2: the client runs the function of its query.

/** The arguments of `wait`: the handler, the function, and all the function's arguments. */
type Visit = readonly [Handle, Value, ...Value[]];

/** Has the client start the function of its query. */
function visit(state: State, thread: Handle, [handler, callee, ...args]: Visit, isElided: boolean): State {
  const inside = openScope(state, thread, { kind: 'visit', handler });
  return inside
    .emit<ScoopEvent>({ type: 'visit', thread, client: clientOf(inside, thread).self, handler, isElided })
    .call(thread, callee, args, { operation: queryReturn });
}

function asItself(state: State, thread: Handle): Client {
  const visited = listAt(state, scopes, thread).flatMap((scope) =>
    scope.kind === 'visit' ? scope.handler : [],
  );
  return { ...client.standard(state, thread), reach: [thread, ...visited] };
}

function asHandler(state: State, thread: Handle): Client {
  let self = thread;
  let held: readonly Handle[] = [];
  for (const scope of listAt(state, scopes, thread)) {
    if (scope.kind === 'visit') self = scope.handler;
    held = scope.kind === 'visit' ? [] : [...held, ...scope.fresh];
  }
  return { self, held, reach: [self] };
}

const AS_ITSELF = ['self(h) = h', 'held(h) = ⋃ {X | leave X ∈ E}', 'reach(h) = {h} ∪ {x | visit x ∈ E}'];
const AS_HANDLER = [
  'self(h) = x for the innermost visit x ∈ E, or h if there is none',
  'held(h) = ⋃ {X | leave X ∈ E, with no visit inside it}',
  'reach(h) = {self(h)}',
];

const releaseOnly = {
  source: 'Section 3.2',
  summary: 'Logs only a release, and waits. The client will run the function.',
  conclusion: logging('query(o, f)', 'wait x; f', '[release h]'),
  effect:
    () =>
    (state: State, thread: Handle, [object, callee, ...args]: Operands): State => {
      const handler = heldHandlerOf(state, thread, object);
      const logged = logRequests(state, thread, handler, [{ kind: 'release', sender: thread }]);
      return logged.moveTo(thread, wait, [handler, callee, object, ...args]);
    },
};

const VISITOR_PREMISES = { waits: 's = E[wait x; f]', releases: 't = release h' };

const queryReturnRule = rule<[Value]>({
  name: 'query-return',
  source: 'After section 3.2',
  summary:
    "The function that a client ran for its query has returned: the client is done with the handler's objects.",
  at: queryReturn,
  conclusion: '(h, q_h, E[visit x v]) ⇒ (h, q_h, E[v])',
  apply: (state, thread, [value]) =>
    closeScope(state, thread).emit<ScoopEvent>({ type: 'return', thread }).resume(thread, value),
});

const clientQuery: Variant = {
  name: 'client-query',
  summary:
    "Section 3.2 as printed: the client runs a query's function as itself. Outcomes change, and there can be races.",
  helpers: [replace(client, () => asItself, AS_ITSELF), replace(queryRunner, () => 'as-client' as const)],
  amends: {
    query: revise<Operands>(releaseOnly),
    sync: revise<Visit>({
      source: 'Section 3.2, Fig. 10b',
      summary: "The handler releases the client, which runs the query's function as itself.",
      replaces: VISITOR_PREMISES,
      conclusion: '(h, q_h, s) ∥ (x, q_x, t) ⇒ (h, q_h, E[visit x f]) ∥ (x, q_x, skip)',
      uses: [client],
      effect: () => (state, thread, args) => visit(released(state, thread, args[0]), thread, args, false),
    }),
  },
  rules: [queryReturnRule],
  keeps: 'all',
  claims: visitClaims,
};

const mark = helper(
  'mark',
  (queue: Queue): Queue => {
    const [first] = queue;
    return first?.requests.length === 0 ? queue.with(0, { ...first, isSynced: true }) : queue;
  },
  [
    'mark([c ↦ []] + ys) = [c ↦ [] synced] + ys',
    'mark(q) = q, otherwise',
    'synced(q, c) ⇔ q[c] is marked, and nothing has been logged in it since',
  ],
);

function isSynced(state: State, thread: Handle, [object]: Operands): boolean {
  const queue = listAt(state, queues, handlerOf(state, object));
  return queue[placeOf(queue, clientOf(state, thread).self)]?.isSynced ?? false;
}

function holdsTarget(state: State, thread: Handle, [object]: Operands): boolean {
  return clientOf(state, thread).held.includes(handlerOf(state, object));
}

const querySynced = rule<Operands>({
  name: 'query-synced',
  source: 'After section 3.4.1',
  summary: 'A query on a synced private queue starts its function at once.',
  at: query,
  premises: [
    premise('held', 'x = handler(o) ∈ held(h)', holdsTarget),
    premise('synced', 'synced(q_x, self(h))', isSynced),
  ],
  conclusion: '(h, q_h, E[query(o, f)]) ∥ (x, q_x, t) ⇒ (h, q_h, E[visit x f]) ∥ (x, q_x, t)',
  uses: [client, mark],
  apply: (state, thread, [object, callee, ...args]) =>
    visit(state, thread, [handlerOf(state, object), callee, object, ...args], true),
});

const syncElision: Variant = {
  name: 'sync-elision',
  summary:
    "The client runs a query's function in the handler's name, and skips a sync that follows a sync. Nothing breaks.",
  // Together with `client-query`, the function runs as the client.
  helpers: [
    replace(
      client,
      (previous) => (previous === asItself ? previous : asHandler),
      (previous) => (previous.join() === AS_ITSELF.join() ? previous : AS_HANDLER),
    ),
    replace(queryRunner, (previous) => (previous === 'as-client' ? previous : 'as-handler')),
  ],
  amends: {
    query: revise<Operands>({
      ...releaseOnly,
      source: 'After sections 3.2 and 3.4.1',
      adds: [
        premise('unsynced', '¬synced(q_x, self(h))', (state, thread, args) => !isSynced(state, thread, args)),
      ],
      uses: [client, log, mark],
    }),
    sync: revise<Visit>({
      source: 'After sections 3.2 and 3.4.1',
      summary:
        "The handler releases the client, which marks its private queue synced and runs the query's function.",
      replaces: VISITOR_PREMISES,
      conclusion: '(h, q_h, s) ∥ (x, q_x, t) ⇒ (h, q_h, E[visit x f]) ∥ (x, mark(q_x), skip)',
      uses: [client, mark],
      effect: () => (state, thread, args) => {
        const [handler] = args;
        const marked = changeQueue(released(state, thread, handler), handler, state.use(mark));
        return visit(marked, thread, args, false);
      },
    }),
  },
  rules: [querySynced, queryReturnRule],
  keeps: 'all',
  claims: elisionClaims,
};

// Section 2.1: the two designs that the queue of queues stands between.

const unchanged: BlockStep = (queue) => queue;

function dropFirstRequest(queue: Queue): Queue {
  const first = privateQueueAt(queue, 0);
  return first.requests.length === 1 ? queue.slice(1) : advance.standard(queue);
}

function ofActors(summary: string | ((previous: string) => string)): Amendment {
  return revise({ source: 'After section 2.1, on actors', summary });
}

/** Each entry of the request queue is one message, which goes once its requests have been taken. */
const mailbox: Variant = {
  name: 'mailbox',
  summary: 'One FIFO queue for each handler, as with actors. call-order and serializability fail.',
  helpers: [
    replace(resMany, () => unchanged, 'resMany(X, c, P) = P'),
    replace(endMany, () => unchanged, 'endMany(X, c, P) = P'),
    replace(dropMany, () => unchanged, 'dropMany(X, c, P) = P'),
    replace(
      log,
      () => (queue, tag, requests) => [...queue, { client: tag, requests, isSynced: false }],
      'log(q, c, ss) = q + [c ↦ ss]',
    ),
    replace(advance, () => dropFirstRequest, [
      'advance([c ↦ [s]] + ys) = ys',
      'advance([c ↦ [s] + ss] + ys) = [c ↦ ss] + ys, otherwise',
    ]),
    replace(hasPrivateQueues, () => false),
  ],
  amends: {
    separate: ofActors('Opens a block. The client holds the fresh handlers, which learn nothing of it.'),
    leave: ofActors('Closes a block whose body has its value.'),
    call: ofActors("Appends a function to the handler's one queue, and does not wait."),
    query: ofActors("Appends a query to the handler's one queue, as one message, and waits."),
    sync: revise({ summary: (previous) => previous.replace('marks its private queue synced and ', '') }),
    run: ofActors('An idle handler takes the first request of its one queue.'),
  },
  removes: ['end'],
  keeps: 'all',
};

/** A conclusion with the set L of locked handlers before the step, and `after` after it. */
function withLocks(after: string): (conclusion: string) => string {
  return (conclusion) => `L, ${conclusion.replace(' ⇒ ', ` ⇒ ${after}, `)}`;
}

function lockedAmongFresh(state: State, thread: Handle): Handle | undefined {
  return freshHandlers(state, thread).find((handler) => state.has(locks, handler));
}

const locking = revise({
  source: 'After section 2.1 and Fig. 2',
  summary: 'Opens a block once nobody holds any of its fresh handlers, and locks them.',
  adds: [premise('unlocked', 'X ∩ L = ∅', (state, thread) => lockedAmongFresh(state, thread) === undefined)],
  conclusion: withLocks('L ∪ X'),
  effect: (open) => (state, thread, args) => {
    const locked = freshHandlers(state, thread).reduce(
      (next, handler) => next.set(locks, handler, thread),
      state,
    );
    return open(locked, thread, args);
  },
  waiting(state, thread, _args, show) {
    const taken = lockedAmongFresh(state, thread);
    if (taken === undefined) return undefined;
    const holder = state.need(locks, taken);
    return `waits for the lock of ${show(taken)}, which ${holder === thread ? 'it' : show(holder)} holds`;
  },
});

const unlocking = revise({
  source: 'After section 2.1 and Fig. 2',
  summary: (previous) => `${previous} The locks are free at once, though requests may be pending.`,
  conclusion: withLocks('L ∖ X'),
  effect: (close) => (state, thread, args) => {
    const unlocked = blockOf(state, thread).reduce((next, handler) => next.remove(locks, handler), state);
    return close(unlocked, thread, args);
  },
});

const lockBased: Variant = {
  name: 'lock-based',
  summary: 'The original SCOOP: a block waits until nobody holds its fresh handlers. Fig. 6 deadlocks.',
  amends: { separate: locking, leave: unlocking, retry: unlocking },
  keeps: 'all',
  claims: lockClaims,
};

// Fig. 3 without our repairs.

const noReentry: Variant = {
  name: 'no-reentry',
  summary: 'As in Fig. 3, a block reserves a handler again that its client already holds. That deadlocks.',
  helpers: [
    replace(
      isFresh,
      () => (handler, opener) => handler !== opener.self,
      'fresh(xs, h) = {handler(o) | o ∈ xs} ∖ {self(h)}',
    ),
  ],
  keeps: 'all',
};

const unrepaired: Amendment = (previous) => ({
  ...previous,
  source: previous.source?.replace(', repaired', ''),
});

/** Keeps a rule from applying where it would be a step of two handlers to the left of a `;`. */
function unlifted(outsideBlocks: Premise): Amendment {
  return (previous) =>
    revise({
      summary: `${previous.summary} A step of two handlers is not lifted into a block.`,
      adds: [outsideBlocks],
      uses: [...new Set([client, ...(previous.uses ?? [])])],
      waiting: (state, thread, args, show) =>
        outsideBlocks.holds(state, thread, args)
          ? previous.waiting?.(state, thread, args, show)
          : `is stuck: ${previous.name} is a step of two handlers, which seq does not lift into a block`,
    })(previous);
}

function holdsNothing(state: State, thread: Handle): boolean {
  return clientOf(state, thread).held.length === 0;
}

const notHeld = premise<Operands>(
  'unlifted',
  'x ∉ held(h)',
  (state, thread, args) => !holdsTarget(state, thread, args),
);
const notNested = premise(
  'unlifted',
  'held(h) = ∅ ∨ X = ∅',
  (state, thread) => holdsNothing(state, thread) || freshHandlers(state, thread).length === 0,
);

const literalSeq: Variant = {
  name: 'literal-seq',
  summary: "Fig. 3's seq lifts only steps of one handler, so no block can log a request.",
  amends: {
    separate: unlifted(notNested),
    call: (previous) => unrepaired(unlifted(notHeld)(previous)),
    query: (previous) => unrepaired(unlifted(notHeld)(previous)),
    sync: (previous) => unrepaired(unlifted(premise('unlifted', 'held(h) = ∅', holdsNothing))(previous)),
  },
  keeps: 'all',
};

const asPrinted: Variant = {
  name: 'as-printed',
  summary: 'Fig. 3 to the letter: no-reentry and literal-seq.',
  includes: ['no-reentry', 'literal-seq'],
  amends: { separate: unrepaired },
  keeps: 'all',
};

/** Each builds on those below it. All keep the claims, which read the helpers and assumptions that they rest on. */
export const variants: readonly Variant[] = [
  asPrinted,
  literalSeq,
  noReentry,
  lockBased,
  mailbox,
  syncElision,
  clientQuery,
];
