import type { Firing, Transition } from '../engine/transition.js';
import { IntList } from '../storage/int-list.js';
import { Expander } from './expander.js';
import { Findings, type Route, START } from './findings.js';
import { StateGraph } from './state-graph.js';
import { Walker } from './walker.js';
import { UNWATCHED } from './watcher.js';

const FAMILIAR_PLACES = 1024;
const FAMILIAR_VALUES = 24;
/** While there are new states, a deferred step is taken after so many of them, and then ever more rarely. */
const FIRST_RESUMPTION = 1024;

/** The fair search has its first turn after so many transitions of the main one, and more as they grow. */
const FIRST_TURN_AT = 2048;
const GROWTH_BETWEEN_TURNS = 1.5;
/** What it gets on top of its share when the main search is about to give up. */
const LAST_TURN = 4096;

/** A quarter of a few thousand transitions, which falls to a thirty-second. */
function shareOf(transitions: number): number {
  return Math.max(16 * Math.sqrt(transitions), transitions / 32);
}

/**
 * Lets a step be taken ahead of the others only if all that it writes is familiar: one of the first few values
 * of one of the first places. Steps that go on for ever without coming back to a state must leave these behind.
 */
class Familiarity {
  private readonly familiar = new Map<number, number[]>();

  mayLeadAway(firing: Firing): boolean {
    // A monitor's memory is not among the writes, and may grow too.
    const isWatched = firing.transitions.some(({ watchCode }) => watchCode !== UNWATCHED);
    return isWatched || !this.isFamiliar(firing);
  }

  /** The answer for a firing never changes. */
  isFamiliar({ transitions }: Firing): boolean {
    return transitions.every((step) => this.admitsAll(step));
  }

  private admitsAll({ writes }: Transition): boolean {
    for (let at = 0; at < writes.length; at += 2) {
      if (!this.admits(writes[at] as number, writes[at + 1] as number)) return false;
    }
    return true;
  }

  private admits(place: number, value: number): boolean {
    const { familiar } = this;
    if (!familiar.has(place) && familiar.size < FAMILIAR_PLACES) familiar.set(place, []);
    const values = familiar.get(place);
    if (values === undefined) return false;
    if (!values.includes(value) && values.length < FAMILIAR_VALUES) values.push(value);
    return values.includes(value);
  }
}

/** Leaves unfamiliar steps for later, so that a loop that counts stands still while the other threads move. */
class FairExpander extends Expander {
  mayDefer = true;
  hasDeferred = false;
  private readonly familiarity = new Familiarity();

  constructor(walker: Walker, graph: StateGraph) {
    super(walker, graph, new Float64Array(walker.engine.semantics.rules.length));
    walker.alsoSees = (firing) => this.familiarity.mayLeadAway(firing);
  }

  protected override defers(firing: Firing): boolean {
    const defers = this.mayDefer && firing.canGoOn && !this.familiarity.isFamiliar(firing);
    this.hasDeferred ||= defers;
    return defers;
  }
}

/**
 * A second search, which puts no thread off for ever even in an infinite space. It reduces
 * less, so it runs beside the main one, gets a small share of the work, and hands over what it finds.
 */
export class FairSearch {
  readonly graph = new StateGraph();
  private transitions = 0;
  private allowed = 0;
  private nextTurnAt = FIRST_TURN_AT;
  private isDone = false;
  private readonly findings = new Findings();
  private readonly expander: FairExpander;
  /** The states with deferred steps, of which the first `resumed` have had them followed. */
  private readonly deferred = new IntList();
  private resumed = 0;
  private outcomesHandedOver = 0;

  constructor(
    private readonly main: Walker,
    public maxStates: number,
  ) {
    const walker = new Walker(main.engine, main.watcher, this.findings);
    walker.longestRun = main.longestRun;
    this.expander = new FairExpander(walker, this.graph);
  }

  /** Whether it is its turn, when the main search has taken so many transitions. */
  isBehind(transitions: number, isLastTurn: boolean): boolean {
    if (transitions >= this.nextTurnAt) {
      this.allowed = shareOf(transitions);
      this.nextTurnAt = transitions * GROWTH_BETWEEN_TURNS;
    }
    if (this.isDone || this.graph.size > this.maxStates) return false;
    return this.transitions < this.allowed + (isLastTurn ? LAST_TURN : 0);
  }

  advance(): void {
    const { graph, expander } = this;
    if (graph.size === 0) expander.storeFirst();
    else this.expandNext();
    this.transitions += expander.taken;
    this.handOver();
    this.isDone = graph.expanded === graph.size && this.resumed === this.deferred.length;
  }

  /** The way to a state that lies on a cycle, and round it. */
  routeRound(state: number): Route {
    return this.fromStart(this.expander.routeRound(state));
  }

  private expandNext(): void {
    const { graph, expander, deferred, resumed } = this;
    const isDue = graph.expanded === graph.size || graph.expanded > FIRST_RESUMPTION * (resumed + 1) ** 2;
    const resumes = isDue && resumed < deferred.length;
    const state = resumes ? deferred.at(resumed) : graph.expanded;
    expander.mayDefer = !resumes;
    expander.hasDeferred = false;
    expander.expand(state, true);
    graph.setEdges(state, expander.targets, expander.count);
    if (resumes) this.resumed++;
    if (expander.hasDeferred) deferred.push(state);
  }

  private handOver(): void {
    const { outcomes, violation } = this.findings;
    const { findings } = this.main;
    if (violation !== null) {
      const route = this.fromStart(violation.route);
      findings.noteViolation(violation.fault, { origin: START, route: () => route });
    }
    if (outcomes.size === this.outcomesHandedOver) return;
    for (const { outcome, route } of outcomes.values()) {
      findings.noteOutcome(outcome, { origin: START, route: () => this.fromStart(route) });
    }
    this.outcomesHandedOver = outcomes.size;
  }

  private fromStart(route: Route): Route {
    return { ...route, from: START, steps: [...this.expander.stepsTo(route.from), ...route.steps] };
  }
}
