import { LimitReached, ProgramError } from '../errors.js';
import { checkArity } from '../library/expect.js';
import { applyFunction, callData, spreadArguments } from '../library/primitives.js';
import { poll } from '../polling.js';
import { Operation, Primitive } from '../values/functions.js';
import { meter } from '../values/meter.js';
import { isTruthy, type Value } from '../values/value.js';
import { grouped } from '../wording.js';
import { Closure } from './closure.js';
import {
  type CallCode,
  type Code,
  type IfCode,
  type Immediate,
  isImmediate,
  type LetCode,
  type Local,
  Point,
  type Site,
} from './code.js';
import { Control, failedControl, finished, type Observation, spinning } from './control.js';
import { Environment, keepLive, lookUp } from './environment.js';
import { Frame, trimFrames } from './frame.js';
import { RepetitionWatch } from './repetition.js';
import { refuseUnread, UnreadIsNeeded, unread } from './unread.js';

export const DEEPEST_CONTEXT = 4_000_000;
const STEPS_PER_POLL = 16_384;
const NO_VALUES: readonly Value[] = [];

export interface MachineOptions {
  /** Stops at an operation without checking its arguments, for callbacks that may use none. */
  readonly isPure: boolean;
  /** Told of each binding in the user's code, so that reports can call handles by the program's names. */
  readonly onBind: ((local: Local, value: Value) => void) | undefined;
  /** Told of each call in the user's code, once its arguments have their values. */
  readonly onCall?: ((site: Site, args: readonly Value[]) => void) | undefined;
}

/**
 * Base evaluation: a CEK machine that runs one thread up to its next operation. At any moment it
 * evaluates `code`, applies `callee`, or returns `value` to `frames`.
 */
export class Machine {
  /** Since they were last taken. */
  observations: Observation[] | null = null;
  private code: Code | null = null;
  private environment: Environment | null = null;
  private callee: Value | undefined = undefined;
  private args: readonly Value[] = NO_VALUES;
  private value: Value = null;
  private stopped: Control | null = null;
  private readonly watch = new RepetitionWatch();
  /** Set if `unread` may be among its values. It then throws `UnreadIsNeeded` before it looks at that. */
  isGuarded = false;

  constructor(
    private frames: Frame | null,
    private site: Site | null,
    private readonly options: MachineOptions,
  ) {}

  /** The user's call that the machine made last. */
  get lastSite(): Site | null {
    return this.site;
  }

  returning(value: Value): this {
    this.code = null;
    this.value = value;
    return this;
  }

  calling(callee: Value, args: readonly Value[]): this {
    this.code = null;
    this.callee = callee;
    this.args = args;
    return this;
  }

  /** Gives `null` if the thread has not stopped after about `steps` steps; `run` then goes on from there. */
  run(steps: number): Control | null {
    meter.work = 0;
    try {
      while (this.stopped === null && meter.work < steps) {
        if (meter.work > 0) poll();
        this.runUntil(Math.min(steps, meter.work + STEPS_PER_POLL));
      }
    } catch (error) {
      if (!(error instanceof ProgramError)) throw error;
      this.stopped = failedControl({ kind: error.kind, message: error.message, site: this.site });
    }
    if (this.isGuarded && this.stopped !== null) refuseUnread(this.stopped.args);
    return this.stopped;
  }

  private runUntil(work: number): void {
    while (this.stopped === null && meter.work < work) {
      meter.work++;
      if (this.code !== null) this.evaluate(this.code);
      else if (this.callee !== undefined) this.apply(this.callee, this.args);
      else this.return(this.value);
    }
  }

  private evaluate(code: Code): void {
    switch (code.kind) {
      case 'if':
        this.test(code);
        break;
      case 'let':
        this.bindFrom(code, 0);
        break;
      case 'call':
        this.evaluateOperands(code, []);
        break;
      default:
        this.returning(this.immediate(code));
    }
  }

  private immediate(code: Immediate): Value {
    switch (code.kind) {
      case 'constant':
        return code.value;
      case 'variable':
        return lookUp(this.environment, code.local) as Value;
      case 'lambda':
        return new Closure(code.procedure, keepLive(this.environment, code.procedure.region));
      case 'primitive': {
        const args: Value[] = [];
        for (const arg of code.args) args.push(this.immediate(arg));
        this.arriveAt(code.site, args);
        if (this.isGuarded) refuseUnread(args, code.primitive);
        return code.primitive.run(args);
      }
    }
  }

