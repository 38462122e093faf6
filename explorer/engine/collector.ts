import { pollSometimes } from '../../core/polling.js';
import { blaming } from '../faults.js';
import { ABSENT, PairMap } from '../storage/pair-map.js';
import type { Layout } from './layout.js';
import { ANY_NAME, includes, Liveness, suspectsOf } from './liveness.js';
import type { Entry, Owner, Slot } from './parts.js';

/** Up to this many names are forgotten one by one, which is remembered. More go without the cells between. */
const FEW_NAMES = 16;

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
  private round = 0;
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
      const garbage = this.dropGarbage();
      if (garbage !== null) this.release(garbage);
    }
  }

  /** Drops the cells of all the garbage that the suspects lead to, and gives its names. */
  private dropGarbage(): Owner[] | null {
    const { liveness } = this;
    const round = ++this.round;
    let garbage: Owner[] | null = null;
    let hasSuspectedAll = false;
    while (this.waiting > 0) {
      pollSometimes();
      const owner = this.pending[--this.waiting] as Owner;
      if (owner === ANY_NAME) {
        // Dropping garbage makes no more of it, so once is enough.
        if (!hasSuspectedAll) this.suspectAll();
        hasSuspectedAll = true;
      } else if (owner.bases.length > 0) this.suspect(owner.bases);
      else if (owner.diedIn !== round && this.isInUse(owner)) {
        if (owner.mayBeSpent && this.isSpent(owner)) this.retire(owner);
        if (liveness.isAlive(owner)) continue;
        garbage ??= [];
        this.dropAncestors(garbage);
      }
    }
    return garbage;
  }

  private suspect(owners: readonly Owner[]): void {
    for (const owner of owners) this.pending[this.waiting++] = owner;
  }

  private suspectAll(): void {
    const { owners, spendable } = this.layout;
    this.suspect(this.liveness.keepsAll ? spendable : owners);
  }

  private isInUse({ allocation }: Owner): boolean {
    return allocation !== 0 && this.layout.row.values[allocation] !== 0;
  }

  private isSpent({ slots }: Owner): boolean {
    const { values } = this.layout.row;
    for (const slot of slots) {
      const { table } = slot.column;
      if (table.isSpent === undefined || values[slot.place] === 0) continue;
      if (table.isSpent(slot.entryIn(values).cell)) return true;
    }
    return false;
  }

  /** Lets the cells that only need to know that the name is spent do without it. */
  private retire(spent: Owner): void {
    const { layout } = this;
    const slots = [...spent.mentioners, ...layout.opaqueSlots];
    // A monitor may count on remembering the name for as long as the plain rules would keep it.
    if (slots.some((slot) => slot.column.isHidden && this.mentions(slot, spent))) return;
    for (const slot of slots) {
      const { table } = slot.column;
      const before = layout.row.values[slot.place] as number;
      if (table.withoutSpent === undefined || !this.mentions(slot, spent)) continue;
      const { cell } = slot.entries[before] as Entry;
      slot.retired ??= new PairMap();
      let value = slot.retired.get(before, spent.index);
      if (value === ABSENT) {
        const changed = blaming(`withoutSpent of ${table.name}`, () =>
          table.withoutSpent?.(cell, spent.name),
        );
        value = layout.numberOf(slot, changed);
        slot.retired.add(before, spent.index, value);
      }
      if (value !== before) layout.row.set(slot.place, value);
    }
  }

  private mentions(slot: Slot, owner: Owner): boolean {
    const { values } = this.layout.row;
    return values[slot.place] !== 0 && includes(slot.entryIn(values).mentioned, owner);
  }

  private dropAncestors(garbage: Owner[]): void {
    const { ancestors, count } = this.liveness;
    for (let index = 0; index < count; index++) {
      const owner = ancestors[index] as Owner;
      if (owner.diedIn === this.round || !this.isInUse(owner)) continue;
      owner.diedIn = this.round;
      garbage.push(owner);
      this.dropCells(owner);
    }
  }

  /** Lets the other cells forget the names, and frees those that none mentions then. */
  private release(garbage: Owner[]): void {
    const { row, opaqueSlots } = this.layout;
    // In one order, however they were found, so that a step always leads to the same state.
    if (garbage.length > 1) garbage.sort((left, right) => left.index - right.index);
    if (garbage.length > FEW_NAMES) this.forgetAll(garbage);
    else {
      for (const dead of garbage) {
        for (const slot of dead.forgetters) this.forget(slot, dead);
        for (const slot of opaqueSlots) this.forget(slot, dead);
      }
    }
    for (const dead of garbage) {
      if (this.liveness.isMentioned(dead)) continue;
      const number = dead.name.number as number;
      row.set(dead.allocation, 0);
      if (number < (row.values[dead.firstFree] as number)) row.set(dead.firstFree, number);
    }
  }

  private forgetAll(garbage: readonly Owner[]): void {
    const { row, opaqueSlots } = this.layout;
    const mayForget = ({ place, column }: Slot): boolean => column.forgets && row.values[place] !== 0;
    const slots = new Set(opaqueSlots.filter(mayForget));
    for (const { forgetters } of garbage) {
      for (const slot of forgetters) {
        if (mayForget(slot)) slots.add(slot);
      }
    }
    for (const slot of slots) {
      const before = row.values[slot.place] as number;
      const { mentioned } = slot.entryIn(row.values);
      const known = garbage.filter((dead) => includes(mentioned, dead));
      if (known.length > 0) this.change(slot, before, this.forgetting(slot, before, known));
    }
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
      number = this.forgettings.push(this.forgetting(slot, before, [dead])) - 1;
      slot.forgotten.add(before, dead.index, number);
    }
    this.change(slot, before, this.forgettings[number] as Forgetting);
  }

  private change(slot: Slot, before: number, { value, suspects }: Forgetting): void {
    if (value === before) return;
    this.layout.row.set(slot.place, value);
    this.suspect(suspects);
  }

  private forgetting(slot: Slot, before: number, garbage: readonly Owner[]): Forgetting {
    const { table } = slot.column;
    const entry = slot.entries[before] as Entry;
    const value = blaming(`forget of ${table.name}`, () => {
      let { cell } = entry;
      for (const dead of garbage) {
        pollSometimes();
        if (cell !== undefined) cell = table.forget?.(cell, dead.name);
      }
      return cell === entry.cell ? before : this.layout.numberOf(slot, cell);
    });
    return { value, suspects: suspectsOf(slot, entry, slot.entries[value] as Entry) };
  }
}
