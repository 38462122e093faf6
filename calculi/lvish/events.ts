import type { Access, Handle, State, Value } from '../../core/index.js';
import { type Histories, printValue } from '../../core/index.js';
import type { Element, Lattice } from './lattice.js';
import { lvars } from './state.js';
import type { LVarState } from './thresholds.js';

interface OnLVar {
  readonly lvar: Handle;
  readonly lattice: Lattice;
}

/** What the rules tell the properties and the pictures. */
export type LVishEvent =
  | (OnLVar & { readonly type: 'new' })
  /** An element was offered, whether or not the put then succeeded. */
  | (OnLVar & { readonly type: 'put'; readonly element: Element })
  | (OnLVar & { readonly type: 'change'; readonly before: LVarState; readonly after: LVarState })
  /** A get returned. `get-ivar` lists no thresholds. */
  | (OnLVar & { readonly type: 'get'; readonly thresholds: readonly Element[]; readonly result: Value })
  /** A handler was added. One for `:deltas` lists no events. */
  | (OnLVar & { readonly type: 'listen'; readonly handler: Handle; readonly events: readonly Element[] })
  | { readonly type: 'spawn'; readonly handler: Handle; readonly thread: Handle; readonly event: Value }
  | { readonly type: 'join-error' };

export type EventOf<Type extends LVishEvent['type']> = Extract<LVishEvent, { type: Type }>;

/** `S[l ↦ after]` */
export function changeLVar(state: State, lvar: Handle, after: LVarState): State {
  const { lattice, ...before } = state.need(lvars, lvar);
  return state
    .set(lvars, lvar, { lattice, contents: after.contents, isFrozen: after.isFrozen })
    .emit<LVishEvent>({ type: 'change', lvar, lattice, before, after });
}

export function accesses(event: LVishEvent): readonly Access[] {
  if (!('lvar' in event)) return [];
  return [{ object: event.lvar, isWrite: event.type === 'put' || event.type === 'change' }];
}

/** Callbacks start in any order, so a history knows each by its event. */
export const histories: Histories = {
  labelOf(events) {
    const spawned = (events as readonly LVishEvent[]).find((event) => event.type === 'spawn');
    return spawned && printValue(spawned.event);
  },
};
