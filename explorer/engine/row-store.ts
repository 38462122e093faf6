import type { Store } from '../../core/calculus/draft.js';
import type { Name } from '../../core/calculus/name.js';
import { allocated, controls, type Table } from '../../core/calculus/table.js';
import type { Layout } from './layout.js';
import type { Column, Slot } from './parts.js';

/** A *probe* is a place of the row, or this plus the index of a column for the set of its keys. */
export const KEYS_PROBE = 1 << 29;

/** Up to this many probes, searching their list is quicker than keeping a set. */
const FEW_PROBES = 48;

/** Shows the row to a rule as a store, and notes what the rule reads. */
export class RowStore implements Store {
  /** In the order of their first reading. */
  readonly probes: number[] = [];
  private manyProbes: Set<number> | null = null;
  /** The values that have passed between the rule and main's code, other than scalars. */
  readonly passedToMain: unknown[] = [];
  /** Whether the rule, tried for another key, has read main's control. */
  looksAtMain = false;
  /** Premises and helpers often read one cell again and again. */
  private lastRead: Slot | null = null;

  constructor(
    private readonly layout: Layout,
    /** The cell for whose key a rule is tried. It is taken as given, so reading it is not noted. */
    private readonly subject?: Slot,
    private readonly onKeys?: (column: Column) => void,
  ) {}

  read(place: number): number {
    if (this.subject === undefined || place !== this.subject.place) this.note(place);
    return this.layout.row.values[place] as number;
  }

  get(table: Table, key: Name): unknown {
    if (table === allocated) return this.read(this.layout.allocation(key)) === 0 ? undefined : true;
    const { layout, lastRead } = this;
    if (lastRead?.table === table && lastRead.owner.name === key)
      return lastRead.entryIn(layout.row.values).cell;
    const slot = layout.slot(table, key);
    this.lastRead = slot;
    if (key.creator === null) this.noteCellOfMain(slot);
    return slot.entries[this.read(slot.place)]?.cell;
  }

  keys(table: Table): readonly Name[] {
    const column = this.layout.column(table);
    const { values } = this.layout.row;
    this.onKeys?.(column);
    this.note(KEYS_PROBE + column.index);
    const keys: Name[] = [];
    for (const { place, owner } of column.slotsInOrder()) {
      if (values[place] !== 0) keys.push(owner.name);
    }
    return keys;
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
    if (this.subject === undefined || this.subject.owner === slot.owner) return;
    slot.isReadByOthers = true;
    if (slot.table === controls) this.looksAtMain = true;
  }

  private note(probe: number): void {
    const { probes, manyProbes } = this;
    if (manyProbes === null ? probes.includes(probe) : manyProbes.has(probe)) return;
    probes.push(probe);
    if (manyProbes !== null) manyProbes.add(probe);
    else if (probes.length > FEW_PROBES) this.manyProbes = new Set(probes);
  }
}
