import type { Handle } from '../values/handle.js';
import type { Value } from '../values/value.js';

/**
 * Which write a read returns: one that the attempt has made and not published, the last to be published
 * before the attempt began, or the last to be published so far.
 */
export type ReadSource = 'local' | 'snapshot' | 'heap';

/** What a calculus emits to have its transactions judged. An attempt is one try at a transaction. */
export type TransactionEvent =
  | { readonly type: 'new-ref'; readonly ref: Handle; readonly value: Value }
  | { readonly type: 'begin'; readonly attempt: Handle; readonly owner: Handle }
  | {
      readonly type: 'read';
      /** `null` outside any transaction. */
      readonly attempt: Handle | null;
      readonly ref: Handle;
      readonly value: Value;
      readonly source: ReadSource;
    }
  | {
      readonly type: 'write';
      readonly attempt: Handle;
      readonly ref: Handle;
      readonly value: Value;
      /** What is published will be computed from the latest value, so this write loses no other's update. */
      readonly commutes?: boolean;
    }
  /** A write reaches the heap. */
  | { readonly type: 'publish'; readonly attempt: Handle; readonly ref: Handle; readonly value: Value }
  | { readonly type: 'commit'; readonly attempt: Handle }
  | { readonly type: 'abort'; readonly attempt: Handle };

export type EventOf<Type extends TransactionEvent['type']> = Extract<TransactionEvent, { type: Type }>;

/** The events on which verdicts rest. */
export type HistoryEvent = EventOf<(typeof eventTypes)[number]>;

export const eventTypes = ['begin', 'read', 'write', 'publish', 'commit', 'abort'] as const;
