import {
  type Explanation,
  entryOf,
  excluding,
  type Handle,
  type HandleMap,
  handleMap,
  keysOf,
  mapEntries,
  monitor,
  noEntries,
  type Property,
  type Story,
  same,
  Undecided,
  type Value,
  Violation,
  withoutEntry,
} from '../../../core/index.js';
import type { MvrpEvent, ReadEvent } from '../events.js';
import { completionOrder } from './completion-order.js';
import { explainNoOrder } from './explain-order.js';
import { type Entry, emptyLog, isReadOnly, type Log, logWatches, record } from './log.js';
import { evidenceOf, Narrator, told } from './narrator.js';
import { accountsFor, bestOrder, type Isolation, type RestingState } from './orders.js';

function isPastReader(entry: Entry): boolean {
  return entry.isComplete && isReadOnly(entry);
}

type Logged = readonly [Handle, Entry];

/**
 * Transactions that only read, and read the same, fit in the same stretch of any order. Real time then asks
 * no more of one of them than of one that completed no later and of one that began no earlier.
 */
function isImplied(entries: HandleMap<Entry>, [transaction, entry]: Logged, countsTies: boolean): boolean {
  if (!isPastReader(entry)) return false;
  const twins = entries.filter(
    ([other, twin]) => other !== transaction && isPastReader(twin) && same(twin.reads, entry.reads),
  );
  const followersOf = (reader: Handle): Handle[] =>
    entries.filter(([, { after }]) => after.includes(reader)).map(([follower]) => follower);
  const exceeds = (more: readonly Handle[], fewer: readonly Handle[]): boolean =>
    (countsTies || more.length > fewer.length) && fewer.every((each) => more.includes(each));
  const followers = followersOf(transaction);
  return (
    twins.some(([twin]) => exceeds(followersOf(twin), followers)) &&
    twins.some(([, { after }]) => exceeds(after, entry.after))
  );
}

function withoutReader(log: Log, reader: Handle): Log {
  const entries = mapEntries(withoutEntry(log.entries, reader), (entry) => ({
    ...entry,
    after: excluding(entry.after, reader),
  }));
  return { ...log, entries };
}

/**
 * Keeps the log finite while a thread polls beside a transaction that stays under way. Of two that imply each
 * other only the latest to complete can go, since a choice by their names would spoil symmetry.
 */
function withoutRepeatedReaders(log: Log, latest: Handle): Log {
  const isRepeat = log.entries.some((logged) => logged[0] === latest && isImplied(log.entries, logged, true));
  const shorter = isRepeat ? withoutReader(log, latest) : log;
  const implied = shorter.entries.filter((logged) => isImplied(shorter.entries, logged, false));
  return implied.map(([reader]) => reader).reduce(withoutReader, shorter);
}

// Orders are judged by the sources of reads. Values are checked as well, since a write that gets lost
// between two logs would otherwise pass: the read that misses it has no source, like any other of old data.

export interface WrongValue {
  readonly read: ReadEvent;
  readonly written: Value;
}

function valueFrom({ entries, values }: Log, source: Handle | null, node: Handle): Value | undefined {
  const writer = source === null ? undefined : entryOf(entries, source);
  return entryOf(writer?.values ?? values, node);
}

function findWrongValue(log: Log, read: ReadEvent): WrongValue | undefined {
  const written = valueFrom(log, read.source, read.node);
  return written === undefined || same(written, read.value) ? undefined : { read, written };
}

function valuesAfter(log: Log, { writers }: RestingState): HandleMap<Value> {
  const last = writers.map(([node, writer]) => [node, valueFrom(log, writer, node) ?? null] as const);
  return handleMap([...log.values, ...last]);
}

function explainWrongValue({ read, written }: WrongValue, story: Story): Explanation {
  const narrator = new Narrator(story);
  const { transaction, node, age, reader } = read;
  const got = narrator.read(transaction, { node, age, reader }, []);
  const facts = `${told(got)}, although the write that it should have got was ${story.show(written)}`;
  return {
    anomaly: 'lost write',
    summary: `Lost write: ${facts}. ${narrator.introduce([transaction])}`,
    evidence: evidenceOf(got),
  };
}

/** A loop that updates beside a long-lived transaction would otherwise grow the log without end. */
const LONGEST_LOG = 64;

const tooLong = new Undecided(
  `more than ${LONGEST_LOG} transactions ran without a moment at which none was under way; try a smaller program`,
);
const unfinished = new Undecided(
  'an execution ends in an error or a deadlock while a transaction is under way, so its log cannot be judged',
);

function isolationMonitor(
  isolation: Isolation,
  description: Pick<Property, 'name' | 'summary' | 'impliedBy'>,
): Property {
  return monitor<Log, MvrpEvent, Log | WrongValue>({
    ...description,
    initial: emptyLog(noEntries, noEntries),
    watches: logWatches,
    observe(memory, event) {
      const wrong = event.type === 'read' ? findWrongValue(memory, event) : undefined;
      if (wrong !== undefined) return new Violation(wrong);
      const recorded = record(memory, event);
      const log = event.type === 'complete' ? withoutRepeatedReaders(recorded, event.transaction) : recorded;
      if (log.entries.length > LONGEST_LOG) return tooLong;
      if (log.entries.some(([, { isComplete }]) => !isComplete)) return log;
      const order = bestOrder(log, isolation);
      return accountsFor(log, order)
        ? emptyLog(log.present, valuesAfter(log, order.state))
        : new Violation(log);
    },
    retains: ({ entries }) => keysOf(entries),
    forget: (log, dead) =>
      log.entries.length > 0
        ? log
        : emptyLog(withoutEntry(log.present, dead), withoutEntry(log.values, dead)),
    end: ({ entries }) => (entries.length > 0 ? unfinished : undefined),
    explain: (fault, story) =>
      'entries' in fault ? explainNoOrder(fault, isolation, story) : explainWrongValue(fault, story),
  });
}

export const serializability = isolationMonitor('serial', {
  name: 'serializability',
  summary:
    'the transactions read and evaluate what they would one at a time, in an order that keeps real time',
  impliedBy: completionOrder,
});

export const snapshotIsolation = isolationMonitor('snapshot', {
  name: 'snapshot-isolation',
  summary:
    'each transaction works on one resting state, and two that write or evaluate one node do not overlap',
  impliedBy: serializability.name,
});
