import type { Program } from '../core/syntax/expression.js';
import type { Syntax } from '../core/syntax/language.js';
import type { Operation } from '../core/values/functions.js';
import type { Handle } from '../core/values/handle.js';
import type { Value } from '../core/values/value.js';
import type { Result } from './heap/closure.js';
import type { Portable } from './heap/portable.js';
import type { Failure } from './machine/failure.js';
import type { Pending } from './machine/steps.js';

/** Carries out one operation. The arity and the operation's own `check` have been seen to. */
export type Perform = (args: readonly Value[]) => Result;

/** How a run's history is recorded. None of it is looked at in a run that records none. */
export interface Recording {
  /** The operations whose results are recorded, beside `choose`, `rand-nth` and `println`. Only their names count. */
  readonly observes: readonly Operation[];
  /** The operations that start one task, which is a new thread. */
  readonly forks?: readonly Operation[];
  /** These take the place of the usual ones. */
  readonly operations?: ReadonlyMap<Operation, Perform>;
  /** The id of the thread that the rules credit with the running code, if that is not the task's own. */
  thread?(): number;
  /** The id of the attempt whose abort undoes what the running code does, or 0. */
  attempt?(): number;
}

/** What a calculus does on the workers. Only `operations` is required. */
export interface Implementation {
  /** It may also replace `println`, `choose` and `rand-nth`. */
  readonly operations: ReadonlyMap<Operation, Perform>;
  readonly recording?: Recording;
  /** Rewrites the program before it is compiled. It may bring in operations of its own. */
  transform?(program: Program): Program;
  /** The first task, whose result is the program's value. By default, `call(program, [])`. */
  main?(program: Value): Result;
  /** What a handle in that value prints as, if not as `#kind`. It runs last, in the first task's context. */
  contents?(handle: Handle): Value | undefined;
  /** Takes the place of the rest of a task that raised an error. By default, `raise(failure)`. */
  recover?(failure: Failure): Pending<Portable>;
  /** Whether the running task can no longer matter. It then ends with `null`, even in a loop with no operation. */
  isAbandoned?(): boolean;
  /** Runs on one worker before each collection, while the others stand still. It must not allocate. */
  beforeCollection?(): void;
}

/** The parallel runtime of one calculus. */
export interface Runtime {
  /** The name of the calculus. */
  readonly name: string;
  readonly syntax: Syntax;
  /** The variants of the rules that it can follow. */
  readonly variants?: readonly string[];
  /** Settings that change how it works but are no variant of the rules, each with a line that explains it. */
  readonly switches?: Readonly<Record<string, string>>;
  /** `settings` has the variants and switches that are on. Every worker calls it once for a program. */
  implement(settings: ReadonlySet<string>): Implementation;
}
