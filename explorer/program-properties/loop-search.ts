import { certain } from '../../core/errors.js';
import { pollSometimes } from '../../core/polling.js';
import type { Handle } from '../../core/values/handle.js';
import { creditedThread } from '../execution/trace-step.js';
import { Components } from '../search/cycles.js';
import { ExhaustiveSearch } from '../search/exhaustive.js';
import type { Route } from '../search/findings.js';
import { EXIT, StateGraph } from '../search/state-graph.js';
import type { Walker } from '../search/walker.js';
import type { TestWatcher } from './watcher.js';

/** The graph is examined whenever it has grown by this factor, so that a large one shows its loops early. */
const GROWTH = 4;
const FIRST_EXAMINATION = 1024;

interface Move {
  readonly thread: Handle;
  /** The thread's step, and the safe ones that the reduction takes after it. */
  readonly steps: Route['steps'];
  readonly wasBrokenOff: boolean;
  readonly source: number;
  readonly target: number;
}

/** A state of one strongly connected component. */
interface Node {
  readonly enabled: ReadonlySet<Handle>;
  /** Those that stay in the component. */
  readonly moves: readonly Move[];
}

type Nodes = (state: number) => Node;

/** Whether each thread moves in the component, or is disabled in one of its states. A tour of it is then fair. */
function isFair(states: readonly number[], nodeOf: Nodes): boolean {
  let starved = [...nodeOf(certain(states[0])).enabled];
  for (const state of states) {
    const { enabled, moves } = nodeOf(state);
    starved = starved.filter(
      (thread) => enabled.has(thread) && !moves.some((move) => move.thread === thread),
    );
    if (starved.length === 0) return true;
  }
  return false;
}

/** A shortest way from the state that ends with a wanted move. */
function wayTo(start: number, isWanted: (move: Move) => boolean, nodeOf: Nodes): Move[] {
  const arrivals = new Map<number, Move | undefined>([[start, undefined]]);
  for (const state of arrivals.keys()) {
    for (const move of nodeOf(state).moves) {
      if (!arrivals.has(move.target)) arrivals.set(move.target, move);
      if (!isWanted(move)) continue;
      const way: Move[] = [];
      for (let last: Move | undefined = move; last; last = arrivals.get(last.source)) way.push(last);
      return way.reverse();
    }
  }
  throw new Error('the component has no such move');
}

/** A fair way round from a state of a fair component. */
function fairLoop(start: number, nodeOf: Nodes): Move[] {
  const serves = ({ thread, target }: Move, waiter: Handle): boolean =>
    thread === waiter || !nodeOf(target).enabled.has(waiter);
  let loop: Move[] = [];
  const extend = (isWanted: (move: Move) => boolean): void => {
    loop = [...loop, ...wayTo(loop.at(-1)?.target ?? start, isWanted, nodeOf)];
  };
  for (const waiter of nodeOf(start).enabled) {
    if (!loop.some((move) => serves(move, waiter))) extend((move) => serves(move, waiter));
  }
  if (loop.at(-1)?.target !== start) extend(({ target }) => target === start);
  return loop;
}

/**
 * Looks for a loop in which the property stays owing. The reduction keeps some such loop if there is one,
 * but may lose the fair ones. So a reduced search that finds only unfair loops has decided nothing.
 */
export class LoopSearch extends ExhaustiveSearch {
  hasLoop = false;
  fairRoute: Route | null = null;
  private hasFound = false;
  private examined = 0;

  constructor(
    walker: Walker,
    private readonly watcher: TestWatcher,
    subject: string,
    maxStates: number,
  ) {
    super(walker, subject, maxStates);
  }

  protected override advance(): boolean {
    if (this.graph.expanded >= Math.max(FIRST_EXAMINATION, this.examined * GROWTH)) this.examine();
    return !this.hasFound && super.advance();
  }

  protected override conclude(): void {
    if (!this.hasFound && !this.findings.isEnough && !this.watcher.needsRestart) this.examine();
  }

  private examine(): void {
    const start = this.graph.hasBackEdge ? this.earliestFair(this.owingGraph()) : null;
    if (start !== null) {
      const loop = fairLoop(start.state, this.remembering(this.nodesIn(start.component)));
      this.hasFound = true;
      // Safe steps that go round and round make a loop far longer than the one that the full search finds.
      if (!loop.some(({ wasBrokenOff }) => wasBrokenOff)) {
        this.fairRoute = { from: start.state, steps: [], loop: loop.flatMap(({ steps }) => steps) };
      }
    }
    this.examined = this.graph.expanded;
  }

  /** The graph without the edges from states in which nothing is owed. */
  private owingGraph(): StateGraph {
    const { graph } = this;
    const owing = new StateGraph();
    for (let state = 0; state < graph.expanded; state++) {
      pollSometimes();
      this.walker.engine.row.load(graph.states, state);
      const targets = this.watcher.isOwing ? graph.targetsOf(state) : [EXIT];
      owing.setEdges(state, targets, targets.length);
    }
    return owing;
  }

  private earliestFair(owing: StateGraph): { readonly state: number; readonly component: number[] } | null {
    const components = new Components(owing);
    let best: { state: number; component: number[] } | null = null;
    while (components.next()) {
      const { states: component, earliest: state } = components;
      if (component.length === 1 && !owing.targetsOf(state).includes(state)) continue;
      this.hasLoop = true;
      if (state < (best?.state ?? Infinity) && isFair(component, this.nodesIn(component)))
        best = { state, component };
    }
    return best;
  }

  private nodesIn(component: readonly number[]): Nodes {
    const { expander, walker } = this;
    const { engine } = walker;
    const members = new Set(component);
    return (source) => {
      const firings = expander.firings.slice(0, expander.enter(source));
      const state = engine.state();
      const threads = firings.map(({ owner }) =>
        creditedThread(engine.semantics.calculus, state, owner.name),
      );
      const moves = firings.flatMap(({ transitions }, index) =>
        transitions.flatMap((step): Move[] => {
          const target = expander.successor(source, step);
          if (!members.has(target)) return [];
          const thread = certain(threads[index]);
          return [{ thread, steps: walker.route().steps, wasBrokenOff: walker.wasBrokenOff, source, target }];
        }),
      );
      return { enabled: new Set(threads), moves };
    };
  }

  private remembering(nodeOf: Nodes): Nodes {
    const nodes = new Map<number, Node>();
    return (state) => {
      pollSometimes();
      const node = nodes.get(state) ?? nodeOf(state);
      nodes.set(state, node);
      return node;
    };
  }
}
