import { equals, type Value } from '../../../core/index.js';
import {
  type Address,
  defineRecord,
  type Result,
  type Sealed,
  seal,
  suspend,
  type Waiters,
  wake,
  withWaiter,
} from '../../../runtime/toolkit.js';
import type { Element, Lattice } from '../lattice.js';
import { ivarAt, type LVarState, stateValue, thresholdError } from '../thresholds.js';
import { keyOf } from './atoms.js';
import {
  alone,
  callJoin,
  contentsOf,
  enter,
  hasReached,
  isFrozen,
  type LVar,
  leave,
  makeRoom,
  State,
  tableOf,
  valueAt,
  valueIn,
} from './lvar.js';
import { claimOrFind, reserve, stateAt, swapState } from './table.js';

type Threshold = { readonly contents: Element; readonly isFrozen: boolean };

type Query =
  | { readonly wants: 'element' | 'state'; readonly thresholds: readonly Threshold[] }
  | { readonly wants: 'ivar'; readonly path: readonly Value[] };

/** A task that every change of the LVar may concern. */
const Getter = defineRecord('getter', (field) => ({
  next: field.link<'getter'>(),
  ticket: field.integer(),
  query: field.value<Sealed<Query>>(),
}));

const IVAR: Lattice = { kind: 'ivar' };

function isReached(lvar: LVar, threshold: Threshold): boolean {
  if (!threshold.isFrozen) return hasReached(lvar, threshold.contents);
  return isFrozen(lvar) && equals(threshold.contents, contentsOf(lvar));
}

function answer(lvar: LVar, query: Query): Value | undefined {
  if (query.wants === 'ivar') return ivarAt(lvar.info.lattice, contentsOf(lvar), query.path) ?? undefined;
  const reached = query.thresholds.find((threshold) => isReached(lvar, threshold));
  if (reached === undefined) return undefined;
  return query.wants === 'state' ? stateValue(reached) : reached.contents;
}

function ask(lvar: LVar, query: Query): Result {
  const known = answer(lvar, query);
  if (known !== undefined) return known;
  return alone(lvar, () => {
    const late = answer(lvar, query);
    if (late !== undefined) return late;
    const getter = Getter.create();
    Getter.query.set(getter, seal(query));
    Getter.ticket.set(getter, suspend());
    Getter.next.set(getter, State.getters.get(lvar.record));
    State.getters.set(lvar.record, getter);
    return undefined;
  });
}

/** Call it alone inside the gate. */
export function wakeGetters(lvar: LVar): void {
  let kept: Address<'getter'> | null = null;
  let getter = State.getters.get(lvar.record);
  while (getter !== null) {
    const next = Getter.next.get(getter);
    const value = answer(lvar, Getter.query.get(getter).info);
    if (value === undefined) {
      Getter.next.set(getter, kept);
      kept = getter;
    } else {
      wake(Getter.ticket.get(getter), value);
    }
    getter = next;
  }
  State.getters.set(lvar.record, kept);
}

export function getThreshold(
  lvar: LVar,
  thresholds: readonly LVarState[],
  wants: 'element' | 'state',
): Result {
  const error = thresholdError(lvar.info.lattice, thresholds, callJoin);
  if (error !== undefined) throw error;
  return ask(lvar, { wants, thresholds });
}

/** Waits in the IVar's own cell, so that no other put looks at this task. Call it inside the gate. */
function awaitCell(lvar: LVar, key: Value): Result {
  const table = tableOf(lvar);
  const place = claimOrFind(table, key);
  let state = stateAt(table, place);
  let value = valueIn(state, IVAR);
  if (value !== null) return value;
  const ticket = suspend();
  while (!swapState(table, place, state, withWaiter(state as Waiters, ticket))) {
    state = stateAt(table, place);
    value = valueIn(state, IVAR);
    if (value === null) continue;
    wake(ticket, value);
    break;
  }
  return undefined;
}

function awaitIVar(lvar: LVar, key: Value): Result {
  enter(lvar);
  const hasRoom = reserve(tableOf(lvar), 1);
  const result = hasRoom ? awaitCell(lvar, key) : undefined;
  leave(lvar);
  if (hasRoom) return result;
  return alone(lvar, () => {
    makeRoom(lvar, 1);
    return awaitCell(lvar, key);
  });
}

export function getIVar(lvar: LVar, path: readonly Value[]): Result {
  const { lattice, isWhole } = lvar.info;
  if (isWhole) return ask(lvar, { wants: 'ivar', path });
  // Raises the error for a path that does not end at an :ivar.
  ivarAt(lattice, null, path);
  const key = keyOf(lvar.info, path);
  const known = valueAt(lvar, key, IVAR);
  return known === null ? awaitIVar(lvar, key) : known;
}
