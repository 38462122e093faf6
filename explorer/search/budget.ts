import { type Either, left, right } from 'fp-ts/lib/Either.js';
import { overseenBy } from '../../core/polling.js';
import { grouped } from '../../core/wording.js';
import { CutShort, takeStoppedPart } from '../faults.js';
import { type Decided, defaultLimits, type Progress, type SearchOptions } from '../options.js';
import type { Cut } from '../results.js';

export const TICK_MS = 50;
/** How often work that polls has its limits looked at. */
const LOOK_MS = 10;
/** How long all winding up may go on after a stop, and how long each part of it may in any case. */
const GRACE_MS = 1000;
const LEAST_GRACE_MS = 100;
const GRACE_MEMORY_SHARE = 1.2;
/** How long work that is overdue has to reach a poll. */
const FORCE_AFTER_MS = 500;
const MEGABYTE = 2 ** 20;

export const SEARCH = 'the search';
export const EXPLAINING = 'showing the execution';

/** Work that yields now and then, so that its driver can let the event loop run. It may say until when. */
export type Work<Result> = Generator<Promise<void> | undefined, Result, void>;

/** Abandons a piece of work, to be done again after a yield. What the engine learnt meanwhile is kept. */
export const PAUSE = Symbol('pause');

/** A search, as the budget sees it. */
export interface Gauge {
  readonly bytes: number;
  progress(): Omit<Progress, 'ms'>;
}

export function statesCut(maxStates: number, countsRuns = false): Cut {
  const states = `${grouped(maxStates)} states${countsRuns ? ', with those that it did not store' : ''}`;
  return { reason: 'states', message: `the search passed ${states}; ${remedyBy('--max-states')}` };
}

/** The advice that fits any work. A search adds to it what it knows. */
export function remedyBy(option: '--max-states' | '--timeout'): string {
  return `make the program smaller, or raise ${option}`;
}

/** What a budget goes by. All but `SearchOptions` is for the front ends. */
export interface BudgetOptions extends SearchOptions {
  /** One that other work shares, in place of a new one. */
  readonly budget?: Budget;
  /** Runs `work`, but stops it by force after `ms`, and then gives false. It ends code that never polls. */
  readonly runAtMost?: (ms: number, work: () => void) => boolean;
}

/**
 * The time, memory and Ctrl-C that all the phases of one call share. Work that is done through `spend` or
 * `windUp` is ended at its next `poll` once a limit is reached.
 */
export class Budget {
  /** Set while the searches are parts of a larger one, whose progress is to be reported. */
  inWhole: ((part: Progress) => Progress) | null = null;
  private readonly started = performance.now();
  private nextTick = this.started + TICK_MS;
  private nextReport = this.nextTick;
  private nextLook = this.started + LOOK_MS;
  /** When a stop was first noticed, as `elapsed`. */
  private stoppedAt: number | undefined;
  private decided: readonly Decided[] = [];

  constructor(
    private readonly options: BudgetOptions,
    /** Whether the event loop has to get a turn at each tick. */
    readonly yields: boolean,
  ) {}

  static of(options: BudgetOptions, yields: boolean): Budget {
    return options.budget ?? new Budget(options, yields);
  }

  get elapsed(): number {
    return performance.now() - this.started;
  }

  /** Whether it is time to yield and to `tick`. */
  get isDue(): boolean {
    return performance.now() >= this.nextTick;
  }

  /** Infinite without a timeout. */
  private get msLeft(): number {
    return 1000 * (this.options.timeout ?? Infinity) - this.elapsed;
  }

  /** What is left for winding up; infinite without a timeout. */
  get msToWindUp(): number {
    const stopsAt = this.stoppedAt ?? this.elapsed + Math.max(0, this.msLeft);
    return Math.max(stopsAt + GRACE_MS - this.elapsed, LEAST_GRACE_MS);
  }

  /** For the reports of progress that follow. */
  noteDecided(decided: Decided): void {
    if (!this.decided.some(({ name }) => name === decided.name)) this.decided = [...this.decided, decided];
  }

  /** Reports progress, and gives the limit that has been reached, if any. */
  tick(gauge: Gauge): Cut | null {
    this.report(gauge);
    this.nextTick = this.nextReport;
    return this.stopped() ?? this.outOfMemory(SEARCH, gauge.bytes, 0, 1);
  }

  /** The limits that no later search can get under again. */
  stopped(task = SEARCH): Cut | null {
    const isInterrupted = this.options.signal?.aborted;
    if (!isInterrupted && this.msLeft > 0) return null;
    this.stoppedAt ??= this.elapsed;
    if (isInterrupted) return { reason: 'interrupted', message: `${task} was interrupted` };
    return this.outOfTime(task, `; ${remedyBy('--timeout')}`);
  }