  /** Evaluates one part of `code`, under a frame that takes its value. */
  private descend(code: IfCode | LetCode | CallCode, index: number, values: readonly Value[]): void {
    const point = code.points[index] as Point;
    const site = point.isInLibrary ? this.site : null;
    this.frames = new Frame(point, this.environment, values, site, this.frames, false);
    this.code = code.parts[index] as Code;
  }

  private test(code: IfCode): void {
    const test = code.parts[0] as Code;
    if (isImmediate(test)) this.branch(code, this.immediate(test));
    else this.descend(code, 0, NO_VALUES);
  }

  /** The steps `if-true` and `if-false`. */
  private branch(code: IfCode, test: Value): void {
    if (test === unread) throw new UnreadIsNeeded();
    this.code = code.parts[isTruthy(test) ? 1 : 2] as Code;
  }

  private bindFrom(code: LetCode, first: number): void {
    for (let index = first; index < code.locals.length; index++) {
      const part = code.parts[index] as Code;
      if (!isImmediate(part)) {
        this.descend(code, index, NO_VALUES);
        return;
      }
      this.bind(code, index, this.immediate(part));
    }
    this.code = code.parts[code.locals.length] as Code;
  }

  /** The step `let`. */
  private bind(code: LetCode, index: number, value: Value): void {
    const local = code.locals[index];
    if (!local) return;
    this.options.onBind?.(local, value);
    if (local.observedAs >= 0) {
      this.observations ??= [];
      this.observations.push({ index: local.observedAs, value });
    }
    this.environment = new Environment(local, value, this.environment);
  }

  private evaluateOperands(code: CallCode, values: Value[]): void {
    while (values.length < code.parts.length) {
      const part = code.parts[values.length] as Code;
      if (!isImmediate(part)) {
        this.descend(code, values.length, values);
        return;
      }
      values.push(this.immediate(part));
    }
    const args = values.slice(1);
    this.arriveAt(code.site, args);
    this.calling(values[0] as Value, args);
  }

  private arriveAt(site: Site | null, args: readonly Value[]): void {
    if (site === null) return;
    this.site = site;
    this.options.onCall?.(site, args);
  }

  /** The step `apply`. */
  private apply(callee: Value, args: readonly Value[]): void {
    this.callee = undefined;
    if (this.isGuarded && !(callee instanceof Closure)) {
      if (callee instanceof Primitive) refuseUnread(args, callee);
      else refuseUnread([callee, ...args]);
    }
    if (callee instanceof Closure) {
      this.enter(callee, args);
    } else if (callee instanceof Operation) {
      this.stopAt(callee, args);
    } else if (callee instanceof Primitive) {
      checkArity(callee.name, callee.arity, args.length);
      if (callee === applyFunction) this.calling(args[0] as Value, spreadArguments(args.slice(1)));
      else this.returning(callee.run(args));
    } else {
      this.returning(callData(callee, args));
    }
  }

  private enter(callee: Closure, args: readonly Value[]): void {
    this.site ??= callee.procedure.site;
    if (this.watch.repeats(callee, args, this.frames)) {
      this.stopped = new Control(spinning, NO_VALUES, null, callee.procedure.site ?? this.site);
      return;
    }
    if (this.frames !== null && this.frames.depth > DEEPEST_CONTEXT) {
      throw new LimitReached(
        `calls are nested more than ${grouped(DEEPEST_CONTEXT)} deep; look for a recursion with no base case`,
      );
    }
    const clause = callee.clauseFor(args.length);
    this.environment = callee.bind(clause, args);
    this.code = clause.body;
  }

  private stopAt(operation: Operation, args: readonly Value[]): void {
    if (!this.options.isPure) {
      checkArity(operation.name, operation.arity, args.length);
      operation.check?.(args);
    }
    this.stopped = new Control(operation, args, trimFrames(this.frames), this.site);
  }

  private return(value: Value): void {
    const frame = this.frames;
    if (frame === null) {
      this.stopped = new Control(finished, [value], null, null);
      return;
    }
    this.frames = frame.outer;
    this.environment = frame.environment;
    this.site = frame.site ?? this.site;
    if (frame.point instanceof Point) this.continueAt(frame.point, frame.values, value);
    else
      this.stopped = new Control(frame.point, [value, ...frame.values], trimFrames(frame.outer), frame.site);
  }

  private continueAt({ code, index }: Point, values: readonly Value[], value: Value): void {
    switch (code.kind) {
      case 'if':
        this.branch(code, value);
        break;
      case 'let':
        this.bind(code, index, value);
        this.bindFrom(code, index + 1);
        break;
      case 'call':
        this.evaluateOperands(code, [...values, value]);
    }
  }
}
