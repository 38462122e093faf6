import { type Edge, shortestCycle } from '../history/cycle.js';
import type { Handle } from '../values/handle.js';
import type { Value } from '../values/value.js';
import type { EventOf, HistoryEvent } from './events.js';

/** `time` is a place in the list of events. */
export interface PastWrite {
  readonly attempt: Handle;
  readonly ref: Handle;
  readonly value: Value;
  readonly time: number;
  readonly commutes?: boolean;
}

export interface PastRead extends PastWrite {
  /** `undefined` for the initial value. */
  readonly returned: PastWrite | undefined;
}

/** All that the attempts of one execution did. Unlike a monitor's memory, it forgets nothing. */
export class History {
  readonly owners = new Map<Handle, Handle>();
  readonly begins = new Map<Handle, number>();
  readonly commits = new Map<Handle, number>();
  readonly aborts = new Map<Handle, number>();
  /** Every write, published or not. */
  readonly writes: PastWrite[] = [];
  /** The writes that reached the heap, at the time when they did. */
  readonly published: PastWrite[] = [];
  /** The foreign reads. */
  readonly reads: PastRead[] = [];

  constructor(events: readonly HistoryEvent[]) {
    for (const [time, event] of events.entries()) this.add(event, time);
  }

  hasCommittedBy(attempt: Handle, time: number): boolean {
    return (this.commits.get(attempt) ?? Infinity) < time;
  }

  /** The writes of other attempts that reached the heap after the one that was read. */
  newerThan({ attempt, ref, returned }: PastRead): PastWrite[] {
    const since = returned?.time ?? -1;
    return this.published.filter(
      (write) => write.ref === ref && write.attempt !== attempt && write.time > since,
    );
  }

  private add(event: HistoryEvent, time: number): void {
    if (event.type === 'begin') this.owners.set(event.attempt, event.owner);
    if (event.type === 'begin') this.begins.set(event.attempt, time);
    else if (event.type === 'commit') this.commits.set(event.attempt, time);
    else if (event.type === 'abort') this.aborts.set(event.attempt, time);
    else if (event.type === 'write') this.writes.push({ ...event, time });
    else if (event.type === 'publish') this.published.push({ ...event, time });
    else this.addRead(event, time);
  }

  private addRead({ attempt, ref, value, source }: EventOf<'read'>, time: number): void {
    if (attempt === null || source === 'local' || this.commits.has(attempt) || this.aborts.has(attempt))
      return;
    const asOf = source === 'heap' ? time : (this.begins.get(attempt) ?? 0);
    const returned = this.published.findLast((write) => write.ref === ref && write.time < asOf);
    if (returned?.attempt !== attempt) this.reads.push({ attempt, ref, value, time, returned });
  }
}

// The anomalies as they are defined, on a whole history. Explanations are made from these, and the
// detectors are tested against them.

export interface DirtyRead {
  readonly read: PastRead;
  readonly uncommitted: PastWrite;
}

function dirtyReads(history: History): DirtyRead[] {
  return history.reads.flatMap((read) => {
    const { returned, time } = read;
    return returned === undefined || history.hasCommittedBy(returned.attempt, time)
      ? []
      : [{ read, uncommitted: returned }];
  });
}

export function findDirtyRead(history: History): DirtyRead | undefined {
  return dirtyReads(history)[0];
}

export function findDirtyWrite(history: History): (DirtyRead & { readonly write: PastWrite }) | undefined {
  for (const { read, uncommitted } of dirtyReads(history)) {
    const write = history.writes.find(
      ({ attempt, ref, time }) => attempt === read.attempt && ref === read.ref && time > read.time,
    );
    if (write !== undefined && !history.hasCommittedBy(uncommitted.attempt, write.time)) {
      return { read, uncommitted, write };
    }
  }
  return undefined;
}

export function findNonRepeatableRead({ reads }: History): readonly [PastRead, PastRead] | undefined {
  for (const second of reads) {
    const first = reads.find(({ attempt, ref }) => attempt === second.attempt && ref === second.ref);
    if (first !== undefined && first.returned !== second.returned) return [first, second];
  }
  return undefined;
}

export function findLostUpdate(
  history: History,
): { readonly lost: PastWrite; readonly kept: PastWrite } | undefined {
  const { writes, begins, commits } = history;
  for (const kept of writes.toReversed()) {
    const [start, end] = [begins.get(kept.attempt), commits.get(kept.attempt)];
    if (start === undefined || end === undefined || kept.commutes) continue;
    const lost = writes.findLast(
      ({ attempt, ref }) =>
        ref === kept.ref && history.hasCommittedBy(attempt, end) && !history.hasCommittedBy(attempt, start),
    );
    if (lost !== undefined) return { lost, kept };
  }
  return undefined;
}

export interface ReadSkew {
  readonly stale: PastRead;
  readonly missed: PastWrite;
  readonly fresh: PastRead;
  readonly seen: PastWrite;
}

export function findReadSkew(history: History): ReadSkew | undefined {
  for (const fresh of history.reads) {
    const seen = fresh.returned;
    if (seen === undefined || !history.hasCommittedBy(seen.attempt, fresh.time)) continue;
    for (const stale of history.reads) {
      if (stale.attempt !== fresh.attempt || stale.ref === fresh.ref || stale.time > fresh.time) continue;
      const missed = history.newerThan(stale).find(({ attempt }) => attempt === seen.attempt);
      if (missed !== undefined) return { stale, missed, fresh, seen };
    }
  }
  return undefined;
}

/** `earlier` is an access of `from`, and `later` one of `to`. */
export interface Conflict extends Edge<Handle> {
  readonly kind: 'read-write' | 'write-read' | 'write-write';
  readonly earlier: PastWrite;
  readonly later: PastWrite;
}

function conflict(kind: Conflict['kind'], earlier: PastWrite, later: PastWrite): Conflict {
  return { kind, from: earlier.attempt, to: later.attempt, earlier, later };
}

export function findCycle(history: History): readonly Conflict[] | undefined {
  const { reads, published, commits } = history;
  const conflicts = [
    ...reads.flatMap((read) => (read.returned ? [conflict('write-read', read.returned, read)] : [])),
    ...published.flatMap((first) =>
      published
        .filter(({ ref, time }) => ref === first.ref && time > first.time)
        .map((second) => conflict('write-write', first, second)),
    ),
    ...reads.flatMap((read) => history.newerThan(read).map((write) => conflict('read-write', read, write))),
  ];
  return shortestCycle(conflicts.filter(({ from, to }) => commits.has(from) && commits.has(to)));
}
