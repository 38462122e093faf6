/**
 * Picks one of the vars and signals defined so far. Counting wraps round, so that every plan is a closed
 * program, and stays one when it shrinks.
 */
export type Pick = number;

export type Var = 'x' | 'y';

export const staticKinds = ['sum', 'copy', 'parity', 'total', 'peek', 'lag'] as const;
export const dynamicKinds = ['switch', 'gate', 'nest'] as const;
export const eventKinds = ['fold', 'fold-changes', 'fold-mapped', 'fold-filtered', 'sample'] as const;
/** They call the function in the var `f`, or follow the node in the var `slot`. */
export const indirectKinds = ['apply', 'apply-closure', 'follow'] as const;
export const effectKinds = ['print', 'choose'] as const;
/** Two signals, of which the first can come to depend on the second. In a `seesaw` that one lets go in time. */
export const knotKinds = ['seesaw', 'loop'] as const;

export type SignalKind =
  | (
      | typeof staticKinds
      | typeof dynamicKinds
      | typeof eventKinds
      | typeof indirectKinds
      | typeof effectKinds
    )[number]
  | 'assert'
  | 'hang';

/** A signal whose value is a number. */
export interface Definition {
  readonly kind: SignalKind | (typeof knotKinds)[number];
  readonly first: Pick;
  /** Counts on from the one after `first`. */
  readonly second: Pick;
}

export const updateKinds = ['set', 'set-both', 'fire'] as const;
export const transactionKinds = ['guarded', 'increment', 'snapshot', 'set-and-read'] as const;
export const otherKinds = ['now', 'create', 'print', 'set-any'] as const;
/** They put a function, a node or a thread in a var, or use the one that is there. */
export const passingKinds = [
  'pass-function',
  'call',
  'pass-node',
  'pass-new',
  'set-passed',
  'pass-job',
  'do-job',
  'pass-thread',
  'join-passed',
] as const;

/** One or two transactions of a thread. */
export interface Action {
  readonly kind: (
    | typeof updateKinds
    | typeof transactionKinds
    | typeof otherKinds
    | typeof passingKinds
  )[number];
  readonly target: Var;
  readonly value: number;
  readonly first: Pick;
  readonly second: Pick;
}

/** Loops in a thread. They may end. */
export const pollingKinds = ['poll', 'retry', 'insist', 'spin'] as const;
/** Loops in a transaction, which sees one snapshot: one that goes round at all never ends. */
export const hangingKinds = ['hang', 'hang-if', 'hang-holding', 'hang-after'] as const;
export const failingKinds = ['fail', 'fail-if', 'fail-inside', 'misuse'] as const;

/** What a thread does last. */
export interface Ending {
  readonly kind: 'return' | (typeof pollingKinds | typeof hangingKinds | typeof failingKinds)[number];
  readonly target: Var;
  /** Counts back from the last signal. */
  readonly watched: Pick;
}

export interface Thread {
  readonly actions: readonly Action[];
  readonly ending: Ending;
}

export interface Plan {
  readonly definitions: readonly Definition[];
  /** What `main` does before it forks. */
  readonly setup: readonly Action[];
  readonly forked: readonly Thread[];
  readonly main: Thread;
}
