import { equals, SortedSet, type Value } from '../../../core/index.js';
import { andThen, defineStep, jitter, type Result, type Step } from '../../../runtime/toolkit.js';
import { type Element, elementOf, join, refusedPut, top } from '../lattice.js';
import { type Atom, atomsOf, soleEntry } from './atoms.js';
import { wakeGetters } from './gets.js';
import {
  addDeltas,
  addHandler,
  hasHandlerOf,
  holdPools,
  isQuiet,
  newPool,
  notifyHandlers,
  type Pool,
  quiesce,
} from './handlers.js';
import {
  alone,
  callJoin,
  contentsOf,
  enter,
  isFrozen,
  isSet,
  type LVar,
  leave,
  makeRoom,
  replaceValue,
  State,
  tableOf,
  valueAt,
  valueIn,
} from './lvar.js';
import { claim, claimOrFind, placeOf, reserve, stateAt } from './table.js';

function refuse(lvar: LVar, element: Element): never {
  throw refusedPut(contentsOf(lvar), isFrozen(lvar), element);
}

function isNews(lvar: LVar, { key, leaf, value }: Atom, element: Element): boolean {
  const held = valueAt(lvar, key, leaf);
  const joined = join(leaf, held, value, callJoin);
  if (joined === top) refuse(lvar, element);
  return !equals(joined, held);
}

/** The atoms that would change their cells. */
function news(lvar: LVar, atoms: readonly Atom[], element: Element): readonly Atom[] {
  if (atoms.length === 1) return isNews(lvar, atoms[0] as Atom, element) ? atoms : [];
  return atoms.filter((atom) => isNews(lvar, atom, element));
}

function addMember(lvar: LVar, member: Value, element: Element, deltas: Value[] | null): void {
  if (isFrozen(lvar) && placeOf(tableOf(lvar), member) < 0) refuse(lvar, element);
  if (claim(tableOf(lvar), member) >= 0) deltas?.push(member);
}

function raiseCell(lvar: LVar, atom: Atom, element: Element, deltas: Value[] | null): void {
  const table = tableOf(lvar);
  const place = claimOrFind(table, atom.key);
  for (;;) {
    const state = stateAt(table, place);
    const held = valueIn(state, atom.leaf);
    const joined = join(atom.leaf, held, atom.value, callJoin);
    if (equals(joined, held)) return;
    if (joined === top || isFrozen(lvar)) refuse(lvar, element);
    jitter();
    if (!replaceValue(table, place, state, joined)) continue;
    if (deltas !== null) addDeltas(lvar.info, atom, held, deltas);
    return;
  }
}

/** Call it inside the gate, with room for the atoms. */
function raiseCells(lvar: LVar, atoms: readonly Atom[], element: Element): void {
  const deltas = hasHandlerOf(lvar, 'deltas') ? [] : null;
  holdPools(lvar);
  for (const atom of atoms) {
    if (isSet(lvar)) addMember(lvar, atom.key, element, deltas);
    else raiseCell(lvar, atom, element, deltas);
  }
  jitter();
  notifyHandlers(lvar, deltas ?? []);
}

function isWatched(lvar: LVar): boolean {
  return State.getters.get(lvar.record) !== null || hasHandlerOf(lvar, 'elements');
}

/** Puts beside other puts, unless the table is full or some listener has to look at the contents as a whole. */
function tryTogether(lvar: LVar, atoms: readonly Atom[], element: Element): boolean {
  enter(lvar);
  const canGoOn = !isWatched(lvar) && reserve(tableOf(lvar), atoms.length);
  if (canGoOn) raiseCells(lvar, atoms, element);
  leave(lvar);
  return canGoOn;
}

function putAlone(lvar: LVar, atoms: readonly Atom[], element: Element): void {
  alone(lvar, () => {
    const remaining = news(lvar, atoms, element);
    makeRoom(lvar, remaining.length);
    raiseCells(lvar, remaining, element);
    wakeGetters(lvar);
  });
}

function putNews(lvar: LVar, atoms: readonly Atom[], element: Element): null {
  if (atoms.length === 0) return null;
  jitter();
  // No task may see a part of a put that then fails.
  const mayFailHalfway = atoms.length > 1 && lvar.info.canConflict;
  if (mayFailHalfway || !tryTogether(lvar, atoms, element)) putAlone(lvar, atoms, element);
  return null;
}

function putElement(lvar: LVar, given: Value): null {
  const entry = soleEntry(lvar.info, given);
  if (entry !== null) return putNews(lvar, news(lvar, [entry], given), given);
  const element = elementOf(lvar.info.lattice, given, 'put');
  if (element === top) refuse(lvar, element);
  return putNews(lvar, news(lvar, atomsOf(lvar.info, element), element), element);
}

/** `tryTogether` for one member of a set, where there is no element yet to name in an error. */
function tryToAdd(lvar: LVar, member: Value): boolean {
  jitter();
  enter(lvar);
  const canGoOn = !isFrozen(lvar) && !isWatched(lvar) && reserve(tableOf(lvar), 1);
  if (canGoOn) {
    holdPools(lvar);
    const deltas = claim(tableOf(lvar), member) >= 0 ? [member] : [];
    jitter();
    notifyHandlers(lvar, deltas);
  }
  leave(lvar);
  return canGoOn;
}

export function putMember(lvar: LVar, member: Value): null {
  const isDone = isSet(lvar) && (placeOf(tableOf(lvar), member) >= 0 || tryToAdd(lvar, member));
  return isDone ? null : putElement(lvar, SortedSet.from([member]));
}

export function put(lvar: LVar, given: Value): null {
  const isMember = isSet(lvar) && given instanceof SortedSet && given.size === 1;
  return isMember ? putMember(lvar, given.memberAt(0)) : putElement(lvar, given);
}

function freezeInsideGate(lvar: LVar): void {
  if (isFrozen(lvar)) return;
  State.isFrozen.store(lvar.record, 1);
  wakeGetters(lvar);
}

export function freeze(lvar: LVar): Element {
  alone(lvar, () => freezeInsideGate(lvar));
  return contentsOf(lvar);
}

type Freezing = readonly [LVar, Pool];

/** A put may come between the end of the last callback and the closing of the gate. Then it waits again. */
const freezeIfQuiet: Step<Value, Freezing, Value> = defineStep((_, freezing) => {
  const [lvar, pool] = freezing;
  jitter();
  const wasQuiet = alone(lvar, () => {
    if (!isQuiet(pool.record)) return false;
    freezeInsideGate(lvar);
    return true;
  });
  return wasQuiet ? contentsOf(lvar) : andThen(quiesce(pool), freezeIfQuiet, freezing);
});

/** The handler stays on the LVar, where nothing more can happen. */
export function freezeAfter(lvar: LVar, events: Value, callback: Value): Result {
  const pool = newPool();
  addHandler(lvar, events, callback, pool, 'freeze-after');
  return andThen(quiesce(pool), freezeIfQuiet, [lvar, pool]);
}
