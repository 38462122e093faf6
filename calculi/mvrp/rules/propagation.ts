// The rules by which an update passes through the graph, up to the transaction's completion.
import {
  type Control,
  certain,
  controls,
  excluding,
  type Handle,
  handleMap,
  including,
  noHandles,
  predecessorsOf,
  premise,
  type Rule,
  rule,
  type State,
  type Value,
  withoutNode,
} from '../../../core/index.js';
import type { CompleteEvent, CreateEvent, FinishEvent } from '../events.js';
import {
  awaitedNodes,
  awaitsSome,
  changeEdge,
  describeHeld,
  dirtiness,
  discoveredBy,
  droppedBy,
  evaluate,
  evaluating,
  isDirty,
  isEvaluating,
  laterWriters,
  needing,
  retrofitting,
  waits,
  withdrawing,
} from '../helpers/dependencies.js';
import {
  blockerOf,
  clear,
  clearing,
  hold,
  holding,
  holds,
  holdsAny,
  isStable,
  place,
  placing,
  read,
  release,
  reserving,
  stability,
  versioning,
  versionOf,
  visitedBy,
} from '../helpers/histories.js';
import { ageOfRead, checkedOperations, inTransaction, isProper, misuse, proper } from '../helpers/usage.js';
import {
  evaluations,
  graphOf,
  hasBodyEnded,
  isFraming,
  isInput,
  isValued,
  type Job,
  type Node,
  nodeOf,
  nodeStore,
  placeholders,
  transactionOf,
  transactions,
  visited,
  withGraph,
  withNode,
} from '../state.js';
import {
  awaiting,
  creating,
  creations,
  depend,
  deref,
  evaluated,
  newVar,
  reads,
  signalWith,
} from '../syntax.js';
import { ofPlaceholder } from './transactions.js';

const executing = ofPlaceholder(
  'executing',
  'executing(t)',
  (state, job) => !isFraming(state, job.transaction),
);
const dirty = ofPlaceholder('dirty', 'dirty(t, d)', isDirty);
const notWaiting = ofPlaceholder('not-waiting', 'awaited(t, d) = ∅', (state, job) => !waits(state, job));

/** It is the transaction's turn on a derived node. */
const due = [
  'd ∈ held(t)',
  ofPlaceholder('derived', 'd is no input', (_state, { node }) => !isInput(node)),
  executing,
  ofPlaceholder('no-evaluation', 'there is no ⟨t, d⟩', (state, job) => !isEvaluating(state, job)),
  ofPlaceholder('stable', 'stable(t, d)', isStable),
];

const forWaiting = [nodeStore, holding, stability, misuse, needing, awaitedNodes, dirtiness];

const reevRule = rule({
  name: 'reev',
  source: 'sections 3.1 and 4.2',
  summary: 'Starts to evaluate a node of which a dependency has changed, once none of them can still change.',
  each: placeholders,
  premises: [...due, notWaiting, dirty],
  conclusion: 'evaluate(t, d)',
  uses: [...forWaiting, versioning, evaluating],
  apply: (state, key) => evaluate(state, state.need(placeholders, key)),
});

const skipRule = rule({
  name: 'skip',
  source: 'sections 3.1 and 4.2',
  summary: 'Releases a derived node of which no dependency has changed, or can still change.',
  each: placeholders,
  premises: [
    ...due,
    notWaiting,
    ofPlaceholder('clean', '¬dirty(t, d)', (state, job) => !isDirty(state, job)),
  ],
  conclusion: 'd[t] := mark',
  uses: forWaiting,
  apply: (state, key) => release(state, state.need(placeholders, key)),
});

/** The transaction of a task, with the node at which the task stands. */
function jobOf(state: State, task: Handle, node: Handle): Job {
  return { transaction: transactionOf(state, task), node };
}

function isPlaced(state: State, task: Handle, [node]: [Handle]): boolean {
  return versionOf(state, jobOf(state, task, node)) !== undefined;
}

const readOrderRule = rule<[Handle]>({
  name: 'read-order',
  source: 'section 4.2, MVCC',
  summary: 'Before its first read of a node, a transaction is ordered against all that have a version there.',
  at: reads,
  premises: [
    'k: E[r], where r is (now n), (before n), (after n) or (depend n)',
    inTransaction,
    proper,
    premise<[Handle]>(
      'no-version',
      't has no version on n',
      (state, task, args) => !isPlaced(state, task, args),
    ),
  ],
  conclusion: 'place(t, n)',
  uses: [nodeStore, misuse, placing],
  apply: (state, task, [node]) => place(state, jobOf(state, task, node)),
});

