import { pollSometimes } from '../polling.js';
import { type Composite, type Digest, Shape } from '../structure/composite.js';
import { locateRank, mapEntries, SortedLeaf, type SortedNode } from './sorted-node.js';
import { insert, lookUp, remove, treeOf } from './sorted-tree.js';
import type { Value } from './value.js';

/** A persistent set in the language's total order. What is not data cannot be added, and is never found. */
export class SortedSet implements Composite {
  static readonly empty: SortedSet = new SortedSet(SortedLeaf.empty);

  digest: Digest | null = null;
  address = 0;
  readonly size: number;

  constructor(readonly root: SortedNode) {
    this.size = root.size;
  }

  static from(members: Iterable<Value>): SortedSet {
    let set = SortedSet.empty;
    for (const member of members) {
      pollSometimes();
      set = set.add(member);
    }
    return set;
  }

  /** In linear time. The members are data, distinct and in order. */
  static fromSorted(members: readonly Value[]): SortedSet {
    const items: Value[] = [];
    for (const member of members) items.push(member, null);
    return new SortedSet(treeOf(items));
  }

  get shape(): typeof Shape.set {
    return Shape.set;
  }

  parts(): readonly [SortedNode] {
    return [this.root];
  }

  has(member: Value): boolean {
    return lookUp(this.root, member) !== undefined;
  }

  add(member: Value): SortedSet {
    return this.withRoot(insert(this.root, member, null, 'a set member'));
  }

  delete(member: Value): SortedSet {
    return this.withRoot(remove(this.root, member));
  }

  /** The member with `rank` members before it; `rank` is below `size`. */
  memberAt(rank: number): Value {
    const { items, slot } = locateRank(this.root, rank);
    return items[slot] as Value;
  }

  toArray(): Value[] {
    return mapEntries(this.root, (member) => member);
  }

  private withRoot(root: SortedNode): SortedSet {
    return root === this.root ? this : new SortedSet(root);
  }
}
