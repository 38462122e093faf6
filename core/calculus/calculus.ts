import type * as FastCheck from 'fast-check';
import type { Syntax } from '../syntax/language.js';
import type { Fn } from '../values/functions.js';
import type { Handle } from '../values/handle.js';
import type { Value } from '../values/value.js';
import type { Replacement } from './helper.js';
import type { Painter } from './picture.js';
import type { Property } from './property.js';
import type { Rule } from './rule.js';
import type { Event, State } from './state.js';
import type { Evidence, Story } from './story.js';
import type { Theorem } from './theorem.js';
import type { Variant } from './variant.js';

/** A statement that a calculus's generator puts among its own, so that `fuzz` uses a new operation. */
export interface Snippet {
  /** One of the calculus's `snippetPlaces`. */
  readonly place: string;
  /** Gets program text for each name that the place offers: `({ ref }) => `(commute ${ref} inc)``. */
  write(names: Readonly<Record<string, string>>): string;
}

/** Gives the text of closed programs, without `#lang`. It is handed fast-check, which loads slowly. */
export type ProgramGenerator = (
  fc: typeof FastCheck,
  snippets?: readonly Snippet[],
) => FastCheck.Arbitrary<string>;

/** A use of something that threads share. */
export interface Access {
  readonly object: Handle;
  readonly isWrite: boolean;
}

/** What `conform` has to know of a calculus whose threads are not just the keys that have a control. */
export interface Histories {
  /** Kinds of handle that count as threads from when they are made, although they get no control then. */
  readonly threadKinds?: readonly string[];
  /** Kinds of task that `threadOf` credits to a thread, and that act for it one at a time. */
  readonly standIns?: readonly string[];
  /** What the thread that a step starts is called, in place of its number, given the step's events. */
  labelOf?(events: readonly Event[]): string | undefined;
  /** An attempt of another thread whose abort undoes what this key does. */
  dependencyOf?(state: State, key: Handle): Handle | null;
  /** What lets the search skip executions. It is trusted under the calculus's own rules and `variants` only. */
  readonly attempts?: {
    readonly variants: readonly string[];
    /** Whether the attempt that `owner` is about to begin would change nothing if it aborted. */
    abortLeavesNoTrace(state: State, owner: Handle): boolean;
    /**
     * The rules that only begin an attempt, read its snapshot, write to its own store, or commit it if nobody
     * has since committed to a ref that it wrote. They emit the events of those names.
     */
    readonly plainRules: readonly string[];
  };
}

/** A calculus is a value: a name, what it adds to the language, and its rules. The rest is optional. */
export interface Calculus {
  /** What follows `#lang`. */
  readonly name: string;
  readonly syntax: Syntax;
  readonly rules: readonly Rule[];

  readonly title?: string;
  /** Authors and title. */
  readonly paper?: string;
  /** Where two change the same thing, the earlier wins. */
  readonly variants?: readonly Variant[];
  /** Those beyond the six that every calculus has. */
  readonly properties?: readonly Property[];
  readonly theorems?: readonly Theorem[];
  /** Helpers that have another meaning than their standard one, under all variants. */
  readonly helpers?: readonly Replacement[];
  readonly generator?: ProgramGenerator;
  /** For a calculus with a grammar of its own: shrinking then cuts no forms out of what the generator makes. */
  readonly shrinksByGenerator?: boolean;
  /** The places at which the generator takes snippets, each with the names that it offers there. */
  readonly snippetPlaces?: Readonly<Record<string, readonly string[]>>;
  /** Draws one execution; without it, `graph --view execution` draws a plain timeline. */
  readonly picture?: Painter;

  /** The kind of the handle `main`; `thread` by default. */
  readonly mainKind?: string;
  /** The first state. By default, `state.start(state.main, program, [])`. */
  start?(state: State, program: Fn): State;
  /** The threads that make it a deadlock when no rule applies. By default, those that have not finished. */
  unfinished?(state: State): readonly Handle[];
  /** The program's value once all have finished. By default, that of `main`. */
  result?(state: State): Value;
  /** What a handle in that value prints as, if not as `#kind`. */
  contents?(state: State, handle: Handle): Value | undefined;
  /** The thread to which a trace credits the steps of a task or of another key; itself by default. */
  threadOf?(state: State, key: Handle): Handle;
  /** More about the error in which the story ends: the steps that caused it, and what to write instead. */
  explainError?(
    kind: string,
    story: Story,
  ): { readonly evidence?: readonly Evidence[]; readonly advice?: string } | undefined;
  /**
   * What an event uses, by which `fuzz` tells whether a program's threads contend. By default a step
   * reads the handles among its arguments, and writes those whose cells it changes.
   */
  accesses?(event: Event): readonly Access[];
  readonly histories?: Histories;
}
