import type { Draft } from '../../core/calculus/draft.js';
import type { Name } from '../../core/calculus/name.js';
import type { Rule } from '../../core/calculus/rule.js';
import type { Semantics } from '../../core/calculus/semantics.js';
import type { Event } from '../../core/calculus/state.js';
import { allocated, type Table } from '../../core/calculus/table.js';
import type { LimitReached } from '../../core/errors.js';
import type { Failure } from '../../core/machine/control.js';
import { poll } from '../../core/polling.js';
import type { ScheduledStep } from '../schedule.js';
import type { Layout } from './layout.js';
import { suspectsOf } from './liveness.js';
import type { Entry, Owner } from './parts.js';
import type { RowStore } from './row-store.js';

const NONE: readonly never[] = [];

/** What a step does to the row, wherever the cells that it read are the same. */
export interface Effect {
  /** Pairs of a place and its new value. */
  readonly writes: readonly number[];
  readonly tables: readonly Table[];
  /** Unless one of these names is garbage afterwards, none is. */
  readonly suspects: readonly Owner[];
  readonly created: readonly Name[];
  readonly events: readonly Event[];
  readonly failure: Failure | null;
  readonly passedToMain: readonly unknown[];
  /** Whether it is the step of another key, and rests on main's control. */
  readonly looksAtMain: boolean;
}

export class Transition implements Effect, ScheduledStep {
  readonly writes: readonly number[];
  readonly tables: readonly Table[];
  readonly suspects: readonly Owner[];
  readonly created: readonly Name[];
  readonly events: readonly Event[];
  readonly failure: Failure | null;
  readonly passedToMain: readonly unknown[];
  readonly looksAtMain: boolean;
  /** For the watcher of its firing. */
  watchCode = 0;

  constructor(
    readonly key: Name,
    readonly rule: Rule,
    readonly ruleNumber: number,
    readonly choice: number,
    effect: Effect,
  ) {
    this.writes = effect.writes;
    this.tables = effect.tables;
    this.suspects = effect.suspects;
    this.created = effect.created;
    this.events = effect.events;
    this.failure = effect.failure;
    this.passedToMain = effect.passedToMain;
    this.looksAtMain = effect.looksAtMain;
  }
}

/** All that one rule does for one key. */
export class Firing {
  /** Whether some transition raises no error. */
  readonly canGoOn: boolean;
  /** The walker that `isVisible` and the transitions' `watchCode` are for. */
  watcher: object | null = null;
  isVisible = false;

  constructor(
    readonly owner: Owner,
    readonly transitions: readonly Transition[],
    readonly isSafe: boolean,
    /** Set when the rule ran into a limit, so that what it does is not known. */
    readonly limit: LimitReached | null,
  ) {
    this.canGoOn = transitions.some((transition) => transition.failure === null);
  }
}

function firstFreeWrites(layout: Layout, store: RowStore, state: Draft, created: readonly Name[]): number[] {
  const firstFree = new Map<number, number>();
  for (const { creator, kind } of created) {
    if (creator === null || firstFree.has(layout.firstFree(creator, kind))) continue;
    let number = store.firstFree(creator, kind);
    while (state.has(allocated, creator.child(kind, number))) number++;
    firstFree.set(layout.firstFree(creator, kind), number);
  }
  return [...firstFree].flat();
}

/** `state` is a draft over `store`. What it overwrites counts as read, since the suspects depend on it. */
export function effectOf(layout: Layout, store: RowStore, state: Draft): Effect {
  poll();
  const changes = state.writes().filter(({ table }) => table !== allocated);
  for (const { table, key } of changes) {
    if (layout.isSubject(table)) layout.giveOwnLane(key);
  }
  const created = state.created();
  const writes = firstFreeWrites(layout, store, state, created);
  for (const name of created) writes.push(layout.allocation(name), 1);
  const suspects = new Set(created.map((name) => layout.owner(name)));
  const tables = new Set<Table>();
  for (const { table, key, cell } of changes) {
    const slot = layout.slot(table, key);
    const before = store.read(slot.place);
    const after = layout.numberOf(slot, cell);
    if (before === after) continue;
    writes.push(slot.place, after);
    tables.add(table);
    for (const suspect of suspectsOf(slot, slot.entries[before] as Entry, slot.entries[after] as Entry)) {
      suspects.add(suspect);
    }
  }
  return {
    writes: writes.slice(),
    tables: [...tables],
    suspects: suspects.size === 0 ? NONE : [...suspects],
    created: created.length === 0 ? NONE : created,
    events: state.events,
    failure: state.failure,
    passedToMain: store.passedToMain.length === 0 ? NONE : store.passedToMain,
    looksAtMain: store.looksAtMain,
  };
}

interface Workbench {
  readonly layout: Layout;
  readonly store: RowStore;
  readonly semantics: Semantics;
}

/** `successors` are drafts over the store. */
export function firingOf(
  { layout, store, semantics }: Workbench,
  rule: Rule,
  owner: Owner,
  successors: readonly Draft[],
  isSafe: boolean,
): Firing {
  const number = semantics.rules.indexOf(rule);
  const transitions = successors.map(
    (successor, choice) =>
      new Transition(owner.name, rule, number, choice, effectOf(layout, store, successor)),
  );
  return new Firing(owner, transitions, isSafe, null);
}
