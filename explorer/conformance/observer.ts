// Holds single steps against a history. Its books are tables of the state, which no rule reads.
import type { Calculus, Histories } from '../../core/calculus/calculus.js';
import type { Draft } from '../../core/calculus/draft.js';
import { asName, Name } from '../../core/calculus/name.js';
import { behaveAlike, type Rule } from '../../core/calculus/rule.js';
import type { Stage } from '../../core/calculus/semantics.js';
import { controls, output, table } from '../../core/calculus/table.js';
import { LimitReached } from '../../core/errors.js';
import type { Site } from '../../core/machine/code.js';
import { Control } from '../../core/machine/control.js';
import { Evaluator, type PausedControl } from '../../core/machine/evaluator.js';
import { Frame } from '../../core/machine/frame.js';
import type { Model } from '../../core/model.js';
import type { TransactionEvent } from '../../core/transactions/events.js';
import { Operation } from '../../core/values/functions.js';
import { Handle } from '../../core/values/handle.js';
import { printValue } from '../../core/values/print.js';
import type { Value } from '../../core/values/value.js';
import { creditedThread } from '../execution/trace-step.js';
import type { History, Observation } from './history.js';

/** Where a thread stops with the result of an observed operation, its name, and whether a rule called it. */
const returned = new Operation('returned', [3, 3]);

/** Puts a marker under each observed operation, so that its result is seen however many steps it takes. */
export class ObservingEvaluator extends Evaluator {
  constructor(
    maxSteps: number,
    private readonly observes: readonly string[],
  ) {
    super(maxSteps);
  }

  override resume(frames: Frame | null, value: Value): Control {
    return this.marked(super.resume(frames, value), false);
  }

  override call(frames: Frame | null, site: Site | null, callee: Value, args: readonly Value[]): Control {
    return this.marked(
      super.call(frames, site, callee, args),
      frames === null && callee instanceof Operation,
    );
  }

  override advance(paused: PausedControl): Control {
    return this.marked(super.advance(paused), false);
  }

  private marked(control: Control, isDirect: boolean): Control {
    const { operation, args, frames, site } = control;
    if (!this.observes.includes(operation.name)) return control;
    const marker = new Frame(returned, null, [operation.name, isDirect], site, frames, true);
    return new Control(operation, args, marker, site);
  }
}

/** What a history calls each thread, and how many others the thread has started. */
const threads = table<{ readonly name: string; readonly started: number }>('history threads');
/** How many of its lines a thread has been seen to fit, under the key of its script, once it has started. */
const explained = table<number>('history lines');
/** The attempts that are taken to abort, whose steps have no lines. */
const doomed = table<{ readonly owner: Handle }>('doomed attempts');
/** The doomed attempt that a thread is in, or was started in. */
const within = table<Handle>('doomed threads');
/** The threads that own such an attempt. It has to abort before the program ends. */
const owing = table<true>('doomed owners');

/** The lines of one thread, as indices of observations. */
interface Script {
  readonly key: Name;
  readonly indices: number[];
}

/** Why the history does not allow a step. */
export class Refusal {
  constructor(
    /** Whether neither other steps before it, nor leaving it out, could help, given that the step is safe. */
    readonly isFatal: boolean,
  ) {}
}

/** A step that fits the history, with the books brought up to date. */
export interface Fit {
  readonly after: Draft;
  /** How many lines it explains. */
  readonly lines: number;
  /** Whether it took a line or a number in a thread whose other tasks might have come first. */
  readonly isOrdered: boolean;
  /** Whether it started a thread that is known by its number. */
  readonly hasNumbered: boolean;
}

type Tally = { -readonly [Field in keyof Fit]: Fit[Field] };

function attemptEvents({
  events,
}: Draft): Extract<TransactionEvent, { type: 'begin' | 'commit' | 'abort' }>[] {
  return (events as readonly TransactionEvent[]).flatMap((event) => {
    const isKnown = event.type === 'begin' || event.type === 'commit' || event.type === 'abort';
    return isKnown && event.attempt instanceof Handle ? [event] : [];
  });
}

function changesNothing({ before, after, replacements, changesStart }: Stage): boolean {
  const areAlike = before.length === after.length && before.every((rule, at) => behaveAlike(rule, after[at]));
  return areAlike && replacements.length === 0 && !changesStart;
}

