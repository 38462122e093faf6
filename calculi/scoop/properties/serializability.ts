import {
  compareValues,
  entryOf,
  equals,
  type Handle,
  type HandleMap,
  hasCycle,
  keysOf,
  mapEntries,
  monitor,
  noEntries,
  noPrecedence,
  type Precedence,
  predecessorsOf,
  type State,
  Violation,
  withEdges,
  withEntry,
  withoutEntry,
  withoutNode,
} from '../../../core/index.js';
import type { EventOf } from '../events.js';
import { conflict, type Touch } from '../events.js';
import { explainConflicts } from './conflict-graph.js';
import { reservedAtOnce } from './reservation-order.js';
import {
  accessorOf,
  followMembership,
  type Membership,
  type MembershipEvent,
  membershipEvents,
  noMembership,
  unfinishedOf,
} from './transactions.js';

/** For each object, one access for each place, sorted by key. */
type Accesses = HandleMap<readonly Touch[]>;

/** A write stands for a read too, since it has all its conflicts. */
function withAccess(accesses: Accesses, access: Touch): Accesses {
  const before = entryOf(accesses, access.object) ?? [];
  const known = before.find(({ key }) => equals(key, access.key));
  if (known?.type === 'write') return accesses;
  const after = [...before.filter((each) => each !== known), access];
  return withEntry(
    accesses,
    access.object,
    after.sort((left, right) => compareValues(left.key, right.key)),
  );
}

/** What an unfinished transaction has to come before: whatever conflicts, later on, with one of these. */
interface Past {
  readonly own: Accesses;
  /** The accesses of the finished transactions to which a path leads from it. */
  readonly inherited: Accesses;
}

/** A finished transaction gets no new incoming edge, so it can be folded into those that precede it. */
interface Memory {
  readonly membership: Membership<Handle>;
  readonly pasts: HandleMap<Past>;
  readonly graph: Precedence;
}

const noPast: Past = { own: noEntries, inherited: noEntries };

/** The first of the thread's transaction names that is free, so that a loop comes back to the same memory. */
function freeName(membership: Membership<Handle>, thread: Handle, names: Pick<State, 'derived'>): Handle {
  const taken = unfinishedOf(membership);
  let name = names.derived('transaction', thread);
  while (taken.has(name)) name = names.derived('transaction', name);
  return name;
}

function record(memory: Memory, transaction: Handle, access: Touch): Memory | Violation<null> {
  const conflictsWith = (accesses: Accesses): boolean =>
    (entryOf(accesses, access.object) ?? []).some((each) => conflict(each, access));
  const past = entryOf(memory.pasts, transaction) ?? noPast;
  const earlier = memory.pasts.flatMap(([other, { own, inherited }]) =>
    conflictsWith(own) || conflictsWith(inherited) ? other : [],
  );
  const graph = withEdges(memory.graph, earlier, [transaction]);
  if (conflictsWith(past.inherited) || hasCycle(graph)) return new Violation(null);
  const own = withAccess(past.own, access);
  return { ...memory, graph, pasts: withEntry(memory.pasts, transaction, { ...past, own }) };
}

function fold(memory: Memory, finished: Handle): Memory {
  const { own, inherited } = entryOf(memory.pasts, finished) ?? noPast;
  const heirs = predecessorsOf(memory.graph, finished);
  const legacy = [...own, ...inherited].flatMap(([, accesses]) => accesses);
  const pasts = mapEntries(withoutEntry(memory.pasts, finished), (past, transaction) =>
    heirs.includes(transaction) ? { ...past, inherited: legacy.reduce(withAccess, past.inherited) } : past,
  );
  return { ...memory, pasts, graph: withoutNode(memory.graph, finished) };
}

export const serializability = monitor<Memory, MembershipEvent | EventOf<'read' | 'write'>, null>({
  name: 'serializability',
  summary: "the conflict graph of the clients' outermost blocks, finished or not, has no cycle",
  impliedBy: reservedAtOnce,
  initial: { membership: noMembership, pasts: noEntries, graph: noPrecedence },
  // Only the order of conflicting accesses decides the graph, and those are never independent.
  watches: { ...membershipEvents, read: 'unordered', write: 'unordered' },
  observe(memory, event, tools) {
    if (event.type === 'read' || event.type === 'write') {
      const { type, object, key, thread } = event;
      const transaction = accessorOf(memory.membership, thread);
      return transaction === null ? memory : record(memory, transaction, { type, object, key });
    }
    const membership = followMembership(memory.membership, event, ({ thread }) =>
      freeName(memory.membership, thread, tools),
    );
    const unfinished = unfinishedOf(membership);
    const finished = keysOf(memory.pasts).filter((transaction) => !unfinished.has(transaction));
    return finished.reduce(fold, { ...memory, membership });
  },
  forget(memory, dead) {
    const pasts = mapEntries(memory.pasts, ({ own, inherited }) => ({
      own: withoutEntry(own, dead),
      inherited: withoutEntry(inherited, dead),
    }));
    return { ...memory, pasts };
  },
  explain: (_fault, story) => explainConflicts(story),
});
