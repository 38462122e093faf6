import { helper } from '../../../core/calculus/helper.js';
import type { Footprint } from '../../../core/calculus/rule.js';
import type { State } from '../../../core/calculus/state.js';
import { predecessorsOf } from '../../../core/history/precedence.js';
import { Handle } from '../../../core/values/handle.js';
import { isInput } from '../node.js';
import { graphOf, hasBodyEnded, type Job, threads, transactionOf, transactions } from '../state.js';
import { join, propagating } from '../syntax.js';
import { heldBy } from './histories.js';
import { givenValue, isChange, takeOldValue } from './values.js';
import { awaitsSome, isDirty, isEvaluating } from './waits-for.js';

// Why the explorer may take a step at once. Nothing here changes what a rule does. Each function takes the
// key of the step: a transaction, one of its evaluations or one of its placeholders.

/** What the claims rest on. A variant says what it adds to these, or takes away. */
export interface Guarantees {
  /** No step of another transaction can touch what this one works on, until it completes. */
  readonly isolation: boolean;
  /** A node that is stable stays so, and keeps its old value. */
  readonly stability: boolean;
  /** The tasks of one transaction get the same values in any order. */
  readonly confluence: boolean;
  /** Only framing and creation give a transaction placeholders. */
  readonly fixedPlaceholders: boolean;
}

export const guarantees = helper<Guarantees>('guarantees', {
  isolation: false,
  stability: true,
  confluence: true,
  fixedPlaceholders: false,
});

/** Whether the thread has ended, or joins one that has not. */
function isIdle(state: State, thread: Handle): boolean {
  const { operation, args, result } = state.control(thread);
  if (operation !== join) return result !== undefined;
  const [other] = args;
  return other instanceof Handle && other.kind === 'thread' && state.control(other).result === undefined;
}

/** Whether no other transaction can get in the way before this one completes. */
export function runsAlone(state: State, key: Handle): boolean {
  if (state.use(guarantees).isolation) return true;
  const { thread } = state.need(transactions, transactionOf(state, key));
  return [state.main, ...state.keys(threads)].every((other) => other === thread || isIdle(state, other));
}

/** For a step that rests on a stable node: nobody else can change what it sees, or see it too early. */
export function isSettled(state: State, key: Handle): boolean {
  const { confluence, stability } = state.use(guarantees);
  return confluence && (stability || runsAlone(state, key));
}

/** Whether all of the scheduler is in force. */
export function isScheduled(state: State): boolean {
  const { confluence, stability, fixedPlaceholders } = state.use(guarantees);
  return confluence && stability && !fixedPlaceholders;
}

/** Whether the transaction is going to write this input. It must be stable. */
export function willWrite(state: State, job: Job): boolean {
  const value = givenValue(state, job);
  return value !== undefined && isChange(value, takeOldValue(state, job)[0]);
}

/** Whether a transaction that none precedes can run no code of the program until it has cleared this node. */
function isHeldUpBy(state: State, { transaction, node }: Job): boolean {
  if (state.control(transaction).operation !== propagating && !hasBodyEnded(state, transaction)) return false;
  return heldBy(state, transaction).every((held) => {
    const other = { transaction, node: held };
    if (held === node) return true;
    if (isInput(held)) return !willWrite(state, other);
    if (isEvaluating(state, other)) return false;
    return !isDirty(state, other) || awaitsSome(state, other, (awaited) => awaited.node === node);
  });
}

/**
 * For a step that gives up a placeholder on `node`, or needs that there is none. A predecessor that changes
 * an edge retrofits by placeholders, so a race with it can leave the transaction a version that it does not
 * need. The order that this adds shows in printed lines (`needless-order.ilv`), and in what waits for a
 * transaction that never ends. Only its own reads give an executing transaction a first predecessor.
 */
export function isBeyondRetrofitting(state: State, transaction: Handle, node?: Handle): boolean {
  const { confluence, stability, fixedPlaceholders } = state.use(guarantees);
  if (!confluence) return false;
  if ((stability && fixedPlaceholders) || runsAlone(state, transaction)) return true;
  if (!stability || predecessorsOf(graphOf(state), transaction).length > 0) return false;
  return node === undefined || isHeldUpBy(state, { transaction, node });
}

/**
 * Edges are mirrored, and so are a transaction and the histories that it is in. Whoever can get at one of
 * its nodes, or at a transaction that is ordered against it, therefore holds the transaction too.
 */
export function ownTransaction(state: State, key: Handle): Footprint {
  return key.kind === 'thread' ? [] : [transactionOf(state, key)];
}
