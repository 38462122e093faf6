import {
  certain,
  entryOf,
  excluding,
  type Handle,
  type HandleMap,
  type HandleSet,
  handleMap,
  including,
  keysOf,
  noEntries,
  noHandles,
  same,
} from '../../../core/index.js';
import { isValued } from '../state.js';
import {
  type Dependencies,
  type Entry,
  isReadOnly,
  type Log,
  type Read,
  readsOf,
  sharedNode,
  withDependencies,
} from './log.js';

/** The graph between two transactions of a serial execution. */
export interface RestingState {
  /** The last writer of each valued node that has one. */
  readonly writers: HandleMap<Handle>;
  readonly dependencies: Dependencies;
}

/** Why a transaction could not have started in a state. */
export type Misfit =
  | { readonly kind: 'read'; readonly read: Read; readonly expected: Handle | null }
  | { readonly kind: 'missed'; readonly node: Handle; readonly dependency: Handle }
  | { readonly kind: 'needless' | 'repeated' | 'unevaluated'; readonly node: Handle };

function applied(state: RestingState, transaction: Handle, entry: Entry): RestingState {
  const written = entry.writes.filter(isValued).map((node) => [node, transaction] as const);
  return {
    writers: handleMap([...state.writers, ...written]),
    dependencies: withDependencies(state.dependencies, entry.evaluated),
  };
}

function misfitRead({ writers }: RestingState, transaction: Handle, entry: Entry): Misfit | undefined {
  for (const read of readsOf(entry)) {
    const isOwn = read.age === 'new' && entry.writes.includes(read.node);
    const expected = isOwn ? transaction : (entryOf(writers, read.node) ?? null);
    if (read.source !== expected) return { kind: 'read', read, expected };
  }
  return undefined;
}

function misfitEvaluation({ dependencies }: RestingState, entry: Entry): Misfit | undefined {
  const [repeated] = entry.repeated;
  if (repeated !== undefined) return { kind: 'repeated', node: repeated };
  const evaluated = keysOf(entry.evaluated);
  const due = [...entry.created];
  for (const [node, sources] of dependencies) {
    const dependency = sources.find((source) => entry.writes.includes(source));
    if (dependency === undefined) continue;
    if (!evaluated.includes(node)) return { kind: 'missed', node, dependency };
    due.push(node);
  }
  const unevaluated = entry.created.find((node) => !evaluated.includes(node));
  if (unevaluated !== undefined) return { kind: 'unevaluated', node: unevaluated };
  const needless = evaluated.find((node) => !due.includes(node));
  return needless === undefined ? undefined : { kind: 'needless', node: needless };
}

/** `undefined` if the transaction read and evaluated just what it would have, alone, from this state. */
export function misfitOf(state: RestingState, transaction: Handle, entry: Entry): Misfit | undefined {
  return misfitRead(state, transaction, entry) ?? misfitEvaluation(state, entry);
}

/** `serial` applies a transaction where it fits. `snapshot` lets others come between the two. */
export type Isolation = 'serial' | 'snapshot';

/** The start of an order of the log's transactions. */
export interface Prefix {
  readonly committed: readonly Handle[];
  /** Those that have started and not committed. */
  readonly open: HandleSet;
  readonly state: RestingState;
}

type Logged = readonly [Handle, Entry];

function commit({ committed, open, state }: Prefix, [transaction, entry]: Logged): Prefix {
  return {
    committed: [...committed, transaction],
    open: excluding(open, transaction),
    state: applied(state, transaction, entry),
  };
}

/** The transactions that real time allows to start next. */
export function candidates({ entries }: Log, { committed, open }: Prefix): Logged[] {
  return entries.filter(
    ([transaction, { after }]) =>
      !committed.includes(transaction) &&
      !open.includes(transaction) &&
      after.every((earlier) => committed.includes(earlier)),
  );
}

function extensions(log: Log, prefix: Prefix, isolation: Isolation): Prefix[] {
  const fitting = candidates(log, prefix).filter((logged) => misfitOf(prefix.state, ...logged) === undefined);
  // One that changes nothing is in nobody's way, so there is no reason to try it later.
  const reader = fitting.find(([, entry]) => isReadOnly(entry));
  if (reader !== undefined) return [commit(prefix, reader)];
  if (isolation === 'serial') return fitting.map((logged) => commit(prefix, logged));
  const open = prefix.open.map((other): Logged => [other, certain(entryOf(log.entries, other))]);
  const starts = fitting
    .filter(([, entry]) => open.every(([, other]) => sharedNode(entry, other) === undefined))
    .map(([transaction]) => ({ ...prefix, open: including(prefix.open, transaction) }));
  return [...starts, ...open.map((logged) => commit(prefix, logged))];
}

export function accountsFor(log: Log, { committed, state }: Prefix): boolean {
  return committed.length === log.entries.length && same(state.dependencies, log.present);
}

/** Which transactions have committed and which are open, as a key. */
function progressOf({ entries }: Log, { committed, open }: Prefix): string {
  return entries.map(([each]) => 2 * Number(committed.includes(each)) + Number(open.includes(each))).join('');
}

/** An order that accounts for the log if there is one, and else a longest prefix. */
export function bestOrder(log: Log, isolation: Isolation): Prefix {
  let longest: Prefix = {
    committed: [],
    open: noHandles,
    state: { writers: noEntries, dependencies: log.first },
  };
  const pending = [longest];
  const seen = new Map<string, RestingState[]>();
  for (let prefix = pending.pop(); prefix !== undefined; prefix = pending.pop()) {
    const { state } = prefix;
    const progress = progressOf(log, prefix);
    const states = seen.get(progress) ?? [];
    if (states.some((other) => same(other, state))) continue;
    seen.set(progress, [...states, state]);
    if (accountsFor(log, prefix)) return prefix;
    if (prefix.committed.length > longest.committed.length) longest = prefix;
    pending.push(...extensions(log, prefix, isolation));
  }
  return longest;
}
