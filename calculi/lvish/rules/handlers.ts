// Handlers, and the freezing and quiescing that wait for them (§2.2). `h: (l, Q, f, H)` is a handler that has
// started callbacks for the events H.
import {
  type Handle,
  helper,
  including,
  noHandles,
  premise,
  type Rule,
  rule,
  type Show,
  SortedSet,
  type State,
  type Successors,
  type Value,
} from '../../../core/index.js';
import { changeLVar, type LVishEvent } from '../events.js';
import { customJoin, holdsCleanly, holdsOrRaises, joining, joinsOf } from '../joins.js';
import {
  callbacks,
  callbacksKey,
  freezeWhenQuiet,
  handlers,
  lvars,
  pools,
  runningCallbacks,
} from '../state.js';
import { addHandler, freeze, freezeAfter, newPool, quiesce } from '../syntax.js';
import { eventSetOf, occurredEvents } from '../thresholds.js';

export type HandlerArgs = [lvar: Handle, events: Value, callback: Value, ...pool: Handle[]];
export type FreezingArgs = [lvar: Handle, handler: Handle];

/** The events that a new handler starts with in `H`. */
export const skipped = helper<typeof occurredEvents>('skipped', () => [], 'skipped(Q, c) = ∅');

/** The events that call for a callback. */
export const due = helper('due', occurredEvents, 'due(Q, c) = {q ∈ Q | q ⊑ c}');

export const seal = helper(
  'seal',
  (state: State, lvar: Handle): State => {
    const { contents, isFrozen } = state.need(lvars, lvar);
    return isFrozen ? state : changeLVar(state, lvar, { contents, isFrozen: true });
  },
  'seal(S, l) = S[l ↦ (c, true)] where S(l) = (c, frz)',
);

/** `due(Q, c) ∖ H` */
function pendingEvents(state: State, handler: Handle): Value[] {
  const { lvar, events, handled } = state.need(handlers, handler);
  const { lattice, contents } = state.need(lvars, lvar);
  const occurred = state.use(due)(lattice, events, contents, joinsOf(state));
  return occurred.filter((event) => !handled.has(event));
}

/** Adds the handler that the thread's operation describes, and goes on with `next`. */
function withNewHandler(
  state: State,
  thread: Handle,
  next: (state: State, handler: Handle) => State,
): Successors {
  const { operation, args, site } = state.control(thread);
  const [lvar, given, callback] = args as Readonly<HandlerArgs>;
  const { lattice, contents } = state.need(lvars, lvar);
  const events = eventSetOf(lattice, given, operation.name);
  return joining(state, site, () => {
    const handled = SortedSet.from(state.use(skipped)(lattice, events, contents, joinsOf(state)));
    const [handler, named] = state.fresh(thread, 'handler');
    const added = named.set(handlers, handler, { lvar, events, callback, handled, site }).emit<LVishEvent>({
      type: 'listen',
      lvar,
      lattice,
      handler,
      events: events === 'deltas' ? [] : events,
    });
    return next(added, handler);
  });
}

/** From now on the handler's callbacks are listed, so that it can be found quiet. */
function trackCallbacks(state: State, handler: Handle): State {
  return state.set(callbacks, callbacksKey(state, handler), noHandles);
}

const newHandlerBindings = ['S(l) = (c, frz)', 'h fresh', 'H = skipped(Q, c)'];

const addHandlerRule = rule<HandlerArgs>({
  name: 'add-handler',
  source: '§2.2',
  summary: 'Adds a handler that has handled no event yet, to a pool if one is given.',
  at: addHandler,
  uses: [skipped, customJoin],
  premises: newHandlerBindings,
  conclusion: '⟨S, E[(add-handler l Q f)]⟩ → ⟨S, E[nil] ∥ h: (l, Q, f, H)⟩',
  apply: (state, thread, [, , , pool]) =>
    withNewHandler(state, thread, (added, handler) => {
      if (pool === undefined) return added.resume(thread, null);
      const members = including(state.need(pools, pool), handler);
      return trackCallbacks(added, handler).set(pools, pool, members).resume(thread, null);
    }),
});

function listCallback(state: State, handler: Handle, thread: Handle): State {
  const key = callbacksKey(state, handler);
  const threads = state.get(callbacks, key);
  return threads === undefined ? state : state.set(callbacks, key, including(threads, thread));
}

function startCallback(state: State, handler: Handle, event: Value): State {
  const { callback, handled, site } = state.need(handlers, handler);
  const [thread, named] = state.fresh(handler, 'callback');
  return listCallback(named, handler, thread)
    .update(handlers, handler, { handled: handled.add(event) })
    .emit<LVishEvent>({ type: 'spawn', handler, thread, event })
    .start(thread, callback, [event], undefined, site);
}

export const pending = premise('pending', 'due(Q, c) ⊈ H', (state, handler) =>
  holdsOrRaises(() => pendingEvents(state, handler).length > 0),
);

const spawnHandlerRule = rule({
  name: 'spawn-handler',
  source: '§2.2',
  summary: 'Starts the callback for an event that has occurred and has not been handled.',
  each: handlers,
  uses: [due, customJoin],
  premises: ['S(l) = (c, frz)', pending, 'q ∈ due(Q, c) ∖ H', 't fresh'],
  conclusion: '⟨S, h: (l, Q, f, H)⟩ → ⟨S, h: (l, Q, f, H ∪ {q}) ∥ t: (f q)⟩',
  apply: (state, handler) =>
    joining(state, state.need(handlers, handler).site, () =>
      pendingEvents(state, handler).map((event) => startCallback(state, handler, event)),
    ),
});

