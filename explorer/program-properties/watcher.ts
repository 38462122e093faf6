import { BadInput } from '../../core/bad-input.js';
import type { Name } from '../../core/calculus/name.js';
import { type Judgement, Undecided, Violation } from '../../core/calculus/property.js';
import type { TemporalProperty } from '../../core/calculus/standard-properties.js';
import type { State } from '../../core/calculus/state.js';
import { type Table, table } from '../../core/calculus/table.js';
import type { OutcomeStatus } from '../../core/values/outcome.js';
import type { Engine } from '../engine/engine.js';
import type { Column, Slot } from '../engine/parts.js';
import { KEYS_PROBE } from '../engine/row-store.js';
import { type Effect, Transition } from '../engine/transition.js';
import { type Reaction, type Symmetry, UNWATCHED, undecidedAtLimit, Watcher } from '../search/watcher.js';
import { rootsOf } from '../symmetry/permutation.js';
import type { Tests } from './tests.js';

const WATCHED = 1;
const FOUND = new Violation(null);
const GOES_ON: Reaction = { judgement: undefined, suspects: [] };
const SETTLED: Reaction = { ...GOES_ON, isSettled: true };

/** What the tests say of a state; `null` while the property is not in force. */
type Truths = readonly boolean[] | null;

/** Whether an execution that never ends can break it. Fairness is about who moves, so these get no symmetry. */
export function isOfLoops({ form }: TemporalProperty): boolean {
  return form === 'eventually' || form === 'leads-to' || form === 'fair-termination';
}

/**
 * Runs a property's tests after each step that writes a cell which they have read, and lets the reduction
 * move all other steps. It learns those cells on the way, and has the search start again if it has let a
 * write to one of them pass. For `reachable`, the violation that it reports is the state that was wanted.
 */
export class TestWatcher extends Watcher {
  override readonly needsCycles = false;
  override symmetry: Symmetry;
  /** Whether the tests have been run in some state, and whether the first was true in one. */
  wasInForce = false;
  wasTrue = false;
  private readonly tree: number;
  private readonly readPlaces = new Set<number>();
  private readonly listedTables = new Set<Table>();
  private readonly passedPlaces = new Set<number>();
  /** The children of main under which some name takes steps, and under which some name's cell is read. */
  private readonly movingRoots = new Set<Name>();
  private readonly readRoots = new Set<Name>();
  /** For `leads-to`, a cell that is there while the second test has yet to follow the first. */
  private readonly debt: Slot | null = null;

  /** With `seesAll`, no step passes. */
  constructor(
    private readonly engine: Engine,
    private readonly property: TemporalProperty,
    private readonly tests: Tests,
    private readonly seesAll: boolean,
  ) {
    super();
    this.symmetry = isOfLoops(property) || seesAll ? 'none' : 'pools';
    this.tree = engine.decisions.addTrees(1);
    if (property.form !== 'leads-to') return;
    this.debt = engine.layout.slot(table(`the property ${property.name}`), engine.world.main);
    this.debt.column.isHidden = true;
  }

  /** Whether the execution must not stay for ever in states like the current one. */
  get isOwing(): boolean {
    return this.debt === null || this.engine.row.values[this.debt.place] !== 0;
  }

  override sees(effect: Effect): boolean {
    return this.codeOf(effect) !== UNWATCHED;
  }

  override codeOf(effect: Effect): number {
    const { form } = this.property;
    if (form === 'finally' || form === 'fair-termination') return UNWATCHED;
    const isStart = !(effect instanceof Transition);
    if (!isStart) this.noteRoots(effect.key, this.movingRoots, this.readRoots);
    if (effect.failure !== null) return UNWATCHED;
    if (this.seesAll || isStart || effect.tables.some((each) => this.listedTables.has(each))) return WATCHED;
    const places = effect.writes.filter((_, at) => at % 2 === 0);
    if (places.some((place) => this.readPlaces.has(place))) return WATCHED;
    for (const place of places) this.passedPlaces.add(place);
    return UNWATCHED;
  }

  override react(): Reaction {
    const truths = this.truths();
    if (truths instanceof Undecided) return { judgement: truths, suspects: [] };
    if (truths === null) return GOES_ON;
    const [first, second] = truths;
    const { form } = this.property;
    if (form === 'eventually') return first ? SETTLED : GOES_ON;
    if (this.debt === null)
      return first === (form === 'always') ? GOES_ON : { judgement: FOUND, suspects: [] };
    const { layout, row } = this.engine;
    const isOwing = (this.isOwing || first) && !second;
    if (isOwing !== this.isOwing) row.set(this.debt.place, isOwing ? layout.numberOf(this.debt, true) : 0);
    return GOES_ON;
  }

  override judgeEnd(status: OutcomeStatus): Judgement<unknown> {
    const { form } = this.property;
    if (form === 'eventually' || form === 'leads-to') return this.isOwing ? FOUND : undefined;
    if (form !== 'finally' || status !== 'done') return undefined;
    const truths = this.truths();
    if (truths instanceof Undecided) return truths;
    return truths?.[0] === false ? FOUND : undefined;
  }

  private truths(): Truths | Undecided {
    const { engine, tree } = this;
    let result = engine.decisions.find<Truths | Undecided | BadInput>(tree);
    if (result === undefined) {
      result = engine.learn(tree, `the property ${this.property.name}`, (state, { probes }) => {
        const learnt = this.run(state);
        for (const probe of probes) this.noteRead(probe);
        return learnt;
      });
    }
    if (result instanceof BadInput) throw result;
    return result;
  }

  /** Bad input is given and not thrown, or it would be blamed on the calculus. */
  private run(state: State): Truths | Undecided | BadInput {
    try {
      const answers = undecidedAtLimit(() => this.tests.answersIn(state));
      if (answers === null || answers instanceof Undecided) return answers;
      this.wasInForce = true;
      this.wasTrue ||= answers[0]?.isTrue === true;
      return answers.map(({ isTrue }) => isTrue);
    } catch (error) {
      if (error instanceof BadInput) return error;
      throw error;
    }
  }

  /** Symmetry renames only what moves. It must not carry a cell that a test reads to a place that is not watched. */
  private noteRoots(name: Name, own: Set<Name>, others: ReadonlySet<Name>): void {
    if (this.symmetry === 'none') return;
    for (const root of rootsOf(name)) {
      own.add(root);
      if (others.has(root)) this.giveUpSymmetry();
    }
  }

  private giveUpSymmetry(): void {
    if (this.symmetry === 'none' || this.property.form === 'finally') return;
    this.symmetry = 'none';
    this.needsRestart = true;
  }

  private noteRead(probe: number): void {
    if (this.readPlaces.has(probe)) return;
    this.readPlaces.add(probe);
    const owner = this.engine.layout.owners.find(({ slots }) => slots.some(({ place }) => place === probe));
    if (owner === undefined) this.giveUpSymmetry();
    else this.noteRoots(owner.name, this.readRoots, this.movingRoots);
    if (probe >= KEYS_PROBE)
      this.listedTables.add((this.engine.layout.columns[probe - KEYS_PROBE] as Column).table);
    this.needsRestart ||= probe >= KEYS_PROBE ? this.passedPlaces.size > 0 : this.passedPlaces.has(probe);
  }
}
