// What the paper promises, and the monitors that decide whether a program meets the conditions.
import {
  entryOf,
  type HandleMap,
  monitor,
  noEntries,
  type Theorem,
  Violation,
  withEntry,
  withoutEntry,
} from '../../core/index.js';
import type { EventOf } from './events.js';
import { retry } from './syntax.js';

/** For each thread and each of its open scopes, outermost first: whether the client there holds a handler. */
type Holding = HandleMap<readonly boolean[]>;

export const noNestedReservation = monitor<
  Holding,
  EventOf<'reserve' | 'leave' | 'retry' | 'visit' | 'return'>
>({
  name: 'no-nested-reservation',
  summary: 'no client reserves a fresh handler while it holds another',
  initial: noEntries,
  watches: {
    reserve: 'unordered',
    leave: 'unordered',
    retry: 'unordered',
    visit: 'unordered',
    return: 'unordered',
  },
  observe(memory, event) {
    const open = entryOf(memory, event.thread) ?? [];
    const holds = open.at(-1) ?? false;
    if (event.type === 'reserve') {
      const reserves = event.fresh.length > 0;
      if (holds && reserves)
        return new Violation('A client reserves a fresh handler while it holds another.');
      return withEntry(memory, event.thread, [...open, holds || reserves]);
    }
    if (event.type === 'visit')
      return withEntry(memory, event.thread, [...open, event.client !== event.handler]);
    return open.length > 1
      ? withEntry(memory, event.thread, open.slice(0, -1))
      : withoutEntry(memory, event.thread);
  },
});

export const noRemoteQuery = monitor<null, EventOf<'log'>>({
  name: 'no-remote-query',
  summary: 'no client queries another handler',
  initial: null,
  watches: { log: 'unordered' },
  observe: (memory, { request }) =>
    request.kind === 'call' ? memory : new Violation('A client queries another handler.'),
});

export const theorems: readonly Theorem[] = [
  { property: 'call-order', source: 'Section 2.2, guarantee 2' },
  { property: 'race-freedom', source: 'Section 2' },
  {
    property: 'serializability',
    source: 'Section 2.4',
    premise: {
      text: 'no client reserves a fresh handler while it holds another',
      holds: [noNestedReservation],
    },
  },
  {
    property: 'no-deadlock',
    source: 'Section 2.5',
    premise: {
      text: 'there is no query on another handler and no wait condition',
      avoids: [retry],
      holds: [noRemoteQuery],
    },
  },
];
