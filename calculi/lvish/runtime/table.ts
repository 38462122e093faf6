import { equals, Keyword, SortedMap, SortedSet, type Value, Vector } from '../../../core/index.js';
import { type Address, defineRecord, LinkArray } from '../../../runtime/toolkit.js';

/** A key that is larger than this is hashed by a part of it. */
const MOST_ELEMENTS = 4096;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function mix(hash: number, bits: number): number {
  const product = Math.imul(hash ^ bits, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function mixText(start: number, text: string): number {
  let hash = mix(start, text.length);
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}

function mixNumber(hash: number, number: number): number {
  if ((number | 0) === number) return mix(hash, number);
  double[0] = number;
  return mix(mix(hash, halves[0] as number), halves[1] as number);
}

function elementsInside(collection: Value): readonly Value[] {
  if (collection instanceof SortedMap) return collection.entries().flat();
  return collection instanceof Vector || collection instanceof SortedSet ? collection.toArray() : [];
}

/** Equal data have one hash, on every worker. */
function hashOf(data: Value): number {
  if (typeof data === 'number') return mixNumber(0, data);
  const pending: Value[] = [data];
  let hash = 0;
  for (let budget = MOST_ELEMENTS; budget > 0 && pending.length > 0; budget--) {
    const value = pending.pop() as Value;
    if (typeof value === 'number') hash = mixNumber(hash, value);
    else if (typeof value === 'string') hash = mixText(hash, value);
    else if (value instanceof Keyword) hash = mixText(~hash, value.name);
    else if (value === null || typeof value === 'boolean') hash = mixText(hash, String(value));
    else {
      const elements = elementsInside(value);
      hash = mix(hash + 1, elements.length);
      for (const element of elements) pending.push(element);
    }
  }
  return hash;
}

// A hash trie that only grows, by compare-and-swap. Nothing in it is ever moved or removed, so readers
// need no lock.

const BITS = 4;
const WIDTH = 1 << BITS;

export const Cell = defineRecord('cell', (field) => ({
  hash: field.integer(),
  key: field.value(),
  /** Another cell with the same hash. */
  twin: field.atomicLink<'cell'>(),
  /** A value, or until there is one the tasks that wait for it. */
  state: field.atomicLink<'box' | 'waiter'>(),
}));

const Branch = new LinkArray<'branch', 'branch' | 'cell'>();

/** The root has one slot, so that a table with one cell is small. */
export type Table = Address<'branch'>;

export function newTable(): Table {
  return Branch.create(1);
}

function newCell(key: Value, hash: number): Address<'cell'> {
  const cell = Cell.create();
  Cell.hash.set(cell, hash);
  Cell.key.set(cell, key);
  return cell;
}

function digit(hash: number, shift: number): number {
  return (hash >>> shift) & (WIDTH - 1);
}

function amongTwins(first: Address<'cell'>, key: Value, creates: boolean): Address<'cell'> | null {
  let cell = first;
  while (!equals(Cell.key.get(cell), key)) {
    const twin = Cell.twin.load(cell);
    if (twin !== null) cell = twin;
    else if (creates) Cell.twin.compareAndSwap(cell, null, newCell(key, Cell.hash.get(first)));
    else return null;
  }
  return cell;
}

function search(table: Table, key: Value, creates: boolean): Address<'cell'> | null {
  const hash = hashOf(key);
  let branch = table;
  let index = 0;
  let shift = 0;
  for (;;) {
    const child = Branch.load(branch, index);
    if (child === null) {
      if (!creates) return null;
      const cell = newCell(key, hash);
      if (Branch.compareAndSwap(branch, index, null, cell)) return cell;
    } else if (Branch.is(child)) {
      branch = child;
      index = digit(hash, shift);
      shift += BITS;
    } else if (Cell.is(child)) {
      if (Cell.hash.get(child) === hash) return amongTwins(child, key, creates);
      if (!creates) return null;
      const deeper = Branch.create(WIDTH);
      Branch.store(deeper, digit(Cell.hash.get(child), shift), child);
      Branch.compareAndSwap(branch, index, child, deeper);
    }
  }
}

export function findCell(table: Table, key: Value): Address<'cell'> | null {
  return search(table, key, false);
}

/** Adds an empty cell if there is none. */
export function cellFor(table: Table, key: Value): Address<'cell'> {
  return search(table, key, true) as Address<'cell'>;
}

export function forEachCell(branch: Table, visit: (cell: Address<'cell'>) => void): void {
  for (let index = 0; index < Branch.length(branch); index++) {
    const child = Branch.load(branch, index);
    if (child === null) continue;
    if (Branch.is(child)) forEachCell(child, visit);
    for (let cell = Cell.is(child) ? child : null; cell !== null; cell = Cell.twin.load(cell)) visit(cell);
  }
}