function freezeAndRead(state: State, thread: Handle, lvar: Handle): State {
  return state.use(seal)(state, lvar).resume(thread, state.need(lvars, lvar).contents);
}

const freezeSimpleRule = rule<[Handle]>({
  name: 'freeze-simple',
  source: '§2.2',
  summary: 'Freezes the LVar at once, and gives its exact contents.',
  at: freeze,
  uses: [seal],
  premises: ['S(l) = (c, frz)'],
  conclusion: '⟨S, E[(freeze l)]⟩ → ⟨seal(S, l), E[c]⟩',
  apply: (state, thread, [lvar]) => freezeAndRead(state, thread, lvar),
});

const freezeInitRule = rule<HandlerArgs>({
  name: 'freeze-init',
  source: '§2.2',
  summary: 'Adds a handler that has handled no event yet, and waits for it.',
  at: freezeAfter,
  uses: [skipped, customJoin],
  premises: newHandlerBindings,
  conclusion: '⟨S, E[(freeze-after l Q f)]⟩ → ⟨S, E[(freeze-when-quiet l h)] ∥ h: (l, Q, f, H)⟩',
  apply: (state, thread, [lvar]) =>
    withNewHandler(state, thread, (added, handler) =>
      trackCallbacks(added, handler).moveTo(thread, freezeWhenQuiet, [lvar, handler]),
    ),
});

function hasHandledAll(state: State, handler: Handle): boolean {
  return holdsCleanly(() => pendingEvents(state, handler).length === 0);
}

/** What has yet to happen before these handlers are quiet, to follow "waits for". */
function unfinishedWork(state: State, awaited: readonly Handle[], show: Show): string {
  const running = runningCallbacks(state, awaited);
  if (running.length > 0) return `${running.map(show).join(' and ')} to finish`;
  const behind = awaited.filter((handler) => !hasHandledAll(state, handler));
  return `${behind.map(show).join(' and ')} to start a callback`;
}

export const callbacksDone = premise<FreezingArgs>(
  'callbacks-done',
  'all callbacks of h have finished',
  (state, _thread, [, handler]) => runningCallbacks(state, [handler]).length === 0,
);

export const allHandled = premise<FreezingArgs>(
  'all-handled',
  'due(Q, c) ⊆ H',
  (state, _thread, [, handler]) => hasHandledAll(state, handler),
);

const freezeFinalRule = rule<FreezingArgs>({
  name: 'freeze-final',
  source: '§2.2',
  summary: 'Once that handler is quiet, removes it, freezes the LVar and gives its exact contents.',
  at: freezeWhenQuiet,
  uses: [due, seal, customJoin],
  premises: ['S(l) = (c, frz)', callbacksDone, allHandled],
  conclusion: '⟨S, E[(freeze-when-quiet l h)] ∥ h: (l, Q, f, H)⟩ → ⟨seal(S, l), E[c]⟩',
  apply(state, thread, [lvar, handler]) {
    const removed = state.remove(handlers, handler).remove(callbacks, callbacksKey(state, handler));
    return freezeAndRead(removed, thread, lvar);
  },
  waiting: (state, _thread, [lvar, handler], show) =>
    `waits for ${unfinishedWork(state, [handler], show)}, in order to freeze ${show(lvar)}`,
});

const newPoolRule = rule({
  name: 'new-pool',
  source: '§2.2',
  summary: 'Makes a pool with no handlers.',
  at: newPool,
  premises: ['π fresh'],
  conclusion: 'E[(new-pool)] → E[π]',
  apply(state, thread) {
    const [pool, named] = state.fresh(thread, 'pool');
    return named.set(pools, pool, noHandles).resume(thread, pool);
  },
});

export const poolCallbacksDone = premise<[Handle]>(
  'callbacks-done',
  '∀h ∈ π. all callbacks of h have finished',
  (state, _thread, [pool]) => runningCallbacks(state, state.need(pools, pool)).length === 0,
);

export const poolAllHandled = premise<[Handle]>(
  'all-handled',
  '∀(l, Q, f, H) ∈ π. due(Q, c) ⊆ H where S(l) = (c, frz)',
  (state, _thread, [pool]) => state.need(pools, pool).every((handler) => hasHandledAll(state, handler)),
);

const quiesceRule = rule<[Handle]>({
  name: 'quiesce',
  source: '§2.2',
  summary: 'Waits until every handler now in the pool is quiet. Later events still start callbacks.',
  at: quiesce,
  uses: [due, customJoin],
  premises: [poolCallbacksDone, poolAllHandled],
  conclusion: '⟨S, E[(quiesce π)]⟩ → ⟨S, E[nil]⟩',
  apply: (state, thread) => state.resume(thread, null),
  waiting: (state, _thread, [pool], show) =>
    `waits for ${unfinishedWork(state, state.need(pools, pool), show)}, in order to quiesce ${show(pool)}`,
});

export const rulesOfHandlers: readonly Rule[] = [addHandlerRule, spawnHandlerRule];

/** Those that only `lvish` has. */
export const rulesOfFreezing: readonly Rule[] = [
  freezeSimpleRule,
  freezeInitRule,
  freezeFinalRule,
  newPoolRule,
  quiesceRule,
];
