import type { Name } from '../../core/calculus/name.js';
import type { Firing, Transition } from '../engine/transition.js';
import { Expander, goesFirst } from '../search/expander.js';
import { START } from '../search/findings.js';
import { EXIT, type StateGraph } from '../search/state-graph.js';
import type { Walker } from '../search/walker.js';
import { type Census, type Member, sortInto } from './census.js';
import { byKind, Likeness } from './likeness.js';
import { Lookahead } from './lookahead.js';
import { type Permutation, rootsOf, rotation } from './permutation.js';
import { type Pool, Pools } from './pools.js';
import { type Move, Relabelling } from './relabelling.js';
import { UnreadResults } from './unread-results.js';

/** In place of a successor that cannot be had while the state has pools. */
const REFUSED = -2;
const NOBODY: ReadonlySet<Name> = new Set();

/** One way to take `leaving` out of a pool. */
interface Branch {
  readonly permutation: Permutation;
  readonly leaving: readonly Name[];
}

/**
 * Stores one of the states that differ only in which alike thread is which. A state that forms or splits a
 * pool has no other edges, so every state that takes steps takes the same ones however its pools are dealt out.
 */
export class SymmetricExpander extends Expander {
  private readonly pools: Pools;
  readonly likeness: Likeness;
  private readonly results: UnreadResults;
  private readonly lookahead: Lookahead;
  /** For the state last entered; `null` while no threads are known to be alike. */
  private census: Census | null = null;
  /** The threads whose steps are not looked for, since a twin takes the same. */
  private resting = NOBODY;
  private readonly formations = new Map<number, readonly Pool[]>();
  /** For states that are not yet expanded, the children that main made all at once on the way there. */
  private readonly litters = new Map<number, readonly Name[]>();
  /** What made the last successor the state that was stored. */
  private lastSorting: Relabelling | null = null;
  private isRetracing = false;

  constructor(walker: Walker, graph: StateGraph, fired: Float64Array) {
    super(walker, graph, fired);
    this.pools = new Pools(walker.engine);
    this.likeness = new Likeness(walker.engine, this.pools);
    this.results = new UnreadResults(walker.engine);
    this.lookahead = new Lookahead(walker, this.pools);
    walker.afterStep = (step) => {
      // A random walk starts from no stored state, and needs no symmetry.
      if (this.census === null || walker.origin === START || !walker.watcher.ignoresResults) return;
      this.results.forgetAfter(step, this.census);
    };
    walker.postpones = (step) => this.dependsOnDealing(step);
  }

  override expand(state: number, resolvesDoubt: boolean): void {
    if (!this.expandPools(state, resolvesDoubt)) super.expand(state, resolvesDoubt);
    if (this.census === null) return;
    if (this.targets.lastIndexOf(REFUSED, this.count - 1) >= 0) {
      this.load(state);
      this.setTargets(this.splitTargets(state, this.nextToLeave()));
    }
    if (this.walker.watcher.ignoresResults && this.results.wereNeeded)
      this.walker.watcher.needsRestart = true;
  }

  override successor(state: number, transition: Transition): number {
    if (this.census !== null) {
      this.walker.engine.row.undo(0);
      this.walker.length = 0;
      if (this.dependsOnDealing(transition)) return REFUSED;
    }
    return super.successor(state, transition);
  }

  protected override load(state: number): void {
    super.load(state);
    this.census = this.likeness.censusFor(state);
  }

  /** Stubborn sets need every step of the state, so twins rest only where those are of no use. */
  protected override findEnabled(state: number): number {
    const { walker, firings } = this;
    // Only a thread that has been asked for a safe step is woken for one, and renaming moves threads unasked.
    if (this.census !== null && walker.isReduced) walker.everySafeStep();
    const resting = this.isRetracing ? NOBODY : this.laterTwins();
    this.resting = NOBODY;
    if (resting.size === 0) return this.findEnabledWithout(NOBODY);
    const count = this.findEnabledWithout(resting);
    for (let index = 0; index < count; index++) walker.isVisible(firings[index] as Firing);
    if (walker.isReduced && super.choose(state, count) < count) return this.findEnabledWithout(NOBODY);
    this.resting = resting;
    return count;
  }

  protected override choose(state: number, enabled: number): number {
    return this.resting.size > 0 ? enabled : super.choose(state, enabled);
  }

  protected override store(parent: number): number {
    this.lastSorting = null;
    if (this.census !== null && !this.sort(this.census) && this.pools.all.length > 0) return REFUSED;
    const { size } = this.graph;
    const state = super.store(parent);
    if (state === size && this.walker.length > 1) this.noteLitter(state);
    return state;
  }

