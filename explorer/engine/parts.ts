import { compareHandles, type Name } from '../../core/calculus/name.js';
import type { Rule } from '../../core/calculus/rule.js';
import type { Table } from '../../core/calculus/table.js';
import { objectList } from '../storage/int-list.js';
import type { PairMap } from '../storage/pair-map.js';

/** A set of the slots for which rules are tried. The nth has bit n modulo 32, so it may stand for more. */
export type Subjects = number;

/** What the engine keeps about a name. */
export class Owner {
  /** Its cells, without the one in `allocated`. */
  readonly slots = objectList<Slot>();
  /** The place that says whether the name is in use; 0 for a derived name. */
  allocation = 0;
  /** The place of the lowest free number among its siblings. */
  firstFree = 0;
  lane: number | null = null;
  /** The slots that have ever held a cell that lists it. */
  readonly mentioners = objectList<Slot>();
  /** Those of them whose tables can forget a name. */
  readonly forgetters = objectList<Slot>();
  /** Whether one of its tables can say that it is spent. */
  mayBeSpent = false;
  readonly derivatives = objectList<Owner>();
  /** The last inquiry into liveness that met it. */
  askedIn = 0;
  /** A slot that once kept it alive, and is worth asking first. */
  keeper: Slot | null = null;
  /** The last round of collection that found it to be garbage. */
  diedIn = 0;
  /** The last comparison of two cells in which it was dealt with. */
  comparedIn = 0;
  /** Its number among the threads of the state that was last surveyed for stubborn sets. */
  thread = 0;

  constructor(
    readonly name: Name,
    readonly index: number,
    /** For a derived name, those that it is made of. */
    readonly bases: readonly Owner[],
  ) {}
}

/** The names and operations in a part of a cell. */
export interface Mentions {
  readonly owners: readonly Owner[];
  /** By their numbers in the layout. */
  readonly operations: readonly number[];
  /** Set when there are too many to list; it then counts as mentioning everything. */
  readonly isOpaque: boolean;
}

export const NO_MENTIONS: Mentions = { owners: objectList(), operations: [], isOpaque: false };
export const ALL_MENTIONS: Mentions = { owners: objectList(), operations: [], isOpaque: true };

const safeRuleLists = new WeakMap<readonly Rule[], readonly number[]>();

function safeRulesAmong(rules: readonly Rule[]): readonly number[] {
  const indices = safeRuleLists.get(rules) ?? rules.flatMap(({ safe }, index) => (safe ? [index] : []));
  safeRuleLists.set(rules, indices);
  return indices;
}

/** One cell that a slot has held, with all that the engine has worked out about it. */
export class Entry {
  /** Where the decisions for `rules` start; 0 until they are first needed. */
  decisions = 0;
  /** The indices of those of `rules` that may be safe. */
  readonly safeRules: readonly number[];

  constructor(
    readonly cell: unknown,
    readonly mentioned: Mentions,
    readonly retained: Mentions,
    readonly held: Mentions,
    readonly exposed: Mentions,
    /** Whether the cell keeps its own key alive. */
    readonly isRoot: boolean,
    /** The rules that are tried for its key. */
    readonly rules: readonly Rule[],
    /** Whether it is an unfinished thread at an operation that no rule is `at`. */
    readonly isParked: boolean,
  ) {
    this.safeRules = safeRulesAmong(rules);
  }
}

export const NO_ENTRY = new Entry(
  undefined,
  NO_MENTIONS,
  NO_MENTIONS,
  NO_MENTIONS,
  NO_MENTIONS,
  false,
  [],
  false,
);

/** What the engine keeps about a table. */
export class Column {
  readonly slotOf = new Map<Name, Slot>();
  readonly slots = objectList<Slot>();
  readonly forgets: boolean;
  /** The subjects whose safe rules have listed its keys. */
  readers: Subjects = 0;
  /** Set while an invariant lists the table's keys, so that none of its cells is collected. */
  isPinned = false;
  /** Set for a monitor's memory, which no thread can get at. */
  isHidden = false;
  private readonly sortedSlots = objectList<Slot>();

  constructor(
    readonly table: Table,
    readonly index: number,
    /** The rules that are tried for each of its keys. */
    readonly rules: readonly Rule[],
  ) {
    this.forgets = table.forget !== undefined;
  }

  /** In the order of their keys. */
  slotsInOrder(): readonly Slot[] {
    const { slots, sortedSlots } = this;
    if (sortedSlots.length === slots.length) return sortedSlots;
    while (sortedSlots.length < slots.length) sortedSlots.push(slots[sortedSlots.length] as Slot);
    return sortedSlots.sort((left, right) => compareHandles(left.owner.name, right.owner.name));
  }
}

/** The cell of one key in one table. Its place in the row holds an index into `entries`. */
export class Slot {
  readonly table: Table;
  readonly entries: Entry[] = [NO_ENTRY];
  /** For a subject, the set of it alone. */
  bit: Subjects = 0;
  /** From an entry and a name to what forgetting the name gives. */
  forgotten: PairMap | null = null;
  /** Likewise for a name that is spent. */
  retired: PairMap | null = null;
  /** For a cell of main's, whether a rule has ever read it for another key. */
  isReadByOthers = false;

  constructor(
    readonly place: number,
    readonly column: Column,
    readonly owner: Owner,
  ) {
    this.table = column.table;
  }

  entryIn(values: Int32Array): Entry {
    return this.entries[values[this.place] as number] as Entry;
  }
}
