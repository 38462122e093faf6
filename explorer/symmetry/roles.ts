// What part each of some names plays in a cell, as a hash that no permutation of those names changes.
import { isSortedByHandle } from '../../core/calculus/handle-collections.js';
import { Name } from '../../core/calculus/name.js';
import { pollSometimes } from '../../core/polling.js';
import { isComposite, isRecord, mix } from '../../core/structure/digest.js';
import { Interner } from '../../core/structure/interner.js';
import { mayMention, renamablePartsOf, rootsOf } from './permutation.js';

/** A cell that is deeper or larger around the names is not renamed, since renaming recurses and shares nothing. */
const DEEPEST = 400;
const MOST_PARTS = 200_000;

const MEMBER = 1;
const KEY = 2;
const UNORDERED = 3;

/** Numbers all that no renaming changes. Unlike a digest's hash, the number depends on this search alone. */
export class Constants {
  private readonly known = new Map<unknown, number>();
  private readonly structures = new Interner<unknown>();

  numberOf(part: unknown): number {
    if (typeof part === 'object' && part !== null && isComposite(part)) return ~this.structures.intern(part);
    let number = this.known.get(part);
    if (number === undefined) {
      number = this.known.size;
      this.known.set(part, number);
    }
    return number;
  }
}

/** One walk through a cell. Each name that it meets gets a hash of the way there. */
class Reading {
  readonly roots: Name[] = [];
  readonly ways: number[] = [];
  isRenamable = true;
  private parts = 0;

  constructor(
    private readonly members: { has(name: Name): boolean },
    private readonly constants: Constants,
  ) {}

  /** Gives a hash of the part in which all members look the same. */
  hash(part: unknown, way: number, depth: number): number {
    if (depth > DEEPEST || ++this.parts > MOST_PARTS) this.isRenamable = false;
    if (!this.isRenamable) return 0;
    if (typeof part !== 'object' || part === null) return this.constants.numberOf(part);
    if (part instanceof Name) return this.hashName(part, way, depth);
    if (Array.isArray(part)) {
      const isUnordered = isSortedByHandle(part);
      return isUnordered ? this.hashUnordered(part, way, depth) : this.hashOrdered(part, way, depth);
    }
    if (isRecord(part)) return this.hashRecord(part, way, depth);
    if (!isComposite(part) || !mayMention(part, this.members)) return this.constants.numberOf(part);
    const parts = renamablePartsOf(part);
    if (parts === null) this.isRenamable = false;
    return mix(part.shape, this.hashOrdered(parts ?? [], way, depth));
  }

  private hashName(name: Name, way: number, depth: number): number {
    const { creator, kind, number, partner } = name;
    if (!rootsOf(name).some((root) => this.members.has(root))) return this.constants.numberOf(name);
    if (!this.members.has(name)) {
      const step = mix(this.constants.numberOf(kind), number ?? -1);
      return mix(step, this.hashOrdered([creator, partner], mix(way, step), depth));
    }
    this.roots.push(name);
    this.ways.push(way);
    return mix(MEMBER, this.constants.numberOf(kind));
  }

  private hashOrdered(parts: readonly unknown[], way: number, depth: number): number {
    pollSometimes();
    let hash = parts.length;
    for (let at = 0; at < parts.length; at++) hash = mix(hash, this.hash(parts[at], mix(way, at), depth + 1));
    return hash;
  }

  /** An entry has no place to be known by, so what it holds stands in for one. */
  private hashUnordered(entries: readonly unknown[], way: number, depth: number): number {
    const { ways } = this;
    let sum = UNORDERED;
    for (const entry of entries) {
      const first = ways.length;
      const hash = mix(UNORDERED, this.hash(entry, way, depth + 1));
      for (let at = first; at < ways.length; at++) ways[at] = mix(ways[at] as number, hash);
      sum = (sum + hash) | 0;
    }
    return sum;
  }

  private hashRecord(record: Readonly<Record<string, unknown>>, way: number, depth: number): number {
    let sum = 0;
    for (const field in record) {
      if (record[field] === undefined) continue;
      const step = mix(KEY, this.constants.numberOf(field));
      sum = (sum + mix(step, this.hash(record[field], mix(way, step), depth + 1))) | 0;
    }
    return sum;
  }
}

export interface KeyedCell {
  readonly table: string;
  readonly key: Name;
  readonly cell: unknown;
}

/** The role of each member that the cell or its key mentions; `null` if the cell cannot be renamed. */
export function rolesIn(
  { table, key, cell }: KeyedCell,
  members: { has(name: Name): boolean },
  constants: Constants,
): Map<Name, number> | null {
  const reading = new Reading(members, constants);
  const start = mix(KEY, constants.numberOf(table));
  const keyHash = reading.hash(key, start, 0);
  const inKey = reading.roots.length;
  const cellHash = reading.hash(cell, mix(start, keyHash), 0);
  if (!reading.isRenamable) return null;
  const roles = new Map<Name, number>();
  for (const [at, root] of reading.roots.entries()) {
    const role = mix(reading.ways[at] as number, at < inKey ? cellHash : MEMBER);
    roles.set(root, ((roles.get(root) ?? 0) + role) | 0);
  }
  return roles;
}
