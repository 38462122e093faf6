import type { Name } from '../../core/calculus/name.js';
import { type Judgement, Violation } from '../../core/calculus/property.js';
import { LimitReached } from '../../core/errors.js';
import { pollSometimes } from '../../core/polling.js';
import type { Engine } from '../engine/engine.js';
import type { Entry, Owner, Slot } from '../engine/parts.js';
import { SafeSteps } from '../engine/safe-steps.js';
import type { Effect, Firing, Transition } from '../engine/transition.js';
import { restingOutcome } from '../stepping.js';
import { objectList } from '../storage/int-list.js';
import type { Relabelling } from '../symmetry/relabelling.js';
import { type Findings, type Route, START, type Whereabouts } from './findings.js';
import { RunCloser } from './indivisible.js';
import { UNWATCHED, type Watcher } from './watcher.js';

/** A run of safe steps is broken off here, so that an endless one shows up as states. */
export const LONGEST_RUN = 4096;
/** Runs shorter than this are not worth checking for a cycle. */
const SHORT_RUN = 32;
const NO_SUSPECTS: readonly Owner[] = [];

/** Moves the engine's current state along transitions, and notes what it comes across. */
export class Walker implements Whereabouts {
  /** The stored state from which `trail` starts. */
  origin = START;
  /** What was done to that state before the first step. */
  prelude: Relabelling | null = null;
  /** Only the first `length` count. */
  private readonly trail = objectList<Transition>();
  length = 0;
  /** Whether the last `settle` gave up before it had run out of safe steps. */
  wasBrokenOff = false;
  /** It must not change during a search, whose witnesses are found by taking its runs again. */
  longestRun = LONGEST_RUN;
  readonly isReduced: boolean;
  /** A search reads it when it is made. */
  usesSymmetry: boolean;
  /** Whether `settle` has to leave this step for a stored state. */
  postpones: ((step: Transition) => boolean) | null = null;
  /** Whether a firing that the watcher lets pass has to be tried in every order all the same. */
  alsoSees: ((firing: Firing) => boolean) | null = null;
  /** Called after each step by which the execution goes on. */
  afterStep: ((step: Transition) => void) | null = null;
  readonly runCloser: RunCloser | null;
  private readonly safeSteps: SafeSteps;

  constructor(
    readonly engine: Engine,
    readonly watcher: Watcher,
    readonly findings: Findings,
    mayReduce = engine.trustsClaims,
  ) {
    this.safeSteps = new SafeSteps(engine);
    this.isReduced = mayReduce && watcher.allowsReduction;
    this.usesSymmetry = mayReduce && watcher.symmetry !== 'none' && engine.semantics.symmetry !== null;
    const claim = this.isReduced && watcher.ignoresSteps ? engine.semantics.indivisible : null;
    this.runCloser = claim && new RunCloser(engine, claim);
  }

  route(): Route {
    const steps = this.trail.slice(0, this.length);
    return { from: this.origin, steps: this.prelude === null ? steps : [this.prelude, ...steps] };
  }

  /** The names that the thread has taken along the trail. */
  createdBy(thread: Name): Name[] {
    const names: Name[] = [];
    for (let index = 0; index < this.length; index++) {
      const { key, created } = this.trail[index] as Transition;
      if (key === thread) names.push(...created);
    }
    return names;
  }

  /** Adds the steps of the trail to `fired`, by the number of their rule. */
  tally(fired: Float64Array): void {
    for (let index = 0; index < this.length; index++) {
      const { ruleNumber } = this.trail[index] as Transition;
      fired[ruleNumber] = (fired[ruleNumber] as number) + 1;
    }
  }

  /** Goes to the first state. Like `take`, it gives false if the execution has ended. */
  begin(): boolean {
    this.origin = START;
    this.prelude = null;
    this.length = 0;
    try {
      const effect = this.engine.reset();
      this.engine.row.disturbed = -1;
      this.watcher.begin();
      return this.apply(effect, this.watcher.codeOf(effect));
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      this.findings.noteLimit(error);
      return false;
    }
  }

  /** Must be asked of a firing before one of its transitions is taken. */
  isVisible(firing: Firing): boolean {
    const { watcher } = this;
    if (firing.watcher !== this) {
      for (const transition of firing.transitions) transition.watchCode = watcher.codeOf(transition);
      firing.isVisible = this.sees(firing);
      firing.watcher = this;
    }
    return firing.isVisible;
  }

  take(transition: Transition): boolean {
    pollSometimes();
    this.trail[this.length++] = transition;
    const goesOn = this.apply(transition, transition.watchCode);
    if (goesOn) this.afterStep?.(transition);
    return goesOn;
  }

