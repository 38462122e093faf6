import {
  atLine,
  certain,
  type Explanation,
  entryOf,
  type Family,
  family,
  type Handle,
  type HandleMap,
  handleMap,
  mapEntries,
  monitor,
  noEntries,
  type State,
  type Story,
  same,
  type Value,
  Violation,
  withEntry,
  withoutEntry,
} from '../../../core/index.js';
import type { JoinEvent, RevisionEvent } from '../events.js';
import { currentValue } from '../state.js';
import {
  afterFork,
  afterJoin,
  afterWrite,
  clause,
  historyOf,
  mapWrites,
  ownSights,
  type Read,
  readFact,
  type Sights,
  seenBy,
  type Write,
  writeFact,
} from './history.js';
import { privateViews } from './lemmas.js';

/** A write that a read can still return, or `null` once a shared store has lost it to a later one. */
type Version = { readonly value: Value } | null;

/** For the revisions that have written a location, whether a shared store has lost that write. */
type Losses = HandleMap<boolean>;

interface Memory {
  readonly live: HandleMap<Sights<Version>>;
  /** Locations that only the closing segment will read, and where it may meet a lost write. */
  readonly dead: Family<Losses>;
}

type Fault = { readonly isClosed: boolean };

/** Of dead locations that are seen alike, one stands for all. */
function withDead(live: Memory['live'], dead: readonly Losses[]): Memory {
  return { live, dead: family(dead.filter((losses) => losses.some(([, isLost]) => isLost))) };
}

function lossesAfterJoin(losses: Losses, { revision, joinee }: JoinEvent): Losses {
  const isLost = entryOf(losses, joinee);
  return isLost === undefined ? losses : withEntry(withoutEntry(losses, joinee), revision, isLost);
}

function returnsSeenWrite(sights: Sights<Version>, revision: Handle, value: Value | undefined): boolean {
  const seen = seenBy(sights, revision) ?? null;
  return seen !== null && same(seen.value, value);
}

function observe(memory: Memory, event: RevisionEvent): Memory | Violation<Fault> {
  const { live, dead } = memory;
  const { revision } = event;
  switch (event.type) {
    case 'read': {
      const isIsolated = returnsSeenWrite(entryOf(live, event.location) ?? noEntries, revision, event.value);
      return isIsolated ? memory : new Violation({ isClosed: false });
    }
    case 'write': {
      const before = entryOf(live, event.location) ?? noEntries;
      const others = event.isShared ? mapWrites(before, (): Version => null) : before;
      const sights = afterWrite(others, revision, { value: event.value });
      return { live: withEntry(live, event.location, sights), dead };
    }
    case 'fork':
      return { live: mapEntries(live, (sights) => afterFork(sights, revision, event.child)), dead };
    case 'join': {
      const join = (sights: Sights<Version>): Sights<Version> => afterJoin(sights, revision, event.joinee);
      return withDead(
        mapEntries(live, join),
        dead.map((losses) => lossesAfterJoin(losses, event)),
      );
    }
  }
}

function forget({ live, dead }: Memory, handle: Handle): Memory {
  const sights = entryOf(live, handle);
  if (sights !== undefined) {
    const losses = handleMap(ownSights(sights).map(([revision, { write }]) => [revision, write === null]));
    return withDead(withoutEntry(live, handle), [...dead, losses]);
  }
  const drop = <Entry>(others: HandleMap<Entry>): HandleMap<Entry> => withoutEntry(others, handle);
  return withDead(mapEntries(live, drop), dead.map(drop));
}

function closesCleanly({ live, dead }: Memory, state: State): boolean {
  const { main } = state;
  const readsSeenWrite = ([location, sights]: Memory['live'][number]): boolean =>
    seenBy(sights, main) === undefined ||
    returnsSeenWrite(sights, main, state.use(currentValue)(state, main, location));
  return live.every(readsSeenWrite) && dead.every((losses) => entryOf(losses, main) !== true);
}

function breaksIsolation({ seen, returned, value }: Read): boolean {
  return seen === undefined || seen !== returned || !same(seen.value, value);
}

function explain({ isClosed }: Fault, story: Story): Explanation {
  const { show } = story;
  const read = certain(historyOf(story, isClosed).reads.find(breaksIsolation));
  const { seen, returned, location } = read;
  const reader = show(read.segment.revision);
  const author = (write: Write): string => show(write.segment.revision);
  const fact = readFact(read, reader, show);
  const writes = [...new Set([seen, returned])].filter((write) => write !== undefined);
  const evidence = [...writes.map((write) => writeFact(write, author(write), show)), fact];
  const due =
    seen === undefined
      ? `By its forks and joins, ${reader} sees no write to ${show(location)} at all.`
      : `By its forks and joins, ${reader} sees ${show(location)} = ${show(seen.value)} from ${author(seen)}${atLine(seen.step)}.`;
  if (returned === undefined || returned === seen) {
    return { anomaly: 'wrong version', summary: `Wrong version: ${clause(fact)}. ${due}`, evidence };
  }
  const origin = `${clause(fact)}, which ${author(returned)} wrote${atLine(returned.step)}`;
  const alike = same(seen?.value, read.value)
    ? ' The values are equal, but the writes are not the same.'
    : '';
  return { anomaly: 'leaked write', summary: `Leaked write: ${origin}. ${due}${alike}`, evidence };
}

export const snapshotIsolation = monitor<Memory, RevisionEvent, Fault>({
  name: 'snapshot-isolation',
  summary: 'every read returns the write that its revision sees by its own writes, forks and joins',
  impliedBy: privateViews,
  initial: { live: noEntries, dead: family([]) },
  watches: { read: 'unordered', write: 'unordered', fork: 'unordered', join: 'unordered' },
  observe,
  forget,
  end: (memory, status, state) =>
    status !== 'done' || closesCleanly(memory, state) ? undefined : new Violation({ isClosed: true }),
  explain,
});
