import { Draft, type World } from '../../core/calculus/draft.js';
import { asName, compareHandles, type Name } from '../../core/calculus/name.js';
import type { Rule } from '../../core/calculus/rule.js';
import type { Event } from '../../core/calculus/state.js';
import type { Show, Story } from '../../core/calculus/story.js';
import { controls, type Table } from '../../core/calculus/table.js';
import type { Model } from '../../core/model.js';
import type { Handle } from '../../core/values/handle.js';
import type { Value } from '../../core/values/value.js';
import { defaultLimits } from '../options.js';
import type { Schedule } from '../schedule.js';
import {
  applyRule,
  errorOutcome,
  isTried,
  livelock,
  type Outcome,
  restingOutcome,
  startState,
  triedRules,
  worldOf,
} from '../stepping.js';
import { Changes, type Fact, factsOf } from './changes.js';
import { ranksOf, takeScheduled } from './follow.js';
import { History } from './history.js';
import { Naming } from './naming.js';
import { RecordingEvaluator } from './recording-evaluator.js';
import { shortenLoop } from './shorten.js';
import { showing } from './show.js';
import { type ThreadView, threadsOf } from './threads.js';
import { type Presenter, type RaisedError, TraceStep } from './trace-step.js';

export type { Term } from '../../core/machine/readback.js';
export type { Change, Fact } from './changes.js';
export type { ThreadView } from './threads.js';
export type { PlainStep, RaisedError, TraceStep } from './trace-step.js';

/** How far into the text of a value a change is looked for. */
const LONGEST_COMPARED = 4000;

export interface ExecutionOptions {
  /** The most base steps that a thread may take between two operations. */
  readonly maxSteps?: number;
  /** The ranks of the names that the first state takes; see `stepsOf`. */
  readonly ranks?: readonly number[];
}

/** `steps[start]` and those after it can be repeated for ever. */
export type Loop = NonNullable<Schedule['loop']>;

/**
 * One run of a program under the unreduced rules. Nothing is collected and no name is used twice.
 *
 *     const execution = Execution.start(model);
 *     while (execution.outcome() === null) execution.take(execution.enabled()[0]);
 */
export class Execution {
  /** Prints values, with handles by the program's names for them. */
  readonly show: Show;
  readonly maxSteps: number;
  /** The names that the first state took, without `main`. */
  readonly createdAtStart: readonly Name[];
  readonly eventsAtStart: readonly Event[];
  private readonly history = new History();
  private readonly evaluator: RecordingEvaluator;
  private readonly world: World;
  private readonly naming: Naming;
  private readonly presenter: Presenter;
  private readonly taken: TraceStep[] = [];
  private current: Draft;
  private enabledNow: readonly TraceStep[] | null = null;
  private changesNow: Changes | null = null;
  private closedLoop: Loop | null = null;

  private constructor(
    readonly model: Model,
    { maxSteps = defaultLimits.maxSteps, ranks = [] }: ExecutionOptions,
  ) {
    const { calculus } = model.semantics;
    this.maxSteps = maxSteps;
    this.evaluator = new RecordingEvaluator(maxSteps);
    this.world = { ...worldOf(model, maxSteps), evaluator: this.evaluator };
    this.naming = new Naming(this.world.main, this.evaluator);
    this.show = showing((handle) => this.naming.nameOf(handle));
    this.presenter = { calculus, show: this.show, changes: () => this.changes() };
    const first = this.ranking([0, ...ranks], () => startState(calculus, this.world, this.history.at(0)));
    this.createdAtStart = first.created().slice(1);
    this.eventsAtStart = first.events;
    this.current = this.commit(first);
  }

  static start(model: Model, options: ExecutionOptions = {}): Execution {
    return new Execution(model, options);
  }

  /** Takes the steps of a path that a search found. */
  static follow(model: Model, schedule: Schedule, { maxSteps }: ExecutionOptions = {}): Execution {
    const followed = (): Execution => {
      const execution = new Execution(model, { maxSteps, ranks: ranksOf(schedule.created) });
      takeScheduled(execution, schedule);
      return execution;
    };
    const execution = followed();
    const { loop } = execution;
    return loop === null || loop.isFair || shortenLoop(execution, loop) ? execution : followed();
  }

  get steps(): readonly TraceStep[] {
    return this.taken;
  }

  /** The last state. */
  get state(): Draft {
    return this.current;
  }

  get tables(): readonly Table[] {
    return this.history.tables;
  }

  get failure(): RaisedError | null {
    return this.taken.at(-1)?.raises ?? null;
  }

  /** Taking a step, or going back, leaves the loop. */
  get loop(): Loop | null {
    return this.closedLoop;
  }