const readRule = rule<[Handle]>({
  name: 'read',
  source: 'sections 3.1 and 4.2, MVCC',
  summary: 'Gives the old or the new value of a node, once no earlier transaction can still change it.',
  at: reads,
  premises: [
    inTransaction,
    proper,
    'r is a read of n: an old one if it is (before n), or (now n) while t has not updated, else a new one',
    premise('has-version', 't has a version on n', isPlaced),
    premise<[Handle]>(
      'cleared',
      'n ∉ held(t) for a new read',
      (state, task, [node]) => ageOfRead(state, task) === 'old' || !holds(state, jobOf(state, task, node)),
    ),
    premise<[Handle]>('stable', 'stable(t, n)', (state, task, [node]) =>
      isStable(state, jobOf(state, task, node)),
    ),
    'v = old(t, n) for an old read, and new(t, n) for a new one',
  ],
  conclusion: 'k: E[r] → k: E[v], depended(k) := depended(k) ∪ {n} if r = (depend n)',
  uses: [nodeStore, misuse, holding, stability, versioning],
  apply(state, task, [node]) {
    const evaluation = task.kind === 'transaction' ? undefined : state.need(evaluations, task);
    const [{ value }, next] = read(
      state,
      jobOf(state, task, node),
      ageOfRead(state, task),
      evaluation?.node ?? null,
    );
    const resumed = next.resume(task, value);
    if (evaluation === undefined || ![depend, deref].includes(state.control(task).operation)) return resumed;
    return resumed.update(evaluations, task, { depended: including(evaluation.depended, node) });
  },
  waiting(state, task, [node], show) {
    if (task.kind === 'thread' || !isProper(state, task) || !isPlaced(state, task, [node])) return undefined;
    const job = jobOf(state, task, node);
    if (isStable(state, job)) return `waits to read ${describeHeld(state, job, show)}`;
    return `waits to read ${show(node)}, on which ${show(blockerOf(state, job))} has a placeholder`;
  },
});

/** Makes the change, for the job's node, to each later writer of `source`. */
function forLaterWriters(
  state: State,
  { transaction, node }: Job,
  source: Handle,
  change: (state: State, job: Job) => State,
): State {
  const writers = state.use(laterWriters)(state, { transaction, node: source });
  return writers.reduce((next, later) => change(next, { transaction: later, node }), state);
}

export function addEdge(state: State, job: Job, source: Handle): State {
  return changeEdge(state, job, source, including);
}

export function removeEdge(state: State, job: Job, source: Handle): State {
  return changeEdge(place(state, { transaction: job.transaction, node: source }), job, source, excluding);
}

const discoverRule = rule({
  name: 'discover',
  source: 'section 4.2, retrofitting',
  summary: 'Adds an edge. Later writers of its source get the placeholders that their framing missed.',
  at: evaluated,
  premises: [
    '⟨t, d⟩: v',
    premise('new-edge', 'n ∈ depended(t, d) ∖ in(d)', (state, task) => discoveredBy(state, task).length > 0),
  ],
  conclusion: 'in(d) := in(d) ∪ {n}, retrofit(u, d) for u ∈ later(t, n)',
  uses: [nodeStore, placing, reserving, laterWriters, retrofitting],
  among: discoveredBy,
  apply(state, task) {
    const job = state.need(evaluations, task);
    return discoveredBy(state, task).map((source) =>
      forLaterWriters(addEdge(state, job, source), job, source, state.use(retrofitting)),
    );
  },
});

const noNewEdge = premise(
  'no-new-edge',
  'depended(t, d) ⊆ in(d)',
  (state, task) => discoveredBy(state, task).length === 0,
);

const dropRule = rule({
  name: 'drop',
  source: 'section 4.2, retrofitting',
  summary: 'Removes an edge. Later writers of its source lose the placeholders that no other path needs.',
  at: evaluated,
  premises: [
    '⟨t, d⟩: v',
    noNewEdge,
    premise('unused-edge', 'n ∈ in(d) ∖ depended(t, d)', (state, task) => droppedBy(state, task).length > 0),
  ],
  conclusion: 'place(t, n), in(d) := in(d) ∖ {n}, withdraw(u, d) for u ∈ later(t, n)',
  uses: [nodeStore, holding, placing, dirtiness, laterWriters, withdrawing],
  among: droppedBy,
  apply(state, task) {
    const job = state.need(evaluations, task);
    return droppedBy(state, task).map((source) =>
      forLaterWriters(removeEdge(state, job, source), job, source, state.use(withdrawing)),
    );
  },
});

