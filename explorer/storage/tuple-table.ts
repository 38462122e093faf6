import { objectList } from './int-list.js';
export const WIDTH_BITS = 3;
export const WIDTH = 1 << WIDTH_BITS;

const PAGE_BITS = 11;
const PAGE_MASK = (1 << PAGE_BITS) - 1;
const HIGHEST_LOAD = 0.7;

/** The products do not wait for each other, as they would in a chain of mixing steps. */
function hashOf(source: Int32Array, start: number): number {
  const sum =
    Math.imul(source[start] as number, 0x9e3779b1) +
    Math.imul(source[start + 1] as number, 0x85ebca6b) +
    Math.imul(source[start + 2] as number, 0xc2b2ae35) +
    Math.imul(source[start + 3] as number, 0x27d4eb2f) +
    Math.imul(source[start + 4] as number, 0x165667b1) +
    Math.imul(source[start + 5] as number, 0xcc9e2d51) +
    Math.imul(source[start + 6] as number, 0x1b873593) +
    Math.imul(source[start + 7] as number, 0x7feb352d);
  const stirred = Math.imul(sum ^ (sum >>> 16), 0x846ca68b);
  return stirred ^ (stirred >>> 15);
}

/** Numbers tuples of eight integers from 0, in the order in which they are first met. It compares them exactly. */
export class TupleTable {
  size = 0;
  private readonly pages = objectList<Int32Array>();
  private mask = 255;
  /** Under the mask a tuple's number plus one, and above it bits of its hash, which spare most comparisons. */
  private buckets = new Int32Array(256);

  get bytes(): number {
    return this.buckets.byteLength + this.pages.length * ((4 * WIDTH) << PAGE_BITS);
  }

  pageOf(id: number): Int32Array {
    return this.pages[id >>> PAGE_BITS] as Int32Array;
  }

  /** Where the tuple starts in its page. */
  startOf(id: number): number {
    return (id & PAGE_MASK) << WIDTH_BITS;
  }

  intern(source: Int32Array, start: number): number {
    const { buckets, mask } = this;
    const hash = hashOf(source, start);
    let index = hash & mask;
    for (let bucket = buckets[index] as number; bucket !== 0; bucket = buckets[index] as number) {
      const id = (bucket & mask) - 1;
      if (((bucket ^ hash) & ~mask) === 0 && this.holds(id, source, start)) return id;
      index = (index + 1) & mask;
    }
    const id = this.append(source, start);
    buckets[index] = (hash & ~mask) | (id + 1);
    if (this.size > mask * HIGHEST_LOAD) this.grow();
    return id;
  }

  private holds(id: number, source: Int32Array, start: number): boolean {
    const page = this.pageOf(id);
    const stored = this.startOf(id);
    for (let offset = 0; offset < WIDTH; offset++) {
      if (page[stored + offset] !== source[start + offset]) return false;
    }
    return true;
  }

  private append(source: Int32Array, start: number): number {
    const id = this.size++;
    if ((id & PAGE_MASK) === 0) this.pages.push(new Int32Array(WIDTH << PAGE_BITS));
    const page = this.pageOf(id);
    const stored = this.startOf(id);
    for (let offset = 0; offset < WIDTH; offset++) page[stored + offset] = source[start + offset] as number;
    return id;
  }

  private grow(): void {
    const mask = this.mask * 2 + 1;
    const buckets = new Int32Array(mask + 1);
    for (let id = 0; id < this.size; id++) {
      const hash = hashOf(this.pageOf(id), this.startOf(id));
      let index = hash & mask;
      while (buckets[index] !== 0) index = (index + 1) & mask;
      buckets[index] = (hash & ~mask) | (id + 1);
    }
    this.mask = mask;
    this.buckets = buckets;
  }
}
