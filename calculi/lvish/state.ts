import {
  excluding,
  type Handle,
  type HandleSet,
  Operation,
  type Site,
  SortedSet,
  type State,
  table,
  type Value,
} from '../../core/index.js';
import type { Lattice } from './lattice.js';
import type { EventSet, LVarState } from './thresholds.js';

export interface LVar extends LVarState {
  readonly lattice: Lattice;
}

/** The store `S`. Rules change an LVar with `changeLVar`, which lets the properties know. */
export const lvars = table<LVar>('lvars', {
  isCollectable: () => true,
  // Only a custom join can mention a handle, and it may do nothing with it.
  exposes: () => null,
  describe: ({ contents, isFrozen }, show) => ({
    '': isFrozen ? `${show(contents)} (frozen)` : show(contents),
  }),
});

export interface Handler {
  readonly lvar: Handle;
  /** `Q` */
  readonly events: EventSet;
  /** `f` */
  readonly callback: Value;
  /** `H`, the events for which it has started a callback. */
  readonly handled: SortedSet;
  /** Where the program added it. */
  readonly site: Site | null;
}

export const handlers = table<Handler>('handlers', {
  describe: ({ lvar, events, handled }, show) => ({
    watches: `${show(lvar)} for ${events === 'deltas' ? ':deltas' : show(SortedSet.from(events))}`,
    handled: show(handled),
  }),
});

/**
 * The threads of a handler's callbacks, if a `quiesce` or a `freeze-after` can wait for them. In the handler's
 * own cell they would count as held by it, and the explorer would try the callbacks in every order.
 */
export const callbacks = table<HandleSet>('callbacks', {
  retains: () => null,
  forget: excluding,
  describe: () => ({}),
});

export function callbacksKey(state: State, handler: Handle): Handle {
  return state.derived('callbacks', handler);
}

export function isRunning(state: State, thread: Handle): boolean {
  return state.control(thread).result === undefined;
}

export function runningCallbacks(state: State, awaited: readonly Handle[]): Handle[] {
  const threads = awaited.flatMap((handler) => state.need(callbacks, callbacksKey(state, handler)));
  return threads.filter((thread) => isRunning(state, thread));
}

/** The handlers in each pool. */
export const pools = table<HandleSet>('pools', {
  isCollectable: () => true,
  exposes: () => null,
  describe: (members, show) => ({ handlers: show(members) }),
});

/** Where a thread waits after `par-fork`. Its arguments are the threads of the branches. */
export const awaitBranches = new Operation('await-branches', [0, Infinity]);

/** Where a thread waits after `freeze-init`. Its arguments are the LVar and the handler. */
export const freezeWhenQuiet = new Operation('freeze-when-quiet', [2, 2]);