const finishRule = rule<[Value]>({
  name: 'finish',
  source: 'section 4.2, pipelined parallelism',
  summary: 'Ends an evaluation and clears its node, which is then free for the next transaction.',
  at: evaluated,
  premises: [
    noNewEdge,
    premise('no-unused-edge', 'in(d) ⊆ depended(t, d)', (state, task) => droppedBy(state, task).length === 0),
  ],
  conclusion: '⟨t, d⟩: v → clear(t, d, v, was(t, d))',
  uses: [nodeStore, versioning, clearing],
  apply(state, task, [result]) {
    const { transaction, node, depended, old } = state.need(evaluations, task);
    return clear(state, { transaction, node }, result, old)
      .emit<FinishEvent>({ type: 'finish', transaction, node, dependencies: depended })
      .remove(evaluations, task)
      .remove(controls, task);
  },
});

function newNode({ operation, args, site }: Control, node: Handle): Node {
  const value = [newVar, signalWith].includes(operation) ? (args[0] ?? null) : null;
  const computation = { callee: args.at(-1) ?? null, args: operation === signalWith ? [node] : [], site };
  return {
    computation: isInput(node) ? null : computation,
    dependencies: noHandles,
    dependents: noHandles,
    base: isValued(node) ? { value, source: null } : null,
    history: [],
  };
}

const createRule = rule({
  name: 'create',
  source: 'section 4.3, footnote 4',
  summary: 'Makes a node without edges. A derived one is evaluated at once.',
  at: creations,
  premises: [inTransaction, proper, 'r is a creation', 'n is fresh'],
  conclusion: 'k: E[r] → k: E[(created n)], place(t, n) for an input, else hold(t, n) and evaluate(t, n)',
  uses: [nodeStore, misuse, placing, reserving, versioning, evaluating],
  apply(state, task) {
    const transaction = transactionOf(state, task);
    const control = state.control(task);
    const creator = state.get(evaluations, task)?.node ?? state.need(transactions, transaction).thread;
    const kind = control.operation === signalWith ? 'signal' : control.operation.name;
    const [node, named] = state.fresh(creator, kind);
    const job = { transaction, node };
    const next = state.use(nodeStore).set(named, transaction, node, newNode(control, node));
    const waiting = next.moveTo(task, creating, [node]);
    if (isInput(node)) return place(waiting, job);
    return evaluate(hold(waiting, job).emit<CreateEvent>({ type: 'create', ...job }), job);
  },
});

const createReturnRule = rule<[Handle]>({
  name: 'create-return',
  source: 'section 4.3, footnote 4',
  summary: 'Gives the task the node that it created, once that has its first value.',
  at: creating,
  premises: [
    'k is a task of t',
    premise<[Handle]>(
      'cleared',
      'n ∉ held(t)',
      (state, task, [node]) => !holds(state, jobOf(state, task, node)),
    ),
  ],
  conclusion: 'k: E[(created n)] → k: E[n]',
  uses: [nodeStore, holding],
  apply: (state, task, [node]) => state.resume(task, node),
  waiting: (state, task, [node], show) =>
    `waits for the creation of ${describeHeld(state, jobOf(state, task, node), show)}`,
});

function waitsForItself(state: State, job: Job): boolean {
  return awaitsSome(state, job, ({ node }) => node === job.node);
}

const inCircle = ofPlaceholder('waits-for-itself', 'd ∈ awaited⁺(t, d)', waitsForItself);

const reevEarlyRule = rule({
  name: 'reev-early',
  source: 'not in the paper (erratum 1)',
  summary: 'Starts to evaluate a node whose old dependency now waits for it, as when an edge is reversed.',
  each: placeholders,
  premises: [...due, dirty, inCircle],
  conclusion: 'evaluate(t, d)',
  uses: [...forWaiting, versioning, evaluating],
  apply: (state, key) => evaluate(state, state.need(placeholders, key)),
});

/** A node that waits is a stable, derived one, so these are all the premises of `reev-early`. */
function mayStartEarly(state: State, job: Job): boolean {
  return !isEvaluating(state, job) && isDirty(state, job) && waitsForItself(state, job);
}

