import { Draft, type Store } from '../../core/calculus/draft.js';
import { type Invariant, type Judgement, Undecided } from '../../core/calculus/property.js';
import type { Event } from '../../core/calculus/state.js';
import { isAsClaimed } from '../../core/calculus/surviving-claims.js';
import { holdsUnread } from '../../core/machine/unread.js';
import { Interner } from '../../core/structure/interner.js';
import type { Engine } from '../engine/engine.js';
import type { Column } from '../engine/parts.js';
import type { Effect } from '../engine/transition.js';
import { invariantTools, type PartialSearchOptions } from '../invariant-tools.js';
import {
  checkedJudgement,
  type Reaction,
  type Symmetry,
  UNWATCHED,
  undecidedAtLimit,
  Watcher,
} from './watcher.js';

/** Checks an invariant in each stored state, or after each step that emits its event. */
export class InvariantWatcher extends Watcher {
  override readonly needsCycles = false;
  override readonly allowsReduction: boolean;
  override readonly symmetry: Symmetry;
  override readonly looksAtMain: boolean;
  private readonly eventLists = new Interner<readonly (Event | undefined)[]>();
  private readonly trees: number[] = [];
  private readonly everyState = this.eventLists.intern([undefined]);
  private readonly pinned = new Set<Column>();
  private readonly isUnordered: boolean;
  private listsCollectable = false;

  constructor(
    private readonly engine: Engine,
    private readonly invariant: Invariant,
    private readonly partialSearch: PartialSearchOptions,
  ) {
    super();
    this.allowsReduction = invariant.observes !== undefined;
    this.looksAtMain = invariant.after === undefined;
    // One that checks every state would soon read a result.
    this.ignoresResults = invariant.after !== undefined;
    const { base, stages } = engine.semantics;
    this.isUnordered = invariant.order === 'unordered' && isAsClaimed(base, stages);
    const extent = invariant.ignoresCallers ? 'pools' : 'names';
    this.symmetry = engine.semantics.symmetry?.properties.has(invariant) ? extent : 'none';
  }

  override begin(): void {
    this.resume();
  }

  override resume(): void {
    for (const column of this.pinned) column.isPinned = true;
  }

  override release(): void {
    for (const column of this.pinned) column.isPinned = false;
  }

  override keepingGarbage(): Watcher | null {
    if (!this.allowsReduction || !this.listsCollectable) return null;
    return new InvariantWatcher(
      this.engine,
      { ...this.invariant, observes: undefined },
      { ...this.partialSearch, audit: undefined },
    );
  }

  override sees(effect: Effect, rule: string): boolean {
    const { observes = [] } = this.invariant;
    if (observes.includes(rule) || effect.tables.some((table) => observes.includes(table))) return true;
    return !this.isUnordered && this.codeOf(effect) !== UNWATCHED;
  }

  override codeOf({ events, failure }: Effect): number {
    const watched = events.filter(({ type }) => type === this.invariant.after);
    return watched.length === 0 || failure !== null ? UNWATCHED : this.eventLists.intern(watched);
  }

  override react(code: number): Reaction {
    return { judgement: this.judge(code), suspects: [] };
  }

  override judgeState(): Judgement<unknown> {
    return this.invariant.after === undefined ? this.judge(this.everyState) : undefined;
  }

  private judge(code: number): Judgement<unknown> {
    const { engine, invariant } = this;
    this.trees[code] ??= engine.decisions.addTrees(1);
    const tree = this.trees[code];
    const known = engine.decisions.find<Judgement<unknown> | null>(tree);
    if (known !== undefined) return known ?? undefined;
    const check = (state: Draft): Judgement<unknown> | null =>
      this.checkUnlessUnread(state, this.eventLists.at(code));
    const onKeys = (column: Column): void => this.pin(column);
    return engine.learn(tree, `the property ${invariant.name}`, check, { onKeys }) ?? undefined;
  }

  /** If the check meets a result that the search has dropped, the search starts again and keeps them. */
  private checkUnlessUnread(state: Draft, events: readonly (Event | undefined)[]): Judgement<unknown> | null {
    const { world, store } = state;
    if (!world.evaluator.guardsUnread) return this.check(state, events);
    let hasMetUnread = false;
    const watchful: Store = {
      get(table, key) {
        const cell = store.get(table, key);
        hasMetUnread ||= holdsUnread(cell);
        return cell;
      },
      keys: (table) => store.keys(table),
      firstFree: (creator, kind) => store.firstFree(creator, kind),
    };
    const judgement = this.check(new Draft(world, watchful), events);
    if (!hasMetUnread) return judgement;
    this.ignoresResults = false;
    this.needsRestart = true;
    return new Undecided('the value of a thread was needed after it had been dropped');
  }

  private check(state: Draft, events: readonly (Event | undefined)[]): Judgement<unknown> | null {
    for (const event of events) {
      const tools = invariantTools(this.engine.semantics, event, this.partialSearch);
      const judgement = checkedJudgement(undecidedAtLimit(() => this.invariant.check(state, tools)));
      if (judgement !== null) return judgement;
    }
    return null;
  }

  /** An invariant that lists a table's keys can see cells that nothing mentions, so they have to stay. */
  private pin(column: Column): void {
    if (column.table.isCollectable === undefined) return;
    this.listsCollectable = true;
    if (this.allowsReduction || this.pinned.has(column)) return;
    this.pinned.add(column);
    this.needsRestart = true;
  }
}
