import { makeRoom } from '../polling.js';
import { type Composite, type Digest, Shape } from '../structure/composite.js';
import { BYTES_PER_SLOT } from './limits.js';
import { meter } from './meter.js';
import { UNSURVEYED } from './survey.js';
import type { Value } from './value.js';
import {
  appendLeaf,
  buildTrie,
  leafValues,
  MASK,
  replaceValue,
  rootShift,
  truncateTrie,
  VectorNode,
  WIDTH,
} from './vector-trie.js';

export { VectorNode };

/**
 * A persistent vector: a 32-way trie of full leaves, and a tail with the last 1 to 32 values.
 *
 * One that is made in one go is flat: its tail holds everything, however long, which is the quickest to read.
 * It gets its trie when another is first made from it. The first `offset` slots of a trie are unused, which lets
 * `slice` and `prepend` share the rest. `parts()` hides both, so equal vectors have equal parts. Whoever reads
 * `root` and `tail` directly must honour them.
 */
export class Vector implements Composite {
  static readonly empty: Vector = new Vector(0, null, []);

  digest: Digest | null = null;
  address = 0;
  survey = UNSURVEYED;

  constructor(
    readonly size: number,
    public root: VectorNode | null,
    public tail: readonly Value[],
    /** Always 0 when there is no `root`, as there never is for a `size` of at most 32. */
    public offset = 0,
  ) {}

  /** Keeps the array instead of copying it, so the caller must not change it later. */
  static from(values: readonly Value[]): Vector {
    return values.length === 0 ? Vector.empty : new Vector(values.length, null, values);
  }

  get shape(): typeof Shape.vector {
    return Shape.vector;
  }

  parts(): readonly [VectorNode | null, readonly Value[]] {
    if (this.offset > 0) this.compact();
    this.unflatten();
    return [this.root, this.tail];
  }

  /** `undefined` unless `index` is a whole number inside the vector. */
  get(index: number): Value | undefined {
    return this.root === null ? this.tail[index] : this.getAmongMany(index);
  }

  /** Apart from `get`, which is thus small enough for V8 to inline at every use. */
  private getAmongMany(index: number): Value | undefined {
    if (index >>> 0 !== index || index >= this.size) return undefined;
    const slot = index + this.offset;
    return this.chunkAt(slot)[slot & MASK];
  }

  /** The array that holds the value which `get` gives. In a trie it stands at `(index + offset) & MASK`. */
  leafAt(index: number): readonly Value[] | undefined {
    return index >>> 0 === index && index < this.size ? this.chunkAt(index + this.offset) : undefined;
  }

  /** `index` is a whole number from 0 to `size`; at `size` the vector grows. */
  set(index: number, value: Value): Vector {
    if (index === this.size) return this.push(value);
    this.unflatten();
    return this.withSlot(index + this.offset, value, this.size, this.offset);
  }

  push(value: Value): Vector {
    this.unflatten();
    const { size, root, tail, offset } = this;
    const length = tail.length;
    if (length === WIDTH) {
      return new Vector(size + 1, appendLeaf(root, this.trieCount(), new VectorNode(tail)), [value], offset);
    }
    // Allocated at its final length: an array that grows reserves spare room.
    const longer = new Array<Value>(length + 1);
    for (let index = 0; index < length; index++) longer[index] = tail[index] as Value;
    longer[length] = value;
    return new Vector(size + 1, root, longer, offset);
  }

  pushAll(values: readonly Value[]): Vector {
    if (values.length === 0) return this;
    this.unflatten();
    const pending = this.tail.concat(values);
    const trieCount = this.trieCount();
    let root = this.root;
    let start = 0;
    for (; pending.length - start > WIDTH; start += WIDTH) {
      root = appendLeaf(root, trieCount + start, new VectorNode(pending.slice(start, start + WIDTH)));
    }
    const tail = start === 0 ? pending : pending.slice(start);
    return new Vector(this.size + values.length, root, tail, this.offset);
  }

  /** Without the last value. The vector is not empty. */
  pop(): Vector {
    return this.slice(0, this.size - 1);
  }

  prepend(value: Value): Vector {
    const { size, offset } = this;
    if (offset > 0) return this.withSlot(offset - 1, value, size + 1, offset - 1);
    if (size < WIDTH) return new Vector(size + 1, null, [value, ...this.tail]);
    meter.work += size;
    const room = size >>> 1;
    const roomy = Vector.from(new Array<Value>(room).fill(null).concat([value], this.toArray()));
    roomy.unflatten();
    return new Vector(size + 1, roomy.root, roomy.tail, room);
  }

  /** The values from `start` up to `end`, which are whole numbers with 0 ≤ start ≤ end ≤ size. */
  slice(start: number, end: number): Vector {
    const size = end - start;
    if (size === this.size) return this;
    const offset = this.offset + start;
    // Copying once most slots are unused keeps a queue from holding on to all that passed through it.
    if (size <= WIDTH || offset > 2 * size) {
      meter.work += size;
      return Vector.from(this.toArray(start, end));
    }
    this.unflatten();
    if (end === this.size) return new Vector(size, this.root, this.tail, offset);
    const lastSlot = offset + size - 1;
    const tail = this.chunkAt(lastSlot).slice(0, (lastSlot & MASK) + 1);
    const kept = lastSlot & ~MASK;
    const count = this.trieCount();
    return new Vector(
      size,
      kept === count ? this.root : truncateTrie(this.root as VectorNode, count, kept),
      tail,
      offset,
    );
  }

  /** A new array, which the caller may change. */
  toArray(start = 0, end = this.size): Value[] {
    makeRoom(8 * (end - start));
    if (this.root === null) return this.tail.slice(start, end);
    const values = new Array<Value>(end - start);
    let slot = this.offset + start;
    let chunk = this.chunkAt(slot);
    for (let index = 0; index < values.length; index++, slot++) {
      if ((slot & MASK) === 0) chunk = this.chunkAt(slot);
      values[index] = chunk[slot & MASK] as Value;
    }
    return values;
  }

  [Symbol.iterator](): IterableIterator<Value> {
    return (this.root === null ? this.tail : this.toArray()).values();
  }

  private trieCount(): number {
    return this.offset + this.size - this.tail.length;
  }

  private chunkAt(slot: number): readonly Value[] {
    const count = this.trieCount();
    return this.root === null || slot >= count ? this.tail : leafValues(this.root, count, slot);
  }

  private withSlot(slot: number, value: Value, size: number, offset: number): Vector {
    const count = this.trieCount();
    if (this.root !== null && slot < count) {
      return new Vector(size, replaceValue(this.root, rootShift(count), slot, value), this.tail, offset);
    }
    const tail = this.tail.slice();
    tail[slot - count] = value;
    return new Vector(size, this.root, tail, offset);
  }

  private unflatten(): void {
    if (this.tail.length > WIDTH) this.rebuild(this.tail);
  }

  private compact(): void {
    meter.work += this.size;
    this.rebuild(this.toArray());
  }

  private rebuild(values: readonly Value[]): void {
    makeRoom(BYTES_PER_SLOT * values.length);
    const trieCount = (values.length - 1) & ~MASK;
    this.root = buildTrie(values, trieCount);
    this.tail = values.slice(trieCount);
    this.offset = 0;
  }
}