  /** For a caller that has made sure of the loop. */
  closeLoop(loop: Loop): void {
    this.closedLoop = loop;
  }

  /** A name such as `future-2` that depends only on the steps so far, for every key that has had a cell. */
  idOf(handle: Handle): string | undefined {
    return this.naming.idOf(handle);
  }

  withId(id: string): Name | undefined {
    return this.naming.withId(id);
  }

  /** Every step that can come next, by thread and then by rule. None follows an error. */
  enabled(): readonly TraceStep[] {
    this.enabledNow ??= triedRules(this.current)
      .flatMap(({ rule, key }) => this.stepsOf(key, rule))
      .sort((left, right) => compareHandles(left.transition.key, right.transition.key));
    return this.enabledNow;
  }

  /**
   * The enabled steps of one key and rule. `ranks` places the names that they take among their siblings,
   * which a replay needs because the order of handles decides the order of choices.
   */
  stepsOf(key: Handle, rule: Rule, ranks: readonly number[] = []): readonly TraceStep[] {
    const before = this.current;
    if (this.taken.at(-1)?.transition.after.failure || !isTried(rule, before, key)) return [];
    if (ranks.length > 0) this.enabledNow = null;
    this.evaluator.resumptions = [];
    const successors = this.ranking(ranks, () => applyRule(rule, before, key));
    return successors.map((after, choice) => {
      const value = rule.each === undefined ? this.valueGiven(key, after, choice) : undefined;
      const transition = { key: asName(key), rule, before, after, value };
      return new TraceStep(this.taken.length + 1, choice, successors.length, transition, this.presenter);
    });
  }

  /** `step` is one that `enabled` or `stepsOf` gave in this state, with the same `ranks`. */
  take(step: TraceStep, ranks: readonly number[] = []): TraceStep {
    if (step.transition.before !== this.current) throw new Error('the step belongs to another state');
    // The rule's other successors may have taken the same names at other places.
    for (const [index, name] of step.transition.after.created().entries())
      name.rank = ranks[index] ?? name.number ?? -1;
    this.taken.push(step);
    this.moveTo(this.commit(step.transition.after));
    return step;
  }

  /** Undoes the last step, and gives it; `null` at the start. */
  back(): TraceStep | null {
    const step = this.taken.pop();
    if (step === undefined) return null;
    this.history.undo();
    this.naming.undo();
    this.moveTo(step.transition.before);
    return step;
  }

  /** `null` while a step is enabled, unless the execution has closed the loop of a livelock. */
  outcome(): Outcome | null {
    const failure = this.taken.at(-1)?.transition.after.failure;
    if (failure) return errorOutcome(failure);
    if (this.closedLoop?.isLivelock) return livelock;
    return this.enabled().length > 0 ? null : restingOutcome(this.model.semantics.calculus, this.current);
  }

  threads(): readonly ThreadView[] {
    const moving = new Set(this.enabled().map((step) => step.transition.key));
    return threadsOf(this.model.semantics, this.current, moving, this.show);
  }

  describeState(): readonly Fact[] {
    return factsOf(this.current, this.tables, this.show);
  }

  story(): Story {
    const steps = this.taken.map(({ number, position, transition: { key, rule, before, after } }, index) => ({
      number,
      thread: key,
      rule,
      position,
      events: after.events,
      before,
      after: this.taken[index + 1]?.transition.before ?? this.current,
    }));
    return { steps, state: this.current, show: this.show };
  }

  private changes(): Changes {
    this.changesNow ??= new Changes(
      this.show,
      showing((handle) => this.naming.nameOf(handle), LONGEST_COMPARED),
    );
    return this.changesNow;
  }

  private ranking<Result>(ranks: readonly number[], run: () => Result): Result {
    this.history.ranks = ranks;
    try {
      return run();
    } finally {
      this.history.ranks = [];
    }
  }

  /** Several choices can lead to one control, and then only their order tells their values apart. */
  private valueGiven(key: Handle, after: Draft, choice: number): Value | undefined {
    const { frames } = this.current.control(key);
    const control = after.get(controls, key);
    const { resumptions } = this.evaluator;
    const fits = (index: number): boolean =>
      resumptions[index]?.frames === frames && resumptions[index].control === control;
    return resumptions[fits(choice) ? choice : resumptions.findIndex((_, index) => fits(index))]?.value;
  }

  private commit(draft: Draft): Draft {
    const writes = draft.writes();
    this.history.commit(writes);
    this.naming.commit(writes);
    return new Draft(this.world, this.history.at(this.history.version));
  }

  private moveTo(state: Draft): void {
    this.current = state;
    this.enabledNow = null;
    this.changesNow = null;
    this.closedLoop = null;
  }
}
