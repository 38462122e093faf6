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
import {
  type Anomaly,
  addAll,
  type Detector,
  foreignRead,
  forgetRef,
  isReadable,
  keepMembers,
  keepWriters,
  noWriters,
  trackUncommitted,
  trackWriters,
  type Writers,
  withoutEmpty,
} from './detector.js';
import type { EventOf } from './events.js';

// One detector for each anomaly that snapshot isolation rules out.

export const dirtyRead: Detector<Writers> = {
  initial: noWriters,
  observe(writers, event) {
    const isDirty = event.type === 'read' && foreignRead(writers, event)?.writer !== undefined;
    return isDirty ? new Violation('dirty read') : trackUncommitted(writers, event);
  },
  forget: forgetRef,
};

interface DirtyReads {
  readonly writers: Writers;
  /** For an attempt and a ref, the uncommitted attempts whose writes it has read. */
  readonly reads: HandleMap<HandleMap<HandleSet>>;
}

function keepReads(
  reads: DirtyReads['reads'],
  change: (byRef: HandleMap<HandleSet>) => HandleMap<HandleSet>,
): DirtyReads['reads'] {
  return withoutEmpty(mapEntries(reads, change));
}

export const dirtyWrite: Detector<DirtyReads> = {
  initial: { writers: noWriters, reads: noEntries },
  observe(memory, event) {
    const { reads } = memory;
    const writers = trackUncommitted(memory.writers, event);
    switch (event.type) {
      case 'read': {
        const read = foreignRead(writers, event);
        if (read?.writer === undefined) return memory;
        const byRef = addAll(entryOf(reads, read.reader) ?? noEntries, event.ref, handleSet([read.writer]));
        return { writers, reads: withEntry(reads, read.reader, byRef) };
      }
      case 'write':
        return entryOf(entryOf(reads, event.attempt) ?? noEntries, event.ref)
          ? new Violation('dirty write')
          : memory;
      case 'commit': {
        const others = withoutEntry(reads, event.attempt);
        return {
          writers,
          reads: keepReads(others, (byRef) => keepMembers(byRef, (writer) => writer !== event.attempt)),
        };
      }
      case 'abort':
        return { writers, reads: withoutEntry(reads, event.attempt) };
      default:
        return { writers, reads };
    }
  },
  forget: ({ writers, reads }, dead) => ({
    writers: forgetRef(writers, dead),
    reads: keepReads(reads, (byRef) => withoutEntry(byRef, dead)),
  }),
};

/** Where the write that an attempt has read can still be found. */
interface Found {
  readonly snapshot: boolean;
  readonly heap: boolean;
}

interface Rereader {
  /** The refs that were written since it began. */
  readonly changed: HandleSet;
  /** Those of them in which the heap has its own write. */
  readonly own: HandleSet;
  readonly reads: HandleMap<Found>;
}

function rereaderAfterPublish({ changed, own, reads }: Rereader, ref: Handle, isOwn: boolean): Rereader {
  return {
    changed: including(changed, ref),
    own: isOwn ? including(own, ref) : excluding(own, ref),
    reads: mapEntries(reads, (found, read) => (read === ref ? { ...found, heap: false } : found)),
  };
}

function afterReread(
  readers: HandleMap<Rereader>,
  event: EventOf<'read'>,
): HandleMap<Rereader> | Violation<Anomaly> {
  const { attempt, ref, source } = event;
  const reader = attempt === null ? undefined : entryOf(readers, attempt);
  if (attempt === null || reader === undefined || source === 'local') return readers;
  if (source === 'heap' && reader.own.includes(ref)) return readers;
  const earlier = entryOf(reader.reads, ref);
  if (earlier !== undefined) return earlier[source] ? readers : new Violation('non-repeatable read');
  const isUnchanged = !reader.changed.includes(ref);
  const found = { snapshot: isUnchanged, heap: isUnchanged, [source]: true };
  return withEntry(readers, attempt, { ...reader, reads: withEntry(reader.reads, ref, found) });
}

export const nonRepeatableRead: Detector<HandleMap<Rereader>> = {
  initial: noEntries,
  observe(readers, event) {
    switch (event.type) {
      case 'begin':
        return withEntry(readers, event.attempt, { changed: noHandles, own: noHandles, reads: noEntries });
      case 'read':
        return afterReread(readers, event);
      case 'write':
        return readers;
      case 'publish':
        return mapEntries(readers, (reader, attempt) =>
          rereaderAfterPublish(reader, event.ref, attempt === event.attempt),
        );
      default:
        return withoutEntry(readers, event.attempt);
    }
  },
  forget: (readers, dead) =>
    mapEntries(readers, ({ changed, own, reads }) => ({
      changed: excluding(changed, dead),
      own: excluding(own, dead),
      reads: withoutEntry(reads, dead),
    })),
};

interface Writer {
  readonly written: HandleSet;
  /** Those of them of which all its writes commute. */
  readonly commuted: HandleSet;
  /** The refs written by the attempts that have committed since it began. */
  readonly committedSince: HandleSet;
}

const noWrites: Writer = { written: noHandles, commuted: noHandles, committedSince: noHandles };

