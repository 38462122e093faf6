// A detector believes what events say. This checks that they make a history at all, before it sees them.
import {
  entryOf,
  type HandleMap,
  mapEntries,
  noEntries,
  withEntry,
  withoutEntry,
} from '../calculus/handle-collections.js';
import { type Monitor, Undecided, Violation } from '../calculus/property.js';
import { boxed } from '../structure/digest.js';
import { same } from '../structure/same.js';
import { Handle } from '../values/handle.js';
import type { Value } from '../values/value.js';
import type { Anomaly, Detector } from './detector.js';
import type { EventOf, HistoryEvent, TransactionEvent } from './events.js';

/** `structure` takes values on trust, and allows reads after a commit and executions without events. */
export type Checks = 'all' | 'structure';

interface Attempt {
  readonly status: 'running' | 'committed' | 'aborted';
  /** Its last write to each ref, until that is published. */
  readonly unpublished: HandleMap<Value>;
  /** What the refs that were published since it began held then. */
  readonly overwritten: HandleMap<Value>;
}

/** A sound calculus has nearly all of this in its own state, so it tells few states apart. */
interface Ledger {
  readonly attempts: HandleMap<Attempt>;
  readonly heap: HandleMap<Value>;
  readonly isSilent: boolean;
  /** The calculus has dropped an attempt that was running. */
  readonly hasLostAttempt: boolean;
}

const isHandle = (field: unknown): boolean => field instanceof Handle;
const isPresent = (field: unknown): boolean => field !== undefined;
const handle = [isHandle, 'a handle'] as const;
const value = [isPresent, 'a value'] as const;

type Fields = Readonly<Record<string, readonly [test: (field: unknown) => boolean, wanted: string]>>;

const fieldsOf: Readonly<Record<TransactionEvent['type'], Fields>> = {
  'new-ref': { ref: handle, value },
  begin: { attempt: handle, owner: handle },
  read: {
    attempt: [(field) => field === null || isHandle(field), 'a handle or null'],
    ref: handle,
    value,
    source: [
      (field) => field === 'local' || field === 'snapshot' || field === 'heap',
      "'local', 'snapshot' or 'heap'",
    ],
  },
  write: { attempt: handle, ref: handle, value },
  publish: { attempt: handle, ref: handle, value },
  commit: { attempt: handle },
  abort: { attempt: handle },
};

/** A monitor meets each event again with every memory. */
const wellFormed = new WeakSet<TransactionEvent>();

function checkFields(event: TransactionEvent): void {
  if (wellFormed.has(event)) return;
  for (const [name, [isRight, wanted]] of Object.entries(fieldsOf[event.type])) {
    if (isRight(Reflect.get(event, name))) continue;
    throw new TypeError(`a rule emitted a ${event.type} event whose field ${name} is not ${wanted}`);
  }
  wellFormed.add(event);
}

function withAttempt(ledger: Ledger, key: Handle, attempt: Attempt): Ledger {
  return { ...ledger, attempts: withEntry(ledger.attempts, key, attempt) };
}

function blank(status: Attempt['status']): Attempt {
  return { status, unpublished: noEntries, overwritten: noEntries };
}

function afterPublish(ledger: Ledger, { attempt, ref, value }: EventOf<'publish'>): Ledger {
  const old = entryOf(ledger.heap, ref);
  const attempts = mapEntries(ledger.attempts, (entry, key) => {
    const isFirst = entry.status === 'running' && entryOf(entry.overwritten, ref) === undefined;
    return {
      status: entry.status,
      unpublished: key === attempt ? withoutEntry(entry.unpublished, ref) : entry.unpublished,
      overwritten: isFirst && old !== undefined ? withEntry(entry.overwritten, ref, old) : entry.overwritten,
    };
  });
  return { ...ledger, attempts, heap: old === undefined ? ledger.heap : withEntry(ledger.heap, ref, value) };
}

function after(ledger: Ledger, event: TransactionEvent, checks: Checks): Ledger {
  switch (event.type) {
    case 'new-ref':
      return { ...ledger, heap: withEntry(ledger.heap, event.ref, event.value) };
    case 'begin':
      return withAttempt(ledger, event.attempt, blank('running'));
    case 'read':
      return ledger;
    case 'write': {
      const attempt = entryOf(ledger.attempts, event.attempt);
      if (attempt?.status !== 'running') return ledger;
      const unpublished = withEntry(attempt.unpublished, event.ref, checks === 'all' ? event.value : null);
      return withAttempt(ledger, event.attempt, { ...attempt, unpublished });
    }
    case 'publish':
      return afterPublish(ledger, event);
    case 'commit':
      return withAttempt(ledger, event.attempt, blank('committed'));
    case 'abort':
      return withAttempt(ledger, event.attempt, blank('aborted'));
  }
}

