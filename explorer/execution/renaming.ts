// Whether two states are one up to a renaming of handles. Exact, and meant for small states: it backtracks.
import type { Draft } from '../../core/calculus/draft.js';
import { isHandleMap, isHandleSet } from '../../core/calculus/handle-collections.js';
import { asName, type Name } from '../../core/calculus/name.js';
import type { Table } from '../../core/calculus/table.js';
import { poll } from '../../core/polling.js';
import { handlesIn, isComposite, isRecord } from '../../core/structure/digest.js';
import { same } from '../../core/structure/same.js';
import { Handle } from '../../core/values/handle.js';
import { SortedMap } from '../../core/values/sorted-map.js';
import { liveCells } from './live-cells.js';

type Pair = readonly [unknown, unknown];
/** Entries whose order says nothing. */
type Bag = ReadonlyMap<Handle, unknown>;

function bagOf(part: readonly unknown[]): Bag | undefined {
  if (isHandleSet(part)) return new Map(part.map((handle) => [handle, null]));
  return isHandleMap(part) ? new Map(part) : undefined;
}

/** A renaming so far, and what it still has to match. */
class Matching {
  constructor(
    private readonly pending: Pair[] = [],
    private bags: (readonly [Bag, Bag])[] = [],
    private readonly images = new Map<Handle, Handle>(),
    private readonly compared = new Map<object, object>(),
  ) {}

  /** Whether the renaming can be completed. */
  completes(): boolean {
    poll();
    do {
      if (!this.matchPending() || !this.takeKnownEntries()) return false;
    } while (this.pending.length > 0);
    const [left, right] = this.bags.toSorted(([one], [other]) => one.size - other.size)[0] ?? [];
    const [key] = left?.keys() ?? [];
    if (key === undefined || right === undefined) return true;
    return [...right.keys()].some((candidate) =>
      new Matching([[key, candidate]], this.bags, new Map(this.images), new Map(this.compared)).completes(),
    );
  }

  private matchPending(): boolean {
    for (let pair = this.pending.pop(); pair !== undefined; pair = this.pending.pop()) {
      if (!this.match(...pair)) return false;
    }
    return true;
  }

  /** Pairs off the entries whose keys have been matched. */
  private takeKnownEntries(): boolean {
    const open: [Bag, Bag][] = [];
    for (const [left, right] of this.bags) {
      const [leftRest, rightRest] = [new Map(left), new Map(right)];
      for (const [key, entry] of left) {
        const image = this.images.get(key);
        if (image === undefined) continue;
        if (!rightRest.delete(image)) return false;
        leftRest.delete(key);
        this.pending.push([entry, right.get(image)]);
      }
      if (leftRest.size > 0) open.push([leftRest, rightRest]);
    }
    this.bags = open;
    return true;
  }

  private match(left: unknown, right: unknown): boolean {
    if (typeof left !== 'object' || typeof right !== 'object' || left === null || right === null) {
      return left === right;
    }
    if (left instanceof Handle)
      return right instanceof Handle && this.matchNames(asName(left), asName(right));
    if (Array.isArray(left)) return Array.isArray(right) && this.matchArrays(left, right);
    if (isRecord(left)) {
      if (!isRecord(right)) return false;
      for (const field in { ...left, ...right }) this.pending.push([left[field], right[field]]);
      return true;
    }
    if (!isComposite(left) || !isComposite(right) || handlesIn(left)?.length === 0) return same(left, right);
    if (this.compared.get(left) === right) return true;
    this.compared.set(left, right);
    // Equal maps can have different trees.
    const areMaps = left instanceof SortedMap && right instanceof SortedMap;
    this.pending.push(areMaps ? [left.entries(), right.entries()] : [left.parts(), right.parts()]);
    return left.shape === right.shape;
  }

  private matchArrays(left: readonly unknown[], right: readonly unknown[]): boolean {
    if (left.length !== right.length) return false;
    const [leftBag, rightBag] = [bagOf(left), bagOf(right)];
    if (leftBag !== undefined && rightBag !== undefined) this.bags = [...this.bags, [leftBag, rightBag]];
    else for (const [at, part] of left.entries()) this.pending.push([part, right[at]]);
    return true;
  }

  private matchNames(left: Name, right: Name): boolean {
    if (this.images.has(left)) return this.images.get(left) === right;
    const isDerived = left.number === null;
    if (left.kind !== right.kind || isDerived !== (right.number === null)) return false;
    if ([...this.images.values()].includes(right)) return false;
    this.images.set(left, right);
    if (isDerived) this.pending.push([left.creator, right.creator], [left.partner, right.partner]);
    return true;
  }
}

/** For each key, its live cells in the order of `tables`. */
function cellsByKey(state: Draft, tables: readonly Table[]): Bag {
  const cells = new Map<Handle, unknown[]>();
  for (const { table, key, cell } of liveCells(state, tables)) {
    const row = cells.get(key) ?? tables.map(() => undefined);
    row[tables.indexOf(table)] = cell;
    cells.set(key, row);
  }
  return cells;
}

/** Cells that can no longer matter are left out. `tables` are all those that either state has cells in. */
export function isRenamingOf(left: Draft, right: Draft, tables: readonly Table[]): boolean {
  const [ours, theirs] = [cellsByKey(left, tables), cellsByKey(right, tables)];
  return ours.size === theirs.size && new Matching([[left.main, right.main]], [[ours, theirs]]).completes();
}
