import {
  entryOf,
  type Handle,
  type HandleMap,
  handleMap,
  type Judgement,
  mapEntries,
  monitor,
  noEntries,
  type State,
  same,
  Undecided,
  type Value,
  Violation,
  withEntry,
  withoutEntry,
} from '../../../core/index.js';
import type { RevisionEvent, WriteEvent } from '../events.js';
import { currentValue } from '../state.js';
import { afterFork, afterJoin, afterWrite, mapWrites, ownSights, type Sights, seenBy } from './history.js';
import { placedRevisions } from './lemmas.js';
import { explainNoSerialOrder } from './no-serial-order.js';
import {
  type Choice,
  type Constraints,
  has,
  isSatisfiable,
  type Order,
  precedes,
  propagate,
  upTo,
  withEdge,
  withoutSegment,
  withSegment,
} from './polygraph.js';

/** The last write of a segment to a location. */
export interface Version {
  readonly writer: number;
  readonly value: Value;
}

/** What later reads and writes of one location have to fit in with. Segments go by their numbers. */
export interface Accesses {
  /** `null` for a write that a shared store has lost to a later one. */
  readonly sights: Sights<Version | null>;
  /** What a shared store holds, if the location is in one. */
  readonly shared: Version | null;
  readonly writers: readonly number[];
  readonly reads: readonly { readonly reader: number; readonly writer: number }[];
  /** Whether only the closing segment will use the location. */
  readonly isDead: boolean;
}

export interface Memory extends Constraints {
  /**
   * The revision of each that is open, and `null` for one that has ended. A new one stands right after the
   * one that started it, so the numbers depend neither on the schedule nor on the order of handles.
   */
  readonly segments: readonly (Handle | null)[];
  readonly locations: HandleMap<Accesses>;
}

const untouched: Accesses = { sights: noEntries, shared: null, writers: [], reads: [], isDead: false };

/** What a read by the revision returns. */
function versionFor({ sights, shared }: Accesses, revision: Handle): Version | undefined {
  return shared ?? seenBy(sights, revision) ?? undefined;
}

/** The revision's current segment; -1 if it has none. */
function openSegment({ segments }: Memory, revision: Handle): number {
  return segments.indexOf(revision);
}

function changeLocations(memory: Memory, change: (accesses: Accesses) => Accesses): Memory {
  return { ...memory, locations: mapEntries(memory.locations, change) };
}

function renumber(memory: Memory, moved: (segment: number) => number): Memory {
  const movedVersion = (version: Version | null): Version | null =>
    version === null || moved(version.writer) === version.writer
      ? version
      : { ...version, writer: moved(version.writer) };
  const choices = memory.choices.map(({ rival, writer, reader }) => ({
    rival: moved(rival),
    writer: moved(writer),
    reader: moved(reader),
  }));
  return changeLocations({ ...memory, choices }, ({ sights, shared, writers, reads, isDead }) => ({
    sights: mapWrites(sights, movedVersion),
    shared: movedVersion(shared),
    writers: writers.map(moved),
    reads: reads.map(({ reader, writer }) => ({ reader: moved(reader), writer: moved(writer) })),
    isDead,
  }));
}

/** Ends the revision's current segment, and starts none. */
function closeSegment(memory: Memory, revision: Handle): Memory {
  const at = openSegment(memory, revision);
  return at < 0 ? memory : { ...memory, segments: memory.segments.with(at, null) };
}

/** Starts the revision's next segment, which follows the current segments of `parents`. */
function startSegment(memory: Memory, revision: Handle, parents: readonly Handle[]): Memory {
  const before = parents.map((parent) => openSegment(memory, parent));
  const at = (before[0] ?? -1) + 1;
  const segments = closeSegment(memory, revision).segments.toSpliced(at, 0, revision);
  const order = withSegment(memory.order, at, before);
  return renumber({ ...memory, segments, order }, (segment) => (segment < at ? segment : segment + 1));
}

/** For a segment that nothing but the order mentions. */
function dropSegment(memory: Memory, at: number): Memory {
  const rest = {
    ...memory,
    segments: memory.segments.toSpliced(at, 1),
    order: withoutSegment(memory.order, at),
  };
  return renumber(rest, (segment) => (segment < at ? segment : segment - 1));
}

/** The bits of the segments that come before all that can still happen. */
function pastOf({ segments, order }: Memory): bigint {
  return segments.reduce(
    (past, revision, segment) => (revision !== null ? past & upTo(order, segment) : past),
    -1n,
  );
}

