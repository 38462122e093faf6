import {
  changeEntry,
  entryOf,
  excluding,
  type HandleMap,
  type HandleSet,
  handleSet,
  including,
  mapEntries,
  noEntries,
  noHandles,
  union,
  withEntry,
  withoutEntry,
} from '../calculus/handle-collections.js';
import { Violation } from '../calculus/property.js';
import type { Handle } from '../values/handle.js';
import { type Anomaly, addAll, type Detector, keepMembers } from './detector.js';
import type { EventOf } from './events.js';

/**
 * Some nodes of the dependency graph, and all that they reach through committed ones. Committed attempts
 * are not named: it is enough to know which later accesses will get an edge from one of them.
 */
interface Reach {
  readonly running: HandleSet;
  /** The refs that one of them has read or written. A later write comes after. */
  readonly accessed: HandleSet;
  /** The refs in which the heap has a write of theirs. A read of the heap comes after. */
  readonly inHeap: HandleSet;
  /** Likewise for the snapshot of each running attempt. */
  readonly inSnapshot: HandleMap<HandleSet>;
}

const nothing: Reach = { running: noHandles, accessed: noHandles, inHeap: noHandles, inSnapshot: noEntries };

/** A running attempt. No path leads through it until it commits. */
interface Node {
  readonly itself: Reach;
  readonly successors: Reach;
  /** For each ref, the writers since its snapshot: its successors, if it reads the ref there. */
  readonly missed: HandleMap<Reach>;
}

type Graph = HandleMap<Node>;

function merge(left: Reach, right: Reach): Reach {
  if (right === nothing) return left;
  let { inSnapshot } = left;
  for (const [reader, refs] of right.inSnapshot) inSnapshot = addAll(inSnapshot, reader, refs);
  return {
    running: union(left.running, right.running),
    accessed: union(left.accessed, right.accessed),
    inHeap: union(left.inHeap, right.inHeap),
    inSnapshot,
  };
}

function reaching(reach: Reach, attempt: Handle): Reach {
  return { ...reach, running: including(reach.running, attempt) };
}

function mapReaches(graph: Graph, change: (reach: Reach) => Reach): Graph {
  return mapEntries(graph, ({ itself, successors, missed }) => ({
    itself: change(itself),
    successors: change(successors),
    missed: mapEntries(missed, change),
  }));
}

/** Adds an edge to `later` from every other attempt that `comesFirst` picks. */
function withEdgesTo(graph: Graph, later: Handle, comesFirst: (reach: Reach) => boolean): Graph {
  return mapEntries(graph, ({ itself, successors, missed }, attempt) => {
    const precedes = comesFirst(successors) || (attempt !== later && comesFirst(itself));
    return {
      itself,
      successors: precedes ? reaching(successors, later) : successors,
      missed: mapEntries(missed, (writers) => (comesFirst(writers) ? reaching(writers, later) : writers)),
    };
  });
}

function afterRead(graph: Graph, { attempt, ref, source }: EventOf<'read'>): Graph {
  if (attempt === null || source === 'local' || entryOf(graph, attempt) === undefined) return graph;
  const wroteIt = (reach: Reach): boolean =>
    (source === 'heap' ? reach.inHeap : (entryOf(reach.inSnapshot, attempt) ?? noHandles)).includes(ref);
  return changeEntry(withEdgesTo(graph, attempt, wroteIt), attempt, ({ itself, successors, missed }) => ({
    itself: { ...itself, accessed: including(itself.accessed, ref) },
    successors: source === 'heap' ? successors : merge(successors, entryOf(missed, ref) ?? nothing),
    missed,
  }));
}

function afterPublish(graph: Graph, { attempt, ref }: EventOf<'publish'>): Graph {
  const hidden = mapReaches(graph, (reach) => ({ ...reach, inHeap: excluding(reach.inHeap, ref) }));
  if (entryOf(graph, attempt) === undefined) return hidden;
  const linked = withEdgesTo(hidden, attempt, ({ accessed }) => accessed.includes(ref));
  return mapEntries(linked, (node, key) => {
    if (key === attempt)
      return {
        ...node,
        itself: merge(node.itself, { ...nothing, accessed: handleSet([ref]), inHeap: handleSet([ref]) }),
      };
    return {
      ...node,
      missed: withEntry(node.missed, ref, reaching(entryOf(node.missed, ref) ?? nothing, attempt)),
    };
  });
}

function withoutAttempt(graph: Graph, attempt: Handle): Graph {
  return mapReaches(withoutEntry(graph, attempt), (reach) => ({
    ...reach,
    running: excluding(reach.running, attempt),
    inSnapshot: withoutEntry(reach.inSnapshot, attempt),
  }));
}

/** What reached the attempt now reaches through it. A cycle shows when its last attempt commits. */
function afterCommit(graph: Graph, attempt: Handle): Graph | Violation<Anomaly> {
  const node = entryOf(graph, attempt);
  if (node === undefined) return graph;
  if (node.successors.running.includes(attempt)) return new Violation('cycle');
  const beyond = merge(node.itself, node.successors);
  const extended = mapReaches(graph, (reach) =>
    reach.running.includes(attempt) ? merge(reach, beyond) : reach,
  );
  return withoutAttempt(extended, attempt);
}

export const dependencyCycle: Detector<Graph> = {
  initial: noEntries,
  observe(graph, event) {
    switch (event.type) {
      case 'begin': {
        const seen = mapReaches(graph, (reach) => ({
          ...reach,
          inSnapshot: addAll(reach.inSnapshot, event.attempt, reach.inHeap),
        }));
        return withEntry(seen, event.attempt, { itself: nothing, successors: nothing, missed: noEntries });
      }
      case 'read':
        return afterRead(graph, event);
      case 'write':
        return graph;
      case 'publish':
        return afterPublish(graph, event);
      case 'commit':
        return afterCommit(graph, event.attempt);
      case 'abort':
        return withoutAttempt(graph, event.attempt);
    }
  },
  forget(graph, dead) {
    const withoutMissed = mapEntries(graph, (node) => ({ ...node, missed: withoutEntry(node.missed, dead) }));
    return mapReaches(withoutMissed, ({ running, accessed, inHeap, inSnapshot }) => ({
      running,
      accessed: excluding(accessed, dead),
      inHeap: excluding(inHeap, dead),
      inSnapshot: keepMembers(inSnapshot, (ref) => ref !== dead),
    }));
  },
};