const cycleRule = rule({
  name: 'cycle',
  source: 'not in the paper (erratum 2)',
  summary: 'An evaluation that needs its own result is an error.',
  each: placeholders,
  premises: [
    'd ∈ held(t)',
    executing,
    ofPlaceholder(
      'all-wait',
      '∀ m ∈ awaited⁺(t, d). awaited(t, m) ≠ ∅',
      (state, job) => !awaitsSome(state, job, (other) => !waits(state, other)),
    ),
    inCircle,
    ofPlaceholder(
      'none-early',
      'no m ∈ awaited⁺(t, d) has dirty(t, m), no ⟨t, m⟩ and m ∈ awaited⁺(t, m)',
      (state, job) => !awaitsSome(state, job, (other) => mayStartEarly(state, other)),
    ),
  ],
  conclusion: 'error:cycle',
  uses: forWaiting,
  apply(state, key) {
    const { transaction, node } = state.need(placeholders, key);
    const site = nodeOf(state, transaction, node).computation?.site ?? null;
    const message = `this ${node.kind} needs its own new value; a cycle has to go through before`;
    return state.raise({ kind: 'cycle', message, site });
  },
});

export const bodyEnded = premise<[Handle]>('body-ended', 't: v', (state, _thread, [transaction]) =>
  hasBodyEnded(state, transaction),
);
export const holdsNothing = premise<[Handle]>(
  'holds-nothing',
  'held(t) = ∅',
  (state, _thread, [transaction]) => !holdsAny(state, transaction),
);

function leaveHistory(state: State, job: Job): State {
  const { transaction, node } = job;
  const own = versionOf(state, job);
  const history = nodeOf(state, transaction, node).history.filter((version) => version !== own);
  const next = withNode(state, transaction, node, { history });
  return own?.kind === 'write' && isValued(node) ? state.use(versioning).collect(next, node, own) : next;
}

const completeRule = rule<[Handle]>({
  name: 'complete',
  source: 'section 4.5',
  summary: 'The transaction leaves the graph and every history, and its writes are collected.',
  at: awaiting,
  premises: [
    bodyEnded,
    holdsNothing,
    premise<[Handle]>(
      'no-predecessor',
      '∄ u. u ≺ t',
      (state, _thread, [transaction]) => predecessorsOf(graphOf(state), transaction).length === 0,
    ),
  ],
  conclusion: 'p: E[(await t)] → p: E[v], collect(n, w) for each n[t] = write w, t is removed',
  uses: [nodeStore, holding, versioning],
  apply(state, thread, [transaction]) {
    const touched = visitedBy(state, transaction);
    const derived = touched.filter((node) => !isInput(node));
    const dependencies = handleMap(
      derived.map((node) => [node, nodeOf(state, transaction, node).dependencies]),
    );
    const collected = touched.reduce((next, node) => leaveHistory(next, { transaction, node }), state);
    return withGraph(collected, withoutNode(graphOf(state), transaction))
      .remove(transactions, transaction)
      .remove(visited, transaction)
      .remove(controls, transaction)
      .emit<CompleteEvent>({ type: 'complete', transaction, dependencies })
      .resume(thread, certain(state.control(transaction).result));
  },
  waiting(state, _thread, [transaction], show) {
    const earlier = predecessorsOf(graphOf(state), transaction);
    const behind = earlier.length === 0 ? '' : ` after ${earlier.map(show).join(' and ')}`;
    return `waits for ${show(transaction)} to complete${behind}`;
  },
});

const misuseRule = rule({
  name: 'misuse',
  source: 'sections 3.1 and 4.4',
  summary: 'An operation in the wrong place, with wrong arguments, or on an undeclared input is an error.',
  at: checkedOperations,
  premises: [premise('improper', 'misuse(r) = x ≠ ⊥', (state, key) => !isProper(state, key))],
  conclusion: 'E[r] → error:x',
  uses: [misuse],
  apply(state, key) {
    throw certain(state.use(misuse)(state, key));
  },
});

export const propagationRules: readonly Rule[] = [
  reevRule,
  skipRule,
  readOrderRule,
  readRule,
  discoverRule,
  dropRule,
  finishRule,
  createRule,
  createReturnRule,
  reevEarlyRule,
  cycleRule,
  completeRule,
  misuseRule,
];
