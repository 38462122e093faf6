import { printRule } from '../../core/calculus/base-rules.js';
import type { Footprint } from '../../core/calculus/claims.js';
import { Draft, type World } from '../../core/calculus/draft.js';
import { asName } from '../../core/calculus/name.js';
import type { Rule } from '../../core/calculus/rule.js';
import type { Semantics } from '../../core/calculus/semantics.js';
import { output } from '../../core/calculus/table.js';
import { LimitReached } from '../../core/errors.js';
import { println } from '../../core/library/operations.js';
import type { Model } from '../../core/model.js';
import type { Operation } from '../../core/values/functions.js';
import { Handle } from '../../core/values/handle.js';
import { blaming } from '../faults.js';
import { applyRule, argumentsFor, claimsSafety, startState, worldOf } from '../stepping.js';
import { objectList } from '../storage/int-list.js';
import type { Row } from '../storage/row.js';
import { Collector } from './collector.js';
import { Decisions } from './decisions.js';
import { Layout } from './layout.js';
import type { Column, Entry, Owner, Slot } from './parts.js';
import { RowStore } from './row-store.js';
import { type Claim, type Effect, effectOf, Firing, firingOf, SAFE, UNSAFE } from './transition.js';

/** Choices may all lead to a few states, so a low limit on states alone does not forbid a step. */
const CHOICES_ALWAYS_ALLOWED = 100_000;

/** The decision trees that each rule of an entry has. */
export const Tree = {
  firing: 0,
  /** Apart from the firing, since a claim of safety and its rule often read quite different cells. */
  claim: 1,
  conflicts: 2,
  /** For `SafeSteps`, where it makes less of a rule than the whole firing. */
  safeStep: 3,
} as const;
const TREES_PER_RULE = 4;

/** An `Interference` in the engine's terms. */
export interface Conflict {
  readonly holding: Owner | string | null;
  readonly calling: readonly number[] | null;
}

/** A rule that cannot say whom it conflicts with has `null`. */
export type Conflicts = readonly Conflict[] | null;

function isPrinters(part: Footprint[number]): boolean {
  if (part === 'only' || part instanceof Handle || part.holding !== undefined) return false;
  return part.calling?.length === 1 && part.calling[0] === println;
}

/** Runs the rules on the row. A rule is called only for cells that it has not met before. */
export class Engine {
  readonly semantics: Semantics;
  readonly world: World;
  readonly layout: Layout;
  readonly row: Row;
  readonly decisions: Decisions;
  readonly collector: Collector;
  /** Called after each call of a rule, which may have been long. It may pause the search; nothing learnt is lost. */
  onLearnt: (() => void) | null = null;
  /** Told of the first state, and of each state that a rule gives when it is called. */
  onSuccessor: ((state: Draft) => void) | null = null;
  /** Told how long each call of a rule took. */
  onTimed: ((owner: Owner, rule: Rule, ms: number) => void) | null = null;
  private first: Effect | undefined;

  constructor(
    model: Model,
    maxSteps: number,
    /** Whether to ask rules if they are safe. */
    readonly trustsClaims: boolean,
    maxStates = Infinity,
    dropsOutput = false,
  ) {
    this.semantics = model.semantics;
    const maxChoices = Math.max(maxStates, CHOICES_ALWAYS_ALLOWED);
    this.world = { ...worldOf(model, maxSteps), maxChoices, dropsOutput };
    this.layout = new Layout(model.semantics.rules);
    this.row = this.layout.row;
    this.decisions = new Decisions(this.layout);
    this.collector = new Collector(this.layout, this.layout.owner(this.world.main));
  }

  get bytes(): number {
    return this.row.bytes + this.decisions.bytes;
  }

  /** Whether something has asked for the lines that were dropped, which voids what was found. */
  get hasMissedOutput(): boolean {
    return this.world.dropsOutput === true && this.layout.columns.some(({ table }) => table === output);
  }

  get createdAtStart(): Effect['created'] {
    return this.first?.created.filter((name) => name !== this.world.main) ?? [];
  }

  /** Empties the row, and gives what turns it into the first state. */
  reset(): Effect {
    this.row.clear();
    const store = new RowStore(this.layout);
    const { calculus } = this.semantics;
    this.first ??= blaming(`the start of ${calculus.name}`, () => {
      const state = startState(calculus, this.world, store);
      this.onSuccessor?.(state);
      return effectOf(this.layout, store, state);
    });
    return this.first;
  }

  /** The current state, valid until the row changes. */
  state(): Draft {
    return new Draft(this.world, new RowStore(this.layout));
  }

  write({ writes }: Effect): void {
    for (let at = 0; at < writes.length; at += 2)
      this.row.set(writes[at] as number, writes[at + 1] as number);
  }

  /** What the entry's rule at `index` does in the current state; `null` if it does not apply. */
  firing(slot: Slot, entry: Entry, index: number): Firing | null {
    const trees = this.treesOf(entry, index);
    const rule = entry.rules[index] as Rule;
    let firing = this.decisions.find<Firing | null>(trees + Tree.firing);
    if (firing === undefined) firing = this.learnFiring(slot, rule, trees + Tree.firing);
    if (firing === null) return null;
    const claim = this.trustsClaims && firing.isFlawless ? this.claim(slot, rule, trees) : UNSAFE;
    firing = firing.under(claim);
    firing.isSafe = claim.isSafe;
    return firing;
  }

  /** Asked only of a rule that applies. */
  claim(subject: Slot, rule: Rule, trees: number): Claim {
    if (typeof rule.safe !== 'function') return rule.safe === true ? SAFE : UNSAFE;
    const tree = trees + Tree.claim;
    return this.decisions.find<Claim>(tree) ?? this.learnClaim(subject, rule, tree);
  }

