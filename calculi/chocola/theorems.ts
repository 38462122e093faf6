import {
  type BaseEvent,
  choose,
  entryOf,
  type Handle,
  type HandleMap,
  handleMap,
  handlesIn,
  monitor,
  noEntries,
  println,
  randNth,
  type Theorem,
  Violation,
  withEntry,
  withoutEntry,
} from '../../core/index.js';
import type { EventOf } from './events.js';
import { atomic, become, newRef, refSet, self, send, spawn } from './syntax.js';

type Choice = EventOf<'begin' | 'fork' | 'commit' | 'abort'> | Extract<BaseEvent, { type: 'choose' }>;

/** Its memory is the running attempt that each task is in. */
const noChoiceInAttempt = monitor<HandleMap<Handle>, Choice>({
  name: 'no-choice-in-attempt',
  summary: 'no attempt uses choose or rand-nth',
  initial: noEntries,
  watches: {
    begin: 'unordered',
    fork: 'unordered',
    commit: 'unordered',
    abort: 'unordered',
    choose: 'unordered',
  },
  observe(inside, event) {
    switch (event.type) {
      case 'begin':
        return withEntry(inside, event.owner, event.attempt);
      case 'fork':
        return event.attempt === null ? inside : withEntry(inside, event.child, event.attempt);
      case 'choose':
        return entryOf(inside, event.thread) === undefined
          ? inside
          : new Violation('An attempt makes a choice.');
      default:
        return handleMap(inside.filter(([, attempt]) => attempt !== event.attempt));
    }
  },
  forget: withoutEntry,
});

const noFutureInRef = monitor<null, EventOf<'new-ref' | 'write'>>({
  name: 'no-future-in-ref',
  summary: 'no value put in a ref contains a future',
  initial: null,
  watches: { 'new-ref': 'unordered', write: 'unordered' },
  observe(_, { value }) {
    const mayHoldFuture = handlesIn(value)?.some(({ kind }) => kind === 'future') ?? true;
    return mayHoldFuture ? new Violation('A value put in a ref may contain a future.') : null;
  },
});

const tableFour = [
  'no-dirty-read',
  'no-dirty-write',
  'no-non-repeatable-read',
  'no-lost-update',
  'no-read-skew',
];

export const theorems: readonly Theorem[] = [
  ...['snapshot-isolation', ...tableFour].map((property) => ({ property, source: 'Theorem D.2' })),
  { property: 'message-isolation', source: 'Section 6.3' },
  { property: 'consecutive-turns', source: 'Lemma E.3' },
  {
    property: 'intratransactional-determinacy',
    source: 'Theorem 9.4',
    premise: { text: noChoiceInAttempt.summary, holds: [noChoiceInAttempt] },
  },
  {
    property: 'no-deadlock',
    source: 'Theorems 9.7 and 9.8',
    premise: { text: noFutureInRef.summary, holds: [noFutureInRef] },
  },
  {
    property: 'determinacy',
    source: 'Theorem 2.2',
    premise: {
      text: 'the program has only futures, and neither chooses nor prints',
      avoids: [atomic, newRef, refSet, spawn, become, send, self, choose, randNth, println],
    },
  },
];
