import { computeRule } from '../../core/calculus/base-rules.js';
import { certain } from '../../core/errors.js';
import type { Engine } from '../engine/engine.js';
import type { Firing, Transition } from '../engine/transition.js';
import type { Execution, TraceStep } from '../execution/execution.js';
import { NameMap } from '../execution/name-map.js';
import type { Progress } from '../options.js';
import { statesCut } from '../search/budget.js';
import { Expander } from '../search/expander.js';
import { Findings } from '../search/findings.js';
import { Search } from '../search/search.js';
import { EXIT, StateGraph } from '../search/state-graph.js';
import { Walker } from '../search/walker.js';
import { Watcher } from '../search/watcher.js';
import { errorOutcome, type Outcome, restingOutcome } from '../stepping.js';
import type { Move, StateSpace } from './state-space.js';

/** Remembers each run of steps from one stored state to the next. */
class RunRecorder extends Walker {
  runs: Transition[][] = [];

  override take(transition: Transition): boolean {
    if (this.length === 0) this.runs.push([]);
    this.runs.at(-1)?.push(transition);
    return super.take(transition);
  }
}

function isSameStep(left: Move['step'], right: Move['step']): boolean {
  return left.key === right.key && left.rule === right.rule && left.choice === right.choice;
}

/** A reduced search that also keeps the states between those it stores, so that any execution can be laid over it. */
export class GraphSearch extends Search {
  /** What the search stores. */
  private readonly searched = new StateGraph();
  /** A state after every step. Moves lead from one of these to another. */
  private readonly graph = new StateGraph();
  private readonly expander: Expander;
  private readonly stepper: Walker;
  private readonly movesFrom = new Map<number, Move[]>();
  private readonly ends = new Map<number, Outcome>();
  private readonly paths: Move[][] = [];
  private readonly stepNumbers = new Map<Move, number>();
  private hasBegun = false;
  private expanded = 0;
  /** Before an included execution added any. */
  private stored = 0;

  constructor(
    private readonly engine: Engine,
    private readonly maxStates: number,
    private readonly including: readonly Execution[],
    private readonly isPathOnly: boolean,
    private readonly recorder = new RunRecorder(engine, new Watcher(), new Findings()),
  ) {
    super(recorder, 'graph');
    this.expander = new Expander(recorder, this.searched, this.fired);
    this.stepper = new Walker(engine, recorder.watcher, this.findings);
  }

  override get states(): number {
    return this.searched.size;
  }

  override get bytes(): number {
    return this.searched.bytes + this.graph.bytes + this.engine.bytes;
  }

  /** Gives each kind of error a state of its own, after the stored ones. */
  space(): StateSpace {
    const { engine, graph, paths, stepNumbers } = this;
    const isReduced = [...this.movesFrom].some(
      ([state, { length }]) => length < this.enabledIn(state).length,
    );
    const ends = new Map(this.ends);
    const errors = new Map<string, number>();
    const withTarget = (move: Move): Move => {
      const { failure } = move.step as Transition;
      if (failure === null) return move;
      const to = errors.get(failure.kind) ?? graph.size + errors.size;
      errors.set(failure.kind, to);
      ends.set(to, errorOutcome(failure));
      return Object.assign(move, { to });
    };
    const moves = [...this.movesFrom.values()].flatMap((known) => known.map(withTarget));
    const firstNames = [engine.world.main, ...engine.createdAtStart];
    const stored = this.isPathOnly ? null : this.stored;
    return { size: graph.size + errors.size, moves, ends, paths, stepNumbers, stored, isReduced, firstNames };
  }

  protected override get counts(): Pick<Progress, 'waiting' | 'samples'> {
    return { waiting: this.searched.size - this.expanded, samples: 0 };
  }

  protected override advance(): boolean {
    const execution = this.including[this.paths.length];
    if (this.graph.size > this.maxStates) this.cut = statesCut(this.maxStates);
    else if (!this.hasBegun) return this.begin();
    else if (this.expanded < this.searched.size) this.expand(this.expanded);
    else if (execution !== undefined) this.include(execution);
    else return false;
    return this.cut === null && this.findings.gap === null;
  }

  protected override conclude(): void {}

  protected override stepsTo(): never {
    throw new Error('a graph has no schedules');
  }

