// A lemma for serializability. It tries one order only, so it can forget each transaction that completes.
import {
  certain,
  entryOf,
  excluding,
  type Handle,
  type HandleMap,
  handleMap,
  keysOf,
  mapEntries,
  monitor,
  noEntries,
  same,
  type Value,
  Violation,
  withEntry,
  withoutEntry,
} from '../../../core/index.js';
import type { MvrpEvent, ReadEvent } from '../events.js';
import { guarantees } from '../independence.js';
import { isValued } from '../state.js';
import { conflictOrder } from './conflict-order.js';
import {
  type Entry,
  emptyLog,
  isReadOnly,
  type Log,
  logWatches,
  record,
  type Sources,
  withDependencies,
} from './log.js';
import { misfitOf } from './orders.js';

/** What the completed transactions have left in the valued nodes. */
interface View {
  /** Only since the last moment at which no transaction was under way. */
  readonly writers: HandleMap<Handle>;
  readonly values: HandleMap<Value>;
}

interface Memory {
  /** Of the transactions under way. All that have completed count as older than it. */
  readonly log: Log;
  readonly writers: View['writers'];
  /** For a transaction that has read what another then overwrote, the view just before. It has its place there. */
  readonly overtaken: HandleMap<View>;
}

/** Nodes are not forgotten while a transaction is under way, so a loop could add them without end. */
const MOST_NODES = 4096;

const noFit = new Violation('the order of completion does not account for an execution');

function readFits({ log, writers, overtaken }: Memory, read: ReadEvent): boolean {
  const { transaction, node, source, value } = read;
  const hasValue = (values: View['values']): boolean => {
    const written = entryOf(values, node);
    return written === undefined || same(written, value);
  };
  const running = source === null ? undefined : entryOf(log.entries, source);
  if (running !== undefined) return hasValue(running.values);
  if (!isValued(node)) return source === null;
  const view = entryOf(overtaken, transaction) ?? { writers, values: log.values };
  const expected = entryOf(view.writers, node);
  if (expected !== undefined) return source === expected && hasValue(view.values);
  // Once the node has been written since the view, an older source cannot be told from a newer one.
  return entryOf(writers, node) === undefined && hasValue(view.values);
}

function hasReadOlder({ reads }: Entry, nodes: readonly Handle[]): boolean {
  return reads.some(([node, sources]) => nodes.includes(node) && (sources.old.older || sources.new.older));
}

/** The entry once the writer of these nodes is older than the log. */
function afterWriter(entry: Entry, writer: Handle, nodes: readonly Handle[]): Entry {
  const aged = (sources: Sources): Sources =>
    sources.logged.includes(writer) ? { logged: excluding(sources.logged, writer), older: true } : sources;
  const reads = mapEntries(entry.reads, (sources, node) =>
    nodes.includes(node) ? { old: aged(sources.old), new: aged(sources.new) } : sources,
  );
  return { ...entry, reads };
}

function complete(memory: Memory, transaction: Handle): Memory | Violation<string> {
  const { log } = memory;
  const entry = certain(entryOf(log.entries, transaction));
  if (entryOf(memory.overtaken, transaction) !== undefined && !isReadOnly(entry)) return noFit;
  if (misfitOf({ writers: noEntries, dependencies: log.first }, transaction, entry)) return noFit;
  const first = withDependencies(log.first, entry.evaluated);
  const values = handleMap([...log.values, ...entry.values]);
  const others = withoutEntry(log.entries, transaction);
  if (others.length === 0) return same(first, log.present) ? atRest(emptyLog(first, values)) : noFit;
  if (first.length + values.length > MOST_NODES) return noFit;
  const written = keysOf(entry.values);
  let overtaken = withoutEntry(memory.overtaken, transaction);
  for (const [other, running] of others) {
    if (entryOf(overtaken, other) !== undefined || !hasReadOlder(running, written)) continue;
    overtaken = withEntry(overtaken, other, { writers: memory.writers, values: log.values });
  }
  const entries = mapEntries(others, (running, other) =>
    entryOf(overtaken, other) === undefined ? afterWriter(running, transaction, written) : running,
  );
  const writers = handleMap([...memory.writers, ...written.map((node) => [node, transaction] as const)]);
  return { log: { entries, first, present: log.present, values }, writers, overtaken };
}

function atRest(log: Log): Memory {
  return { log, writers: noEntries, overtaken: noEntries };
}

export const completionOrder = monitor<Memory, MvrpEvent>({
  name: 'completion-order',
  summary: 'the transactions fit in the order in which they complete, but for readers that are overtaken',
  impliedBy: conflictOrder,
  initial: atRest(emptyLog(noEntries, noEntries)),
  watches: logWatches,
  observe(memory, event, tools) {
    // A read of a private copy commutes with another's completion, but would fit only on one side of it.
    if (!tools.use(guarantees).sharedNodes) return noFit;
    if (event.type === 'read' && !readFits(memory, event)) return noFit;
    const { transaction } = event;
    const log = record(memory.log, event);
    if (event.type === 'complete') return complete({ ...memory, log }, transaction);
    const overtaken = event.type === 'abort' ? withoutEntry(memory.overtaken, transaction) : memory.overtaken;
    return { log, writers: memory.writers, overtaken };
  },
  // The rules stop naming a source once nothing retains it.
  retains: ({ log, writers, overtaken }) => [
    keysOf(log.entries),
    [writers, ...overtaken.map(([, view]) => view.writers)].map((view) => view.map(([, writer]) => writer)),
  ],
  forget(memory, dead) {
    const { entries, present, values } = memory.log;
    if (entries.length > 0) return memory;
    return atRest(emptyLog(withoutEntry(present, dead), withoutEntry(values, dead)));
  },
  end: ({ log }) => (log.entries.length > 0 ? noFit : undefined),
});
