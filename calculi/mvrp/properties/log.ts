import {
  certain,
  entryOf,
  type Handle,
  type HandleMap,
  type HandleSet,
  handleMap,
  including,
  keysOf,
  noEntries,
  noHandles,
  type Value,
  withEntry,
} from '../../../core/index.js';
import type { Age, CompleteEvent, MvrpEvent, ReadEvent } from '../events.js';
import { isValued } from '../state.js';

export interface Read {
  readonly node: Handle;
  readonly age: Age;
  /** `null` for a value that is older than the log. */
  readonly source: Handle | null;
}

/** Transactions whose writes were read. `older` stands for a value that is older than the log. */
export interface Sources {
  readonly logged: HandleSet;
  readonly older: boolean;
}

export const noSources: Sources = { logged: noHandles, older: false };

export function withSource({ logged, older }: Sources, source: Handle | null): Sources {
  return source === null ? { logged, older: true } : { logged: including(logged, source), older };
}

export function listSources({ logged, older }: Sources): readonly (Handle | null)[] {
  return older ? [null, ...logged] : logged;
}

/** What one transaction did. */
export interface Entry {
  /** The transactions that had completed when it began. */
  readonly after: HandleSet;
  readonly isComplete: boolean;
  readonly reads: HandleMap<Readonly<Record<Age, Sources>>>;
  readonly writes: HandleSet;
  /** What it wrote to valued nodes. */
  readonly values: HandleMap<Value>;
  readonly created: HandleSet;
  /** The nodes that it evaluated, each with the dependencies that it ended with. */
  readonly evaluated: HandleMap<HandleSet>;
  /** Those that it evaluated more than once. */
  readonly repeated: HandleSet;
}

/** From a derived node to its dependencies, if it has any. */
export type Dependencies = HandleMap<HandleSet>;

/** All since the last moment at which no transaction was under way. */
export interface Log {
  readonly entries: HandleMap<Entry>;
  readonly first: Dependencies;
  readonly present: Dependencies;
  /** The last value that each node was given before the log began. */
  readonly values: HandleMap<Value>;
}

/** Real time is the order of `begin` and `complete`. The others only add to their own transaction's entry. */
export const logWatches = {
  begin: 'ordered',
  complete: 'ordered',
  read: 'unordered',
  write: 'unordered',
  create: 'unordered',
  finish: 'unordered',
  abort: 'unordered',
} as const;

const NOTHING_DONE = {
  isComplete: false,
  reads: noEntries,
  writes: noHandles,
  values: noEntries,
  created: noHandles,
  evaluated: noEntries,
  repeated: noHandles,
};

export function emptyLog(dependencies: Dependencies, values: HandleMap<Value>): Log {
  return { entries: noEntries, first: dependencies, present: dependencies, values };
}

export function withDependencies(graph: Dependencies, changes: Dependencies): Dependencies {
  if (changes.length === 0) return graph;
  return handleMap([...new Map([...graph, ...changes])].filter(([, sources]) => sources.length > 0));
}

export function isReadOnly({ writes, evaluated }: Entry): boolean {
  return writes.length === 0 && evaluated.length === 0;
}

/** A node that both transactions wrote or evaluated. */
export function sharedNode(left: Entry, right: Entry): Handle | undefined {
  const touched = ({ writes, evaluated }: Entry): Handle[] => [...writes, ...keysOf(evaluated)];
  const others = touched(right);
  return touched(left).find((node) => others.includes(node));
}

const AGES: readonly Age[] = ['old', 'new'];

export function readsOf({ reads }: Entry): Read[] {
  return reads.flatMap(([node, sources]) =>
    AGES.flatMap((age) => listSources(sources[age]).map((source) => ({ node, age, source }))),
  );
}

function withRead({ entries }: Log, reads: Entry['reads'], { node, age, source }: ReadEvent): Entry['reads'] {
  const known = entryOf(reads, node) ?? { old: noSources, new: noSources };
  const isLogged = source !== null && entryOf(entries, source) !== undefined;
  return withEntry(reads, node, { ...known, [age]: withSource(known[age], isLogged ? source : null) });
}

function complete(log: Log, entry: Entry, { transaction, dependencies }: CompleteEvent): Log {
  const changes = handleMap(dependencies.filter(([node]) => entryOf(entry.evaluated, node) !== undefined));
  return {
    ...log,
    entries: withEntry(log.entries, transaction, { ...entry, isComplete: true }),
    present: withDependencies(log.present, changes),
  };
}

export function record(log: Log, event: MvrpEvent): Log {
  const changed = (entry: Entry): Log => ({
    ...log,
    entries: withEntry(log.entries, event.transaction, entry),
  });
  if (event.type === 'begin') {
    return changed({
      ...NOTHING_DONE,
      after: keysOf(handleMap(log.entries.filter(([, { isComplete }]) => isComplete))),
    });
  }
  const entry = certain(entryOf(log.entries, event.transaction), 'a transaction that has begun');
  switch (event.type) {
    case 'read':
      return changed({ ...entry, reads: withRead(log, entry.reads, event) });
    case 'write': {
      const values = isValued(event.node) ? withEntry(entry.values, event.node, event.value) : entry.values;
      return changed({ ...entry, values, writes: including(entry.writes, event.node) });
    }
    case 'create':
      return changed({ ...entry, created: including(entry.created, event.node) });
    case 'finish': {
      const isRepeat = entryOf(entry.evaluated, event.node) !== undefined;
      const repeated = isRepeat ? including(entry.repeated, event.node) : entry.repeated;
      return changed({
        ...entry,
        repeated,
        evaluated: withEntry(entry.evaluated, event.node, event.dependencies),
      });
    }
    case 'abort':
      return changed({ ...NOTHING_DONE, after: entry.after });
    case 'complete':
      return complete(log, entry, event);
  }
}