/** Whether the segment comes before every write that a read can still return. */
function precedesReadable({ sights, shared }: Accesses, order: Order, segment: number): boolean {
  if (shared !== null) return precedes(order, segment, shared.writer);
  return sights.every(([, { write }]) => write === null || precedes(order, segment, write.writer));
}

/** Leaves out the reads and writes that cannot conflict with any that are still to come. */
function withoutSettled(accesses: Accesses, order: Order, past: bigint): Accesses {
  const isBehind = (segment: number): boolean => accesses.isDead || has(past, segment);
  const isBuried = (writer: number): boolean => isBehind(writer) && precedesReadable(accesses, order, writer);
  const reads = accesses.reads.filter(({ reader }) => !isBehind(reader));
  const writers = accesses.writers.filter((writer) => !isBuried(writer));
  const isSame = reads.length === accesses.reads.length && writers.length === accesses.writers.length;
  return isSame ? accesses : { ...accesses, reads, writers };
}

/** Whether the closing segment can only read the one write that is left, and only after a path from it. */
function isSpent({ isDead, sights, writers }: Accesses): boolean {
  if (!isDead) return false;
  return sights.length === 0 || (writers.length === 1 && sights.every(([, { write }]) => write !== null));
}

function mentionedSegments({ locations, choices }: Memory): ReadonlySet<number> {
  const mentioned = new Set<number>();
  for (const [, { writers, reads }] of locations) {
    for (const writer of writers) mentioned.add(writer);
    for (const { reader, writer } of reads) mentioned.add(reader).add(writer);
  }
  for (const { rival, writer, reader } of choices) mentioned.add(rival).add(writer).add(reader);
  return mentioned;
}

/** Forgets what no continuation can turn into a cycle, so that loops come back to the same memory. */
function prune(memory: Memory): Memory {
  const past = pastOf(memory);
  const { locations } = changeLocations(memory, (accesses) => withoutSettled(accesses, memory.order, past));
  const unspent = locations.filter(([, accesses]) => !isSpent(accesses));
  const pruned = { ...memory, locations: unspent.length < locations.length ? handleMap(unspent) : locations };
  const mentioned = mentionedSegments(pruned);
  return memory.segments.reduceRight(
    (rest, revision, segment) =>
      revision !== null || mentioned.has(segment) ? rest : dropSegment(rest, segment),
    pruned,
  );
}

// Writes have no order of their own here, so this is view serializability, and one graph does not decide it.
// Below, `undefined` in place of a memory means that no serial order is left.

type Fault = { readonly isClosed: boolean };

/** An endless loop that forks writers beside a long-lived revision would otherwise grow without end. */
const MOST_ENDED_SEGMENTS = 500;

const tooLong = new Undecided(
  `more than ${MOST_ENDED_SEGMENTS} ended segments can still take part in a cycle; try a smaller program`,
);
const untraceable = new Undecided('a read returned another value than the write that it should come from');

function compareChoices(left: Choice, right: Choice): number {
  return left.rival - right.rival || left.writer - right.writer || left.reader - right.reader;
}

function constrain(memory: Memory, added: readonly Choice[]): Memory | undefined {
  const narrowed = propagate({ order: memory.order, choices: [...memory.choices, ...added] });
  if (narrowed === undefined || !isSatisfiable(narrowed)) return undefined;
  const sorted = narrowed.choices.toSorted(compareChoices);
  const choices = sorted.filter((choice, at) => !same(choice, sorted[at - 1]));
  return { ...memory, order: narrowed.order, choices };
}

function read(memory: Memory, revision: Handle, location: Handle, { writer }: Version): Memory | undefined {
  const accesses = entryOf(memory.locations, location) ?? untouched;
  const reader = openSegment(memory, revision);
  if (writer === reader) return memory;
  const order = withEdge(memory.order, writer, reader);
  if (order === undefined || accesses.writers.includes(reader)) return undefined;
  // Whatever fits this read fits an earlier one of the same write.
  const earlier = upTo(order, reader);
  const others = accesses.reads.filter((other) => other.writer !== writer || !has(earlier, other.reader));
  const reads = [...others, { reader, writer }].sort((left, right) => left.reader - right.reader);
  const locations = withEntry(memory.locations, location, { ...accesses, reads });
  const choices = accesses.writers
    .filter((rival) => rival !== writer)
    .map((rival) => ({ rival, writer, reader }));
  return constrain({ ...memory, order, locations }, choices);
}

