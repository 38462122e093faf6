import {
  entryOf,
  type HandleMap,
  type HandleSet,
  handleMap,
  handleSet,
  mapEntries,
  noEntries,
  noHandles,
  union,
  withEntry,
  withoutEntry,
} from '../calculus/handle-collections.js';
import { Violation } from '../calculus/property.js';
import type { Handle } from '../values/handle.js';
import type { EventOf, HistoryEvent } from './events.js';

export type Anomaly =
  'dirty read' | 'dirty write' | 'non-repeatable read' | 'lost update' | 'read skew' | 'cycle';

/** The part of a monitor that spots one anomaly, with as little memory as will do. */
export interface Detector<Memory = unknown> {
  readonly initial: Memory;
  observe(memory: Memory, event: HistoryEvent): Memory | Violation<Anomaly>;
  forget(memory: Memory, dead: Handle): Memory;
}

/** Spots whichever anomaly comes first. */
export function anyOf(detectors: readonly Detector[]): Detector<readonly unknown[]> {
  return {
    initial: detectors.map(({ initial }) => initial),
    observe(memories, event) {
      const next = detectors.map((detector, index) => detector.observe(memories[index], event));
      return next.find((memory): memory is Violation<Anomaly> => memory instanceof Violation) ?? next;
    },
    forget: (memories, dead) => detectors.map((detector, index) => detector.forget(memories[index], dead)),
  };
}

// What detectors' memories are made of.

/** For a map of sets, which has no empty entries. */
export function addAll(map: HandleMap<HandleSet>, key: Handle, added: HandleSet): HandleMap<HandleSet> {
  return added.length === 0 ? map : withEntry(map, key, union(entryOf(map, key) ?? noHandles, added));
}

function keepIf<Entry>(
  map: HandleMap<Entry>,
  isKept: (pair: readonly [Handle, Entry]) => boolean,
): HandleMap<Entry> {
  return map.every(isKept) ? map : handleMap(map.filter(isKept));
}

export function withoutEmpty<Entry extends readonly unknown[]>(map: HandleMap<Entry>): HandleMap<Entry> {
  return keepIf(map, ([, entry]) => entry.length > 0);
}

export function keepMembers(
  map: HandleMap<HandleSet>,
  isKept: (member: Handle) => boolean,
): HandleMap<HandleSet> {
  return withoutEmpty(
    mapEntries(map, (members) => (members.every(isKept) ? members : handleSet(members.filter(isKept)))),
  );
}

/** Whose write a read returns. A ref with no entry has its initial value, or a forgotten writer. */
export interface Writers {
  readonly inHeap: HandleMap<Handle>;
  /** Its keys are the running attempts. */
  readonly inSnapshot: HandleMap<HandleMap<Handle>>;
}

export const noWriters: Writers = { inHeap: noEntries, inSnapshot: noEntries };

export interface ForeignRead {
  readonly reader: Handle;
  readonly writer: Handle | undefined;
}

export function foreignRead(
  writers: Writers,
  { attempt, ref, source }: EventOf<'read'>,
): ForeignRead | undefined {
  const snapshot = attempt === null ? undefined : entryOf(writers.inSnapshot, attempt);
  if (attempt === null || snapshot === undefined || source === 'local') return undefined;
  const writer = entryOf(source === 'heap' ? writers.inHeap : snapshot, ref);
  return writer === attempt ? undefined : { reader: attempt, writer };
}

export function trackWriters(writers: Writers, event: HistoryEvent): Writers {
  switch (event.type) {
    case 'begin':
      return { ...writers, inSnapshot: withEntry(writers.inSnapshot, event.attempt, writers.inHeap) };
    case 'publish':
      return { ...writers, inHeap: withEntry(writers.inHeap, event.ref, event.attempt) };
    case 'commit':
    case 'abort':
      return { ...writers, inSnapshot: withoutEntry(writers.inSnapshot, event.attempt) };
    default:
      return writers;
  }
}

function keepEntries(writers: Writers, isKept: (entry: readonly [Handle, Handle]) => boolean): Writers {
  return {
    inHeap: keepIf(writers.inHeap, isKept),
    inSnapshot: mapEntries(writers.inSnapshot, (snapshot) => keepIf(snapshot, isKept)),
  };
}

export function keepWriters(writers: Writers, isKept: (writer: Handle) => boolean): Writers {
  return keepEntries(writers, ([, writer]) => isKept(writer));
}

export function forgetRef(writers: Writers, dead: Handle): Writers {
  return keepEntries(writers, ([ref]) => ref !== dead);
}

/** Like `trackWriters`, but it remembers only the writers that have not committed. */
export function trackUncommitted(writers: Writers, event: HistoryEvent): Writers {
  const tracked = trackWriters(writers, event);
  return event.type === 'commit' ? keepWriters(tracked, (writer) => writer !== event.attempt) : tracked;
}

export function isReadable({ inHeap, inSnapshot }: Writers, writer: Handle): boolean {
  const views = [inHeap, ...inSnapshot.map(([, snapshot]) => snapshot)];
  return views.some((view) => view.some(([, other]) => other === writer));
}
