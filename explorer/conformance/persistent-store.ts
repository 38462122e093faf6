import type { Store, Write } from '../../core/calculus/draft.js';
import { compareHandles, type Name } from '../../core/calculus/name.js';
import { allocated, type Table } from '../../core/calculus/table.js';
import { Interner } from '../../core/structure/interner.js';

const BITS = 4;
const MASK = (1 << BITS) - 1;
/** With room for 2^28 cells, far more than fit in memory. */
const TOP_SHIFT = 6 * BITS;
const ABSENT = -1;

/** A node of a trie of cells. `id` is worked out when it is first asked for. */
interface Branch {
  readonly children: unknown[];
  id: number | undefined;
}

function withCell(branch: Branch | undefined, shift: number, slot: number, cell: unknown): Branch {
  const children = branch === undefined ? [] : branch.children.slice();
  const index = (slot >>> shift) & MASK;
  const child = children[index] as Branch | undefined;
  children[index] = shift === 0 ? cell : withCell(child, shift - BITS, slot, cell);
  return { children, id: undefined };
}

/** What all the stores of one search share: a number for each place, and one for each content. */
class Numbering {
  private readonly slots = new Map<Table, Map<Name, number>>();
  private readonly cells = new Interner<unknown>();
  private readonly branches = new Map<string, number>();
  private count = 0;

  slotsOf(table: Table): Map<Name, number> {
    let slots = this.slots.get(table);
    if (slots === undefined) {
      slots = new Map();
      this.slots.set(table, slots);
    }
    return slots;
  }

  slotFor(table: Table, key: Name): number {
    const slots = this.slotsOf(table);
    if (!slots.has(key)) slots.set(key, this.count++);
    return slots.get(key) as number;
  }

  idOf(branch: Branch, shift: number): number {
    if (branch.id !== undefined) return branch.id;
    const ids = Array.from(branch.children, (child) => {
      if (child === undefined) return ABSENT;
      return shift === 0 ? this.cells.intern(child) : this.idOf(child as Branch, shift - BITS);
    });
    while (ids.at(-1) === ABSENT) ids.pop();
    const text = ids.join();
    if (!this.branches.has(text)) this.branches.set(text, this.branches.size);
    branch.id = ids.length === 0 ? ABSENT : (this.branches.get(text) as number);
    return branch.id;
  }
}

function withKey(keys: readonly Name[], key: Name): readonly Name[] {
  const place = keys.findLastIndex((other) => compareHandles(other, key) < 0) + 1;
  return keys.toSpliced(place, 0, key);
}

/** The cells of one state. A step gives a new store that shares the rest, so a search can go on from any. */
export class PersistentStore implements Store {
  private constructor(
    private readonly numbering: Numbering,
    private readonly root: Branch,
    /** The keys of the tables that have been listed. Stores share it until one of those changes. */
    private listed: ReadonlyMap<Table, readonly Name[]>,
  ) {}

  static empty(): PersistentStore {
    return new PersistentStore(new Numbering(), { children: [], id: undefined }, new Map());
  }

  /** The same for two stores exactly when their cells are the same; no hash decides it. */
  get id(): number {
    return this.numbering.idOf(this.root, TOP_SHIFT);
  }

  get(table: Table, key: Name): unknown {
    const slot = this.numbering.slotsOf(table).get(key);
    if (slot === undefined) return undefined;
    let node: unknown = this.root;
    for (let shift = TOP_SHIFT; shift >= 0 && node !== undefined; shift -= BITS) {
      node = (node as Branch).children[(slot >>> shift) & MASK];
    }
    return node;
  }

  keys(table: Table): readonly Name[] {
    const known = this.listed.get(table);
    if (known !== undefined) return known;
    const ever = [...this.numbering.slotsOf(table).keys()];
    const keys = ever.filter((key) => this.get(table, key) !== undefined).sort(compareHandles);
    this.listed = new Map(this.listed).set(table, keys);
    return keys;
  }

  /** Nothing is collected, so the names in use come before the free ones. */
  firstFree(creator: Name, kind: string): number {
    const family = creator.family(kind);
    let low = 0;
    let high = family.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.get(allocated, family[middle] as Name) === undefined) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** `writes` has at most one for each cell. */
  after(writes: readonly Write[]): PersistentStore {
    let { root, listed } = this;
    for (const { table, key, cell } of writes) {
      root = withCell(root, TOP_SHIFT, this.numbering.slotFor(table, key), cell);
      const keys = listed.get(table);
      if (keys === undefined || (this.get(table, key) === undefined) === (cell === undefined)) continue;
      const changed = cell === undefined ? keys.filter((other) => other !== key) : withKey(keys, key);
      listed = new Map(listed).set(table, changed);
    }
    return new PersistentStore(this.numbering, root, listed);
  }
}
