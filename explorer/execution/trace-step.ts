import type { Calculus } from '../../core/calculus/calculus.js';
import type { Draft } from '../../core/calculus/draft.js';
import type { Name } from '../../core/calculus/name.js';
import type { Rule } from '../../core/calculus/rule.js';
import type { State } from '../../core/calculus/state.js';
import type { Show } from '../../core/calculus/story.js';
import type { Control, Failure } from '../../core/machine/control.js';
import { readBack, redexOf, type Term } from '../../core/machine/readback.js';
import type { Position } from '../../core/syntax/source.js';
import type { Handle } from '../../core/values/handle.js';
import type { Value } from '../../core/values/value.js';
import { blaming } from '../faults.js';
import type { Change, Changes } from './changes.js';

/** An error that ends the program. */
export interface RaisedError {
  readonly kind: string;
  readonly message: string;
  readonly position: Position | null;
}

/** A step as the rules see it. */
export interface Transition {
  /** The thread, or the key of the rule's table. */
  readonly key: Name;
  readonly rule: Rule;
  readonly before: Draft;
  readonly after: Draft;
  /** What the rule gave the thread in place of its redex, if it gave a value. */
  readonly value: Value | undefined;
}

export interface Presenter {
  readonly calculus: Calculus;
  readonly show: Show;
  changes(): Changes;
}

export function creditedThread(calculus: Calculus, state: State, key: Handle): Handle {
  return blaming(`threadOf of ${calculus.name}`, () => calculus.threadOf?.(state, key) ?? key);
}

function raisedError({ kind, message, site }: Failure, fallback: Position | null): RaisedError {
  return { kind, message, position: site?.position ?? fallback };
}

/**
 * A step that is enabled or has been taken. Its texts are made when they are read, so they use the names
 * that the program has given by then, and a long trace costs nothing for the steps that are not shown.
 */
export class TraceStep {
  constructor(
    /** Counts from 1. */
    readonly number: number,
    /** Which of the rule's `choices` successors, from 0. */
    readonly choice: number,
    readonly choices: number,
    readonly transition: Transition,
    private readonly presenter: Presenter,
  ) {}

  get thread(): string {
    const { before, key } = this.transition;
    return this.presenter.show(creditedThread(this.presenter.calculus, before, key));
  }

  /** The key that took the step, if the calculus credits it to another thread. */
  get task(): string | null {
    const name = this.presenter.show(this.transition.key);
    return name === this.thread ? null : name;
  }

  get rule(): string {
    return this.transition.rule.name;
  }

  /** Empty for a rule that reduces no term, and for a thread that has finished. */
  get redex(): string {
    const { control } = this;
    return control === null || control.result !== undefined ? '' : redexOf(control, this.presenter.show);
  }

  /** The redex in its evaluation context. */
  get term(): Term | null {
    return this.control === null ? null : readBack(this.control, this.presenter.show);
  }

  /** The value that the redex reduced to, if it reduced to one. */
  get result(): string | null {
    return this.transition.value === undefined ? null : this.presenter.show(this.transition.value);
  }

  get position(): Position | null {
    return this.control?.site?.position ?? null;
  }

  get line(): number | null {
    return this.position?.line ?? null;
  }

  get changes(): readonly Change[] {
    return this.presenter.changes().of(this.transition.before, this.transition.after);
  }

  /** The handles that it makes. */
  get creates(): readonly string[] {
    return this.transition.after.created().map((name) => this.presenter.show(name));
  }

  get raises(): RaisedError | null {
    const { failure } = this.transition.after;
    return failure === null ? null : raisedError(failure, this.position);
  }

  /** The step as plain data. Spreading it would lose its getters. */
  toJSON(): PlainStep {
    const { number, thread, task, rule, choice, redex, result, line, changes } = this;
    return { number, thread, task, rule, choice, redex, result, line, changes };
  }

  private get control(): Control | null {
    const { rule, before, key } = this.transition;
    return rule.each === undefined ? before.control(key) : null;
  }
}

export type PlainStep = Pick<
  TraceStep,
  'number' | 'thread' | 'task' | 'rule' | 'choice' | 'redex' | 'result' | 'line' | 'changes'
>;
