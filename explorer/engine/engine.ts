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
import { Handle } from '../../core/values/handle.js';
import { blaming } from '../faults.js';
import { applyRule, argumentsFor, claimsSafety, startState, worldOf } from '../stepping.js';
import type { Row } from '../storage/row.js';
import { Collector } from './collector.js';
import { Decisions } from './decisions.js';
import { Layout } from './layout.js';
import type { Column, Entry, Owner, Slot } from './parts.js';
import { RowStore } from './row-store.js';
import { type Effect, effectOf, Firing, firingOf } from './transition.js';

/** Choices may all lead to a few states, so a low limit on states alone does not forbid a step. */
const CHOICES_ALWAYS_ALLOWED = 100_000;

/** An `Interference` in the engine's terms. */
export interface Conflict {
  readonly holding: Owner | string | null;
  readonly calling: readonly number[] | null;
}

/** A rule that cannot say whom it conflicts with has `null`. */
export type Conflicts = readonly Conflict[] | null;

function isPrinters(part: Footprint[number]): boolean {
  if (part instanceof Handle || part.holding !== undefined) return false;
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
    const tree = this.treeOf(entry, index);
    const known = this.decisions.find<Firing | null>(tree);
    return known === undefined ? this.learnFiring(slot, entry.rules[index] as Rule, tree) : known;
  }

  conflicts(slot: Slot, entry: Entry, index: number): Conflicts {
    const tree = this.treeOf(entry, index) + 1;
    const known = this.decisions.find<Conflicts>(tree);
    return known === undefined ? this.learnConflicts(slot, entry.rules[index] as Rule, tree) : known;
  }

  /** Puts the firings of the current state at the start of `firings`, and gives their number. */
  findEnabled(firings: Firing[], skips?: (subject: Slot) => boolean): number {
    const { subjects } = this.layout;
    let count = 0;
    for (const slot of subjects) {
      const entry = slot.entryIn(this.row.values);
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
    const store = new RowStore(this.layout, context.subject?.owner, context.onKeys);
    const result = blaming(part, () => {
      const computed = run(new Draft(this.world, store), store);
      if (context.subject !== undefined) store.probes.delete(context.subject.place);
      this.decisions.learn(tree, store.probes, computed);
      return computed;
    });
    this.onLearnt?.();
    return result;
  }

  timed<Result>(owner: Owner, rule: Rule, call: () => Result): Result {
    if (this.onTimed === null) return call();
    const started = performance.now();
    try {
      return call();
    } finally {
      this.onTimed(owner, rule, performance.now() - started);
    }
  }

  /** Each rule has one tree for its firing, and the next for its conflicts. */
  private treeOf(entry: Entry, index: number): number {
    if (entry.decisions === 0) entry.decisions = this.decisions.addTrees(2 * entry.rules.length);
    return entry.decisions + 2 * index;
  }

  private learnFiring(subject: Slot, rule: Rule, tree: number): Firing | null {
    const { owner } = subject;
    const { layout, semantics } = this;
    const fire = (state: Draft, store: RowStore): Firing | null => {
      try {
        const successors = applyRule(rule, state, owner.name);
        if (successors.length === 0) return null;
        for (const successor of successors) this.onSuccessor?.(successor);
        const mayReduce = this.trustsClaims && successors.every(({ failure }) => failure === null);
        const isSafe = mayReduce && claimsSafety(rule, state, owner.name);
        return firingOf({ layout, store, semantics }, rule, owner, successors, isSafe);
      } catch (error) {
        if (!(error instanceof LimitReached)) throw error;
        return new Firing(owner, [], false, error);
      }
    };
    return this.timed(owner, rule, () => this.learn(tree, `the rule ${rule.name}`, fire, { subject }));
  }

  private learnConflicts(subject: Slot, rule: Rule, tree: number): Conflicts {
    const { name } = subject.owner;
    const ask = (state: Draft): Conflicts => {
      try {
        const footprint = rule.footprint?.(state, name, argumentsFor(rule, state, name));
        const isSilent = this.world.dropsOutput && rule.apply === printRule.apply;
        return this.conflictsOf(isSilent ? footprint?.filter((part) => !isPrinters(part)) : footprint);
      } catch (error) {
        if (error instanceof LimitReached) return null;
        throw error;
      }
    };
    return this.learn(tree, `the footprint of the rule ${rule.name}`, ask, { subject });
  }

  private conflictsOf(footprint: Footprint | undefined): Conflicts {
    if (footprint === undefined) return null;
    return footprint.map((part) => {
      const { holding, calling } = part instanceof Handle ? { holding: part, calling: undefined } : part;
      return {
        holding: holding instanceof Handle ? this.layout.owner(asName(holding)) : (holding ?? null),
        calling: calling?.map((operation) => this.layout.operationNumber(operation)) ?? null,
      };
    });
  }
}
