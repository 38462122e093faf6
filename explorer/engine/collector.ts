import { pollSometimes } from '../../core/polling.js';
import { blaming } from '../faults.js';
import { ABSENT, PairMap } from '../storage/pair-map.js';
import type { Layout } from './layout.js';
import { includes, Liveness } from './liveness.js';
import type { Entry, Owner, Slot } from './parts.js';
import { ANY_NAME, suspectsOf } from './suspects.js';

/** What a cell becomes when it forgets a name. */
interface Forgetting {
  readonly value: number;
  readonly suspects: readonly Owner[];
}

/**
 * Drops the cells of names that nothing can reach, and frees those names for use again. Without it, a
 * loop that allocates would never come back to a state already seen.
 */
export class Collector {
  private readonly liveness: Liveness;
  private readonly pending: Owner[] = [];
  private waiting = 0;
  private readonly forgettings: Forgetting[] = [];

  constructor(
    private readonly layout: Layout,
    main: Owner,
  ) {
    this.liveness = new Liveness(layout, main);
  }

  /** Collects those of the suspects that are garbage, and whatever becomes garbage by that. */
  collect(suspects: readonly Owner[]): void {
    this.waiting = 0;
    this.suspect(suspects);
    while (this.waiting > 0) {
      pollSometimes();
      const owner = this.pending[--this.waiting] as Owner;
      if (owner === ANY_NAME) this.suspect(this.layout.owners.filter((each) => this.isInUse(each)));
      else if (owner.bases.length > 0) this.suspect(owner.bases);
      else if (this.isInUse(owner) && !this.liveness.isAlive(owner)) this.removeAncestors();
    }
  }

  private suspect(owners: readonly Owner[]): void {
    for (const owner of owners) this.pending[this.waiting++] = owner;
  }

  private isInUse({ allocation }: Owner): boolean {
    return allocation !== 0 && this.layout.row.values[allocation] !== 0;
  }

  private removeAncestors(): void {
    const { ancestors, count } = this.liveness;
    if (count === 1) {
      this.remove(ancestors[0] as Owner);
      return;
    }
    // In one order, however they were found, so that a step always leads to the same state.
    const garbage = ancestors.slice(0, count).filter((owner) => this.isInUse(owner));
    garbage.sort((left, right) => left.index - right.index);
    for (const owner of garbage) this.dropCells(owner);
    for (const owner of garbage) this.remove(owner);
  }

  private remove(dead: Owner): void {
    const { row, opaqueSlots } = this.layout;
    this.dropCells(dead);
    for (const slot of dead.mentioners) this.forget(slot, dead);
    for (const slot of opaqueSlots) this.forget(slot, dead);
    if (this.liveness.isMentioned(dead)) return;
    const number = dead.name.number as number;
    row.set(dead.allocation, 0);
    if (number < (row.values[dead.firstFree] as number)) row.set(dead.firstFree, number);
  }

  private dropCells({ slots }: Owner): void {
    const { row } = this.layout;
    for (const slot of slots) {
      if (row.values[slot.place] === 0) continue;
      const { mentioned } = slot.entryIn(row.values);
      if (mentioned.isOpaque) this.suspect([ANY_NAME]);
      this.suspect(mentioned.owners);
      row.set(slot.place, 0);
    }
  }

  private forget(slot: Slot, dead: Owner): void {
    const { row } = this.layout;
    const before = row.values[slot.place] as number;
    if (before === 0 || !slot.column.forgets || !includes(slot.entryIn(row.values).mentioned, dead)) return;
    slot.forgotten ??= new PairMap();
    let number = slot.forgotten.get(before, dead.index);
    if (number === ABSENT) {
      number = this.forgettings.push(this.forgetting(slot, before, dead)) - 1;
      slot.forgotten.add(before, dead.index, number);
    }
    const { value, suspects } = this.forgettings[number] as Forgetting;
    if (value === before) return;
    row.set(slot.place, value);
    this.suspect(suspects);
  }

  private forgetting(slot: Slot, before: number, dead: Owner): Forgetting {
    const { table } = slot.column;
    const entry = slot.entries[before] as Entry;
    const value = blaming(`forget of ${table.name}`, () =>
      this.layout.numberOf(slot, table.forget?.(entry.cell, dead.name)),
    );
    return { value, suspects: suspectsOf(slot, entry, slot.entries[value] as Entry) };
  }
}