  /** `task` is what a cut calls the work, such as `the replay`. */
  spend<Result>(task: string, work: () => Result, gauge?: Gauge): Either<Cut, Result> {
    return this.oversee(task, work, this.msLeft, (wanted) => {
      if (gauge !== undefined && performance.now() >= this.nextReport) this.report(gauge);
      return this.stopped(task) ?? this.outOfMemory(task, gauge?.bytes ?? 0, wanted, 1);
    });
  }

  /**
   * Does work that follows a search, such as explaining, drawing or printing. It may go a little past the
   * limits, so that what a search found before it was cut short can still be shown.
   */
  windUp<Result>(task: string, work: () => Result): Either<Cut, Result> {
    const earliestEnd = this.elapsed + LEAST_GRACE_MS;
    return this.oversee(task, work, this.msToWindUp, (wanted) => {
      const stop = this.stopped(task);
      const isOverdue = this.elapsed >= Math.max((this.stoppedAt ?? Infinity) + GRACE_MS, earliestEnd);
      return isOverdue ? stop : this.outOfMemory(task, 0, wanted, GRACE_MEMORY_SHARE);
    });
  }

  private oversee<Result>(
    task: string,
    work: () => Result,
    ms: number,
    look: (wanted: number) => Cut | null,
  ): Either<Cut, Result> {
    let ending: CutShort | undefined;
    const overseer = (wanted: number): void => {
      // A rule that catches it does not get to go on.
      if (ending !== undefined) throw ending;
      if (wanted === 0 && performance.now() < this.nextLook) return;
      const cut = look(wanted);
      this.nextLook = performance.now() + LOOK_MS;
      if (cut === null) return;
      ending = new CutShort(cut);
      throw ending;
    };
    try {
      const result = overseenBy(overseer, () => this.runWithin(task, ms, work));
      return ending === undefined ? result : left(ending.cut);
    } catch (error) {
      const cause = ending ?? error;
      if (cause instanceof CutShort) return left(cause.cut);
      throw error;
    }
  }

  private runWithin<Result>(task: string, ms: number, work: () => Result): Either<Cut, Result> {
    const { runAtMost } = this.options;
    if (runAtMost === undefined || ms === Infinity) return right(work());
    let result: Result | undefined;
    const hasEnded = runAtMost(Math.max(0, ms) + FORCE_AFTER_MS, () => {
      result = work();
    });
    if (hasEnded) return right(result as Result);
    const part = takeStoppedPart();
    const stop = this.stopped(task) ?? this.outOfTime(task, '');
    return left(
      part === null
        ? stop
        : this.outOfTime(task, `, inside ${part}; look for an endless loop or a very large value`),
    );
  }

  private report(gauge: Gauge): void {
    const progress = { ...gauge.progress(), ms: this.elapsed, decided: this.decided };
    this.options.onProgress?.(this.inWhole?.(progress) ?? progress);
    this.nextReport = performance.now() + TICK_MS;
  }

  private outOfTime(task: string, rest: string): Cut {
    return { reason: 'time', message: `${task} ran out of time after ${this.options.timeout} s${rest}` };
  }

  /** `estimate` and `wanted` are in bytes, and `share` is how much of the limit may be used. */
  private outOfMemory(task: string, estimate: number, wanted: number, share: number): Cut | null {
    const { maxMemory = defaultLimits.maxMemory, memoryInUse } = this.options;
    const room = share * maxMemory - wanted / MEGABYTE;
    const used = memoryInUse?.(room, wanted / MEGABYTE) ?? estimate / MEGABYTE;
    if (used <= room) return null;
    const advice = 'look for a value that grows without end, or make the program smaller';
    if (used === Infinity) return { reason: 'memory', message: `${task} ran out of memory; ${advice}` };
    const problem = `${task} passed ${grouped(maxMemory)} MB of memory`;
    return { reason: 'memory', message: `${problem}; ${advice}, or raise --max-memory` };
  }
}

/** For work that has nothing to show if it is cut short. */
export function unlessCut<Result>(attempt: Either<Cut, Result>): Result {
  if (attempt._tag === 'Left') throw new CutShort(attempt.left);
  return attempt.right;
}

export function finish<Result>(work: Work<Result>): Result {
  let step = work.next();
  while (!step.done) step = work.next();
  return step.value;
}

export async function finishAsync<Result>(work: Work<Result>): Promise<Result> {
  let step = work.next();
  while (!step.done) {
    await (step.value ?? new Promise((resume) => setTimeout(resume, 0)));
    step = work.next();
  }
  return step.value;
}
