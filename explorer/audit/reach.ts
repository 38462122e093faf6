import { pollSometimes } from '../../core/polling.js';
import type { Work } from '../search/budget.js';
import { Components } from '../search/cycles.js';
import { EXIT, type StateGraph } from '../search/state-graph.js';
import { ABSENT, PairMap } from '../storage/pair-map.js';
import { ENDLESS, type End, LIVELOCK, UNKNOWN } from './ends.js';

/** A set of ends, by its number in `EndSets`. */
export type Ends = number;

export const NO_ENDS: Ends = 0;
const COMPONENTS_PER_PIECE = 64;

/** Numbers sets of ends. Most states share theirs with many others. */
export class EndSets {
  private readonly sets: (readonly End[])[] = [[]];
  private readonly numbers = new Map<string, Ends>();
  private readonly singles: Ends[] = [];
  private readonly unions = new PairMap();

  of(end: End): Ends {
    if (end === EXIT) return NO_ENDS;
    this.singles[-end] ??= this.numberOf([end]);
    return this.singles[-end] as Ends;
  }

  union(left: Ends, right: Ends): Ends {
    if (left === right || right === NO_ENDS) return left;
    if (left === NO_ENDS) return right;
    const known = this.unions.get(left, right);
    if (known !== ABSENT) return known;
    const ends = new Set([...this.members(left), ...this.members(right)]);
    const union = this.numberOf([...ends].sort((first, second) => first - second));
    this.unions.add(left, right, union);
    return union;
  }

  /** What is certain whichever of the two is taken. `UNKNOWN` may be anything. */
  common(left: Ends, right: Ends): Ends {
    if (left === right || this.has(right, UNKNOWN)) return left;
    if (this.has(left, UNKNOWN)) return right;
    return this.numberOf(this.members(left).filter((end) => this.members(right).includes(end)));
  }

  has(ends: Ends, end: End): boolean {
    return this.union(ends, this.of(end)) === ends;
  }

  /** An end of `all` that is certainly not among `kept`. Outcomes come first, being the easiest to show. */
  lost(all: Ends, kept: Ends): End | undefined {
    if (all === kept || this.has(kept, UNKNOWN)) return undefined;
    return this.members(all).find((end) => end !== UNKNOWN && !this.members(kept).includes(end));
  }

  private members(ends: Ends): readonly End[] {
    return this.sets[ends] as readonly End[];
  }

  private numberOf(sorted: readonly End[]): Ends {
    const key = sorted.join();
    const number = this.numbers.get(key) ?? this.sets.push(sorted) - 1;
    this.numbers.set(key, number);
    return number;
  }
}

/** The ends that each state of a graph can come to. */
export class Reach {
  /** For a state on a cycle, `LIVELOCK` if there is no way out and `ENDLESS` otherwise; else 0. */
  private readonly cycles: Int8Array;
  hasCycle = false;
  private readonly ends: Int32Array;

  constructor(
    readonly graph: StateGraph,
    readonly sets: EndSets,
    readonly countsCycles: boolean,
  ) {
    this.ends = new Int32Array(graph.expanded);
    this.cycles = new Int8Array(graph.expanded);
  }

  *compute(): Work<void> {
    const components = new Components(this.graph);
    for (let count = 1; components.next(); count++) {
      this.settle(components);
      if (count % COMPONENTS_PER_PIECE === 0) yield;
    }
  }

  /** `target` is that of an edge: a state or an end. */
  from(target: number): Ends {
    if (target < 0) return this.sets.of(target);
    return this.ends[target] ?? this.sets.of(UNKNOWN);
  }

  loses(target: number, end: End): boolean {
    return !this.sets.has(this.from(target), end) && !this.sets.has(this.from(target), UNKNOWN);
  }

  isOnCycle(target: number): boolean {
    return (this.cycles[target] ?? 0) !== 0;
  }

  /** The targets of the edges from the state to the end, or to a state on its cycle. */
  shortestPath(start: number, end: End): number[] {
    const cameFrom = new Map([[start, start]]);
    for (const state of cameFrom.keys()) {
      pollSometimes();
      if (this.isAt(state, end)) {
        const path: number[] = [];
        for (let at = state; at !== start; at = cameFrom.get(at) as number) path.push(at);
        return path.reverse();
      }
      for (const target of this.graph.targetsOf(state)) {
        if (!cameFrom.has(target) && this.sets.has(this.from(target), end)) cameFrom.set(target, state);
      }
    }
    throw new Error('an end of the state graph was not found again');
  }

  /** For each state that can come to the end, nearest first. */
  distancesTo(end: End): Map<number, number> {
    const sources = new Map<number, number[]>();
    const distances = new Map([[end, 0]]);
    for (let state = 0; state < this.graph.expanded; state++) {
      pollSometimes();
      if (this.isAt(state, end)) distances.set(state, 0);
      for (const target of this.graph.targetsOf(state)) {
        if (!sources.has(target)) sources.set(target, []);
        sources.get(target)?.push(state);
      }
    }
    for (const [target, distance] of distances) {
      for (const source of sources.get(target) ?? []) {
        if (!distances.has(source)) distances.set(source, distance + 1);
      }
    }
    return distances;
  }

  private isAt(target: number, end: End): boolean {
    return target === end || this.cycles[target] === end || (end === ENDLESS && this.isOnCycle(target));
  }

  private settle(component: Components): void {
    const { graph, sets } = this;
    const { members, start } = component;
    let ends = NO_ENDS;
    let isCycle = members.length - start > 1;
    for (let at = start; at < members.length; at++) {
      const state = members.at(at);
      for (let edge = graph.firstEdge(state); edge >= 0; edge = graph.nextEdge(edge)) {
        const target = graph.givenTarget(edge);
        isCycle ||= target === state;
        ends = sets.union(ends, this.from(target));
      }
    }
    this.hasCycle ||= isCycle;
    const cycle = component.isClosed ? LIVELOCK : ENDLESS;
    if (isCycle && this.countsCycles) ends = sets.union(ends, sets.union(sets.of(cycle), sets.of(ENDLESS)));
    for (let at = start; at < members.length; at++) {
      this.ends[members.at(at)] = ends;
      if (isCycle) this.cycles[members.at(at)] = cycle;
    }
  }
}
