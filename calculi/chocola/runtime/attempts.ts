import {
  type Address,
  defineGlobal,
  defineHandle,
  defineRecord,
  defineWorkerLocal,
  HandleType,
  LimitReached,
  noteAbort,
  noteAttempt,
  type Pending,
  type Portable,
  SharedHandle,
  suspend,
  wakeAll,
  withWaiter,
} from '../../../runtime/toolkit.js';

export const Status = { running: 0, committed: 1, aborted: 2 } as const;

const Shared = defineRecord(
  'attempt',
  (field) => ({
    status: field.atomicInteger(),
    /** The tasks of dependent turns that wait for the status. */
    waiters: field.atomicLink<'waiter'>(),
    earlier: field.link<'attempt'>(),
    snapshot: field.integer(),
  }),
  leaveRoster,
);

/** So that a settled attempt which a message still names keeps no others alive. */
function leaveRoster(attempt: Address<'attempt'>): void {
  if (Shared.status.load(attempt) !== Status.running) Shared.earlier.set(attempt, null);
}

let moment = 0;

/** A clock of this worker's own, which orders its writes, forks and attempts. */
export function nextMoment(): number {
  return ++moment;
}

export const UNKNOWN = -1;

/** Its `info` is its id in a history. */
export class Attempt extends SharedHandle<Address<'attempt'>, number> {
  constructor(
    record: Address<'attempt'>,
    id: number,
    /** It reads the versions with at most this stamp. */
    readonly snapshot: number,
    /** The moment at which it began, or `UNKNOWN` once it has crossed. */
    public began: number,
  ) {
    super(attempts, record, id);
  }

  override share(): void {
    this.began = UNKNOWN;
  }

  override parts(): readonly Portable[] {
    return [this.info, this.snapshot];
  }
}

class AttemptType extends HandleType<Attempt> {
  revive(record: Address<string> | null, parts: readonly Portable[]): Attempt {
    return new Attempt(record as Address<'attempt'>, parts[0] as number, parts[1] as number, UNKNOWN);
  }
}

const attempts = new AttemptType('attempt');

const Clock = defineRecord('clock', (field) => ({
  /** The stamp of the latest commit. */
  time: field.atomicInteger(),
  rosters: field.atomicLink<'roster'>(),
}));

export const clock = defineGlobal(() => Clock.create());

/** The attempts that began on one worker and may still run, which tell the collector what versions to keep. */
const Roster = defineRecord('roster', (field) => ({
  latest: field.link<'attempt'>(),
  next: field.link<'roster'>(),
  clock: field.link<'clock'>(),
}));

const rosters = defineHandle<'roster'>('roster');

const ownRoster = defineWorkerLocal(() => {
  const roster = Roster.create();
  Roster.clock.set(roster, clock());
  Roster.next.set(roster, Clock.rosters.exchange(clock(), roster));
  return rosters.create(roster, null);
});

function firstRunning(latest: Address<'attempt'> | null): Address<'attempt'> | null {
  let attempt = latest;
  while (attempt !== null && Shared.status.load(attempt) !== Status.running) {
    attempt = Shared.earlier.get(attempt);
  }
  return attempt;
}

export function beginAttempt(): Attempt {
  const roster = ownRoster().record;
  const attempt = Shared.create();
  const snapshot = Clock.time.load(Roster.clock.follow(roster));
  Shared.snapshot.set(attempt, snapshot);
  Shared.earlier.set(attempt, firstRunning(Roster.latest.get(roster)));
  Roster.latest.set(roster, attempt);
  return new Attempt(attempt, noteAttempt(), snapshot, moment);
}

export function nextStamp(): number {
  const stamp = Clock.time.add(Roster.clock.follow(ownRoster().record), 1);
  if (stamp < 0) throw new LimitReached('more than 2 billion transactions have written to refs');
  return stamp;
}

/** The snapshots of the running attempts, newest first. All workers must stand still. */
export function snapshotsInUse(): number[] {
  const snapshots = new Set<number>();
  for (let roster = Clock.rosters.load(clock()); roster !== null; roster = Roster.next.get(roster)) {
    let attempt = firstRunning(Roster.latest.get(roster));
    Roster.latest.set(roster, attempt);
    while (attempt !== null) {
      snapshots.add(Shared.snapshot.get(attempt));
      const earlier = firstRunning(Shared.earlier.get(attempt));
      Shared.earlier.set(attempt, earlier);
      attempt = earlier;
    }
  }
  return [...snapshots].sort((a, b) => b - a);
}

export function statusOf(attempt: Attempt): number {
  return Shared.status.load(attempt.record);
}

// One side sets the status and then looks for waiters, and the other does the reverse, so neither is missed.

function wakeWaiters(record: Address<'attempt'>): void {
  if (Shared.waiters.load(record) !== null) wakeAll(Shared.waiters.exchange(record, null), null);
}

export function settle({ record, info, isPrivate }: Attempt, status: number): void {
  if (status === Status.aborted) noteAbort(info);
  if (isPrivate) Shared.status.set(record, status);
  else Shared.status.store(record, status);
  wakeWaiters(record);
}

/** Waits until the attempt has committed or aborted. */
export function awaitSettled(attempt: Attempt): Pending<null> {
  if (statusOf(attempt) !== Status.running) return null;
  const { record } = attempt;
  const ticket = suspend();
  let waiters = Shared.waiters.load(record);
  while (!Shared.waiters.compareAndSwap(record, waiters, withWaiter(waiters, ticket))) {
    waiters = Shared.waiters.load(record);
  }
  if (statusOf(attempt) !== Status.running) wakeWaiters(record);
  return undefined;
}