  protected override stepsBetween(source: number, target: number): readonly Move[] {
    this.isRetracing = true;
    try {
      return source === START ? super.stepsBetween(source, target) : this.retrace(source, target);
    } finally {
      this.isRetracing = false;
    }
  }

  private retrace(source: number, target: number): readonly Move[] {
    this.load(source);
    const formed = this.formations.get(source);
    if (formed !== undefined) {
      this.formedTarget(source, formed);
      return [new Relabelling(new Map(), [], formed), ...this.lastMoves()];
    }
    const firings = this.firings.slice(0, this.enter(source));
    for (const transition of firings.flatMap(({ transitions }) => transitions)) {
      if (this.successor(source, transition) === target) return this.lastMoves();
    }
    this.load(source);
    for (const branch of this.pools.all.length > 0 ? this.branchesOf(this.nextToLeave()) : []) {
      if (this.branchTarget(source, branch) === target) return this.lastMoves();
    }
    throw new Error('an edge of the state graph was not found again');
  }

  private lastMoves(): Move[] {
    return [...this.walker.route().steps, ...(this.lastSorting === null ? [] : [this.lastSorting])];
  }

  /** Main's own steps are not looked for while a handle is due to leave its pool. */
  private findEnabledWithout(resting: ReadonlySet<Name>): number {
    const { engine } = this.walker;
    const waiting = this.pools.dueToLeave() === undefined ? null : engine.world.main;
    if (waiting === null && resting.size === 0) return engine.findEnabled(this.firings);
    return engine.findEnabled(
      this.firings,
      ({ owner }) => owner.name === waiting || this.rests(owner.name, resting),
    );
  }

  /** A key that is derived from two alike threads has no twin that is sure to move. */
  private rests(key: Name, resting: ReadonlySet<Name>): boolean {
    const roots = rootsOf(key);
    const root = roots.find((each) => resting.has(each));
    return root !== undefined && roots.every((each) => each === root || !this.census?.members.has(each));
  }

  private dependsOnDealing(step: Transition): boolean {
    const { pools, walker } = this;
    if (pools.areRevealedBy(step)) return true;
    const involvesMain = step.key === walker.engine.world.main || step.looksAtMain;
    return (involvesMain || walker.watcher.looksAtMain) && pools.dueToLeave() !== undefined;
  }

  /** Gives false unless a pool forms in the state, or a handle is due to leave one. */
  private expandPools(state: number, resolvesDoubt: boolean): boolean {
    const isWorthALook = this.litters.has(state) || this.likeness.isWorthALook(state);
    if (!isWorthALook && this.likeness.censusFor(state) === null) return false;
    this.load(state);
    const leaving = this.pools.dueToLeave();
    if (leaving === undefined && isWorthALook) this.lookForTwins(state);
    this.litters.delete(state);
    const formed = this.formations.get(state);
    if (formed !== undefined) this.setTargets([this.formedTarget(state, formed)]);
    else if (leaving === undefined) return false;
    else if (!this.expandWithoutMain(state, leaving, resolvesDoubt)) {
      this.load(state);
      this.setTargets(this.splitTargets(state, leaving));
    }
    return true;
  }

  /** Gives false if main cannot wait. On a cycle it could wait for ever, so doubt is resolved by a split. */
  private expandWithoutMain(state: number, leaving: Name, resolvesDoubt: boolean): boolean {
    const { pools, walker } = this;
    if (!walker.isReduced || walker.watcher.looksAtMain || pools.isMainWatched) return false;
    if (!pools.grip.exposed.has(leaving)) return false;
    const enabled = this.enter(state);
    const firings = this.firings.slice(0, enabled);
    if (pools.isMainWatched || !firings.some(({ canGoOn }) => canGoOn)) return false;
    const chosen = this.choose(state, enabled);
    // A stubborn set holds for one dealing only. Where there are such, they save more than waiting does.
    if (!firings.some(goesFirst) && (chosen < enabled || !this.mayMainWait())) return false;
    this.expandBy(state, chosen, enabled, false);
    this.isDoubtful = !this.leadsBeyond(state);
    return !(this.isDoubtful && resolvesDoubt);
  }

  private mayMainWait(): boolean {
    const census = this.surveyPools();
    const twinsIn = (pool: Pool): Name[][] =>
      census.twinsAmong(this.membersOf(census, pool)).map((twins) => twins.map(({ name }) => name));
    return this.lookahead.mayMainWait(census, this.pools.all.map(twinsIn));
  }

  private setTargets(targets: readonly number[]): void {
    this.count = 0;
    this.isDoubtful = false;
    for (const target of targets) this.targets[this.count++] = target;
  }

