import { Name } from '../../core/calculus/name.js';
import { pollSometimes } from '../../core/polling.js';
import type { Layout } from './layout.js';
import { type Entry, type Mentions, NO_ENTRY, Owner, type Slot } from './parts.js';

/** Stands for all names, where those of a cell are too many to list. */
export const ANY_NAME = new Owner(Name.root('any'), -1, []);

let comparisons = 0;

/** The names of which one must be garbage if a change of the slot has made any. It adds them to `suspects`. */
export function suspectsOf(slot: Slot, before: Entry, after: Entry, suspects: Owner[] = []): Owner[] {
  const { retained } = after;
  if (before.mentioned.isOpaque && !retained.isOpaque) {
    suspects.push(ANY_NAME);
    return suspects;
  }
  const isUprooted = !after.isRoot && (before.isRoot || before === NO_ENTRY);
  if (isUprooted) suspects.push(slot.owner);
  const forgettable = slot.column.forgets ? after.mentioned : retained;
  if (retained.isOpaque || (before.mentioned === retained && forgettable === retained)) return suspects;
  const comparison = ++comparisons;
  for (const owner of retained.owners) owner.comparedIn = comparison;
  addUnmarked(suspects, before.mentioned.owners, comparison);
  addUnmarked(suspects, forgettable.owners, comparison);
  return suspects;
}

function addUnmarked(suspects: Owner[], owners: readonly Owner[], comparison: number): void {
  for (const owner of owners) {
    if (owner.comparedIn === comparison) continue;
    owner.comparedIn = comparison;
    suspects.push(owner);
  }
}

/** The first of each, in a list without spare room. */
export function distinct(owners: readonly Owner[]): Owner[] {
  const comparison = ++comparisons;
  const kept: Owner[] = [];
  addUnmarked(kept, owners, comparison);
  return kept.slice();
}

export function includes({ owners, isOpaque }: Mentions, owner: Owner): boolean {
  for (let index = 0; index < owners.length; index++) {
    if (owners[index] === owner) return true;
  }
  return isOpaque;
}

/** Tells whether a name can be reached, by going backwards from it, so the cost does not grow with the state. */
export class Liveness {
  /** After `isAlive` has given false: the name and all that retain it, which are garbage too. */
  readonly ancestors: Owner[] = [];
  count = 0;
  private inquiry = 0;

  constructor(
    private readonly layout: Layout,
    private readonly main: Owner,
  ) {}

  isAlive(owner: Owner): boolean {
    if (this.isStillKept(owner) || this.isRoot(owner)) return true;
    this.inquiry++;
    this.count = 0;
    this.note(owner);
    for (let index = 0; index < this.count; index++) {
      pollSometimes();
      if (this.isKeptByRoot(this.ancestors[index] as Owner)) return true;
    }
    return false;
  }

  /** Whether a root retains too many names to list, and so counts as retaining all. */
  get keepsAll(): boolean {
    const { values } = this.layout.row;
    return this.layout.opaqueSlots.some((slot) => {
      const { isRoot, retained } = slot.entryIn(values);
      return isRoot && retained.isOpaque;
    });
  }

  /** A name that some cell still mentions stays taken, so that it is never confused with a new one. */
  isMentioned(owner: Owner): boolean {
    return (
      this.anyMentions(owner.mentioners, owner) ||
      this.anyMentions(this.layout.opaqueSlots, owner) ||
      (owner.derivatives.length > 0 && owner.derivatives.some((derived) => this.isMentioned(derived)))
    );
  }

  private anyMentions(slots: readonly Slot[], owner: Owner): boolean {
    const { values } = this.layout.row;
    for (const slot of slots) {
      if (values[slot.place] !== 0 && includes(slot.entryIn(values).mentioned, owner)) return true;
    }
    return false;
  }

  /** Whether the root that kept the name last time still does, as it mostly does. */
  private isStillKept(owner: Owner): boolean {
    const entry = owner.keeper?.entryIn(this.layout.row.values);
    return entry?.isRoot === true && includes(entry.retained, owner);
  }

  private isRoot(owner: Owner): boolean {
    if (owner === this.main) return true;
    const { values } = this.layout.row;
    for (const slot of owner.slots) {
      if (values[slot.place] !== 0 && (slot.entryIn(values).isRoot || slot.column.isPinned)) return true;
    }
    return false;
  }

  /** Notes the other keepers that it meets, to be asked in turn. */
  private isKeptByRoot(owner: Owner): boolean {
    if (owner.keeper !== null && this.keeps(owner.keeper, owner)) return true;
    for (const slot of this.layout.opaqueSlots) {
      if (this.keeps(slot, owner)) return true;
    }
    for (const slot of owner.mentioners) {
      if (this.keeps(slot, owner)) return true;
    }
    for (const derived of owner.derivatives) {
      if (this.isRoot(derived)) return true;
      this.note(derived);
    }
    return false;
  }

  private keeps(slot: Slot, owner: Owner): boolean {
    const { values } = this.layout.row;
    if (values[slot.place] === 0) return false;
    const { retained, isRoot } = slot.entryIn(values);
    if (!includes(retained, owner)) return false;
    if (isRoot || this.isRoot(slot.owner)) {
      owner.keeper = slot;
      return true;
    }
    this.note(slot.owner);
    return false;
  }

  private note(owner: Owner): void {
    if (owner.askedIn === this.inquiry) return;
    owner.askedIn = this.inquiry;
    this.ancestors[this.count++] = owner;
  }
}
