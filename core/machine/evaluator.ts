import { LimitReached } from '../errors.js';
import { poll, pollSometimes } from '../polling.js';
import { Interner } from '../structure/interner.js';
import type { Operation } from '../values/functions.js';
import type { Value } from '../values/value.js';
import { grouped } from '../wording.js';
import type { Site } from './code.js';
import { Control, computing, type Failure, ObservingControl, spinning } from './control.js';
import type { Frame } from './frame.js';
import { Machine, type MachineOptions } from './machine.js';
import { holdsUnread, UnreadIsNeeded } from './unread.js';

/** How many base steps a thread takes before the others get a turn. Saved traces depend on it. */
const SLICE = 2_000_000;
/** Once one evaluation has been cut the search is inconclusive anyway, so others get this share of the limit. */
const SHARE_AFTER_A_CUT = 1 / 20;

// What a question starts with.
const RESUME = 0;
const CALL = 1;
const PURE = 2;

/** What a callback that may use no operation came to. */
export type PureResult =
  | { readonly kind: 'value'; readonly value: Value }
  | { readonly kind: 'error'; readonly failure: Failure }
  | { readonly kind: 'impure'; readonly operation: Operation };

/** A limit that base evaluation reached, and where. */
export class EvaluationCut extends LimitReached {
  constructor(
    message: string,
    readonly site: Site | null,
  ) {
    super(message);
  }
}

/**
 * A thread in the middle of a long base evaluation. It is the same state only as itself, which spares
 * hashing its stack, and it counts as mentioning all that the evaluation started with.
 */
export class PausedControl extends Control {
  next: Control | EvaluationCut | undefined;

  constructor(
    readonly machine: Machine,
    readonly origin: unknown,
    readonly slices: number,
  ) {
    super(computing, [], null, machine.lastSite);
  }

  override parts(): readonly unknown[] {
    return [this.machine, this.slices, this.origin];
  }
}

function withObservations(control: Control, machine: Machine): Control {
  const { observations } = machine;
  machine.observations = null;
  return observations === null ? control : new ObservingControl(control, observations);
}

/** Runs base evaluation for the rules, and remembers what each context does with each value. */
export class Evaluator {
  /** It hears nothing of an evaluation that is answered from memory. */
  onCall: MachineOptions['onCall'];
  private readonly questions = new Interner<readonly unknown[]>();
  private readonly answers: (Control | EvaluationCut | undefined)[] = [];
  private readonly controls = new Interner<Control>();
  private hasCut = false;
  /** Set before `unread` is first put in a state. */
  guardsUnread = false;
  hasNeededUnread = false;

  constructor(
    /** The most base steps between two operations of one thread. */
    private readonly maxSteps: number,
    private readonly onBind?: MachineOptions['onBind'],
  ) {}

  /** Gives `value` to a context, and runs to the next operation. */
  resume(frames: Frame | null, value: Value): Control {
    const question = [RESUME, frames, value];
    return this.answer(question, () => this.slice(this.machine(frames, null).returning(value), question, 0));
  }

  /** Applies `callee` in a context, and runs to the next operation. */
  call(frames: Frame | null, site: Site | null, callee: Value, args: readonly Value[]): Control {
    const question = [CALL, frames, site, callee, args];
    return this.answer(question, () =>
      this.slice(this.machine(frames, site).calling(callee, args), question, 0),
    );
  }

  /** Runs the next slice of a long evaluation. */
  advance(paused: PausedControl): Control {
    if (paused.next === undefined) {
      // This stays if the slice is cut short, since the machine may then be in the middle of a step.
      paused.next = new EvaluationCut('an evaluation was abandoned', paused.site);
      paused.next = this.slice(paused.machine, paused.origin, paused.slices);
    }
    if (paused.next instanceof EvaluationCut) throw paused.next;
    return paused.next;
  }

  callPure(callee: Value, args: readonly Value[]): PureResult {
    const control = this.answer([PURE, callee, args], () => this.runPure(callee, args));
    if (control.result !== undefined) return { kind: 'value', value: control.result };
    if (control.failure !== null) return { kind: 'error', failure: control.failure };
    return { kind: 'impure', operation: control.operation };
  }

  private machine(frames: Frame | null, site: Site | null, isPure = false): Machine {
    return new Machine(frames, site, { isPure, onBind: this.onBind, onCall: this.onCall });
  }

  private answer(question: readonly unknown[], work: () => Control | EvaluationCut): Control {
    pollSometimes();
    const id = this.questions.intern(question);
    let answer = this.answers[id];
    if (answer === undefined) {
      poll();
      answer = work();
      this.answers[id] = answer;
    }
    if (answer instanceof EvaluationCut) throw answer;
    return answer;
  }

  private get stepLimit(): number {
    return this.hasCut ? this.maxSteps * SHARE_AFTER_A_CUT : this.maxSteps;
  }

  private cut(message: string, machine: Machine): EvaluationCut {
    this.hasCut = true;
    return new EvaluationCut(message, machine.lastSite);
  }

  private runUpTo(machine: Machine, steps: number): Control | EvaluationCut | null {
    try {
      return machine.run(steps);
    } catch (error) {
      if (error instanceof LimitReached) return this.cut(error.message, machine);
      if (!(error instanceof UnreadIsNeeded)) throw error;
      this.hasNeededUnread = true;
      return new EvaluationCut(
        'the value of a thread was needed after it had been dropped',
        machine.lastSite,
      );
    }
  }

  private slice(machine: Machine, origin: unknown, slices: number): Control | EvaluationCut {
    machine.isGuarded = this.guardsUnread && holdsUnread(origin);
    const left = this.stepLimit - slices * SLICE;
    const stop = this.runUpTo(machine, Math.min(SLICE, left));
    if (stop instanceof Control) return withObservations(this.controls.canonical(stop), machine);
    if (stop !== null) return stop;
    if (left > SLICE) return withObservations(new PausedControl(machine, origin, slices + 1), machine);
    const steps = grouped(this.maxSteps);
    const advice = 'look for a loop that never ends, or raise --max-steps';
    return this.cut(`a thread took ${steps} base steps without reaching an operation; ${advice}`, machine);
  }

  /** A callback is part of one step, which nothing can interrupt, so it gets a smaller limit. */
  private runPure(callee: Value, args: readonly Value[]): Control | EvaluationCut {
    const machine = this.machine(null, null, true).calling(callee, args);
    const stop = this.runUpTo(machine, this.stepLimit / 10);
    if (stop instanceof EvaluationCut) return stop;
    if (stop !== null && stop.operation !== spinning) return stop;
    const advice = 'look for a loop that never ends, or raise --max-steps';
    return this.cut(`a function that a rule calls does not return; ${advice}`, machine);
  }
}
