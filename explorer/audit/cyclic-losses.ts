// A step that goes round a cycle seems to lose nothing, since the state that it left can be reached again.
// But the reduction would take it again. So a graph with cycles is also checked with its choices made.
import { certain } from '../../core/errors.js';
import { pollSometimes } from '../../core/polling.js';
import type { Work } from '../search/budget.js';
import { Components } from '../search/cycles.js';
import { StateGraph } from '../search/state-graph.js';
import type { End } from './ends.js';
import type { KeptEdges } from './kept-edges.js';
import { Reach } from './reach.js';

/** A choice of steps after which an end can no longer be reached. */
export interface FalseChoice {
  readonly state: number;
  /** Its place among the state's choices. */
  readonly choice: number;
  readonly end: End;
  /** The target of an edge that is left out and leads to the end, where the shortest way would not do. */
  readonly by?: number;
}

const EVERY_STEP = -1;

/** The graph that is left if each state on a cycle makes a choice that stays on one. */
class ReducedGraph {
  readonly graph = new StateGraph();
  private readonly chosen: Int32Array;

  /** `side` is 0 for the first such choice of each state, and -1 for the last. */
  constructor(
    private readonly full: Reach,
    private readonly kept: KeptEdges,
    side: 0 | -1,
  ) {
    this.chosen = new Int32Array(full.graph.expanded);
    for (let state = 0; state < this.chosen.length; state++) {
      pollSometimes();
      this.choose(state, this.choicesOnCycle(state).at(side) ?? EVERY_STEP);
    }
    this.putNothingOff();
  }

  /**
   * Of the states that have lost the end, one nearest to it whose choice leads further away. True claims
   * would not: a step that is not on the way to the end commutes with those that are.
   */
  blame(end: End, reduced: Reach, midway: ReadonlySet<number>): FalseChoice {
    const distances = this.full.distancesTo(end);
    const distanceOf = (target: number): number => distances.get(target) ?? Infinity;
    const losers = [...distances.keys()].filter(
      (state) => state >= 0 && this.chosen[state] !== EVERY_STEP && reduced.loses(state, end),
    );
    const leadsAway = (state: number): boolean =>
      this.graph.targetsOf(state).some((target) => distanceOf(target) > distanceOf(state));
    const suspects = losers.filter(leadsAway);
    const state = certain(suspects.find((suspect) => !midway.has(suspect)) ?? suspects[0] ?? losers[0]);
    return { state, choice: this.chosen[state] as number, end };
  }

  private choicesOnCycle(state: number): number[] {
    const { full } = this;
    if (!full.isOnCycle(state)) return [];
    const stays = (target: number): boolean =>
      full.isOnCycle(target) && full.from(target) === full.from(state);
    return this.kept.at(state).flatMap((targets, choice) => (targets.some(stays) ? [choice] : []));
  }

  private choose(state: number, choice: number): void {
    const targets =
      choice === EVERY_STEP ? this.full.graph.targetsOf(state) : certain(this.kept.at(state)[choice]);
    this.chosen[state] = choice;
    this.graph.setEdges(state, targets, targets.length);
  }

  /** The least that a search has to do: where its choices trap it, one state gets all its successors. */
  private putNothingOff(): void {
    const components = new Components(this.graph);
    const trapped: number[] = [];
    while (components.next()) {
      const states = new Set(components.states);
      const isLeft = (state: number): boolean =>
        this.chosen[state] === EVERY_STEP ||
        this.graph.targetsOf(state).some((target) => target >= 0 && !states.has(target));
      if (![...states].some(isLeft)) trapped.push(components.earliest);
    }
    for (const state of trapped) this.choose(state, EVERY_STEP);
  }
}

export function* findCyclicLoss(full: Reach, kept: KeptEdges): Work<FalseChoice | null> {
  if (!full.hasCycle) return null;
  const midway = new Set(Array.from({ length: kept.midway.length }, (_, at) => kept.midway.at(at)));
  for (const side of [0, -1] as const) {
    const reduction = new ReducedGraph(full, kept, side);
    const reduced = new Reach(reduction.graph, full.sets, full.countsCycles);
    yield* reduced.compute();
    for (let state = 0; state < full.graph.expanded; state++) {
      const end = full.sets.lost(full.from(state), reduced.from(state));
      if (end !== undefined && !midway.has(state)) return reduction.blame(end, reduced, midway);
    }
  }
  return null;
}
