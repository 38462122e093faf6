import type { Firing, Transition } from '../engine/transition.js';
import { objectList } from '../storage/int-list.js';
import type { Move } from '../symmetry/relabelling.js';
import { shortestCycle } from './cycles.js';
import { type Route, START } from './findings.js';
import { EXIT, type StateGraph } from './state-graph.js';
import { StubbornSets } from './stubborn.js';
import type { Walker } from './walker.js';

/** After so many states in a row without a stubborn set, one is looked for only now and then. */
const PATIENCE = 2048;
const NOW_AND_THEN = 16;
/** In a run of safe steps that is this long, one in so many counts against the limit on states. */
const LONG_RUN = 256;
const STEPS_PER_COUNTED_STATE = 32;

/** How long a run of safe steps has to be to pass the limit on states by itself. */
export function runPassing(maxStates: number): number {
  return Math.max(LONG_RUN, STEPS_PER_COUNTED_STATE * (maxStates + 1));
}

/** Whether the firing may be taken before all others, in a state that is stored. */
export function goesFirst({ isSafe, isVisible }: Firing): boolean {
  return isSafe && !isVisible;
}

/** Works out the successors of one stored state. */
export class Expander {
  /** Of the last state; only the first `count`. */
  readonly targets: number[] = [];
  count = 0;
  /** The transitions that it took to reach them, with the safe ones on the way. */
  taken = 0;
  /** What the long runs of safe steps so far count for, in states. */
  passed = 0;
  /** Whether steps were left out although none of those taken leads to a later state. */
  isDoubtful = false;
  /** Of the state last entered; only as many as `enter` gave. */
  readonly firings = objectList<Firing>();
  private readonly stubbornSets: StubbornSets;
  private misses = 0;
  /** Whether the last state has no safe step left to take. */
  private isSettled = true;

  constructor(
    protected readonly walker: Walker,
    protected readonly graph: StateGraph,
    private readonly fired: Float64Array,
  ) {
    this.stubbornSets = new StubbornSets(walker.engine);
  }

  /** Gives false if the execution ends before it has a first state. */
  storeFirst(): boolean {
    const goesOn = this.walker.begin() && this.walker.settle();
    this.taken = 0;
    this.countSteps();
    if (goesOn) this.store(START);
    return goesOn;
  }

  /** With `resolvesDoubt`, a state that would be doubtful gets all its successors. */
  expand(state: number, resolvesDoubt: boolean): void {
    const enabled = this.enter(state);
    const chosen = this.walker.isReduced ? this.choose(state, enabled) : enabled;
    this.expandBy(state, chosen, enabled, resolvesDoubt);
  }

  /** For the state last entered, whose first firings are the chosen ones. */
  protected expandBy(state: number, chosen: number, enabled: number, resolvesDoubt: boolean): void {
    const { walker } = this;
    this.count = 0;
    this.taken = 0;
    this.isDoubtful = false;
    walker.runCloser?.note(state);
    walker.judgeState();
    if (enabled === 0) walker.rest();
    this.follow(state, 0, chosen);
    if (chosen < enabled && !this.leadsBeyond(state)) {
      if (resolvesDoubt) this.follow(state, chosen, enabled);
      else this.isDoubtful = true;
    }
    if (this.count === 0) this.targets[this.count++] = EXIT;
  }

  /** The steps by which a state was first reached. */
  stepsTo(state: number): readonly Move[] {
    return state === START ? [] : this.stepsAlong([START, ...this.graph.pathTo(state)]);
  }

  /** For a state that lies on a cycle. */
  routeRound(state: number): Route {
    return { from: state, steps: [], loop: this.stepsAlong(shortestCycle(this.graph, state)) };
  }

