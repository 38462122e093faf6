import type { Work } from '../search/budget.js';
import type { StateGraph } from '../search/state-graph.js';
import { type FalseChoice, findCyclicLoss } from './cyclic-losses.js';
import type { End } from './ends.js';
import type { KeptEdges } from './kept-edges.js';
import { EndSets, type Ends, NO_ENDS, Reach } from './reach.js';

const STATES_PER_PIECE = 64;

export interface LostEnd extends FalseChoice {
  /** The targets of the edges from the state to the end, or to a state on its cycle. */
  readonly path: readonly number[];
}

/** Holds the choices against what their states can reach. Through a midway state only what its choices keep counts. */
class Losses {
  /** For each midway state, the ends that remain whichever choices are made until nothing is midway. */
  private readonly assured = new Map<number, Ends>();

  constructor(
    private readonly kept: KeptEdges,
    private readonly reach: Reach,
  ) {}

  /** To the first state. */
  *nearest(): Work<FalseChoice | null> {
    yield* this.assure();
    for (let state = 0; state < this.reach.graph.expanded; state++) {
      const loss = this.at(state);
      if (loss !== null) return loss;
      if (state % STATES_PER_PIECE === 0) yield;
    }
    return null;
  }

  /** Starts from all that each state reaches and takes away, so that a cycle of safe steps loses nothing. */
  private *assure(): Work<void> {
    const { assured, reach } = this;
    const { midway } = this.kept;
    for (let at = midway.length - 1; at >= 0; at--) assured.set(midway.at(at), reach.from(midway.at(at)));
    for (let hasChanged = true; hasChanged; ) {
      hasChanged = false;
      let count = 0;
      for (const [state, before] of assured) {
        const left = this.optionsAt(state).map((targets) => this.keptBy(targets));
        const after = left.reduce((ends, others) => reach.sets.common(ends, others), before);
        assured.set(state, after);
        hasChanged ||= after !== before;
        if (++count % STATES_PER_PIECE === 0) yield;
      }
    }
  }

  private at(state: number): FalseChoice | null {
    const { assured, reach } = this;
    if (assured.has(state)) return null;
    for (const [choice, targets] of this.optionsAt(state).entries()) {
      const end = reach.sets.lost(reach.from(state), this.keptBy(targets));
      const loss = end === undefined ? null : this.locate(state, end);
      if (loss === null) continue;
      // If a step that is left out here would keep the end, the later choices are not at fault.
      const by = reach.graph
        .targetsOf(state)
        .find((target) => reach.sets.has(this.keptBy([target]), loss.end));
      return loss.state === state || by === undefined ? loss : { state, choice, end: loss.end, by };
    }
    return null;
  }

  /** The choice that loses the end: in this state, or in a midway one after it. */
  private locate(start: number, end: End): FalseChoice | null {
    const { reach } = this;
    const lacks = (ends: Ends): boolean => reach.sets.lost(reach.sets.of(end), ends) !== undefined;
    const suspects = new Set([start]);
    for (const state of suspects) {
      for (const [choice, targets] of this.optionsAt(state).entries()) {
        if (!lacks(this.keptBy(targets))) continue;
        const leads = targets.filter((target) => reach.sets.has(reach.from(target), end));
        for (const lead of leads) suspects.add(lead);
        const isChoice = this.kept.at(state).length > 0;
        if (isChoice && leads.length === 0) return { state, choice, end };
      }
    }
    return null;
  }

  /** The targets of each choice, or of all edges where the reduction has none. */
  private optionsAt(state: number): number[][] {
    const choices = this.kept.at(state);
    return choices.length > 0 ? choices : [this.reach.graph.targetsOf(state)];
  }

  private keptBy(targets: readonly number[]): Ends {
    const { assured, reach } = this;
    return targets.reduce(
      (sum, target) => reach.sets.union(sum, assured.get(target) ?? reach.from(target)),
      NO_ENDS,
    );
  }
}

/** A state that is not expanded may come to anything, so a part of a graph shows only losses that are certain. */
export function* findLoss(graph: StateGraph, kept: KeptEdges, countsCycles: boolean): Work<LostEnd | null> {
  if (kept.count === 0) return null;
  const reach = new Reach(graph, new EndSets(), countsCycles);
  yield* reach.compute();
  const loss = (yield* new Losses(kept, reach).nearest()) ?? (yield* findCyclicLoss(reach, kept));
  if (loss === null) return null;
  const { state, end, by } = loss;
  return {
    ...loss,
    path: by === undefined ? reach.shortestPath(state, end) : [by, ...reach.shortestPath(by, end)],
  };
}
