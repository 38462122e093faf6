import { equals, type Value } from '../../../core/index.js';
import { andThen, defineStep, jitter, type Result, type Step } from '../../../runtime/toolkit.js';
import { type Element, elementOf, join, refusedPut, top } from '../lattice.js';
import { type Atom, atomsOf } from './atoms.js';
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
  type LVar,
  leave,
  replaceValue,
  State,
  valueAt,
  valueIn,
} from './lvar.js';
import { Cell, cellFor } from './table.js';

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

function raiseCell(lvar: LVar, atom: Atom, element: Element, deltas: Value[] | null): void {
  const cell = cellFor(State.table.follow(lvar.record), atom.key);
  for (;;) {
    const state = Cell.state.load(cell);
    const held = valueIn(state, atom.leaf);
    const joined = join(atom.leaf, held, atom.value, callJoin);
    if (equals(joined, held)) return;
    if (joined === top || isFrozen(lvar)) refuse(lvar, element);
    jitter();
    if (!replaceValue(cell, state, joined)) continue;
    if (deltas !== null) addDeltas(lvar.info, atom, held, deltas);
    return;
  }
}

/** Call it inside the gate. */
function raiseCells(lvar: LVar, atoms: readonly Atom[], element: Element): void {
  const deltas = hasHandlerOf(lvar, 'deltas') ? [] : null;
  holdPools(lvar);
  for (const atom of atoms) raiseCell(lvar, atom, element, deltas);
  jitter();
  notifyHandlers(lvar, deltas ?? []);
}

/** Puts beside other puts, unless some listener has to look at the contents as a whole. */
function tryTogether(lvar: LVar, atoms: readonly Atom[], element: Element): boolean {
  enter(lvar);
  const isWatched = State.getters.get(lvar.record) !== null || hasHandlerOf(lvar, 'elements');
  if (!isWatched) raiseCells(lvar, atoms, element);
  leave(lvar);
  return !isWatched;
}

export function put(lvar: LVar, given: Value): null {
  const element = elementOf(lvar.info.lattice, given, 'put');
  if (element === top) refuse(lvar, element);
  const atoms = news(lvar, atomsOf(lvar.info, element), element);
  if (atoms.length === 0) return null;
  jitter();
  // No task may see a part of a put that then fails.
  const mayFailHalfway = atoms.length > 1 && lvar.info.canConflict;
  if (!mayFailHalfway && tryTogether(lvar, atoms, element)) return null;
  alone(lvar, () => {
    raiseCells(lvar, news(lvar, atoms, element), element);
    wakeGetters(lvar);
  });
  return null;
}

function freezeInsideGate(lvar: LVar): Element {
  const contents = contentsOf(lvar);
  if (isFrozen(lvar)) return contents;
  State.frozenContents.set(lvar.record, contents);
  State.isFrozen.store(lvar.record, 1);
  wakeGetters(lvar);
  return contents;
}

export function freeze(lvar: LVar): Element {
  return alone(lvar, () => freezeInsideGate(lvar));
}

type Freezing = readonly [LVar, Pool];

/** A put may come between the end of the last callback and the closing of the gate. Then it waits again. */
const freezeIfQuiet: Step<Value, Freezing, Value> = defineStep((_, freezing) => {
  const [lvar, pool] = freezing;
  jitter();
  const contents = alone(lvar, () => (isQuiet(pool.record) ? freezeInsideGate(lvar) : undefined));
  return contents === undefined ? andThen(quiesce(pool), freezeIfQuiet, freezing) : contents;
});

/** The handler stays on the LVar, where nothing more can happen. */
export function freezeAfter(lvar: LVar, events: Value, callback: Value): Result {
  const pool = newPool();
  addHandler(lvar, events, callback, pool, 'freeze-after');
  return andThen(quiesce(pool), freezeIfQuiet, [lvar, pool]);
}
