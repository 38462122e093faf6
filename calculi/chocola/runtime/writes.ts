import type { Value } from '../../../core/index.js';
import type { Ref } from './refs.js';

/** At most one write for each ref, numbered from 0 in the order in which the refs were first written. */
export type Writes = {
  /** For each write its ref, its value and its identity, by which resolvers tell writes apart. */
  readonly items: Value[];
  /** A hash table of the writes' numbers, at most half full. A few writes are searched without one. */
  index: number[] | null;
};

const STRIDE = 3;
const MOST_UNINDEXED = 8;
export const ABSENT = -1;

/** Nobody may change it. */
export const NO_WRITES: Writes = { items: [], index: null };

export function sizeOf({ items }: Writes): number {
  return (items.length / STRIDE) | 0;
}

export function refOf({ items }: Writes, write: number): Ref {
  return items[STRIDE * write] as Ref;
}

export function writtenValue({ items }: Writes, write: number): Value {
  return items[STRIDE * write + 1] as Value;
}

export function identityOf({ items }: Writes, write: number): number {
  return items[STRIDE * write + 2] as number;
}

/** Where the index has the write to this ref, or would have it. */
function placeIn(writes: Writes, index: readonly number[], ref: Ref): number {
  let place = Math.imul(ref.serial, 0x9e3779b1) >>> (Math.clz32(index.length) + 1);
  while (index[place] !== ABSENT && refOf(writes, index[place] as number) !== ref) {
    place = (place + 1) & (index.length - 1);
  }
  return place;
}

/** The number of the write to this ref, or `ABSENT`. */
export function writeTo(writes: Writes, ref: Ref): number {
  const { index } = writes;
  if (index !== null) return index[placeIn(writes, index, ref)] as number;
  let write = sizeOf(writes) - 1;
  while (write !== ABSENT && refOf(writes, write) !== ref) write--;
  return write;
}

function reindex(writes: Writes): void {
  const size = sizeOf(writes);
  const index = new Array<number>(4 << (32 - Math.clz32(size))).fill(ABSENT);
  for (let write = 0; write < size; write++) index[placeIn(writes, index, refOf(writes, write))] = write;
  writes.index = index;
}

export function oneWrite(ref: Ref, value: Value, identity: number): Writes {
  return { items: [ref, value, identity], index: null };
}

export function setWrite(writes: Writes, ref: Ref, value: Value, identity: number): void {
  const { items, index } = writes;
  const earlier = writeTo(writes, ref);
  if (earlier !== ABSENT) {
    items[STRIDE * earlier + 1] = value;
    items[STRIDE * earlier + 2] = identity;
    return;
  }
  const write = sizeOf(writes);
  items.push(ref, value, identity);
  if (index !== null && 2 * write < index.length) index[placeIn(writes, index, ref)] = write;
  else if (write >= MOST_UNINDEXED) reindex(writes);
}

export function copyOf({ items, index }: Writes): Writes {
  return { items: items.slice(), index: index === null ? null : index.slice() };
}

/** It changes `below`, and gives it. */
export function overlay(below: Writes, above: Writes): Writes {
  for (let write = 0; write < sizeOf(above); write++) {
    setWrite(below, refOf(above, write), writtenValue(above, write), identityOf(above, write));
  }
  return below;
}