  /** Takes the safe steps that leave no choice, whose states need not be stored. */
  settle(longest = this.longestRun): boolean {
    this.wasBrokenOff = false;
    if (!this.isReduced) return true;
    const { row } = this.engine;
    let steps = 0;
    let difference = 0;
    for (let transition = this.nextStep(); transition !== null; transition = this.nextStep()) {
      const { moment } = row;
      if (!this.take(transition)) return false;
      if (++steps <= SHORT_RUN) continue;
      // Brent's method: the state is compared with the one at the last power of two.
      difference ^= row.hashSince(moment);
      this.wasBrokenOff = difference === 0 || steps >= longest;
      if (this.wasBrokenOff) break;
      if ((steps & (steps - 1)) === 0) difference = 0;
    }
    return true;
  }

  /** Every step that `settle` chooses among in the current state. */
  everySafeStep(): Transition[] {
    const { row, layout } = this.engine;
    const steps: Transition[] = [];
    for (const slot of layout.subjects) {
      const entry = slot.entryIn(row.values);
      for (const index of entry.safeRules) {
        const step = this.safeStepBy(slot, entry, index);
        if (step !== null) steps.push(step);
      }
    }
    return steps;
  }

  judgeState(): void {
    this.judge(this.watcher.judgeState());
  }

  /** For a state in which no rule applies. */
  rest(): void {
    try {
      const outcome = restingOutcome(this.engine.semantics.calculus, this.engine.state());
      this.findings.noteOutcome(outcome, this);
      this.judge(this.watcher.judgeEnd(outcome.status));
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      this.findings.noteLimit(error);
    }
  }

  /** Whether the firing has to be tried in every order with all others. */
  private sees(firing: Firing): boolean {
    const isSeen = firing.transitions.some((step) => this.watcher.sees(step, step.rule.name));
    return isSeen || (this.alsoSees?.(firing) ?? false);
  }

  private nextStep(): Transition | null {
    const safe = this.nextSafeStep();
    if (safe !== null || this.runCloser === null) return safe;
    const firing = this.runCloser.closing(this.origin, this.trail, this.length);
    const step = firing === null || this.isVisible(firing) ? undefined : firing.transitions[0];
    return step === undefined || this.postpones?.(step) ? null : step;
  }

  /** That of the first disturbed subject that has one. The others had none before, and still have none. */
  private nextSafeStep(): Transition | null {
    const { row, layout } = this.engine;
    const { subjects } = layout;
    while (row.disturbed !== 0) {
      const bit = row.disturbed & -row.disturbed;
      for (let index = 31 - Math.clz32(bit); index < subjects.length; index += 32) {
        const subject = subjects[index] as Slot;
        const transition = row.values[subject.place] === 0 ? null : this.safeStep(subject);
        if (transition !== null) return transition;
      }
      row.disturbed ^= bit;
    }
    return null;
  }

  private safeStep(slot: Slot): Transition | null {
    const entry = slot.entryIn(this.engine.row.values);
    for (const index of entry.safeRules) {
      const transition = this.safeStepBy(slot, entry, index);
      if (transition !== null) return transition;
    }
    return null;
  }

  private safeStepBy(slot: Slot, entry: Entry, index: number): Transition | null {
    const firing = this.safeSteps.of(slot, entry, index);
    if (firing === null || this.isVisible(firing)) return null;
    const transition = firing.transitions[0] as Transition;
    return transition.writes.length > 0 && !this.postpones?.(transition) ? transition : null;
  }

  private apply(effect: Effect, watchCode: number): boolean {
    const { collector } = this.engine;
    this.engine.write(effect);
    let forgettable = NO_SUSPECTS;
    if (watchCode !== UNWATCHED) {
      const { judgement, suspects, isSettled } = this.watcher.react(watchCode);
      if (!this.judge(judgement) || isSettled) return false;
      forgettable = suspects;
    }
    if (effect.failure !== null) {
      this.findings.noteFailure(effect.failure, this);
      this.judge(this.watcher.judgeEnd('error'));
      return false;
    }
    if (effect.suspects.length > 0) collector.collect(effect.suspects);
    if (forgettable.length > 0) collector.collect(forgettable);
    return true;
  }

  /** Gives true if there is no objection. */
  private judge(judgement: Judgement<unknown>): boolean {
    if (judgement === undefined) return true;
    if (judgement instanceof Violation) this.findings.noteViolation(judgement.fault, this);
    else this.findings.noteUndecided(judgement.reason);
    return false;
  }
}
