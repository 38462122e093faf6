import type { Work } from '../search/budget.js';
import type { StateGraph } from '../search/state-graph.js';
import { IntList } from '../storage/int-list.js';
import { ENDLESS, type End, LIVELOCK } from './ends.js';
import { EndSets, type Ends, NO_ENDS, Reach } from './reach.js';

const STATES_PER_PIECE = 64;

/** For each state in turn, the targets of the edges that each of its choices keeps. */
export class KeptEdges {
  /** The number of choices in all states. */
  count = 0;
  /** The states in which something is midway, in order. */
  readonly midway = new IntList();
  private readonly starts = new IntList();
  /** For each state the number of choices, and for each choice the number of targets and then these. */
  private readonly numbers = new IntList();

  get bytes(): number {
    return this.starts.bytes + this.numbers.bytes + this.midway.bytes;
  }

  add(choices: readonly (readonly number[])[], isMidway: boolean): void {
    const { numbers } = this;
    if (isMidway) this.midway.push(this.starts.length);
    this.count += choices.length;
    this.starts.push(numbers.length);
    numbers.push(choices.length);
    for (const targets of choices) {
      numbers.push(targets.length);
      for (const target of targets) numbers.push(target);
    }
  }

  at(state: number): number[][] {
    const { numbers } = this;
    const choices: number[][] = [];
    let at = this.starts.at(state);
    for (let left = numbers.at(at++); left > 0; left--) {
      const targets: number[] = [];
      for (let size = numbers.at(at++); size > 0; size--) targets.push(numbers.at(at++));
      choices.push(targets);
    }
    return choices;
  }
}

/** A choice of steps after which an end can no longer be reached. */
export interface LostEnd {
  readonly state: number;
  /** Its place among the state's choices. */
  readonly choice: number;
  readonly end: End;
  /** The targets of the edges from the state to the end, or to a state on its cycle. */
  readonly path: readonly number[];
}

function shortestPath(graph: StateGraph, reach: Reach, start: number, end: End): number[] {
  const isGoal = (target: number): boolean =>
    target === end || reach.cycles[target] === end || (end === ENDLESS && reach.cycles[target] === LIVELOCK);
  const cameFrom = new Map([[start, start]]);
  for (const state of cameFrom.keys()) {
    if (isGoal(state)) {
      const path: number[] = [];
      for (let at = state; at !== start; at = cameFrom.get(at) as number) path.push(at);
      return path.reverse();
    }
    for (let edge = graph.firstEdge(state); edge >= 0; edge = graph.nextEdge(edge)) {
      const target = graph.givenTarget(edge);
      if (!cameFrom.has(target) && reach.sets.has(reach.from(target), end)) cameFrom.set(target, state);
    }
  }
  throw new Error('an end of the state graph was not found again');
}

/** Holds the choices against what their states can reach. Through a midway state only what its choices keep counts. */
class Losses {
  /** For each midway state, the ends that remain whichever choices are made until nothing is midway. */
  private readonly assured = new Map<number, Ends>();

  constructor(
    private readonly graph: StateGraph,
    private readonly kept: KeptEdges,
    private readonly reach: Reach,
  ) {}

  /** Starts from all that each state reaches and takes away, so that a cycle of safe steps loses nothing. */
  *assure(): Work<void> {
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

  at(state: number): LostEnd | null {
    const { assured, reach } = this;
    if (assured.has(state)) return null;
    for (const targets of this.optionsAt(state)) {
      const end = reach.sets.lost(reach.from(state), this.keptBy(targets));
      const loss = end === undefined ? null : this.locate(state, end);
      if (loss !== null) return loss;
    }
    return null;
  }

  /** The choice that loses the end: in this state, or in a midway one after it. */
  private locate(start: number, end: End): LostEnd | null {
    const { graph, reach } = this;
    const lacks = (ends: Ends): boolean => reach.sets.lost(reach.sets.of(end), ends) !== undefined;
    const suspects = new Set([start]);
    for (const state of suspects) {
      for (const [choice, targets] of this.optionsAt(state).entries()) {
        if (!lacks(this.keptBy(targets))) continue;
        const leads = targets.filter((target) => reach.sets.has(reach.from(target), end));
        for (const lead of leads) suspects.add(lead);
        const isChoice = this.kept.at(state).length > 0;
        if (isChoice && leads.length === 0)
          return { state, choice, end, path: shortestPath(graph, reach, state, end) };
      }
    }
    return null;
  }

  /** The targets of each choice, or of all edges where the reduction has none. */
  private optionsAt(state: number): number[][] {
    const { graph } = this;
    const choices = this.kept.at(state);
    if (choices.length > 0) return choices;
    const all: number[] = [];
    for (let edge = graph.firstEdge(state); edge >= 0; edge = graph.nextEdge(edge))
      all.push(graph.givenTarget(edge));
    return [all];
  }

  private keptBy(targets: readonly number[]): Ends {
    const { assured, reach } = this;
    return targets.reduce(
      (sum, target) => reach.sets.union(sum, assured.get(target) ?? reach.from(target)),
      NO_ENDS,
    );
  }
}

/** The loss nearest to the first state. A state that is not expanded may come to anything, so it hides losses. */
export function* findLoss(graph: StateGraph, kept: KeptEdges, countsCycles: boolean): Work<LostEnd | null> {
  const reach = new Reach(graph, new EndSets(), countsCycles);
  yield* reach.compute();
  const losses = new Losses(graph, kept, reach);
  yield* losses.assure();
  for (let state = 0; state < graph.expanded; state++) {
    const loss = losses.at(state);
    if (loss !== null) return loss;
    if (state % STATES_PER_PIECE === 0) yield;
  }
  return null;
}
