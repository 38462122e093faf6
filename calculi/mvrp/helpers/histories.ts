// The terms in which the rules speak of a node's history: versions, their order and their values.
import {
  containsFunction,
  entryOf,
  equals,
  type Handle,
  type HandleSet,
  handleSet,
  helper,
  including,
  noEntries,
  noHandles,
  precedes,
  type State,
  type Value,
  withEdge,
} from '../../../core/index.js';
import type { Age, ReadEvent, WriteEvent } from '../events.js';
import {
  graphOf,
  isFraming,
  isValued,
  type Job,
  nodeOf,
  placeholderKey,
  placeholders,
  type Sourced,
  transactions,
  type Version,
  visited,
  type Write,
  withGraph,
  withNode,
} from '../state.js';

export function versionOf(state: State, { transaction, node }: Job): Version | undefined {
  return nodeOf(state, transaction, node).history.find((version) => version.transaction === transaction);
}

/** The versions on each side of the transaction's own, which it must have. */
export function versionsAround(
  state: State,
  { transaction, node }: Job,
): { readonly earlier: readonly Version[]; readonly later: readonly Version[] } {
  const { history } = nodeOf(state, transaction, node);
  const own = history.findIndex((version) => version.transaction === transaction);
  return { earlier: history.slice(0, own), later: history.slice(own + 1) };
}

export function hasWritten(state: State, job: Job): boolean {
  return versionOf(state, job)?.kind === 'write';
}

export function visitedBy(state: State, transaction: Handle): HandleSet {
  return state.get(visited, transaction) ?? noHandles;
}

/** The index says what the history says, and its cells vary far less, so the explorer can reuse more. */
export const holding = helper(
  'held',
  (state: State, job: Job): boolean => state.has(placeholders, placeholderKey(state, job)),
  'held(t) = {n | n[t] = placeholder}',
);

export function holds(state: State, job: Job): boolean {
  return state.use(holding)(state, job);
}

export function holdsAny(state: State, transaction: Handle): boolean {
  return visitedBy(state, transaction).some((node) => holds(state, { transaction, node }));
}

export function heldBy(state: State, transaction: Handle): HandleSet {
  return handleSet(visitedBy(state, transaction).filter((node) => holds(state, { transaction, node })));
}

/** The first transaction whose placeholder stands before this one's version on the node. */
export function blockerOf(state: State, job: Job): Handle | undefined {
  return versionsAround(state, job).earlier.find(({ kind }) => kind === 'placeholder')?.transaction;
}

export const stability = helper(
  'stable',
  (state: State, job: Job): boolean => blockerOf(state, job) === undefined,
  'stable(t, n) ⇔ no placeholder stands before n[t]',
);

export function isStable(state: State, job: Job): boolean {
  return state.use(stability)(state, job);
}

/** Gives the transaction its first version on the node, at this place in the history. */
export function withMark(state: State, { transaction, node }: Job, index: number): State {
  const history = nodeOf(state, transaction, node).history.toSpliced(index, 0, { kind: 'mark', transaction });
  return withNode(state, transaction, node, { history }).set(
    visited,
    transaction,
    including(visitedBy(state, transaction), node),
  );
}

/** Section 4.2: before those that follow it, and before framing ones that an executing one can still pass. */
function placeAsLateAsAllowed(state: State, job: Job): State {
  const { transaction, node } = job;
  const others = nodeOf(state, transaction, node).history.map((version) => version.transaction);
  if (others.length === 0) return withMark(state, job, 0);
  let graph = graphOf(state);
  const mustFollow = (other: Handle): boolean =>
    precedes(graph, transaction, other) ||
    (isFraming(state, other) && !isFraming(state, transaction) && !precedes(graph, other, transaction));
  const right = others.find(mustFollow);
  const index = right === undefined ? others.length : others.indexOf(right);
  const left = others[index - 1];
  if (left !== undefined) graph = withEdge(graph, left, transaction);
  if (right !== undefined) graph = withEdge(graph, transaction, right);
  return withMark(withGraph(state, graph), job, index);
}

/** It is asked only where the transaction has no version on the node. */
export const placing = helper('place', placeAsLateAsAllowed, [
  'place(t, n) does nothing if t has a version on n',
  'else n[t] := mark, before the first n[u] with t ≺ u ∨ (framing(u) ∧ executing(t) ∧ ¬(u ≺ t)), or else last',
  'and then u ≺ t ≺ u′ for its neighbours n[u] and n[u′]',
]);

export function place(state: State, job: Job): State {
  return versionOf(state, job) === undefined ? state.use(placing)(state, job) : state;
}

