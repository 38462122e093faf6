import type { Store } from '../../core/calculus/draft.js';
import { compareHandles, type Name } from '../../core/calculus/name.js';
import { allocated, controls, type Table } from '../../core/calculus/table.js';
import type { Layout } from './layout.js';
import type { Column, Owner, Slot } from './parts.js';

/** A *probe* is a place of the row, or this plus the index of a column for the set of its keys. */
export const KEYS_PROBE = 1 << 29;

/** Shows the row to a rule as a store, and notes what the rule reads. */
export class RowStore implements Store {
  /** In the order of their first reading. */
  readonly probes = new Set<number>();
  /** The values that have passed between the rule and main's code, other than scalars. */
  readonly passedToMain: unknown[] = [];
  /** Whether the rule, tried for another key, has read main's control. */
  looksAtMain = false;

  constructor(
    private readonly layout: Layout,
    /** The key for which a rule is tried, if the store is for one. */
    private readonly reader?: Owner,
    private readonly onKeys?: (column: Column) => void,
  ) {}

  read(place: number): number {
    this.probes.add(place);
    return this.layout.row.values[place] as number;
  }

  get(table: Table, key: Name): unknown {
    if (table === allocated) return this.read(this.layout.allocation(key)) === 0 ? undefined : true;
    const slot = this.layout.slot(table, key);
    if (key.creator === null) this.noteCellOfMain(slot);
    return slot.entries[this.read(slot.place)]?.cell;
  }

  keys(table: Table): readonly Name[] {
    const column = this.layout.column(table);
    const { values } = this.layout.row;
    this.onKeys?.(column);
    this.probes.add(KEYS_PROBE + column.index);
    const present = column.slots.filter((slot) => values[slot.place] !== 0);
    return present.map((slot) => slot.owner.name).sort(compareHandles);
  }

  onPass(thread: Name, values: readonly unknown[]): void {
    if (thread.creator !== null) return;
    for (const value of values) {
      if (typeof value === 'object' && value !== null) this.passedToMain.push(value);
    }
  }

  firstFree(creator: Name, kind: string): number {
    return this.read(this.layout.firstFree(creator, kind));
  }

  private noteCellOfMain(slot: Slot): void {
    if (this.reader === undefined || this.reader === slot.owner) return;
    slot.isReadByOthers = true;
    if (slot.column.table === controls) this.looksAtMain = true;
  }
}
