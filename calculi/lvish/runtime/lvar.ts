import { SortedMap, SortedSet, type Value } from '../../../core/index.js';
import {
  type Address,
  backOff,
  callPure,
  defineHandle,
  defineRecord,
  type RecordHandle,
  type Waiters,
  wakeAll,
} from '../../../runtime/toolkit.js';
import {
  bottomOf,
  type CallJoin,
  type Element,
  impureJoin,
  isAtOrBelow,
  join,
  type Lattice,
  latticeOf,
  top,
} from '../lattice.js';
import { elementWithDelta } from '../thresholds.js';
import { type Atom, atomsOf, deltaOf, leafAt, type Shape, shapeOf } from './atoms.js';
import { Cell, findCell, forEachCell, newTable } from './table.js';

export const State = defineRecord('lvar', (field) => ({
  table: field.link<'branch'>(),
  /** Only a task that is alone inside the gate changes the fields below. */
  gate: field.atomicInteger(),
  isFrozen: field.atomicInteger(),
  frozenContents: field.value(),
  handlers: field.link<'handler'>(),
  getters: field.link<'getter'>(),
}));

export type LVar = RecordHandle<'lvar', Shape>;

const lvars = defineHandle<'lvar', Shape>('lvar');

export function newLVar(description: Value): LVar {
  const record = State.create();
  State.table.set(record, newTable());
  return lvars.create(record, shapeOf(latticeOf(description)));
}

export function isLVar(value: Value): value is LVar {
  return lvars.is(value);
}

export function isFrozen({ record }: LVar): boolean {
  return State.isFrozen.load(record) === 1;
}

export const callJoin: CallJoin = (join, left, right) => callPure(join, [left, right], impureJoin);

// The gate of an LVar counts the puts in flight. A task that needs the LVar to stand still, to freeze it
// or to enrol as a listener, closes the gate and waits for those puts. No task is suspended inside.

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

const Box = defineRecord('box', (field) => ({ value: field.value() }));

export type CellState = Address<'box' | 'waiter'> | null;

export function valueIn(state: CellState, leaf: Lattice): Element {
  return state !== null && Box.is(state) ? Box.value.get(state) : bottomOf(leaf);
}

/** Gives false if the cell is no longer in the state `before`. It wakes the tasks that waited for a value. */
export function replaceValue(cell: Address<'cell'>, before: CellState, value: Element): boolean {
  const box = Box.create();
  Box.value.set(box, value);
  if (!Cell.state.compareAndSwap(cell, before, box)) return false;
  if (before !== null && !Box.is(before)) wakeAll(before as Waiters, value);
  return true;
}

export function valueAt({ record }: LVar, key: Value, leaf: Lattice): Element {
  const cell = findCell(State.table.follow(record), key);
  return valueIn(cell === null ? null : Cell.state.load(cell), leaf);
}

/** Whether `element` is at or below the contents. Cells only climb, so they may be read one by one. */
export function hasReached(lvar: LVar, element: Element): boolean {
  if (element === top) return false;
  return atomsOf(lvar.info, element).every(({ key, leaf, value }) =>
    isAtOrBelow(leaf, value, valueAt(lvar, key, leaf), callJoin),
  );
}

/** For a lattice with no `:custom` in it. */
export function presentAtoms({ record, info }: LVar): Atom[] {
  const atoms: Atom[] = [];
  forEachCell(State.table.follow(record), (cell) => {
    const key = Cell.key.get(cell);
    const leaf = leafAt(info, key);
    const value = valueIn(Cell.state.load(cell), leaf);
    if (value !== null) atoms.push({ key, leaf, value });
  });
  return atoms;
}

/** Exact if no put is in flight. */
export function contentsOf(lvar: LVar): Element {
  const { lattice, isWhole, isFlat } = lvar.info;
  if (isFrozen(lvar)) return State.frozenContents.get(lvar.record);
  if (isWhole) return valueAt(lvar, null, lattice);
  const atoms = presentAtoms(lvar);
  if (lattice.kind === 'set') return SortedSet.from(atoms.map(({ key }) => key));
  if (isFlat) return SortedMap.from(atoms.map(({ key, value }) => [key, value]));
  const withAtom = (contents: Element, atom: Atom): Element =>
    join(lattice, contents, elementWithDelta(lattice, deltaOf(lvar.info, atom)), callJoin);
  return atoms.reduce(withAtom, bottomOf(lattice));
}
