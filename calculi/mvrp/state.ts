import {
  type Handle,
  type HandleMap,
  type HandleSet,
  helper,
  noPrecedence,
  type Precedence,
  type Show,
  type Site,
  type State,
  table,
  type Value,
} from '../../core/index.js';

/** Code that a task runs: the body of a transaction, or the computation of a node. */
export interface Call {
  readonly callee: Value;
  readonly args: readonly Value[];
  readonly site: Site | null;
}

/**
 * A value with the transaction that wrote it. No rule looks at `source`: it travels with the value into the
 * events of reads, and is forgotten unless a property's log still has that transaction.
 */
export interface Sourced {
  readonly value: Value;
  readonly source: Handle | null;
}

export interface Write {
  readonly kind: 'write';
  readonly transaction: Handle;
  readonly value: Value;
  /** What the value was compared with, where the history cannot tell. */
  readonly replaced?: Sourced;
}

export type Version = Write | { readonly kind: 'placeholder' | 'mark'; readonly transaction: Handle };

export interface Node {
  /** `null` for an input. */
  readonly computation: Call | null;
  readonly dependencies: HandleSet;
  readonly dependents: HandleSet;
  /** `null` for an evt or an event. */
  readonly base: Sourced | null;
  /** At most one version for each transaction under way, in the order of the serialization graph. */
  readonly history: readonly Version[];
}

export function isInput({ kind }: Handle): boolean {
  return kind === 'var' || kind === 'evt';
}

export function isValued({ kind }: Handle): boolean {
  return kind === 'var' || kind === 'signal';
}

export function isNode(handle: Handle): boolean {
  return isInput(handle) || isValued(handle) || handle.kind === 'event';
}

function withoutSource<Absent extends null | undefined>(
  sourced: Sourced | Absent,
  dead: Handle,
): Sourced | Absent {
  return sourced?.source === dead ? { value: sourced.value, source: null } : sourced;
}

export function forgetSources(node: Node, dead: Handle): Node {
  const history = node.history.map((version) =>
    version.kind === 'write' ? { ...version, replaced: withoutSource(version.replaced, dead) } : version,
  );
  return { ...node, base: withoutSource(node.base, dead), history };
}

/** All of the node but its sources. */
export function retainedBy(node: Node): unknown {
  const history = node.history.map((version) =>
    version.kind === 'write' ? { ...version, replaced: version.replaced?.value } : version,
  );
  return { ...node, base: node.base?.value, history };
}

function describeVersion(version: Version, show: Show): string {
  return version.kind === 'write' ? `write ${show(version.value)}` : version.kind;
}

export function describeNode({ base, dependencies, history }: Node, show: Show): Record<string, string> {
  const facets: Record<string, string> = {};
  if (base !== null) facets[''] = show(base.value);
  if (dependencies.length > 0) facets.dependencies = show(dependencies);
  if (history.length > 0) {
    const versions = history.map(
      (version) => `${show(version.transaction)}: ${describeVersion(version, show)}`,
    );
    facets.history = `[${versions.join(', ')}]`;
  }
  return facets;
}

export const nodes = table<Node>('nodes', {
  isCollectable: () => true,
  retains: retainedBy,
  exposes: retainedBy,
  forget: forgetSources,
  describe: describeNode,
});

export interface NodeStore {
  get(state: State, transaction: Handle, node: Handle): Node;
  set(state: State, transaction: Handle, node: Handle, cell: Node): State;
}

/** The nodes on which the rules of a transaction run. */
export const nodeStore = helper<NodeStore>(
  'nodes',
  {
    get: (state, _transaction, node) => state.need(nodes, node),
    set: (state, _transaction, node, cell) => state.set(nodes, node, cell),
  },
  'in(n), out(n), base(n) and the versions n[t] are those of the one node n that all transactions share',
);

export function nodeOf(state: State, transaction: Handle, node: Handle): Node {
  return state.use(nodeStore).get(state, transaction, node);
}

export function withNode(state: State, transaction: Handle, node: Handle, fields: Partial<Node>): State {
  return state
    .use(nodeStore)
    .set(state, transaction, node, { ...nodeOf(state, transaction, node), ...fields });
}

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
  return state.get(graphs, state.derived('graph', state.main)) ?? noPrecedence;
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

export function isFraming(state: State, transaction: Handle): boolean {
  return state.need(transactions, transaction).phase === 'framing';
}

export function hasBodyEnded(state: State, transaction: Handle): boolean {
  return !isFraming(state, transaction) && state.control(transaction).result !== undefined;
}

/** The value of a var or a signal once no transaction is under way. */
export function finalValue(state: State, handle: Handle): Value | undefined {
  return state.get(nodes, handle)?.base?.value;
}
