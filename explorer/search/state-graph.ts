import { IntList } from '../storage/int-list.js';
import { TupleTable } from '../storage/tuple-table.js';

/**
 * The target of an edge by which an execution ends, or goes where the search does not follow. An audit
 * tells such edges apart by the numbers below it.
 */
export const EXIT = -1;

/** The states of a search, numbered from 0 in breadth-first order, and the edges between them. */
export class StateGraph {
  readonly states = new TupleTable();
  /** For each state, the one from which it was first reached. */
  readonly parents = new IntList();
  /** Without an edge to the same or an earlier state there is no cycle. */
  hasBackEdge = false;
  private readonly firstEdges = new IntList();
  /** Twice the target, plus one for the last edge of a state. */
  private readonly edges = new IntList();

  get size(): number {
    return this.parents.length;
  }

  /** The states below this number have their edges. */
  get expanded(): number {
    return this.firstEdges.length;
  }

  get bytes(): number {
    return this.states.bytes + this.parents.bytes + this.firstEdges.bytes + this.edges.bytes;
  }

  /** For the next state to be expanded, or again for an earlier one. `count` is at least 1. */
  setEdges(state: number, targets: readonly number[], count: number): void {
    const { edges, firstEdges } = this;
    if (state === firstEdges.length) firstEdges.push(edges.length);
    else firstEdges.set(state, edges.length);
    for (let index = 0; index < count; index++) {
      const target = targets[index] as number;
      if (target > EXIT && target <= state) this.hasBackEdge = true;
      edges.push(target * 2 + (index === count - 1 ? 1 : 0));
    }
  }

  firstEdge(state: number): number {
    return this.firstEdges.at(state);
  }

  /** The next edge of the same state, or -1. */
  nextEdge(edge: number): number {
    return (this.edges.at(edge) & 1) === 0 ? edge + 1 : -1;
  }

  /** A state that has not been expanded counts as an exit. */
  target(edge: number): number {
    const target = this.givenTarget(edge);
    return target > EXIT && target < this.expanded ? target : EXIT;
  }

  /** The target as `setEdges` got it. */
  givenTarget(edge: number): number {
    return this.edges.at(edge) >> 1;
  }

  /** As `setEdges` got them. */
  targetsOf(state: number): number[] {
    const targets: number[] = [];
    for (let edge = this.firstEdge(state); edge >= 0; edge = this.nextEdge(edge))
      targets.push(this.givenTarget(edge));
    return targets;
  }

  /** The states from the first to this one. */
  pathTo(state: number): number[] {
    const path = [state];
    for (let at = state; at !== 0; at = this.parents.at(at)) path.push(this.parents.at(at));
    return path.reverse();
  }
}