function write(memory: Memory, { revision, location, value, isShared }: WriteEvent): Memory | undefined {
  const accesses = entryOf(memory.locations, location) ?? untouched;
  const rival = openSegment(memory, revision);
  if (accesses.reads.some(({ writer }) => writer === rival)) return undefined;
  const version = { writer: rival, value };
  const others = isShared ? mapWrites(accesses.sights, (): Version | null => null) : accesses.sights;
  const locations = withEntry(memory.locations, location, {
    ...accesses,
    sights: afterWrite(others, revision, version),
    shared: isShared ? version : accesses.shared,
    writers: [...new Set([...accesses.writers, rival])].sort((left, right) => left - right),
  });
  const choices = accesses.reads.filter(({ reader }) => reader !== rival).map((each) => ({ rival, ...each }));
  return constrain({ ...memory, locations }, choices);
}

function changeSights(memory: Memory, change: (sights: Accesses['sights']) => Accesses['sights']): Memory {
  return changeLocations(memory, (accesses) => {
    const sights = change(accesses.sights);
    return { ...accesses, sights: accesses.isDead ? ownSights(sights) : sights };
  });
}

function afterEvent(memory: Memory, event: RevisionEvent): Memory | Undecided | undefined {
  const { revision } = event;
  switch (event.type) {
    case 'read': {
      const version = versionFor(entryOf(memory.locations, event.location) ?? untouched, revision);
      if (version === undefined || !same(version.value, event.value)) return untraceable;
      return read(memory, revision, event.location, version);
    }
    case 'write':
      return write(memory, event);
    case 'fork': {
      const forked = startSegment(startSegment(memory, event.child, [revision]), revision, [revision]);
      return changeSights(forked, (sights) => afterFork(sights, revision, event.child));
    }
    case 'join': {
      const joined = closeSegment(startSegment(memory, revision, [revision, event.joinee]), event.joinee);
      return changeSights(joined, (sights) => afterJoin(sights, revision, event.joinee));
    }
  }
}

function observe(memory: Memory, event: RevisionEvent): Memory | Violation<Fault> | Undecided {
  const started = memory.segments.length === 0 ? startSegment(memory, event.revision, []) : memory;
  const next = afterEvent(started, event);
  if (next === undefined) return new Violation({ isClosed: false });
  if (next instanceof Undecided) return next;
  const pruned = prune(next);
  return pruned.segments.filter((revision) => revision === null).length > MOST_ENDED_SEGMENTS
    ? tooLong
    : pruned;
}

/** The closing segment reads a location even if the program no longer can, so only its values go at once. */
function asDead(accesses: Accesses): Accesses {
  const withoutValue = (version: Version | null): Version | null => version && { ...version, value: null };
  const sights = mapWrites(ownSights(accesses.sights), withoutValue);
  return { ...accesses, sights, shared: withoutValue(accesses.shared), isDead: true };
}

function forget(memory: Memory, dead: Handle): Memory {
  const accesses = entryOf(memory.locations, dead);
  if (accesses !== undefined) {
    return prune({ ...memory, locations: withEntry(memory.locations, dead, asDead(accesses)) });
  }
  const hasSights = memory.locations.some(([, { sights }]) => entryOf(sights, dead) !== undefined);
  if (!hasSights && openSegment(memory, dead) < 0) return memory;
  return prune(changeSights(closeSegment(memory, dead), (sights) => withoutEntry(sights, dead)));
}

function judgeClosing(memory: Memory, state: State): Judgement<Fault> {
  const { main } = state;
  if (memory.locations.length === 0) return undefined;
  const closed = startSegment(memory, main, [main]);
  let next: Memory | undefined = closed;
  let doubt: Undecided | undefined;
  for (const [location, accesses] of closed.locations) {
    const version = versionFor(accesses, main);
    if (version === undefined || seenBy(accesses.sights, main) === undefined) continue;
    if (accesses.isDead || same(version.value, state.use(currentValue)(state, main, location))) {
      next = read(next, main, location, version);
    } else doubt = untraceable;
    if (next === undefined) return new Violation({ isClosed: true });
  }
  return doubt;
}

export const serializability = monitor<Memory, RevisionEvent, Fault>({
  name: 'serializability',
  summary: 'the segments can run one after another, so that every read returns the last write before it',
  impliedBy: placedRevisions,
  initial: { segments: [], order: [], choices: [], locations: noEntries },
  watches: { read: 'unordered', write: 'unordered', fork: 'unordered', join: 'unordered' },
  observe,
  forget,
  end: (memory, status, state) => (status === 'done' ? judgeClosing(memory, state) : undefined),
  explain: ({ isClosed }, story) => explainNoSerialOrder(story, isClosed),
});
