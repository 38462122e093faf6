import { SortedSet, type Value } from '../../../core/index.js';
import {
  type Address,
  backOff,
  callPure,
  defineRecord,
  HandleType,
  type Portable,
  SharedHandle,
  type Waiters,
  wakeAll,
} from '../../../runtime/toolkit.js';
import {
  bottomOf,
  type CallJoin,
  type Element,
  impureJoin,
  isAtOrBelow,
  type Lattice,
  latticeOf,
  top,
} from '../lattice.js';
import { type Atom, atomsOf, elementWith, leafAt, type Shape, shapeOf } from './atoms.js';
import {
  type CellState,
  newTable,
  placeOf,
  reserve,
  sortedKeys,
  stateAt,
  swapState,
  type Table,
  withRoom,
} from './table.js';

export const State = defineRecord('lvar', (field) => ({
  gate: field.atomicInteger(),
  /** Only a task that is alone inside the gate changes the fields from here on. */
  table: field.atomicLink<'table'>(),
  isFrozen: field.atomicInteger(),
  handlers: field.link<'handler'>(),
  getters: field.link<'getter'>(),
}));

export class LVar extends SharedHandle<Address<'lvar'>, Shape> {
  /** Once this worker has needed them. They are data, so the collector need not see them. */
  frozenContents: Element | undefined = undefined;
}

class LVarType extends HandleType<LVar> {
  revive(record: Address<string> | null, parts: readonly Portable[]): LVar {
    return new LVar(this, record as Address<'lvar'>, parts[0] as Shape);
  }
}

const lvars = new LVarType('lvar');

/** The cells of a `:set` need no state: a member is there as soon as its key is. */
export function isSet({ info }: LVar): boolean {
  return info.lattice.kind === 'set';
}

export function newLVar(description: Value): LVar {
  const lvar = new LVar(lvars, State.create(), shapeOf(latticeOf(description)));
  State.table.store(lvar.record, newTable(1, !isSet(lvar)));
  return lvar;
}

/** Outside the gate it may be outgrown at any time, and then shows the contents as they were. */
export function tableOf({ record }: LVar): Table {
  return State.table.load(record) as Table;
}

export function isLVar(value: Value): value is LVar {
  return lvars.is(value);
}

export function isFrozen({ record }: LVar): boolean {
  return State.isFrozen.load(record) === 1;
}

export const callJoin: CallJoin = (join, left, right) => callPure(join, [left, right], impureJoin);

// The gate of an LVar counts the puts in flight. A task that needs the LVar to stand still, to freeze it,
// to enrol as a listener or to enlarge its table, closes the gate and waits for those puts. No task is
// suspended inside.

const CLOSED = 1 << 20;

export function enter({ record }: LVar): void {
  let round = 0;
  while (State.gate.add(record, 1) >= CLOSED) {
    State.gate.add(record, -1);
    while (State.gate.load(record) >= CLOSED) backOff(round++);
  }
}

export function leave({ record }: LVar): void {
  State.gate.add(record, -1);
}

/** Runs `action` with no other task inside. If it throws, the program ends. */
export function alone<Result>({ record }: LVar, action: () => Result): Result {
  let round = 0;
  for (; ; backOff(round++)) {
    const inside = State.gate.load(record);
    if (inside < CLOSED && State.gate.compareAndSwap(record, inside, inside + CLOSED)) break;
  }
  while (State.gate.load(record) !== CLOSED) backOff(round++);
  const result = action();
  State.gate.add(record, -CLOSED);
  return result;
}

/** Reserves room for `count` keys. Call it alone inside the gate. */
export function makeRoom(lvar: LVar, count: number): void {
  State.table.store(lvar.record, withRoom(tableOf(lvar), count));
  reserve(tableOf(lvar), count);
}

const Box = defineRecord('box', (field) => ({ value: field.value() }));

export function valueIn(state: CellState, leaf: Lattice): Element {
  return state !== null && Box.is(state) ? Box.value.get(state) : bottomOf(leaf);
}

/** Gives false if the cell is no longer in the state `before`. It wakes the tasks that waited for a value. */
export function replaceValue(table: Table, place: number, before: CellState, value: Element): boolean {
  const box = Box.create();
  Box.value.set(box, value);
  if (!swapState(table, place, before, box)) return false;
  if (before !== null && !Box.is(before)) wakeAll(before as Waiters, value);
  return true;
}

export function valueAt(lvar: LVar, key: Value, leaf: Lattice): Element {
  const table = tableOf(lvar);
  const place = placeOf(table, key);
  if (place < 0) return bottomOf(leaf);
  return isSet(lvar) ? true : valueIn(stateAt(table, place), leaf);
}

/** Whether `element` is at or below the contents. Cells only climb, so they may be read one by one. */
export function hasReached(lvar: LVar, element: Element): boolean {
  if (element === top) return false;
  return atomsOf(lvar.info, element).every(({ key, leaf, value }) =>
    isAtOrBelow(leaf, value, valueAt(lvar, key, leaf), callJoin),
  );
}

/** In the order of their keys, for a lattice with no `:custom` in it. */
export function presentAtoms(lvar: LVar): Atom[] {
  const atoms: Atom[] = [];
  for (const key of sortedKeys(tableOf(lvar))) {
    const leaf = leafAt(lvar.info, key);
    const value = valueAt(lvar, key, leaf);
    if (value !== null) atoms.push({ key, leaf, value });
  }
  return atoms;
}

function readContents(lvar: LVar): Element {
  if (isSet(lvar)) return SortedSet.fromSorted(sortedKeys(tableOf(lvar)));
  const shape = lvar.info;
  return shape.isWhole ? valueAt(lvar, null, shape.lattice) : elementWith(shape, presentAtoms(lvar));
}

/** Exact if no put is in flight. */
export function contentsOf(lvar: LVar): Element {
  if (!isFrozen(lvar)) return readContents(lvar);
  lvar.frozenContents ??= readContents(lvar);
  return lvar.frozenContents;
}
