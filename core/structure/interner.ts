import { hashOf } from './digest.js';
import { same } from './same.js';

/** A bucket is two integers: the number of a structure plus one, so that zero means empty, and its hash. */
const BUCKET = 2;

/** Numbers structures from 0, in the order in which they are first met. The same structure gets the same number. */
export class Interner<Structure> {
  private readonly structures: Structure[] = [];
  private buckets = new Int32Array(8 * BUCKET);

  get size(): number {
    return this.structures.length;
  }

  intern(structure: Structure, hash = hashOf(structure)): number {
    const { buckets, structures } = this;
    let at = firstPlace(buckets, hash);
    for (; buckets[at] !== 0; at = nextPlace(buckets, at)) {
      const id = (buckets[at] as number) - 1;
      if (buckets[at + 1] === hash && same(structures[id], structure)) return id;
    }
    buckets[at] = structures.push(structure);
    buckets[at + 1] = hash;
    if (2 * BUCKET * structures.length > buckets.length) this.grow();
    return structures.length - 1;
  }

  at(id: number): Structure {
    return this.structures[id] as Structure;
  }

  /** The first structure met that is the same as this one. */
  canonical(structure: Structure): Structure {
    return this.at(this.intern(structure));
  }

  private grow(): void {
    const old = this.buckets;
    const buckets = new Int32Array(old.length * 2);
    for (let from = 0; from < old.length; from += BUCKET) {
      if (old[from] === 0) continue;
      const hash = old[from + 1] as number;
      let at = firstPlace(buckets, hash);
      while (buckets[at] !== 0) at = nextPlace(buckets, at);
      buckets[at] = old[from] as number;
      buckets[at + 1] = hash;
    }
    this.buckets = buckets;
  }
}

function firstPlace(buckets: Int32Array, hash: number): number {
  return (hash * BUCKET) & (buckets.length - 1);
}

function nextPlace(buckets: Int32Array, at: number): number {
  return (at + BUCKET) & (buckets.length - 1);
}
