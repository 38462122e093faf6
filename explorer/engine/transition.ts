import { Draft } from '../../core/calculus/draft.js';
import { asName, type Name } from '../../core/calculus/name.js';
import type { Rule } from '../../core/calculus/rule.js';
import type { Event } from '../../core/calculus/state.js';
import { allocated, type Table } from '../../core/calculus/table.js';
import type { LimitReached } from '../../core/errors.js';
import type { Failure } from '../../core/machine/control.js';
import { poll } from '../../core/polling.js';
import type { ScheduledStep } from '../schedule.js';
import { objectList } from '../storage/int-list.js';
import type { Layout } from './layout.js';
import { distinct, suspectsOf } from './liveness.js';
import type { Entry, Owner } from './parts.js';
import type { RowStore } from './row-store.js';

const NONE: readonly never[] = objectList();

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
    readonly among?: readonly Name[],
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

/** What a rule says of its safety in some state, and whether it read main's control for that. */
export interface Claim {
  readonly isSafe: boolean;
  readonly looksAtMain: boolean;
}

export const SAFE: Claim = { isSafe: true, looksAtMain: false };
export const UNSAFE: Claim = { isSafe: false, looksAtMain: false };

/** All that one rule does for one key. */
export class Firing {
  /** Whether some transition raises no error. */
  readonly canGoOn: boolean;
  /** Whether it is known what the rule does, and no transition raises an error. */
  readonly isFlawless: boolean;
  /** Whether the rule claims to be safe, in the state in which the firing was last found enabled. */
  isSafe = false;
  /** The walker that `isVisible` and the transitions' `watchCode` are for. */
  watcher: object | null = null;
  isVisible = false;
  private lookingAtMain: Firing | null = null;

  constructor(
    readonly owner: Owner,
    readonly transitions: readonly Transition[],
    /** Set when the rule ran into a limit, so that what it does is not known. */
    readonly limit: LimitReached | null,
  ) {
    this.canGoOn = transitions.some(goesOn);
    this.isFlawless = limit === null && transitions.every(goesOn);
  }

  /** A step rests on main's control wherever its claim does. */
  under({ looksAtMain }: Claim): Firing {
    return looksAtMain ? this.copyLookingAtMain() : this;
  }

  private copyLookingAtMain(): Firing {
    const copyOf = (step: Transition): Transition =>
      new Transition(
        step.key,
        step.rule,
        step.ruleNumber,
        step.choice,
        { ...step, looksAtMain: true },
        step.among,
      );
    this.lookingAtMain ??= new Firing(this.owner, Array.from(this.transitions, copyOf), this.limit);
    return this.lookingAtMain;
  }
}

/** For a transition, or for a state that a rule gives. */
export function goesOn({ failure }: Pick<Effect, 'failure'>): boolean {
  return failure === null;
}

function firstFreeWrites(layout: Layout, store: RowStore, state: Draft, created: readonly Name[]): number[] {
  const firstFree = new Map<number, number>();
  for (const { creator, kind } of created) {
    if (creator === null || firstFree.has(layout.firstFree(creator, kind))) continue;
    let number = store.firstFree(creator, kind);
    while (state.has(allocated, creator.child(kind, number))) number++;
    firstFree.set(layout.firstFree(creator, kind), number);
  }
  const writes: number[] = [];
  for (const [place, number] of firstFree) writes.push(place, number);
  return writes;
}

/** `state` is a draft over `store`. What it overwrites counts as read, since the suspects depend on it. */
export function effectOf(layout: Layout, store: RowStore, state: Draft): Effect {
  const changes = state.writes();
  for (const { table, key } of changes) {
    if (table !== allocated && !layout.hasLane(key) && layout.isSubject(table)) layout.giveOwnLane(key);
  }
  const created = state.created();
  const writes = created.length === 0 ? [] : firstFreeWrites(layout, store, state, created);
  const suspects: Owner[] = [];
  for (const name of created) {
    writes.push(layout.allocation(name), 1);
    suspects.push(layout.owner(name));
  }
  const tables: Table[] = [];
  for (const { table, key, cell } of changes) {
    if (table === allocated) continue;
    const slot = layout.slot(table, key);
    const before = store.read(slot.place);
    const after = layout.numberOf(slot, cell);
    if (before === after) continue;
    writes.push(slot.place, after);
    if (!tables.includes(table)) tables.push(table);
    suspectsOf(slot, slot.entries[before] as Entry, slot.entries[after] as Entry, suspects);
  }
  return {
    writes: writes.slice(),
    tables: compact(tables),
    suspects: suspects.length === 0 ? NONE : distinct(suspects),
    created: compact(created),
    events: state.events,
    failure: state.failure,
    passedToMain: store.passedToMain.length === 0 ? NONE : store.passedToMain,
    looksAtMain: store.looksAtMain,
  };
}

/** A list that has grown has spare room, and many effects are kept. */
function compact<Item>(items: readonly Item[]): readonly Item[] {
  return items.length === 0 ? NONE : items.slice();
}

/** `successors` are drafts over the store, and at least one. */
export function firingOf(
  layout: Layout,
  store: RowStore,
  rule: Rule,
  owner: Owner,
  successors: readonly Draft[],
): Firing {
  const number = layout.rules.indexOf(rule);
  const among = rule.among?.(new Draft((successors[0] as Draft).world, store), owner.name).map(asName);
  const transitionTo = (successor: Draft, choice: number): Transition =>
    new Transition(owner.name, rule, number, choice, effectOf(layout, store, successor), among);
  // Not `map`, whose arrays change their kind once V8 has compiled the caller.
  const transitions = [transitionTo(successors[0] as Draft, 0)];
  for (let choice = 1; choice < successors.length; choice++) {
    poll();
    transitions.push(transitionTo(successors[choice] as Draft, choice));
  }
  return new Firing(owner, transitions, null);
}
