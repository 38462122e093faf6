import { asName, type Name } from '../../core/calculus/name.js';
import type { Rule } from '../../core/calculus/rule.js';
import { controls, type Table } from '../../core/calculus/table.js';
import { type Control, finished } from '../../core/machine/control.js';
import type { Digest } from '../../core/structure/composite.js';
import { digestOf } from '../../core/structure/digest.js';
import { Interner } from '../../core/structure/interner.js';
import { Operation } from '../../core/values/functions.js';
import type { Handle } from '../../core/values/handle.js';
import { standsAt } from '../stepping.js';
import { objectList } from '../storage/int-list.js';
import { ABSENT, PairMap } from '../storage/pair-map.js';
import { LANES, Row } from '../storage/row.js';
import {
  ALL_MENTIONS,
  Column,
  Entry,
  type Mentions,
  NO_MENTIONS,
  Owner,
  Slot,
  type Subjects,
} from './parts.js';
import { KEYS_PROBE } from './row-store.js';

/** As a mention it stands for all. Names have the numbers above it, and operations those below. */
const OPAQUE = -1;

/** Gives every cell of a state a place in the row, and every value of a cell a number, as they are met. */
export class Layout {
  readonly row = new Row();
  readonly owners: Owner[] = [];
  /** Those of them that `mayBeSpent`. */
  readonly spendable = objectList<Owner>();
  readonly columns: Column[] = [];
  /** The slots for whose keys rules are tried. */
  readonly subjects: Slot[] = [];
  /** The slots that have ever held a cell with too many names to list. */
  readonly opaqueSlots: Slot[] = [];
  readonly operations = new Map<Operation, number>();
  /** For each operation, by its number, the slots that have ever held a cell that lists it. */
  readonly operationMentioners: Slot[][] = [];

  /** From the serial number of a name to the index of its owner. */
  private readonly ownerIndices = new PairMap();
  private readonly columnOf = new Map<Table, Column>();
  private readonly families = new Map<readonly Name[], number>();
  private readonly rulesAt = new Map<Operation, readonly Rule[]>();
  private readonly cells = new Interner<unknown>();
  private readonly valueOfCell = new PairMap();
  private readonly mentionLists = new Interner<readonly object[]>();
  private readonly mentionsOfList: Mentions[] = [];
  private readonly mentionPairs = new PairMap();
  private threads = 0;

  constructor(readonly rules: readonly Rule[]) {}

  /** How many cells the slots have held, all together. */
  get cellsMet(): number {
    return this.valueOfCell.size;
  }

  owner(name: Name): Owner {
    const index = this.ownerIndices.get(name.serial, 0);
    return index === ABSENT ? this.addOwner(name) : (this.owners[index] as Owner);
  }

  column(table: Table): Column {
    let column = this.columnOf.get(table);
    if (column === undefined) {
      if (typeof table?.name !== 'string') throw new TypeError(`expected a table, but got ${String(table)}`);
      const rules = this.rules.filter((rule) => rule.each === table);
      column = new Column(table, this.columns.length, rules);
      this.columns.push(column);
      this.columnOf.set(table, column);
    }
    return column;
  }

  slot(table: Table, name: Name): Slot {
    const owner = this.owner(name);
    for (const slot of owner.slots) {
      if (slot.table === table) return slot;
    }
    return this.addSlot(this.column(table), owner);
  }

  isSubject(table: Table): boolean {
    return table === controls || this.column(table).rules.length > 0;
  }

  /** Threads change independently of each other, so they compress best in different lanes. */
  giveOwnLane(name: Name): void {
    this.owner(name).lane ??= name.creator === null ? 0 : 1 + (this.threads++ % (LANES - 1));
  }

  hasLane({ serial }: Name): boolean {
    const index = this.ownerIndices.get(serial, 0);
    return index !== ABSENT && this.owners[index]?.lane !== null;
  }

  /** The place that is 1 while the name is in use. */
  allocation(name: Name): number {
    const owner = this.owner(name);
    if (owner.allocation === 0) {
      owner.allocation = this.row.addPlace(name.creator === null ? 0 : this.laneOf(this.owner(name.creator)));
      if (name.creator !== null) owner.firstFree = this.firstFree(name.creator, name.kind);
    }
    return owner.allocation;
  }

  /** The place that holds the lowest number of a free name of this creator and kind. */
  firstFree(creator: Name, kind: string): number {
    const family = creator.family(kind);
    const place = this.families.get(family) ?? this.row.addPlace(this.laneOf(this.owner(creator)));
    this.families.set(family, place);
    return place;
  }

  /** The number that stands for `cell` in the slot's place. */
  numberOf(slot: Slot, cell: unknown): number {
    if (cell === undefined) return 0;
    const id = this.cells.intern(cell);
    const known = this.valueOfCell.get(slot.place, id);
    if (known !== ABSENT) return known;
    const entry = this.entryOf(slot, this.cells.at(id));
    const value = slot.entries.push(entry) - 1;
    this.noteMentions(slot, entry.mentioned);
    const { mentioned, retained, held, exposed } = entry;
    if (retained !== mentioned) this.noteMentions(slot, retained);
    if (held !== mentioned && held !== retained) this.noteMentions(slot, held);
    if (exposed !== mentioned && exposed !== retained) this.noteMentions(slot, exposed);
    this.valueOfCell.add(slot.place, id, value);
    return value;
  }

