import { type Composite, type Digest, Shape } from '../structure/composite.js';
import type { Keyword } from './keyword.js';
import { locateRank, mapEntries, SortedBranch, SortedLeaf, type SortedNode } from './sorted-node.js';
import { insert, keywordSlot, lookUp, remove, treeOf } from './sorted-tree.js';
import type { Value } from './value.js';

export { SortedBranch, SortedLeaf, type SortedNode };

/** A persistent map in the language's total order. A key that is not data cannot be set, and is never found. */
export class SortedMap implements Composite {
  static readonly empty: SortedMap = new SortedMap(SortedLeaf.empty);

  digest: Digest | null = null;
  address = 0;
  readonly size: number;

  constructor(readonly root: SortedNode) {
    this.size = root.size;
  }

  /** Of two entries with one key, the later wins. */
  static from(entries: Iterable<readonly [Value, Value]>): SortedMap {
    let map = SortedMap.empty;
    for (const [key, value] of entries) map = map.set(key, value);
    return map;
  }

  /** In linear time, from key, value, key, value…. The keys are data, distinct and in order. */
  static fromSorted(items: readonly Value[]): SortedMap {
    return new SortedMap(treeOf(items));
  }

  get shape(): typeof Shape.map {
    return Shape.map;
  }

  parts(): readonly [SortedNode] {
    return [this.root];
  }

  get(key: Value): Value | undefined {
    return lookUp(this.root, key);
  }

  /** Like `get`, but small enough for V8 to inline wherever a program looks up a keyword. */
  field(key: Keyword): Value | undefined {
    const { root } = this;
    if (!(root instanceof SortedLeaf)) return lookUp(root, key);
    const slot = keywordSlot(root.items, key);
    return slot < 0 ? undefined : root.items[slot + 1];
  }

  has(key: Value): boolean {
    return lookUp(this.root, key) !== undefined;
  }

  set(key: Value, value: Value): SortedMap {
    return this.withRoot(insert(this.root, key, value, 'a map key'));
  }

  delete(key: Value): SortedMap {
    return this.withRoot(remove(this.root, key));
  }

  /** The entry with `rank` keys before it; `rank` is below `size`. */
  entryAt(rank: number): [Value, Value] {
    const { items, slot } = locateRank(this.root, rank);
    return [items[slot] as Value, items[slot + 1] as Value];
  }

  keys(): Value[] {
    return mapEntries(this.root, (key) => key);
  }

  values(): Value[] {
    return mapEntries(this.root, (_key, value) => value);
  }

  entries(): [Value, Value][] {
    return mapEntries(this.root, (key, value) => [key, value]);
  }

  private withRoot(root: SortedNode): SortedMap {
    return root === this.root ? this : new SortedMap(root);
  }
}
