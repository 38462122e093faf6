import type { Name } from '../core/calculus/name.js';
import type { Rule } from '../core/calculus/rule.js';

/** One step of a schedule, in the names of the search, which uses a name again once nothing mentions it. */
export interface ScheduledStep {
  readonly key: Name;
  readonly rule: Rule;
  /** Which of the rule's successors, from 0. */
  readonly choice: number;
  /** The handles in whose order the successors stand, if they do. */
  readonly among?: readonly Name[];
  /** The names that the step took with `fresh`, in order. */
  readonly created: readonly Name[];
}

/** A path that a search found, from the first state. */
export interface Schedule {
  readonly main: Name;
  /** The names that the calculus's `start` took, in order, without `main`. */
  readonly created: readonly Name[];
  readonly steps: readonly ScheduledStep[];
  /** Set when the steps from this index on can be repeated for ever. */
  readonly loop: {
    readonly start: number;
    readonly isLivelock: boolean;
    /** Such a loop needs all its steps: a shorter one might pass a thread over. */
    readonly isFair?: boolean;
  } | null;
}
