import type { Progress } from '../options.js';
import { livelock } from '../stepping.js';
import { IntList } from '../storage/int-list.js';
import type { Move } from '../symmetry/relabelling.js';
import { SymmetricExpander } from '../symmetry/symmetric-expander.js';
import { statesCut } from './budget.js';
import { type Cycles, findCycles } from './cycles.js';
import { Expander, runPassing } from './expander.js';
import { FairSearch } from './fair-search.js';
import { RandomWalks } from './random-walk.js';
import { Search } from './search.js';
import { StateGraph } from './state-graph.js';
import type { Walker } from './walker.js';

/** A breadth-first search that is cut short has seen no ends, so now and then it takes a few random walks. */
const FIRST_WALKS_AT = 4096;
const STATES_PER_WALKED_STEP = 16;
/** A large search of whose states this share still waits is far from its end, and walks far more. */
const WAITING_IF_HOPELESS = 0.4;
const LARGE_SEARCH = 65_536;
const TRANSITIONS_PER_WALKED_STEP = 16;

/** Visits every state, breadth first, up to the reduction. */
export class ExhaustiveSearch extends Search {
  readonly graph = new StateGraph();
  protected readonly expander: Expander;
  /**
   * States whose reduced steps all lead back. On a cycle they could put the other steps off for ever, so
   * if the graph has one, these and all later such states get every successor.
   */
  private readonly doubtful = new IntList();
  private resolvesDoubt = false;
  /** `null` without reduction, which puts nothing off. */
  private readonly fair: FairSearch | null;
  private cycles: Cycles | null = null;
  private nextWalksAt = FIRST_WALKS_AT;
  private stepsToWalk = 0;
  private readonly walks: RandomWalks;
  private walked = 0;

  constructor(
    walker: Walker,
    subject: string,
    private maxStates: number,
  ) {
    super(walker, subject);
    walker.longestRun = Math.min(walker.longestRun, runPassing(maxStates));
    this.expander = new (walker.usesSymmetry ? SymmetricExpander : Expander)(walker, this.graph, this.fired);
    this.fair = walker.isReduced ? new FairSearch(walker, maxStates) : null;
    this.walks = new RandomWalks(walker, 0);
  }

  /** After a cut at the limit on states, `run` then goes on from where it stopped. */
  raiseLimit(maxStates: number): void {
    this.maxStates = maxStates;
    if (this.fair !== null) this.fair.maxStates = maxStates;
  }

  override get states(): number {
    return this.graph.size;
  }

  /** How many threads have turned out to be interchangeable with another. */
  get alike(): number {
    return this.expander instanceof SymmetricExpander ? this.expander.likeness.names.length : 0;
  }

  override get bytes(): number {
    return this.graph.bytes + this.doubtful.bytes + (this.fair?.graph.bytes ?? 0) + this.walker.engine.bytes;
  }

  protected override get counts(): Pick<Progress, 'waiting' | 'samples'> {
    return { waiting: this.graph.size - this.graph.expanded, samples: 0 };
  }

  protected get takesWalks(): boolean {
    return true;
  }

  protected override advance(): boolean {
    const { graph, doubtful } = this;
    if (graph.size === 0) return this.begin();
    const isAtLimit = graph.size + this.expander.passed > this.maxStates;
    if (this.fair?.isBehind(this.transitions, isAtLimit)) {
      this.fair.advance();
      return true;
    }
    if (isAtLimit) {
      this.cut = statesCut(this.maxStates, graph.size <= this.maxStates);
      return false;
    }
    if (this.takesWalks && (this.stepsToWalk > 0 || graph.size >= this.nextWalksAt)) this.walk();
    else if (graph.expanded < graph.size) this.expand(graph.expanded);
    else if (doubtful.length === 0) return false;
    else if (!this.resolvesDoubt) return this.isInDoubt();
    else {
      this.expand(doubtful.at(doubtful.length - 1));
      doubtful.pop();
    }
    return true;
  }

  protected override conclude(): void {
    const { fair } = this;
    if (!this.walker.watcher.needsCycles) return;
    this.noteCycles(this.cycles ?? findCycles(this.graph, this.doubtful), this.expander);
    if (this.cut !== null && fair !== null) this.noteCycles(findCycles(fair.graph), fair);
  }

  protected override stepsTo(state: number): readonly Move[] {
    return this.expander.stepsTo(state);
  }

  private begin(): boolean {
    const goesOn = this.expander.storeFirst();
    this.transitions += this.expander.taken;
    return goesOn;
  }

  protected expand(state: number): void {
    const { expander } = this;
    expander.expand(state, this.resolvesDoubt);
    this.graph.setEdges(state, expander.targets, expander.count);
    this.transitions += expander.taken;
    if (expander.isDoubtful) this.doubtful.push(state);
  }

  private isInDoubt(): boolean {
    const cycles = findCycles(this.graph, this.doubtful);
    this.resolvesDoubt = cycles.onCycle !== null;
    if (!this.resolvesDoubt) this.cycles = cycles;
    return this.resolvesDoubt;
  }

  private walk(): void {
    if (this.stepsToWalk <= 0) {
      const { size, expanded } = this.graph;
      const isHopeless = size >= LARGE_SEARCH && size - expanded > WAITING_IF_HOPELESS * size;
      this.stepsToWalk = isHopeless
        ? this.transitions / TRANSITIONS_PER_WALKED_STEP
        : this.nextWalksAt / STATES_PER_WALKED_STEP;
      this.nextWalksAt *= 4;
    }
    this.walks.follow(this.walked, this.stepsToWalk);
    this.walked++;
    this.stepsToWalk -= this.walker.length + 1;
  }

  private noteCycles({ onCycle, trapped }: Cycles, routes: Pick<Expander, 'routeRound'>): void {
    if (onCycle !== null) this.endless ??= () => routes.routeRound(onCycle);
    if (trapped !== null)
      this.findings.outcomes.set(livelock.text, { outcome: livelock, route: routes.routeRound(trapped) });
  }
}
