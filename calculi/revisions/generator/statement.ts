/** A location that the program's first lines define. */
export type Counter = 'x' | 'y' | 'sum' | 'fussy';

/** What becomes of a new revision's handle. */
export type Fate = 'joined' | 'kept' | 'stored' | 'listed' | 'merged-in';

/**
 * A program before it has names. An index picks among the handles in scope, whichever those are, so any
 * part can be shrunk away and the program stays closed.
 */
export type Statement =
  | { readonly kind: 'set'; readonly target: Counter; readonly value: number }
  | { readonly kind: 'increment'; readonly target: Counter }
  | { readonly kind: 'copy' | 'set-if-zero'; readonly target: Counter; readonly source: Counter }
  | { readonly kind: 'choose' | 'draw'; readonly target: Counter }
  | { readonly kind: 'print' | 'assert'; readonly source: Counter }
  | { readonly kind: 'append' | 'toggle'; readonly value: number }
  | { readonly kind: 'box'; readonly isCumulative: boolean }
  | { readonly kind: 'unbox' | 'join-stored' | 'join-listed' | 'call-stored' }
  | { readonly kind: 'forever' | 'store-function'; readonly body: readonly Statement[] }
  | { readonly kind: 'poll'; readonly source: Counter; readonly body: readonly Statement[] }
  /** Two revisions run one function, which ends by writing the value that it is given. */
  | { readonly kind: 'twins'; readonly body: readonly Statement[]; readonly areIdentical: boolean }
  | { readonly kind: 'fork'; readonly body: readonly Statement[]; readonly fate: Fate }
  | { readonly kind: 'join' | 'join-any' | 'join-and-fail'; readonly index: number };
