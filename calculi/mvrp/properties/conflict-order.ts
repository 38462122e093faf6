// A lemma for serializability and glitch-freedom: transactions complete in the order of their conflicts, and
// each evaluates what it would alone. It remembers nothing of one that has completed but values and edges.
//
// It orders no event, although the properties order `begin` and `complete`. That is a claim about the whole
// scheduler: `complete` waits for every predecessor, so no order that is left out completes them otherwise.
import {
  entryOf,
  excluding,
  type Handle,
  type HandleMap,
  type HandleSet,
  including,
  keysOf,
  type Lemma,
  lemma,
  noEntries,
  noHandles,
  type State,
  same,
  type Table,
  table,
  union,
  type Value,
  withEntry,
} from '../../../core/index.js';
import type { CompleteEvent, MvrpEvent, ReadEvent, WriteEvent } from '../events.js';
import { versioning } from '../helpers/histories.js';
import { guarantees } from '../independence.js';
import { isValued, nodeStore } from '../state.js';

/** What a transaction under way has done. */
interface Deeds {
  /** The nodes of which a new read got no write of its own. */
  readonly passedOver: HandleSet;
  readonly written: HandleMap<Value>;
  readonly created: HandleSet;
  readonly evaluated: HandleMap<HandleSet>;
}

/** Who has used a valued node. Those that have completed are left for `forget`. */
interface Users {
  readonly readers: HandleSet;
  /** In the order of their writes. */
  readonly writers: readonly Handle[];
}

const nothingDone: Deeds = {
  passedOver: noHandles,
  written: noEntries,
  created: noHandles,
  evaluated: noEntries,
};
const nobody: Users = { readers: noHandles, writers: [] };
const forgetful = { isCollectable: () => true, retains: () => null };

const deeds = table<Deeds>('deeds', { retains: () => null });

/** The transactions that have to complete before this one. */
const predecessors = table<HandleSet>('predecessors', { ...forgetful, forget: excluding });

const users = table<Users>('users', {
  ...forgetful,
  forget: ({ readers, writers }, dead) => ({
    readers: excluding(readers, dead),
    writers: writers.filter((writer) => writer !== dead),
  }),
});

// What the completed transactions have left.
const values = table<Value>('completed values', forgetful);
const dependencies = table<HandleSet>('completed dependencies', forgetful);
const dependents = table<HandleSet>('completed dependents', forgetful);

/** Under the key `main`: the nodes whose edges were not those of their last evaluation, when that completed. */
const rewired = table<HandleSet>('rewired nodes');

function withSet(state: State, sets: Table<HandleSet>, key: Handle, set: HandleSet): State {
  return set.length === 0 ? state.remove(sets, key) : state.set(sets, key, set);
}

/** Two that have to precede each other might never complete, and a glitch is a fault at once. */
function ordered(state: State | undefined, earlier: Handle, later: Handle): State | undefined {
  if (state === undefined || earlier === later) return state;
  const before = state.get(predecessors, earlier);
  const known = state.get(predecessors, later);
  if (before === undefined || known === undefined || known.includes(earlier)) return state;
  return before.includes(later) ? undefined : state.set(predecessors, later, including(known, earlier));
}

function readValued(state: State, { transaction, node, source, value }: ReadEvent): State | undefined {
  const { readers, writers } = state.get(users, node) ?? nobody;
  const writer = source === null ? undefined : state.get(deeds, source);
  const due = writer === undefined ? state.get(values, node) : entryOf(writer.written, node);
  if (due === undefined ? writer !== undefined : !same(due, value)) return undefined;
  const noted = state.set(users, node, { readers: including(readers, transaction), writers });
  const got = source === null || writer === undefined ? -1 : writers.indexOf(source);
  let next = got < 0 ? noted : ordered(noted, writers[got] as Handle, transaction);
  for (const missed of writers.slice(got + 1)) next = ordered(next, transaction, missed);
  return next;
}

