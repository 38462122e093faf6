import { doubled } from './int-list.js';
import { scramble } from './pair-map.js';
import { TupleTable, WIDTH, WIDTH_BITS } from './tuple-table.js';

export const LANES = WIDTH;

/** The last place of a lane's top block leads to a block of deeper subtrees, and so on without end. */
const SUBTREES = WIDTH - 1;

/**
 * The current state: integers at numbered places, all zero at first, with an undo log.
 *
 * The places are the leaves of a tree of blocks of eight. Blocks are interned, so a stored state is its
 * eight topmost integers, one for each *lane*, and storing or loading it costs only what has changed.
 * Places that change together should share a lane.
 */
export class Row {
  values: Int32Array = new Int32Array(256);
  /** For a place that holds the number of a block's contents, that block; else 0. */
  private blockBelow: Int32Array = new Int32Array(256);
  /** For each place, bits that say who may care when it changes. */
  private readers: Int32Array = new Int32Array(256);
  /** The readers of the places set since this was last cleared. */
  disturbed = 0;
  private readonly placeAbove: number[] = [-1];
  private readonly placesInLane = new Array<number>(LANES).fill(0);
  private readonly contents = new TupleTable();
  /** Pairs of a place and the value that it had. */
  private log: Int32Array = new Int32Array(256);
  private logLength = 0;
  /** Blocks that `store` has yet to intern, in ascending order. A block comes after the one above it. */
  private readonly stale: number[] = [];

  constructor() {
    this.contents.intern(this.values, 0);
  }

  get bytes(): number {
    return this.contents.bytes + this.log.byteLength;
  }

  /** A moment that `undo` can go back to. `load` starts again from 0. */
  get moment(): number {
    return this.logLength;
  }

  /** A new place, which is zero in every state so far. It may replace the array `values`. */
  addPlace(lane: number): number {
    let rank = this.placesInLane[lane] as number;
    this.placesInLane[lane] = rank + 1;
    let block = this.blockAt(lane);
    // Shifts, since a division can give a boxed number, which would slow down every use of the place.
    let bits = WIDTH_BITS;
    for (; rank >= SUBTREES << bits; bits += WIDTH_BITS) {
      rank -= SUBTREES << bits;
      block = this.blockAt(block * WIDTH + SUBTREES);
    }
    for (; bits > 0; bits -= WIDTH_BITS) {
      block = this.blockAt(block * WIDTH + (rank >> bits));
      rank &= (1 << bits) - 1;
    }
    return block * WIDTH + rank;
  }

  addReaders(place: number, readers: number): void {
    this.readers[place] = (this.readers[place] as number) | readers;
  }

  set(place: number, value: number): void {
    this.disturbed |= this.readers[place] as number;
    if (this.logLength === this.log.length) this.log = doubled(this.log);
    this.log[this.logLength++] = place;
    this.log[this.logLength++] = this.values[place] as number;
    this.values[place] = value;
  }

  undo(moment: number): void {
    const { log, values } = this;
    for (let at = this.logLength - 2; at >= moment; at -= 2)
      values[log[at] as number] = log[at + 1] as number;
    this.logLength = moment;
  }

  /** A hash of how the state differs from the one at `moment`. Those of successive spans combine by `^`. */
  hashSince(moment: number): number {
    const later = new Map<number, number>();
    let hash = 0;
    for (let at = this.logLength - 2; at >= moment; at -= 2) {
      const place = this.log[at] as number;
      const before = this.log[at + 1] as number;
      hash ^= scramble(place, before) ^ scramble(place, later.get(place) ?? (this.values[place] as number));
      later.set(place, before);
    }
    return hash;
  }

  /** The number of the current state in `states`, where it is added if new. */
  store(states: TupleTable): number {
    const { log, stale, values } = this;
    for (let at = 0; at < this.logLength; at += 2) this.markStale((log[at] as number) >>> WIDTH_BITS);
    while (stale.length > 0) {
      const block = stale.pop() as number;
      const place = this.placeAbove[block] as number;
      const id = this.contents.intern(values, block << WIDTH_BITS);
      if (id === values[place]) continue;
      this.set(place, id);
      this.markStale(place >>> WIDTH_BITS);
    }
    return states.intern(values, 0);
  }

  load(states: TupleTable, id: number): void {
    this.undo(0);
    this.loadBlock(0, states.pageOf(id), states.startOf(id));
  }

  /** Goes back to the state in which every place is zero. */
  clear(): void {
    this.logLength = 0;
    this.values.fill(0);
  }

  private loadBlock(block: number, page: Int32Array, start: number): void {
    const { values, contents } = this;
    for (let offset = 0; offset < WIDTH; offset++) {
      const place = (block << WIDTH_BITS) + offset;
      const value = page[start + offset] as number;
      if (values[place] === value) continue;
      values[place] = value;
      const below = this.blockBelow[place] as number;
      if (below !== 0) this.loadBlock(below, contents.pageOf(value), contents.startOf(value));
    }
  }

  private markStale(block: number): void {
    if (block === 0) return;
    const { stale } = this;
    let index = stale.length;
    while (index > 0 && (stale[index - 1] as number) > block) index--;
    if (index > 0 && stale[index - 1] === block) return;
    for (let later = stale.length; later > index; later--) stale[later] = stale[later - 1] as number;
    stale[index] = block;
  }

  private blockAt(place: number): number {
    if (this.blockBelow[place] === 0) {
      const block = this.placeAbove.push(place) - 1;
      if (block * WIDTH >= this.values.length) {
        this.values = doubled(this.values);
        this.readers = doubled(this.readers);
        this.blockBelow = doubled(this.blockBelow);
      }
      this.blockBelow[place] = block;
    }
    return this.blockBelow[place] as number;
  }
}