export class Observer {
  /** By the index of an observation, what the rules did in its place. The outcome's index is the last. */
  readonly alternatives = new Map<number, Set<string>>();
  /** The threads of the history that some execution has started. */
  readonly started = new Set<string>();
  /** Whether an attempt was taken not to abort, although its abort might have explained something. */
  hasSkippedAborts = false;
  /** Whether the program ran to its end, so that no thread went on past its last line. */
  readonly isWhole: boolean;
  private readonly calculus: Calculus;
  private readonly observations: readonly Observation[];
  private readonly scripts = new Map<string, Script>();
  /** `undefined` if the rules have been changed in a way that it does not cover. */
  readonly attempts: Histories['attempts'];

  constructor(
    { semantics }: Model,
    private readonly history: History,
    /** Whether to try executions in which attempts abort, if the history leaves those out. */
    private readonly triesAborts: boolean,
    trustsClaims: boolean,
  ) {
    this.calculus = semantics.calculus;
    this.observations = history.observations;
    this.isWhole = history.outcome !== null && !history.outcome.text.startsWith('error:');
    const variants = this.calculus.histories?.attempts?.variants ?? [];
    const isCovered = semantics.stages.every((stage) =>
      stage.variant === null ? changesNothing(stage) : variants.includes(stage.variant),
    );
    this.attempts = trustsClaims && isCovered ? this.calculus.histories?.attempts : undefined;
    for (const [index, { thread }] of this.observations.entries()) {
      const script = this.scripts.get(thread) ?? { key: Name.root('script'), indices: [] };
      this.scripts.set(thread, script);
      script.indices.push(index);
    }
  }

  /** The first state, with its threads named. */
  open(first: Draft): Draft {
    const tally = {
      after: this.named(first, first.main, 'main'),
      lines: 0,
      isOrdered: false,
      hasNumbered: false,
    };
    const others = first.created().filter((name) => name !== first.main);
    this.nameThreads(tally, first, first.main, others);
    return tally.after;
  }

  /** The first observation from `index` on that the state has not explained; their number if there is none. */
  firstUnexplained(state: Draft, index: number): number {
    let first = index;
    for (let next = this.observations[first]; next !== undefined; next = this.observations[++first]) {
      if ((this.nextOf(state, next.thread) ?? Infinity) <= first) break;
    }
    return first;
  }

  /** The name of the thread to which the key's steps are credited. */
  threadOf(state: Draft, key: Handle): string {
    return this.nameOf(state, creditedThread(this.calculus, state, key));
  }

  /** Whether an attempt that was taken to abort has not. */
  owesAbort(state: Draft): boolean {
    return state.keys(owing).length > 0;
  }

  note(index: number, alternative: string): void {
    this.alternatives.set(index, (this.alternatives.get(index) ?? new Set<string>()).add(alternative));
  }

  /** The ways in which the step from `before` to `after` fits. There are two if it begins an attempt that may abort. */
  judge(before: Draft, key: Handle, rule: Rule, after: Draft): (Fit | Refusal)[] {
    if (after.failure !== null) return [{ after, lines: 0, isOrdered: false, hasNumbered: false }];
    let ways = [after];
    if (this.history.aborted === 'omitted') {
      for (const event of attemptEvents(after)) {
        if (event.type === 'begin')
          ways = ways.flatMap((way) => this.begun(before, way, event.attempt, event.owner ?? key));
        else ways = ways.flatMap((way) => this.settled(way, event.attempt, event.type === 'abort'));
        if (ways.length > 0) continue;
        const thread = this.threadOf(before, key);
        const index = this.nextOf(before, thread) ?? this.observations.length;
        if (event.type === 'abort')
          this.note(index, `${thread} aborts by ${rule.name}, in an attempt that the history keeps`);
        return [new Refusal(this.isWhole)];
      }
    }
    return ways.map((way) => this.account(before, key, way));
  }

  private begun(before: Draft, state: Draft, attempt: Handle, owner: Handle): Draft[] {
    const aborting = state.set(doomed, attempt, { owner });
    if (this.doomOf(state, owner) !== undefined) return [aborting];
    if (!this.triesAborts && this.hasSkippedAborts) return [state];
    if (this.attempts?.abortLeavesNoTrace(before, owner)) return [state];
    if (this.triesAborts) return [state, aborting.set(within, owner, attempt).set(owing, owner, true)];
    this.hasSkippedAborts = true;
    return [state];
  }

  private settled(state: Draft, attempt: Handle, hasAborted: boolean): Draft[] {
    const doom = state.get(doomed, attempt);
    if (hasAborted !== (doom !== undefined)) return [];
    if (doom === undefined || state.get(within, doom.owner) !== attempt) return [state];
    return [state.remove(within, doom.owner).remove(owing, doom.owner)];
  }

  private doomOf(state: Draft, key: Handle): Handle | undefined {
    const dependency = this.calculus.histories?.dependencyOf?.(state, key) ?? null;
    return dependency !== null && state.has(doomed, dependency) ? dependency : state.get(within, key);
  }

