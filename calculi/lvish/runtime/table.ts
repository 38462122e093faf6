import { compareValues, equals, type Value } from '../../../core/index.js';
import {
  type Address,
  backOff,
  defineRecord,
  IntegerArray,
  jitter,
  LinkArray,
  ValueArray,
} from '../../../runtime/toolkit.js';
import { hashOf } from './hash.js';

// A hash table with open addressing, at most three quarters full. A key takes its place by compare-and-swap and never
// leaves it, so readers need no lock. When a table is full it is copied, while nobody writes to it.

/** A value, or until there is one the tasks that wait for it. */
export type CellState = Address<'box' | 'waiter'> | null;

const Marks = new IntegerArray<'marks'>();
const Keys = new ValueArray<'keys'>();
const States = new LinkArray<'states', 'box' | 'waiter'>();

const Columns = defineRecord('table', (field) => ({
  marks: field.link<'marks'>(),
  /** Made for the first key that its mark does not spell out. */
  keys: field.atomicLink<'keys'>(),
  /** `null` in a table of keys alone. */
  states: field.link<'states'>(),
  /** How many more keys may be reserved. */
  room: field.atomicInteger(),
}));

export type Table = Address<'table'>;

// A place has a mark of 32 bits. An odd one spells out a small integer, so that looking for such a key reads
// one word. One that ends in binary 10 is the hash of the key that `keys` has at that place.

const EMPTY = 0;
/** A key is being written here. */
const BUSY = 4;
const NIL = 8;

function markOf(key: Value): number {
  if (typeof key === 'number' && (key << 1) >> 1 === key) return (key << 1) | 1;
  return key === null ? NIL : (hashOf(key) << 2) | 2;
}

function isHash(mark: number): boolean {
  return (mark & 3) === 2;
}

/** It takes the high bits, so that copying a table writes the new one from end to end. */
function homeOf(mark: number, capacity: number): number {
  const product = Math.imul(mark, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) >>> (Math.clz32(capacity) + 1);
}

function roomIn(capacity: number): number {
  return capacity - (capacity >> 2);
}

export function newTable(room: number, hasStates: boolean): Table {
  let capacity = 4;
  while (roomIn(capacity) < room) capacity *= 2;
  const table = Columns.create();
  Columns.marks.set(table, Marks.create(capacity));
  if (hasStates) Columns.states.set(table, States.create(capacity));
  Columns.room.store(table, roomIn(capacity));
  return table;
}

function keysOf(table: Table): Address<'keys'> {
  const keys = Columns.keys.load(table);
  if (keys !== null) return keys;
  Columns.keys.compareAndSwap(table, null, Keys.create(Marks.length(Columns.marks.follow(table)), null));
  return keysOf(table);
}

/** The place of the key, or else the complement (`~`) of the empty place where it belongs. */
function probe(table: Table, key: Value, mark: number): number {
  const marks = Columns.marks.follow(table);
  const capacity = Marks.length(marks);
  let round = 0;
  for (let place = homeOf(mark, capacity); ; ) {
    const found = Marks.load(marks, place);
    if (found === EMPTY) return ~place;
    if (found === mark && (!isHash(mark) || equals(Keys.get(keysOf(table), place), key))) return place;
    if (found === BUSY) backOff(round++);
    else place = (place + 1) & (capacity - 1);
  }
}

/** Negative if the key is not there. */
export function placeOf(table: Table, key: Value): number {
  return probe(table, key, markOf(key));
}

/** Each `claim` needs room that has been reserved. After a refusal the table must be enlarged. */
export function reserve(table: Table, count: number): boolean {
  return Columns.room.add(table, -count) >= 0;
}

/** Gives the key's place if this call has added it, and otherwise the complement (`~`) of its place. */
export function claim(table: Table, key: Value): number {
  const marks = Columns.marks.follow(table);
  const mark = markOf(key);
  for (;;) {
    const found = probe(table, key, mark);
    if (found >= 0) {
      Columns.room.add(table, 1);
      return ~found;
    }
    const place = ~found;
    jitter();
    if (!Marks.compareAndSwap(marks, place, EMPTY, isHash(mark) ? BUSY : mark)) continue;
    if (isHash(mark)) {
      Keys.set(keysOf(table), place, key);
      Marks.store(marks, place, mark);
    }
    return place;
  }
}

/** The key's place, whether it was there or not. */
export function claimOrFind(table: Table, key: Value): number {
  const place = claim(table, key);
  return place < 0 ? ~place : place;
}

export function stateAt(table: Table, place: number): CellState {
  return States.load(Columns.states.follow(table), place);
}

export function swapState(table: Table, place: number, before: CellState, after: CellState): boolean {
  return States.compareAndSwap(Columns.states.follow(table), place, before, after);
}

function countMarks(marks: Address<'marks'>): number {
  let count = 0;
  for (let place = Marks.length(marks) - 1; place >= 0; place--) {
    if (Marks.load(marks, place) !== EMPTY) count++;
  }
  return count;
}

function copyEntries(source: Table, target: Table): void {
  const [oldMarks, marks] = [Columns.marks.follow(source), Columns.marks.follow(target)];
  const [oldStates, states] = [Columns.states.get(source), Columns.states.get(target)];
  const capacity = Marks.length(marks);
  for (let from = 0; from < Marks.length(oldMarks); from++) {
    const mark = Marks.load(oldMarks, from);
    if (mark === EMPTY) continue;
    let to = homeOf(mark, capacity);
    while (Marks.load(marks, to) !== EMPTY) to = (to + 1) & (capacity - 1);
    Marks.set(marks, to, mark);
    if (isHash(mark)) Keys.copy(keysOf(source), from, keysOf(target), to);
    if (oldStates !== null && states !== null) States.set(states, to, States.load(oldStates, from));
  }
}

/** The table itself, or a copy, with room for `wanted` more keys. Nobody may be writing to it. */
export function withRoom(table: Table, wanted: number): Table {
  if (Columns.room.load(table) >= wanted) return table;
  const count = countMarks(Columns.marks.follow(table));
  const larger = newTable(count + Math.max(wanted, count >> 1), Columns.states.get(table) !== null);
  Columns.room.add(larger, -count);
  copyEntries(table, larger);
  return larger;
}

/** In the order of data. Exact if nobody is writing to the table. */
export function sortedKeys(table: Table): Value[] {
  const marks = Columns.marks.follow(table);
  const integers = new Int32Array(roomIn(Marks.length(marks)));
  const keys: Value[] = [];
  let count = 0;
  for (let place = 0; place < Marks.length(marks); place++) {
    const mark = Marks.load(marks, place);
    if (mark & 1) integers[count++] = mark >> 1;
    else if (isHash(mark)) keys.push(Keys.get(keysOf(table), place));
    else if (mark === NIL) keys.push(null);
  }
  const hasOthers = keys.length > 0;
  integers.subarray(0, count).sort();
  for (let index = 0; index < count; index++) keys.push(integers[index] as number);
  return hasOthers ? keys.sort(compareValues) : keys;
}