  /** Makes a write to what the probes stand for disturb the subject. */
  addReader({ bit }: Slot, probes: readonly number[]): void {
    for (const probe of probes) {
      if (probe < KEYS_PROBE) this.row.addReaders(probe, bit);
      else this.addColumnReader(this.columns[probe - KEYS_PROBE] as Column, bit);
    }
  }

  operationNumber(operation: Operation): number {
    const number = this.operations.get(operation) ?? this.operationMentioners.push([]) - 1;
    this.operations.set(operation, number);
    return number;
  }

  private addColumnReader(column: Column, bit: Subjects): void {
    if ((column.readers & bit) !== 0) return;
    column.readers |= bit;
    for (const { place } of column.slots) this.row.addReaders(place, bit);
  }

  private addOwner(name: Name): Owner {
    const bases = name.number === null ? [name.creator, name.partner].filter((base) => base !== null) : [];
    const owners = bases.map((base) => this.owner(base));
    const owner = new Owner(name, this.owners.length, owners);
    this.owners.push(owner);
    for (const base of owners) base.derivatives.push(owner);
    this.ownerIndices.add(name.serial, 0, owner.index);
    return owner;
  }

  private addSlot(column: Column, owner: Owner): Slot {
    const slot = new Slot(this.row.addPlace(this.laneOf(owner)), column, owner);
    column.slotOf.set(owner.name, slot);
    column.slots.push(slot);
    owner.slots.push(slot);
    if (column.table.isSpent !== undefined && !owner.mayBeSpent) {
      owner.mayBeSpent = true;
      this.spendable.push(owner);
    }
    if (this.isSubject(column.table)) slot.bit = 1 << ((this.subjects.push(slot) - 1) % 32);
    this.row.addReaders(slot.place, column.readers | slot.bit);
    return slot;
  }

  private noteMentions(slot: Slot, { owners, operations, isOpaque }: Mentions): void {
    if (isOpaque && this.isNewMention(slot, OPAQUE)) this.opaqueSlots.push(slot);
    for (const owner of owners) {
      if (!this.isNewMention(slot, owner.index)) continue;
      owner.mentioners.push(slot);
      if (slot.column.forgets) owner.forgetters.push(slot);
    }
    for (const operation of operations) {
      if (this.isNewMention(slot, OPAQUE - 1 - operation)) this.operationMentioners[operation]?.push(slot);
    }
  }

  private isNewMention({ place }: Slot, mention: number): boolean {
    if (this.mentionPairs.get(place, mention) !== ABSENT) return false;
    this.mentionPairs.add(place, mention, 0);
    return true;
  }

  private laneOf(owner: Owner): number {
    let giver = owner;
    while (giver.lane === null && giver.name.creator !== null) giver = this.owner(giver.name.creator);
    owner.lane = giver.lane ?? 0;
    return owner.lane;
  }

  private entryOf({ column, owner }: Slot, cell: unknown): Entry {
    const { table } = column;
    const mentioned = this.mentionsIn(digestOf(cell));
    const retained = table.retains === undefined ? mentioned : this.mentionsIn(digestOf(table.retains(cell)));
    const mentionsOf = (part: Table['holds']): Mentions => {
      if (part === undefined) return mentioned;
      return part === table.retains ? retained : this.mentionsIn(digestOf(part.call(table, cell)));
    };
    const held = mentionsOf(table.holds);
    const exposed = mentionsOf(table.exposes);
    const isRoot = owner.name.number === null || table.isCollectable?.(cell) !== true;
    if (table !== controls)
      return new Entry(cell, mentioned, retained, held, exposed, isRoot, column.rules, false);
    const control = cell as Control;
    const rules = this.rulesFor(control, column);
    const isParked = control.operation !== finished && rules.length === column.rules.length;
    return new Entry(cell, mentioned, retained, held, exposed, isRoot, rules, isParked);
  }

  private rulesFor(control: Control, column: Column): readonly Rule[] {
    const rules =
      this.rulesAt.get(control.operation) ??
      this.rules.filter((rule) =>
        rule.each === undefined ? standsAt(rule, control) : rule.each === column.table,
      );
    this.rulesAt.set(control.operation, rules);
    return rules;
  }

  private mentionsIn({ mentions }: Digest): Mentions {
    if (mentions === null) return ALL_MENTIONS;
    if (mentions.length === 0) return NO_MENTIONS;
    const id = this.mentionLists.intern(mentions);
    this.mentionsOfList[id] ??= this.numbered(mentions);
    return this.mentionsOfList[id];
  }

  private numbered(mentions: readonly object[]): Mentions {
    const owners = objectList<Owner>();
    const operations: number[] = [];
    for (const part of mentions) {
      if (part instanceof Operation) operations.push(this.operationNumber(part));
      else owners.push(this.owner(asName(part as Handle)));
    }
    return { owners: owners.slice(), operations: operations.slice(), isOpaque: false };
  }
}
