import { pollSometimes } from '../../core/polling.js';
import { IntList } from '../storage/int-list.js';
import { EXIT, type StateGraph } from './state-graph.js';

const UNVISITED = 0;
const DONE = -1;

/** The earliest state of each sort, if there is one. */
export interface Cycles {
  readonly onCycle: number | null;
  /** It lies in a strongly connected component that has no way out. */
  readonly trapped: number | null;
}

/** Tarjan's algorithm, with its own stack. A component comes after all those that it leads to. */
export class Components {
  /** The states of the last component are those from `start` on. */
  readonly members = new IntList();
  start = 0;
  /** The earliest state so far with an edge that stays in its component. */
  onCycle: number | null = null;
  private readonly low: Int32Array;
  private readonly canLeave: Uint8Array;
  /** Triples of a state, its visiting number and its next edge. */
  private readonly frames = new IntList();
  private visits = 0;
  private nextRoot = 0;

  constructor(private readonly graph: StateGraph) {
    this.low = new Int32Array(graph.expanded);
    this.canLeave = new Uint8Array(graph.expanded);
  }

  get states(): number[] {
    return Array.from({ length: this.members.length - this.start }, (_, at) =>
      this.members.at(this.start + at),
    );
  }

  /** Whether no edge leaves the last component. */
  get isClosed(): boolean {
    for (let at = this.start; at < this.members.length; at++) {
      if (this.canLeave[this.members.at(at)] === 1) return false;
    }
    return true;
  }

  get earliest(): number {
    let earliest = Infinity;
    for (let at = this.start; at < this.members.length; at++)
      earliest = Math.min(earliest, this.members.at(at));
    return earliest;
  }

  /** Counts the state as having a way out. */
  open(state: number): void {
    this.canLeave[state] = 1;
  }

  /** Finds one more component, or gives false. */
  next(): boolean {
    const { frames, low } = this;
    this.members.length = this.start;
    if (frames.length === 0) {
      while (low[this.nextRoot] === DONE) this.nextRoot++;
      if (this.nextRoot >= low.length) return false;
      this.enter(this.nextRoot);
    }
    for (;;) {
      const edge = frames.at(frames.length - 1);
      if (edge >= 0) this.follow(frames.at(frames.length - 3), edge);
      else if (this.leave()) return true;
    }
  }

  private enter(state: number): void {
    pollSometimes();
    this.low[state] = ++this.visits;
    this.members.push(state);
    this.frames.push(state);
    this.frames.push(this.visits);
    this.frames.push(this.graph.firstEdge(state));
  }

  /** An edge to a new state is followed twice: to enter it, and once it has been left. */
  private follow(state: number, edge: number): void {
    const { low, graph, frames } = this;
    const target = graph.target(edge);
    const reached = target === EXIT ? DONE : (low[target] as number);
    if (reached === UNVISITED) {
      this.enter(target);
      return;
    }
    frames.set(frames.length - 1, graph.nextEdge(edge));
    if (reached === DONE) {
      this.canLeave[state] = 1;
      return;
    }
    low[state] = Math.min(low[state] as number, reached);
    this.onCycle = Math.min(this.onCycle ?? state, state);
  }

  /** Gives true if that completes a component. */
  private leave(): boolean {
    const { frames, low, members } = this;
    frames.pop();
    const visit = frames.pop();
    const root = frames.pop();
    if (low[root] !== visit) return false;
    this.start = members.length;
    do low[members.at(--this.start)] = DONE;
    while (members.at(this.start) !== root);
    return true;
  }
}

/** `doubtful` states may have a way out that the search has put off. */
export function findCycles(graph: StateGraph, doubtful = new IntList()): Cycles {
  if (!graph.hasBackEdge) return { onCycle: null, trapped: null };
  const components = new Components(graph);
  for (let index = 0; index < doubtful.length; index++) components.open(doubtful.at(index));
  let trapped: number | null = null;
  while (components.next()) {
    if (components.isClosed) trapped = Math.min(trapped ?? Infinity, components.earliest);
  }
  return { onCycle: components.onCycle, trapped };
}

/** The states of a shortest way from `start` back to it, with `start` at both ends. */
export function shortestCycle(graph: StateGraph, start: number): number[] {
  const cameFrom = new Int32Array(graph.expanded).fill(EXIT);
  const queue = new IntList();
  queue.push(start);
  for (let index = 0; cameFrom[start] === EXIT; index++) {
    if (index === queue.length) throw new Error('the state lies on no cycle');
    pollSometimes();
    const state = queue.at(index);
    for (let edge = graph.firstEdge(state); edge >= 0; edge = graph.nextEdge(edge)) {
      const target = graph.target(edge);
      if (target === EXIT || cameFrom[target] !== EXIT) continue;
      cameFrom[target] = state;
      queue.push(target);
    }
  }
  const cycle = [start];
  for (let at = cameFrom[start] as number; at !== start; at = cameFrom[at] as number) cycle.push(at);
  return [...cycle, start].reverse();
}