function read(state: State, event: ReadEvent, own: Deeds): State | undefined {
  const { transaction, node, age, source, value } = event;
  const written = age === 'new' ? entryOf(own.written, node) : undefined;
  if (written !== undefined) return source === transaction && same(written, value) ? state : undefined;
  if (source === transaction) return undefined;
  const passedOver = age === 'new' ? including(own.passedOver, node) : own.passedOver;
  const noted = passedOver === own.passedOver ? state : state.set(deeds, transaction, { ...own, passedOver });
  if (isValued(node)) return readValued(noted, event);
  return source === null ? noted : undefined;
}

function write(state: State, { transaction, node, value }: WriteEvent, own: Deeds): State | undefined {
  if (own.passedOver.includes(node) || entryOf(own.written, node) !== undefined) return undefined;
  const noted = state.set(deeds, transaction, { ...own, written: withEntry(own.written, node, value) });
  if (!isValued(node)) return noted;
  const { readers, writers } = state.get(users, node) ?? nobody;
  let next: State | undefined = noted.set(users, node, { readers, writers: [...writers, transaction] });
  for (const earlier of [...readers, ...writers]) next = ordered(next, earlier, transaction);
  return next;
}

function withDependencies(state: State, node: Handle, sources: HandleSet): State {
  const old = state.get(dependencies, node) ?? noHandles;
  if (same(old, sources)) return state;
  return union(old, sources).reduce(
    (next, source) => {
      const change = sources.includes(source) ? including : excluding;
      return withSet(next, dependents, source, change(next.get(dependents, source) ?? noHandles, node));
    },
    withSet(state, dependencies, node, sources),
  );
}

function complete(
  state: State,
  event: CompleteEvent,
  { written, created, evaluated }: Deeds,
): State | undefined {
  const { transaction } = event;
  if (state.need(predecessors, transaction).some((earlier) => state.has(predecessors, earlier)))
    return undefined;
  const due = written.reduce((all, [node]) => union(all, state.get(dependents, node) ?? noHandles), created);
  if (!same(due, keysOf(evaluated))) return undefined;
  let next = state.remove(deeds, transaction).remove(predecessors, transaction);
  for (const [node, value] of written) {
    if (isValued(node)) next = next.set(values, node, value);
  }
  let unsettled = state.get(rewired, state.main) ?? noHandles;
  for (const [node, sources] of evaluated) {
    next = withDependencies(next, node, sources);
    unsettled = (same(entryOf(event.dependencies, node), sources) ? excluding : including)(unsettled, node);
  }
  // Only a transaction that is still under way can have changed the edges.
  if (unsettled.length > 0 && next.keys(deeds).length === 0) return undefined;
  return withSet(next, rewired, state.main, unsettled);
}

function isSchedulerIntact(state: State): boolean {
  return [guarantees, versioning, nodeStore].every((part) => state.use<unknown>(part) === part.standard);
}

export const conflictOrder: Lemma = lemma<MvrpEvent>({
  name: 'conflict-order',
  watches: {
    begin: 'unordered',
    complete: 'unordered',
    read: 'unordered',
    write: 'unordered',
    create: 'unordered',
    finish: 'unordered',
    abort: 'unordered',
  },
  tables: [deeds, predecessors, users, values, dependencies, dependents, rewired],
  follow(state, event) {
    const { transaction } = event;
    const own = state.get(deeds, transaction);
    if (own === undefined) {
      if (event.type !== 'begin' || !isSchedulerIntact(state)) return undefined;
      return state.set(deeds, transaction, nothingDone).set(predecessors, transaction, noHandles);
    }
    switch (event.type) {
      case 'read':
        return read(state, event, own);
      case 'write':
        return write(state, event, own);
      case 'create':
        return state.set(deeds, transaction, { ...own, created: including(own.created, event.node) });
      case 'finish': {
        if (entryOf(own.evaluated, event.node) !== undefined) return undefined;
        const evaluated = withEntry(own.evaluated, event.node, event.dependencies);
        return state.set(deeds, transaction, { ...own, evaluated });
      }
      case 'complete':
        return complete(state, event, own);
      default:
        return undefined;
    }
  },
  // In another order, an error could come while a transaction is under way.
  acceptsEnd: (state, status) => status !== 'error' && state.keys(deeds).length === 0,
});
