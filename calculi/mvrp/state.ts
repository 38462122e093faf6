import type { HandleMap, HandleSet } from '../../core/calculus/handle-collections.js';
import type { State } from '../../core/calculus/state.js';
import type { Show } from '../../core/calculus/story.js';
import { table } from '../../core/calculus/table.js';
import type { Precedence } from '../../core/history/precedence.js';
import type { Handle } from '../../core/values/handle.js';
import type { Value } from '../../core/values/value.js';
import { type Call, nodes, type Sourced, withoutSource } from './node.js';

/** A transaction under way. Its body is the task that has the transaction's own handle. */
export interface Transaction {
  readonly thread: Handle;
  readonly body: Call;
  /** The inputs that it may update. */
  readonly declared: HandleSet;
  readonly phase: 'framing' | 'executing';
  /** What its update gave the inputs; `null` before the update. */
  readonly updated: HandleMap<Value> | null;
}

/** The work of a transaction on a node. */
export interface Job {
  readonly transaction: Handle;
  readonly node: Handle;
}

export interface Evaluation extends Job {
  /** The nodes on which it has called `depend`. */
  readonly depended: HandleSet;
  /** The old value of a signal, with which the result is compared. */
  readonly old: Sourced | null;
}

const noFacets = (): Record<string, string> => ({});

/** The threads that `fork` has started. */
export const threads = table<true>('threads', { isCollectable: () => true, describe: noFacets });

export const transactions = table<Transaction>('transactions', {
  describe: ({ phase, updated }, show) => ({
    '': phase,
    ...(updated === null ? {} : { update: updated.map((entry) => entry.map(show).join(' := ')).join(', ') }),
  }),
});

/** For each framing transaction, the nodes that it has yet to frame. */
export const todos = table<HandleSet>('todos', {
  isMidway: (state, transaction) => state.has(visited, transaction),
  describe: (todo, show) => ({ todo: show(todo) }),
});

/** For each transaction, the nodes on which it has a version: an index of the histories. */
export const visited = table<HandleSet>('visited', { describe: noFacets });

/** Another index of the histories, so that rules can be tried for each placeholder. */
export const placeholders = table<Job>('placeholders', { describe: noFacets });

/** The evaluations under way, which are tasks. */
export const evaluations = table<Evaluation>('evaluations', {
  retains: (evaluation) => ({ ...evaluation, old: evaluation.old?.value }),
  forget: (evaluation, dead) => ({ ...evaluation, old: withoutSource(evaluation.old, dead) }),
  describe: ({ depended }, show) => ({ 'depends on': show(depended) }),
});

function describeOrder(order: Precedence, show: Show): Record<string, string> {
  return Object.fromEntries(order.map(([earlier, later]) => [`${show(earlier)} precedes`, show(later)]));
}

const graphs = table<Precedence>('serialization graph', { describe: describeOrder });

/** The stored serialization graph. */
export function graphOf(state: State): Precedence {
  return state.get(graphs, state.derived('graph', state.main)) ?? [];
}

export function withGraph(state: State, graph: Precedence): State {
  const key = state.derived('graph', state.main);
  return graph.length === 0 ? state.remove(graphs, key) : state.set(graphs, key, graph);
}

export function placeholderKey(state: State, { transaction, node }: Job): Handle {
  return state.derived('placeholder', transaction, node);
}

export function evaluationKey(state: State, { transaction, node }: Job): Handle {
  return state.derived('evaluation', transaction, node);
}

/** The transaction of a body, an evaluation or a placeholder. */
export function transactionOf(state: State, key: Handle): Handle {
  if (key.kind === 'transaction') return key;
  return state.need<Job>(key.kind === 'evaluation' ? evaluations : placeholders, key).transaction;
}

export function threadOf(state: State, key: Handle): Handle {
  return key.kind === 'thread' ? key : state.need(transactions, transactionOf(state, key)).thread;
}

export function hasBodyEnded(state: State, transaction: Handle): boolean {
  const isExecuting = state.need(transactions, transaction).phase === 'executing';
  return isExecuting && state.control(transaction).result !== undefined;
}

/** The value of a var or a signal once no transaction is under way. */
export function finalValue(state: State, handle: Handle): Value | undefined {
  return state.get(nodes, handle)?.base?.value;
}