  /** The steps of an edge of the graph, or of the way to its first state. */
  protected stepsBetween(source: number, target: number): readonly Move[] {
    const { walker } = this;
    if (source === START) {
      walker.begin();
      walker.settle();
      return walker.route().steps;
    }
    for (const { transitions } of this.firings.slice(0, this.enter(source))) {
      for (const transition of transitions) {
        if (this.successor(source, transition) === target) return walker.route().steps;
      }
    }
    throw new Error('an edge of the state graph was not found again');
  }

  /** Makes the state the current one, and gives the number of its firings. */
  enter(state: number): number {
    const { walker, firings } = this;
    this.load(state);
    const enabled = this.findEnabled(state);
    this.isSettled = true;
    for (let index = 0; index < enabled; index++) {
      const firing = firings[index] as Firing;
      walker.isVisible(firing);
      if (firing.isSafe) this.isSettled = false;
    }
    return enabled;
  }

  protected load(state: number): void {
    const { walker } = this;
    walker.engine.row.load(this.graph.states, state);
    walker.origin = state;
    walker.prelude = null;
    walker.length = 0;
  }

  protected findEnabled(_state: number): number {
    return this.walker.engine.findEnabled(this.firings);
  }

  /** Whether to leave the firing to a later expansion of the same state. */
  protected defers(_firing: Firing): boolean {
    return false;
  }

  protected choose(state: number, enabled: number): number {
    const { firings } = this;
    if (enabled < 2) return enabled;
    for (let index = 0; index < enabled; index++) {
      const firing = firings[index] as Firing;
      if (!goesFirst(firing)) continue;
      firings[index] = firings[0] as Firing;
      firings[0] = firing;
      return this.withEndings(1, enabled);
    }
    if (this.misses >= PATIENCE && state % NOW_AND_THEN !== 0) return enabled;
    const chosen = this.stubbornSets.reduce(firings, enabled);
    this.misses = chosen < enabled ? 0 : this.misses + 1;
    return this.withEndings(chosen, enabled);
  }

  /** Steps that only end the execution cost no states, and the sooner they are taken the shorter their witness. */
  private withEndings(chosen: number, enabled: number): number {
    const { firings } = this;
    let count = chosen;
    for (let index = chosen; index < enabled; index++) {
      const firing = firings[index] as Firing;
      if (firing.canGoOn) continue;
      firings[index] = firings[count] as Firing;
      firings[count++] = firing;
    }
    return count;
  }

  private follow(state: number, from: number, to: number): void {
    const { walker, targets } = this;
    for (let index = from; index < to; index++) {
      const firing = this.firings[index] as Firing;
      if (firing.limit !== null) walker.findings.noteLimit(firing.limit);
      if (firing.limit !== null || this.defers(firing)) {
        targets[this.count++] = EXIT;
        continue;
      }
      for (const transition of firing.transitions) {
        targets[this.count++] = this.successor(state, transition);
        this.countSteps();
      }
    }
  }

  /** Where a transition of the state last entered leads. */
  successor(state: number, transition: Transition): number {
    const { walker } = this;
    const { row } = walker.engine;
    row.undo(0);
    row.disturbed = this.isSettled ? 0 : -1;
    walker.length = 0;
    return walker.take(transition) && walker.settle() ? this.store(state) : EXIT;
  }

  protected countSteps(): void {
    const { length } = this.walker;
    this.taken += length;
    if (length >= LONG_RUN) this.passed += Math.floor(length / STEPS_PER_COUNTED_STATE);
    this.walker.tally(this.fired);
  }

  private stepsAlong(path: readonly number[]): Move[] {
    return path.slice(1).flatMap((target, index) => this.stepsBetween(path[index] as number, target));
  }

  protected store(parent: number): number {
    const { states, parents } = this.graph;
    const state = this.walker.engine.row.store(states);
    if (state === parents.length) parents.push(parent);
    return state;
  }

  protected leadsBeyond(state: number): boolean {
    for (let index = 0; index < this.count; index++) {
      if ((this.targets[index] as number) > state) return true;
    }
    return false;
  }
}