/** Replaces the version that its transaction has on the node. */
export function withVersion(state: State, node: Handle, version: Version): State {
  const { transaction } = version;
  const history = nodeOf(state, transaction, node).history.map((old) =>
    old.transaction === transaction ? version : old,
  );
  const next = withNode(state, transaction, node, { history });
  const key = placeholderKey(state, { transaction, node });
  return version.kind === 'placeholder'
    ? next.set(placeholders, key, { transaction, node })
    : next.remove(placeholders, key);
}

export const reserving = helper(
  'hold',
  (state: State, job: Job): State => {
    const placed = place(state, job);
    if (versionOf(placed, job)?.kind !== 'mark') return placed;
    return withVersion(placed, job.node, { kind: 'placeholder', transaction: job.transaction });
  },
  'hold(t, n) = place(t, n), and then n[t] := placeholder if n[t] = mark',
);

export function hold(state: State, job: Job): State {
  return state.use(reserving)(state, job);
}

/** Turns a placeholder into a mark. */
export function release(state: State, { transaction, node }: Job): State {
  return withVersion(state, node, { kind: 'mark', transaction });
}

const SILENCE: Sourced = { value: null, source: null };

function sourced({ value, transaction }: Write): Sourced {
  return { value, source: transaction };
}

/** How a var or a signal keeps its values. */
export interface Versioning {
  read(state: State, job: Job, age: Age): Sourced;
  /** `old` is what the value was compared with. */
  write(state: State, job: Job, value: Value, old: Sourced): State;
  /** What becomes of a write when its transaction completes. */
  collect(state: State, node: Handle, write: Write): State;
}

export const NEW_EMISSION = 'new(t, n) = v if n[t] = write v, else nil, for an evt or an event';

export const versioning = helper<Versioning>(
  'versions',
  {
    read(state, job, age) {
      const own = versionOf(state, job);
      if (age === 'new' && own?.kind === 'write') return sourced(own);
      const last = versionsAround(state, job).earlier.findLast((version) => version.kind === 'write');
      return last === undefined ? (nodeOf(state, job.transaction, job.node).base ?? SILENCE) : sourced(last);
    },
    write: (state, { transaction, node }, value) =>
      withVersion(state, node, { kind: 'write', transaction, value }),
    collect: (state, node, write) => withNode(state, write.transaction, node, { base: sourced(write) }),
  },
  [
    'old(t, n) = the value of the last write before n[t], else base(n)',
    'new(t, n) = v if n[t] = write v, else old(t, n), for a var or a signal',
    NEW_EMISSION,
    'store(t, n, v) = n[t] := write v',
    'collect(n, v) = base(n) := v, for a var or a signal',
  ],
);

function emission(state: State, job: Job): Sourced {
  const own = versionOf(state, job);
  return own?.kind === 'write' ? sourced(own) : SILENCE;
}

/** Reads a node on which the transaction has a version. `reader` is the node whose evaluation reads. */
export function read(state: State, job: Job, age: Age, reader: Handle | null): [Sourced, State] {
  const { transaction, node } = job;
  const got = isValued(node) ? state.use(versioning).read(state, job, age) : emission(state, job);
  return [got, state.emit<ReadEvent>({ type: 'read', transaction, node, age, reader, ...got })];
}

/** What the transaction's update gave the input. */
export function givenValue(state: State, { transaction, node }: Job): Value | undefined {
  return entryOf(state.need(transactions, transaction).updated ?? noEntries, node);
}

/** The old value with which `clear` compares; `null` for an evt or an event. */
export function takeOldValue(state: State, job: Job): [Sourced | null, State] {
  return isValued(job.node) ? read(state, job, 'old', null) : [null, state];
}

export function isChange(value: Value, old: Sourced | null): boolean {
  if (old === null) return value !== null;
  return containsFunction(value) || !equals(value, old.value);
}

export const clearing = helper(
  'clear',
  (state: State, job: Job, value: Value, old: Sourced | null): State => {
    const { transaction, node } = job;
    if (!isChange(value, old)) return release(state, job);
    const next = state.emit<WriteEvent>({ type: 'write', transaction, node, value });
    if (old === null) return withVersion(next, node, { kind: 'write', transaction, value });
    return state.use(versioning).write(next, job, value, old);
  },
  [
    'clear(t, n, v, w) = store(t, n, v), if n is a var or a signal, and v has a function in it or v ≠ w',
    'n[t] := write v, if n is an evt or an event, and v ≠ nil',
    'n[t] := mark, otherwise',
  ],
);

export function clear(state: State, job: Job, value: Value, old: Sourced | null): State {
  return state.use(clearing)(state, job, value, old);
}
