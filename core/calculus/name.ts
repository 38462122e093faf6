import { Handle } from '../values/handle.js';

let namesMade = 0;

/**
 * A handle as the rules know it. It is named after its creator and a number, never after the schedule,
 * so two orders of independent steps give the same state.
 */
export class Name extends Handle {
  /** Its place in the order of its siblings. A replay copies the order that the search had. */
  rank: number;
  /** Tells it from other names in hashes. */
  readonly serial = ++namesMade;
  private families: Map<string, Name[]> | null = null;
  private derivations: Map<string, Map<Name | null, Name>> | null = null;

  private constructor(
    readonly kind: string,
    readonly creator: Name | null,
    /** `null` for a derived name. */
    readonly number: number | null,
    readonly partner: Name | null,
    readonly depth: number,
  ) {
    super();
    this.rank = number ?? -1;
  }

  static root(kind: string): Name {
    return new Name(kind, null, 0, null, 0);
  }

  /** The names of one kind that this one has ever created, by number. */
  family(kind: string): readonly Name[] {
    return this.members(kind);
  }

  child(kind: string, number: number): Name {
    const members = this.members(kind);
    while (members.length <= number) members.push(new Name(kind, this, members.length, null, this.depth + 1));
    return members[number] as Name;
  }

  derived(kind: string, partner: Name | null): Name {
    const known = this.derivations?.get(kind)?.get(partner);
    if (known !== undefined) return known;
    const name = new Name(kind, this, null, partner, this.depth + 1);
    this.derivations ??= new Map();
    const ofKind = this.derivations.get(kind) ?? new Map<Name | null, Name>();
    this.derivations.set(kind, ofKind.set(partner, name));
    return name;
  }

  private members(kind: string): Name[] {
    this.families ??= new Map();
    let members = this.families.get(kind);
    if (members === undefined) {
      members = [];
      this.families.set(kind, members);
    }
    return members;
  }
}

export function asName(handle: Handle): Name {
  if (handle instanceof Name) return handle;
  throw new TypeError(`expected a handle, but got ${String(handle)}`);
}

function compareSiblings(left: Name, right: Name): number {
  if (left.kind !== right.kind) return left.kind < right.kind ? -1 : 1;
  if (left.rank !== right.rank) return left.rank - right.rank;
  if (left.partner === null || right.partner === null) {
    return Number(left.partner !== null) - Number(right.partner !== null);
  }
  return compareHandles(left.partner, right.partner);
}

/** A total order that does not depend on the schedule, for keeping sets of handles in one form. */
export function compareHandles(first: Handle, second: Handle): number {
  if (first === second) return 0;
  let left = asName(first);
  let right = asName(second);
  if (left.depth !== right.depth) return left.depth - right.depth;
  let byRank = 0;
  let byNumber = 0;
  while (left !== right && left.creator !== null && right.creator !== null) {
    byRank = compareSiblings(left, right) || byRank;
    byNumber = (left.number ?? 0) - (right.number ?? 0) || byNumber;
    left = left.creator;
    right = right.creator;
  }
  return byRank || byNumber;
}
