import { certain } from '../../core/errors.js';
import type { Firing, Transition } from '../engine/transition.js';
import type { Schedule } from '../schedule.js';
import { finish, type Work } from '../search/budget.js';
import { shortestCycle } from '../search/cycles.js';
import { ExhaustiveSearch } from '../search/exhaustive.js';
import { EXIT } from '../search/state-graph.js';
import type { Walker } from '../search/walker.js';
import { type Choice, Choices } from './choices.js';
import { ENDLESS, type EndFindings, LIVELOCK, UNKNOWN } from './ends.js';
import { KeptEdges } from './kept-edges.js';
import { findLoss, type LostEnd } from './losses.js';

/** The graph is examined whenever it has grown by this factor, so that an infinite one shows its losses too. */
const GROWTH = 4;
const FIRST_EXAMINATION = 16_384;
/** A search that has run out of time or memory still examines a graph of this size, which takes a moment. */
const QUICK_EXAMINATION = 100_000;

/** A loss, in steps. */
export interface Evidence {
  readonly end: LostEnd['end'];
  readonly choice: Choice;
  /** From the state of the choice to the end, and once round its cycle if it is one. */
  readonly onwards: readonly Transition[];
  readonly way: Schedule;
  readonly lost: Schedule;
}

/** Follows every step, and notes in each state which of them the reduction could confine a search to. */
export class AuditSearch extends ExhaustiveSearch {
  private readonly kept = new KeptEdges();
  private readonly choices: Choices;
  private examination: Work<LostEnd | null> | null = null;
  /** The states and the claims that the last examination covered. */
  private examined = 0;
  private claims = 0;
  private loss: LostEnd | null = null;

  /** `walker` does not reduce, and notes what it finds in `ends`. */
  constructor(
    walker: Walker,
    private readonly ends: EndFindings,
    subject: string,
    maxStates: number,
  ) {
    super(walker, subject, maxStates);
    this.choices = new Choices(walker);
  }

  override get bytes(): number {
    return super.bytes + this.kept.bytes;
  }

  get checked(): { readonly states: number; readonly claims: number } {
    return { states: this.examined, claims: this.claims };
  }

  /** Once the search has run. It leaves the engine in the state of the choice. */
  evidence(): Evidence | null {
    if (this.loss === null) return null;
    const { state, end, path } = this.loss;
    const steps = this.stepsOnwards(state, path);
    const last = path.at(-1) ?? state;
    const isCycle = end === LIVELOCK || end === ENDLESS;
    const loop = isCycle ? this.stepsOnwards(last, shortestCycle(this.graph, last).slice(1)) : undefined;
    const way = this.scheduleOf({ from: state, steps: [] });
    const lost = this.scheduleOf({ from: state, steps, loop }, end === LIVELOCK);
    const choice = certain(this.choices.among(this.firingsOf(state))[this.loss.choice]);
    return { end, choice, onwards: [...steps, ...(loop ?? [])], way, lost };
  }

  protected override advance(): boolean {
    if (this.examination !== null) return this.examine(this.examination);
    const { expanded } = this.graph;
    if (expanded < Math.max(FIRST_EXAMINATION, this.examined * GROWTH) && super.advance()) return true;
    if (expanded === this.examined) return false;
    this.examination = this.findLoss();
    return true;
  }

  protected override conclude(): void {
    const { expanded } = this.graph;
    super.conclude();
    if (this.examined < expanded && expanded <= QUICK_EXAMINATION) this.note(finish(this.findLoss()));
  }

  /** A random walk would find ends that are not in the graph. */
  protected override get takesWalks(): boolean {
    return false;
  }

  /** The edges are the transitions in their order, and then the ends that are not reached by a step. */
  protected override expand(state: number): void {
    const { walker, ends } = this;
    const firings = this.firingsOf(state);
    const choices = this.choices.among(firings);
    const isMidway = this.choices.isMidway();
    ends.takeEnd();
    walker.judgeState();
    const own = [ends.takeEnd()];
    if (firings.length === 0) walker.rest();
    for (const { limit } of firings) {
      if (limit !== null) ends.noteLimit(limit);
    }
    own.push(ends.takeEnd());
    const steps = firings.flatMap(({ transitions }) => transitions);
    const targets = steps.map((step) => this.targetOf(state, step));
    const others = own.filter((end) => end !== EXIT);
    const keptBy = ({ steps: chosen, isPassing }: Choice): number[] => [
      ...chosen.map((step) => targets[steps.indexOf(step)] as number),
      ...(isPassing ? others.filter((end) => end === UNKNOWN) : others),
    ];
    this.kept.add(choices.map(keptBy), isMidway);
    targets.push(...others);
    if (targets.length === 0) targets.push(EXIT);
    this.graph.setEdges(state, targets, targets.length);
    this.transitions += steps.length;
  }

  private firingsOf(state: number): Firing[] {
    const { expander } = this;
    return expander.firings.slice(0, expander.enter(state));
  }

  private targetOf(state: number, step: Transition): number {
    const target = this.expander.successor(state, step);
    this.walker.tally(this.fired);
    return target === EXIT ? this.ends.takeEnd() : target;
  }

  private findLoss(): Work<LostEnd | null> {
    return findLoss(this.graph, this.kept, this.walker.watcher.needsCycles);
  }

  private examine(examination: Work<LostEnd | null>): boolean {
    const piece = examination.next();
    if (!piece.done) return true;
    this.examination = null;
    this.note(piece.value);
    if (this.loss !== null && this.examined < this.graph.size) {
      this.cut = { reason: 'interrupted', message: 'the search stopped at a false claim' };
    }
    return this.loss === null;
  }

  private note(loss: LostEnd | null): void {
    this.loss = loss;
    this.examined = this.graph.expanded;
    this.claims = this.kept.count;
  }

  private stepsOnwards(start: number, targets: readonly number[]): Transition[] {
    return targets.flatMap((target, index) => {
      const source = targets[index - 1] ?? start;
      const place = this.graph.targetsOf(source).indexOf(target);
      return this.firingsOf(source).flatMap(({ transitions }) => transitions)[place] ?? [];
    });
  }
}