  private account(before: Draft, key: Handle, after: Draft): Fit | Refusal {
    const tally = { after, lines: 0, isOrdered: false, hasNumbered: false };
    this.nameThreads(tally, before, key, after.created());
    for (const write of after.writes()) {
      if (write.table === output && !this.mayHavePrinted(after)) return new Refusal(false);
      if (write.table !== controls) continue;
      while (tally.after.get(controls, write.key)?.operation === returned) {
        const [value = null, op, isDirect] = tally.after.control(write.key).args;
        const fits = this.takeLine(tally, write.key, op as string, value, isDirect === true);
        if (!fits) return new Refusal(!tally.isOrdered);
        tally.after = tally.after.resume(write.key, value);
      }
    }
    return tally;
  }

  /** Without this, every order of printing would be tried to the end. */
  private mayHavePrinted(state: Draft): boolean {
    const { outcome } = this.history;
    if (outcome === null || !this.isWhole || outcome.text === 'deadlock') return true;
    const lines = printValue(state.need(output, state.main));
    if (outcome.text.includes(` prints ${lines.slice(0, -1)}`)) return true;
    this.note(this.observations.length, `the program prints ${lines}`);
    return false;
  }

  private takeLine(tally: Tally, key: Handle, op: string, value: Value, isDirect: boolean): boolean {
    const state = tally.after;
    const thread = creditedThread(this.calculus, state, key);
    // A task that carries out its thread's operation makes no second use of it.
    if ((isDirect && thread !== key) || this.doomOf(state, key) !== undefined) return true;
    const name = this.nameOf(state, thread);
    const index = this.nextOf(state, name);
    if (index === undefined) {
      if (this.isWhole)
        this.note(
          this.observations.length,
          `${name} goes on to ${op} → ${printValue(value)}, which has no line`,
        );
      return !this.isWhole;
    }
    tally.isOrdered ||= !this.isInSequence(key, thread);
    const result = printValue(value);
    const expected = this.observations[index] as Observation;
    if (expected.op !== op || expected.result !== result) {
      this.note(index, `${op} → ${result}`);
      return false;
    }
    const script = this.scripts.get(name) as Script;
    tally.after = state.set(explained, script.key, (state.get(explained, script.key) ?? 0) + 1);
    tally.lines++;
    return true;
  }

  /** Whether the key is the only one that acts for its thread at a time. */
  private isInSequence(key: Handle, thread: Handle): boolean {
    return key === thread || (this.calculus.histories?.standIns?.includes(key.kind) ?? false);
  }

  private nameThreads(tally: Tally, before: Draft, key: Handle, created: readonly Name[]): void {
    const { histories } = this.calculus;
    for (const child of created) {
      const state = tally.after;
      const runs = state.has(controls, child);
      if (!runs && !histories?.threadKinds?.includes(child.kind)) continue;
      const doom = this.doomOf(state, key);
      if (doom !== undefined) tally.after = state.set(within, child, doom);
      if (doom !== undefined || creditedThread(this.calculus, state, child) !== child) continue;
      const parent = creditedThread(this.calculus, before, key);
      const name = this.nameOf(state, parent);
      const label = histories?.labelOf?.(state.events);
      if (label !== undefined) {
        tally.after = this.named(state, child, `${name}/${label}`);
        continue;
      }
      const started = (state.get(threads, parent)?.started ?? 0) + 1;
      tally.after = this.named(state.set(threads, parent, { name, started }), child, `${name}/${started}`);
      tally.hasNumbered = true;
      tally.isOrdered ||= !this.isInSequence(key, parent);
    }
  }

  private named(state: Draft, thread: Handle, name: string): Draft {
    const named = state.set(threads, thread, { name, started: 0 });
    const script = this.scripts.get(name);
    if (script === undefined) return named;
    if (state.has(explained, script.key)) throw new LimitReached(`two threads have the name ${name}`);
    this.started.add(name);
    return named.set(explained, script.key, 0);
  }

  /** What is no thread, such as a handler, is named after its maker and its kind. */
  private nameOf(state: Draft, key: Handle): string {
    const { creator, kind, number } = asName(key);
    const known = state.get(threads, key)?.name;
    if (known !== undefined || creator === null) return known ?? 'main';
    return `${this.nameOf(state, creator)}/${kind}-${(number ?? 0) + 1}`;
  }

  /** The index of the thread's next line. */
  nextOf(state: Draft, name: string): number | undefined {
    const script = this.scripts.get(name);
    return script?.indices[state.get(explained, script.key) ?? 0];
  }
}