function afterWrite(
  { written, commuted, committedSince }: Writer,
  { ref, commutes }: EventOf<'write'>,
): Writer {
  const allCommute = commutes === true && (commuted.includes(ref) || !written.includes(ref));
  return {
    written: including(written, ref),
    commuted: allCommute ? including(commuted, ref) : excluding(commuted, ref),
    committedSince,
  };
}

export const lostUpdate: Detector<HandleMap<Writer>> = {
  initial: noEntries,
  observe(running, event) {
    switch (event.type) {
      case 'begin':
        return withEntry(running, event.attempt, noWrites);
      case 'write':
        return changeEntry(running, event.attempt, (writer) => afterWrite(writer, event));
      case 'commit': {
        const { written, commuted, committedSince } = entryOf(running, event.attempt) ?? noWrites;
        const losesUpdate = (ref: Handle): boolean => committedSince.includes(ref) && !commuted.includes(ref);
        if (written.some(losesUpdate)) return new Violation('lost update');
        return mapEntries(withoutEntry(running, event.attempt), (other) => ({
          ...other,
          committedSince: union(other.committedSince, written),
        }));
      }
      case 'abort':
        return withoutEntry(running, event.attempt);
      default:
        return running;
    }
  },
  // A dead ref still counts against an attempt that has written it.
  forget: (running, dead) =>
    mapEntries(running, (writer) =>
      writer.written.includes(dead)
        ? writer
        : { ...writer, committedSince: excluding(writer.committedSince, dead) },
    ),
};

interface Reader {
  readonly read: HandleSet;
  /** For each ref, the others that have written it since this attempt began. */
  readonly missed: HandleMap<HandleSet>;
  /** For each ref that it has read, the others that have written something newer than what it got. */
  readonly newer: HandleMap<HandleSet>;
}

interface Skews {
  readonly writers: Writers;
  /** Its keys are the running attempts. */
  readonly readers: HandleMap<Reader>;
}

function afterPublish(reader: Reader, { attempt, ref }: EventOf<'publish'>): Reader {
  const newer = reader.read.includes(ref) ? addAll(reader.newer, ref, handleSet([attempt])) : reader.newer;
  return { ...reader, missed: addAll(reader.missed, ref, handleSet([attempt])), newer };
}

function afterRead(memory: Skews, event: EventOf<'read'>): Skews | Violation<Anomaly> {
  const { writers, readers } = memory;
  const foreign = foreignRead(writers, event);
  const reader = foreign && entryOf(readers, foreign.reader);
  if (foreign === undefined || reader === undefined) return memory;
  const { writer } = foreign;
  const hasCommitted = writer !== undefined && entryOf(readers, writer) === undefined;
  if (hasCommitted && reader.newer.some(([ref, newer]) => ref !== event.ref && newer.includes(writer))) {
    return new Violation('read skew');
  }
  const passedOver =
    event.source === 'snapshot' ? (entryOf(reader.missed, event.ref) ?? noHandles) : noHandles;
  const read = including(reader.read, event.ref);
  const next = { ...reader, read, newer: addAll(reader.newer, event.ref, passedOver) };
  return { writers, readers: withEntry(readers, foreign.reader, next) };
}

function keepAttempts({ writers, readers }: Skews, isKept: (attempt: Handle) => boolean): Skews {
  return {
    writers: keepWriters(writers, isKept),
    readers: mapEntries(readers, ({ read, missed, newer }) => ({
      read,
      missed: keepMembers(missed, isKept),
      newer: keepMembers(newer, isKept),
    })),
  };
}

/** A committed attempt matters while one of its writes can be read, and a running attempt has missed one. */
function pruned(memory: Skews): Skews {
  const { writers, readers } = memory;
  const overlapping = readers.flatMap(([, { missed, newer }]) =>
    [...missed, ...newer].flatMap(([, others]) => others),
  );
  return keepAttempts(
    memory,
    (attempt) =>
      entryOf(readers, attempt) !== undefined ||
      (overlapping.includes(attempt) && isReadable(writers, attempt)),
  );
}

export const readSkew: Detector<Skews> = {
  initial: { writers: noWriters, readers: noEntries },
  observe(memory, event) {
    const { readers } = memory;
    const writers = trackWriters(memory.writers, event);
    switch (event.type) {
      case 'begin':
        return {
          writers,
          readers: withEntry(readers, event.attempt, {
            read: noHandles,
            missed: noEntries,
            newer: noEntries,
          }),
        };
      case 'read':
        return afterRead(memory, event);
      case 'write':
        return memory;
      case 'publish': {
        const told = mapEntries(readers, (reader, key) =>
          key === event.attempt ? reader : afterPublish(reader, event),
        );
        return pruned({ writers, readers: told });
      }
      case 'commit':
        return pruned({ writers, readers: withoutEntry(readers, event.attempt) });
      case 'abort': {
        const others = { writers, readers: withoutEntry(readers, event.attempt) };
        return pruned(keepAttempts(others, (attempt) => attempt !== event.attempt));
      }
    }
  },
  forget: ({ writers, readers }, dead) =>
    pruned({
      writers: forgetRef(writers, dead),
      readers: mapEntries(readers, ({ read, missed, newer }) => ({
        read: excluding(read, dead),
        missed: withoutEntry(missed, dead),
        newer,
      })),
    }),
};