  conflicts(slot: Slot, entry: Entry, index: number): Conflicts {
    const tree = this.treesOf(entry, index) + Tree.conflicts;
    const known = this.decisions.find<Conflicts>(tree);
    return known === undefined ? this.learnConflicts(slot, entry.rules[index] as Rule, tree) : known;
  }

  /** Puts the firings of the current state at the start of `firings`, and gives their number. */
  findEnabled(firings: Firing[], skips?: (subject: Slot) => boolean): number {
    const { subjects } = this.layout;
    let count = 0;
    for (const slot of subjects) {
      const { values } = this.row;
      if (values[slot.place] === 0) continue;
      const entry = slot.entryIn(values);
      if (entry.rules.length === 0 || skips?.(slot)) continue;
      for (let index = 0; index < entry.rules.length; index++) {
        const firing = this.firing(slot, entry, index);
        if (firing !== null) firings[count++] = firing;
      }
    }
    return count;
  }

  /** Runs a function of the current state, and remembers its result in `tree`. */
  learn<Result>(
    tree: number,
    part: string,
    run: (state: Draft, store: RowStore) => Result,
    context: { readonly subject?: Slot; readonly onKeys?: (column: Column) => void } = {},
  ): Result {
    const store = new RowStore(this.layout, context.subject, context.onKeys);
    const result = blaming(part, () => {
      const computed = run(new Draft(this.world, store), store);
      this.decisions.learn(tree, store.probes, computed);
      return computed;
    });
    this.onLearnt?.();
    return result;
  }

  /** The first of the trees of the entry's rule at `index`. */
  treesOf(entry: Entry, index: number): number {
    if (entry.decisions === 0) entry.decisions = this.decisions.addTrees(TREES_PER_RULE * entry.rules.length);
    return entry.decisions + TREES_PER_RULE * index;
  }

  /** Has `work` call the subject's rule on the current state. It may `remember` what it finds. */
  callRule<Result>(subject: Slot, rule: Rule, work: (store: RowStore) => Result): Result {
    const { onTimed } = this;
    const started = onTimed === null ? 0 : performance.now();
    const result = blaming(`the rule ${rule.name}`, () => work(new RowStore(this.layout, subject)));
    onTimed?.(subject.owner, rule, performance.now() - started);
    this.onLearnt?.();
    return result;
  }

  successorsBy(rule: Rule, { name }: Owner, store: RowStore): readonly Draft[] {
    const successors = applyRule(rule, new Draft(this.world, store), name);
    for (const successor of successors) this.onSuccessor?.(successor);
    return successors;
  }

  /** If the rule can be safe, a write to what was read disturbs the subject from now on. */
  remember<Result>(subject: Slot, rule: Rule, tree: number, { probes }: RowStore, result: Result): Result {
    this.decisions.learn(tree, probes, result, !(result instanceof Firing));
    if (rule.safe) this.layout.addReader(subject, probes);
    return result;
  }

  private learnFiring(subject: Slot, rule: Rule, tree: number): Firing | null {
    return this.callRule(subject, rule, (store) =>
      this.remember(subject, rule, tree, store, this.fire(rule, subject.owner, store)),
    );
  }

  private fire(rule: Rule, owner: Owner, store: RowStore): Firing | null {
    try {
      const successors = this.successorsBy(rule, owner, store);
      return successors.length === 0 ? null : firingOf(this.layout, store, rule, owner, successors);
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      return new Firing(owner, [], error);
    }
  }

  private learnClaim(subject: Slot, rule: Rule, tree: number): Claim {
    const store = new RowStore(this.layout, subject);
    let claim = UNSAFE;
    try {
      if (claimsSafety(rule, new Draft(this.world, store), subject.owner.name)) claim = SAFE;
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
    }
    if (store.looksAtMain) claim = { isSafe: claim.isSafe, looksAtMain: true };
    return blaming(`safe of the rule ${rule.name}`, () => this.remember(subject, rule, tree, store, claim));
  }

  private learnConflicts(subject: Slot, rule: Rule, tree: number): Conflicts {
    const { name } = subject.owner;
    const ask = (state: Draft): Conflicts => {
      try {
        const footprint = rule.footprint?.(state, name, argumentsFor(rule, state, name));
        const isSilent = this.world.dropsOutput && rule.apply === printRule.apply;
        return this.conflictsOf(name, isSilent ? footprint?.filter((part) => !isPrinters(part)) : footprint);
      } catch (error) {
        if (error instanceof LimitReached) return null;
        throw error;
      }
    };
    return this.learn(tree, `the footprint of the rule ${rule.name}`, ask, { subject });
  }

  private conflictsOf(thread: Handle, footprint: Footprint | undefined): Conflicts {
    if (footprint === undefined) return null;
    const parts = footprint.filter((part) => part !== 'only');
    const conflicts = objectList<Conflict>();
    for (const part of footprint.includes('only') ? parts : [thread, ...parts]) {
      const { holding, calling } = part instanceof Handle ? { holding: part, calling: undefined } : part;
      conflicts.push({
        holding: holding instanceof Handle ? this.layout.owner(asName(holding)) : (holding ?? null),
        calling: calling === undefined ? null : this.numbersOf(calling),
      });
    }
    return conflicts.slice();
  }

  private numbersOf(operations: readonly Operation[]): number[] {
    const numbers: number[] = [];
    for (const operation of operations) numbers.push(this.layout.operationNumber(operation));
    return numbers.slice();
  }
}