  private begin(): boolean {
    if (!this.stepper.begin()) {
      for (const { outcome } of this.findings.outcomes.values()) this.ends.set(0, outcome);
      return false;
    }
    this.storeIn(this.graph, 0);
    if (!this.isPathOnly) {
      this.recorder.runs = [];
      this.expander.storeFirst();
      this.addRuns(0);
    }
    this.hasBegun = true;
    return true;
  }

  /** Gives the number of the engine's current state. */
  private storeIn({ states, parents }: StateGraph, parent: number): number {
    const state = this.engine.row.store(states);
    if (state === parents.length) parents.push(parent);
    return state;
  }

  private firingsIn(state: number): Firing[] {
    const firings: Firing[] = [];
    this.engine.row.load(this.graph.states, state);
    this.engine.findEnabled(firings);
    return firings;
  }

  private enabledIn(state: number): Transition[] {
    return this.firingsIn(state).flatMap(({ transitions }) => transitions);
  }

  private expand(searched: number): void {
    this.recorder.runs = [];
    this.expander.expand(searched, true);
    if (this.findings.gap !== null) return;
    this.engine.row.load(this.searched.states, searched);
    const state = this.storeIn(this.graph, 0);
    if (this.recorder.runs.length === 0) this.noteEnd(state);
    this.addRuns(state);
    if (this.paths.length === 0) this.stored = this.searched.size;
    this.expanded++;
  }

  /** For the engine's current state. */
  private noteEnd(state: number): void {
    this.ends.set(state, restingOutcome(this.engine.semantics.calculus, this.engine.state()));
  }

  private addRuns(start: number): void {
    for (const run of this.recorder.runs) {
      let state = start;
      for (const step of run) state = this.take(state, step).to;
    }
  }

  private include(execution: Execution): void {
    const names = new NameMap();
    const { main } = this.engine.world;
    names.bind([main, ...this.engine.createdAtStart], [execution.state.main, ...execution.createdAtStart]);
    const path: Move[] = [];
    for (const step of execution.steps) this.extend(path, step, names);
    const last = path.at(-1)?.to ?? 0;
    if (this.isPathOnly) this.addBranches(path, last);
    else if (last !== EXIT) {
      // The search goes on from here, to tell what can still come.
      this.engine.row.load(this.graph.states, last);
      this.storeIn(this.searched, 0);
    }
    this.paths.push(path);
  }

  /** Before a safe step nothing is decided, so it has no branches. */
  private addBranches(path: readonly Move[], last: number): void {
    const isForced = ({ from, step }: Move): boolean =>
      this.firingsIn(from).some(
        ({ isSafe, transitions }) => isSafe && transitions.every((other) => isSameStep(other, step)),
      );
    const choices = path.filter((move) => !isForced(move)).map(({ from }) => from);
    for (const state of last === EXIT ? choices : [...choices, last]) {
      const enabled = this.enabledIn(state);
      if (enabled.length === 0) this.noteEnd(state);
      for (const step of enabled) this.take(state, step);
    }
  }

  /** A long evaluation may take more `compute` steps in a search than in an execution, or fewer. */
  private extend(path: Move[], { transition, rule, choice, number }: TraceStep, names: NameMap): void {
    for (;;) {
      const from = path.at(-1)?.to ?? 0;
      const enabled = this.enabledIn(from);
      const same = enabled.find(
        (step) => names.get(step.key) === transition.key && step.rule.name === rule && step.choice === choice,
      );
      if (same === undefined && rule === computeRule.name) return;
      const step = same ?? enabled.find((other) => other.rule.name === computeRule.name);
      const move = this.take(from, certain(step, 'a step of the execution to be enabled'));
      path.push(move);
      if (this.paths.length === 0 && !this.stepNumbers.has(move)) this.stepNumbers.set(move, number);
      if (same === undefined) continue;
      names.bind(same.created, transition.after.created());
      return;
    }
  }

  private take(from: number, step: Transition): Move {
    const known = this.movesFrom.get(from) ?? [];
    const earlier = known.find((move) => isSameStep(move.step, step));
    if (earlier !== undefined) return earlier;
    this.engine.row.load(this.graph.states, from);
    this.stepper.length = 0;
    const move = { from, to: this.stepper.take(step) ? this.storeIn(this.graph, from) : EXIT, step };
    known.push(move);
    this.movesFrom.set(from, known);
    return move;
  }
}