function structuralFlaw({ attempts }: Ledger, event: HistoryEvent): string | undefined {
  if (event.attempt === null) {
    return event.type === 'read' && event.source === 'heap'
      ? undefined
      : 'a read outside any attempt has a source other than heap';
  }
  const attempt = entryOf(attempts, event.attempt);
  if (event.type === 'begin') return attempt && 'an attempt begins twice, where each needs a fresh handle';
  if (attempt === undefined) return `the attempt of a ${event.type} event has had no begin`;
  if (event.type === 'read' && attempt.status !== 'running') return undefined;
  if (attempt.status === 'committed') return `a ${event.type} event follows the commit of its attempt`;
  // The threads of an aborted attempt may run on for a while.
  if (attempt.status === 'aborted') return event.type === 'commit' ? 'an aborted attempt commits' : undefined;
  if (event.type === 'commit') {
    return attempt.unpublished.length > 0
      ? 'an attempt commits with a write that has had no publish'
      : undefined;
  }
  if (event.type === 'abort' || event.type === 'write') return undefined;
  if (entryOf(attempt.unpublished, event.ref) !== undefined) return undefined;
  if (event.type === 'publish') return 'a publish event has no write before it';
  return event.source === 'local'
    ? 'a read whose source is local has no unpublished write before it'
    : undefined;
}

function furtherFlaw({ attempts, heap }: Ledger, event: TransactionEvent): string | undefined {
  if (event.type === 'begin' || event.type === 'commit' || event.type === 'abort') return undefined;
  const latest = entryOf(heap, event.ref);
  if (event.type === 'new-ref') return latest === undefined ? undefined : 'a ref has two new-ref events';
  if (latest === undefined) return `the ref of a ${event.type} event has had no new-ref`;
  const attempt = event.attempt === null ? blank('running') : entryOf(attempts, event.attempt);
  if (attempt?.status === 'committed') return 'a read event follows the commit of its attempt';
  if (event.type === 'write' || attempt?.status !== 'running') return undefined;
  const local = entryOf(attempt.unpublished, event.ref);
  if (event.type === 'publish') {
    return same(local, event.value)
      ? undefined
      : "a publish event does not have the value of its attempt's last write";
  }
  const old = entryOf(attempt.overwritten, event.ref);
  const named = { local, heap: latest, snapshot: old === undefined ? latest : old }[event.source];
  if (same(named, event.value)) return undefined;
  return `a read does not have the value of the write that its source, ${event.source}, names`;
}

function isRunning(attempt: Attempt | undefined): boolean {
  return attempt?.status === 'running';
}

function forget(ledger: Ledger, dead: Handle): Ledger {
  const attempts = withoutEntry(ledger.attempts, dead);
  return {
    ...ledger,
    attempts: mapEntries(attempts, (entry) =>
      entry.overwritten.length === 0
        ? entry
        : { ...entry, overwritten: withoutEntry(entry.overwritten, dead) },
    ),
    heap: withoutEntry(ledger.heap, dead),
    hasLostAttempt: ledger.hasLostAttempt || isRunning(entryOf(ledger.attempts, dead)),
  };
}

const neverEnds = 'an attempt is over without a commit or an abort';

function undecided(flaw: string): Undecided {
  return new Undecided(`the calculus's transaction events cannot be judged: ${flaw}`);
}

type Guarded = Pick<
  Monitor<readonly [Ledger, readonly [unknown]], TransactionEvent, Anomaly>,
  'initial' | 'observe' | 'forget' | 'end'
>;

/** The detector, which gives up on an execution whose events are not a history. */
export function guarded(detector: Detector, checks: Checks): Guarded {
  const isSilent = checks === 'all';
  return {
    initial: [
      { attempts: noEntries, heap: noEntries, isSilent, hasLostAttempt: false },
      boxed(detector.initial),
    ],
    observe([ledger, kept], event) {
      const [memory] = kept;
      checkFields(event);
      if (ledger.hasLostAttempt) return undecided(neverEnds);
      const flaw =
        (event.type === 'new-ref' ? undefined : structuralFlaw(ledger, event)) ??
        (checks === 'all' ? furtherFlaw(ledger, event) : undefined);
      if (flaw !== undefined) return undecided(flaw);
      const next = event.type === 'new-ref' ? memory : detector.observe(memory, event);
      if (next instanceof Violation) return next;
      const changed = after(ledger, event, checks);
      return [
        changed.isSilent ? { ...changed, isSilent: false } : changed,
        next === memory ? kept : boxed(next),
      ];
    },
    forget([ledger, kept], dead) {
      // Detectors let go of an attempt by themselves, and have only refs to forget.
      const isAttempt = entryOf(ledger.attempts, dead) !== undefined;
      return [forget(ledger, dead), isAttempt ? kept : boxed(detector.forget(kept[0], dead))];
    },
    end([ledger], status) {
      const isOpen = status === 'done' && ledger.attempts.some(([, attempt]) => isRunning(attempt));
      if (isOpen || ledger.hasLostAttempt) return undecided(neverEnds);
      return ledger.isSilent && status === 'done' ? undecided('an execution emits none') : undefined;
    },
  };
}
