import type { Work } from '../search/budget.js';
import type { StateGraph } from '../search/state-graph.js';
import { IntList } from '../storage/int-list.js';
import { ENDLESS, type End, LIVELOCK } from './ends.js';
import { EndSets, NO_ENDS, Reach } from './reach.js';

const STATES_PER_PIECE = 64;

/** For each state in turn, the targets of the edges that each of its choices keeps. */
export class KeptEdges {
  /** The number of choices in all states. */
  count = 0;
  private readonly starts = new IntList();
  /** For each state the number of choices, and for each choice the number of targets and then these. */
  private readonly numbers = new IntList();

  get bytes(): number {
    return this.starts.bytes + this.numbers.bytes;
  }

  add(choices: readonly (readonly number[])[]): void {
    const { numbers } = this;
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

/** The loss nearest to the first state. A state that is not expanded may come to anything, so it hides losses. */
export function* findLoss(graph: StateGraph, kept: KeptEdges, countsCycles: boolean): Work<LostEnd | null> {
  const sets = new EndSets();
  const reach = new Reach(graph, sets, countsCycles);
  yield* reach.compute();
  for (let state = 0; state < graph.expanded; state++) {
    for (const [choice, targets] of kept.at(state).entries()) {
      const ends = targets.reduce((sum, target) => sets.union(sum, reach.from(target)), NO_ENDS);
      const end = sets.lost(reach.from(state), ends);
      if (end !== undefined) return { state, choice, end, path: shortestPath(graph, reach, state, end) };
    }
    if (state % STATES_PER_PIECE === 0) yield;
  }
  return null;
}