  /** A pool pays only if all that follows has it: where the search has not branched, or for threads made together. */
  private lookForTwins(state: number): void {
    const litter = this.litters.get(state);
    const firings: Firing[] = [];
    if (this.walker.engine.findEnabled(firings) < 2) return;
    const allowsPools = this.walker.watcher.symmetry === 'pools' && this.pools.mayForm;
    const isOnTrunk = this.graph.size === state + 1;
    const mayPool = (name: Name): boolean => allowsPools && (isOnTrunk || litter?.includes(name) === true);
    const formed = this.likeness.look(state, firings, mayPool);
    if (formed.length > 0) this.formations.set(state, formed);
  }

  private noteLitter(state: number): void {
    const { walker } = this;
    const litter = walker.createdBy(walker.engine.world.main);
    if (litter.length > 1) this.litters.set(state, litter);
  }

  private membersOf(census: Census, pool: Pool): Member[] {
    return pool.map((name) => census.members.get(name) as Member);
  }

  /** The groups within which members can be permuted, each in the order in which it is to be filled. */
  private groups(census: Census): Member[][] {
    const { held } = this.pools.grip;
    const { pooled } = this.pools;
    const free = [...census.members.values()].filter(({ name }) => !held.has(name) && !pooled.has(name));
    // Main mostly takes from the start of a pool. Busy threads then keep their names, and what was learnt of them.
    return [...byKind(free), ...this.pools.all.map((pool) => this.membersOf(census, pool).reverse())];
  }

  /** Gives false if the state cannot be renamed. */
  private sort(census: Census): boolean {
    if (!census.survey()) return false;
    const permutation = new Map<Name, Name>();
    for (const group of this.groups(census)) sortInto(permutation, group);
    if (permutation.size === 0) return true;
    census.permute(permutation);
    this.lastSorting = new Relabelling(permutation, this.pools.all);
    return true;
  }

  private laterTwins(): ReadonlySet<Name> {
    const { census } = this;
    if (census === null || !census.survey()) return NOBODY;
    const present = this.groups(census).map((group) => group.filter(({ size }) => size > 0));
    const twins = present.flatMap((group) => census.twinsAmong(group));
    return new Set(twins.flatMap((group) => group.slice(1).map(({ name }) => name)));
  }

  private formedTarget(state: number, formed: readonly Pool[]): number {
    this.load(state);
    this.taken = 0;
    this.pools.form(formed);
    return this.storeAnyway(state);
  }

  private storeAnyway(parent: number): number {
    const state = this.store(parent);
    return state === REFUSED ? super.store(parent) : state;
  }

  /** The members of pools can always be renamed, even if some that were found alike later cannot. */
  private surveyPools(): Census {
    if (this.census?.survey()) return this.census;
    const census = this.likeness.censusOf(this.pools.all.flat());
    if (!census.survey()) throw new Error('a state with a pool cannot be renamed');
    return census;
  }

  private nextToLeave(): Name {
    return this.pools.dueToLeave() ?? (this.pools.all[0]?.[0] as Name);
  }

  private splitTargets(state: number, leaving: Name): number[] {
    this.taken = 0;
    return this.branchesOf(leaving).map((branch) => {
      const target = this.branchTarget(state, branch);
      this.countSteps();
      return target;
    });
  }

  /** One for each thread that main's handle may stand for, up to twins. */
  private branchesOf(leaving: Name): Branch[] {
    const pool = this.pools.all.find((each) => each.includes(leaving)) as Pool;
    const { held } = this.pools.grip;
    if (!pool.some((name) => held.has(name))) return [{ permutation: new Map(), leaving: pool }];
    const census = this.surveyPools();
    return census.twinsAmong(this.membersOf(census, pool)).map((twins) => {
      const names = twins.map(({ name }) => name);
      const swapped = names.includes(leaving) ? [] : [leaving, names[0] as Name];
      return { permutation: rotation(swapped), leaving: [leaving] };
    });
  }

  private branchTarget(state: number, branch: Branch): number {
    this.takeBranch(state, branch);
    const target = this.walker.settle() ? this.store(state) : EXIT;
    if (target !== REFUSED) return target;
    this.takeBranch(state, branch);
    return this.storeAnyway(state);
  }

  private takeBranch(state: number, { permutation, leaving }: Branch): void {
    const { walker } = this;
    this.load(state);
    if (permutation.size > 0) {
      this.surveyPools().permute(permutation);
      walker.prelude = new Relabelling(permutation, this.pools.all);
    }
    this.pools.release(leaving);
    walker.engine.row.disturbed = -1;
  }
}
