// Two lemmas. If each handler serves the blocks that reserved it one after another, calls keep their order.
// If each transaction also reserves all its handlers at once, the order of reservations is a serial one.
import {
  type Handle,
  type HandleSet,
  type Lemma,
  lemma,
  type State,
  same,
  table,
} from '../../../core/index.js';
import type { EventOf } from '../events.js';
import { listAt, type Request, withList } from '../state.js';

/** One block's hold on a handler, until it has ended and all of it has been taken. */
interface Ticket {
  readonly client: Handle;
  readonly isOpen: boolean;
  readonly pending: readonly Request[];
}

const nothing = (): null => null;

/** For each handler, in the order of reservation. */
const tickets = table<readonly Ticket[]>('tickets', { retains: nothing });

/** For each thread, the fresh handlers of its open blocks, outermost first. */
const blocks = table<readonly HandleSet[]>('open blocks', { retains: nothing });

/** The handler of each object that is not its own. */
const owners = table<Handle>('owners', { isCollectable: () => true, retains: nothing });

function isOpenFor(ticket: Ticket, client: Handle): boolean {
  return ticket.isOpen && ticket.client === client;
}

function withTicket(state: State, handler: Handle, place: number, ticket: Ticket): State {
  const queue = listAt(state, tickets, handler);
  const isSpent = !ticket.isOpen && ticket.pending.length === 0;
  return withList(state, tickets, handler, isSpent ? queue.toSpliced(place, 1) : queue.with(place, ticket));
}

function changeOpenTicket(
  state: State | undefined,
  { handler, client }: { readonly handler: Handle; readonly client: Handle },
  change: (ticket: Ticket) => Ticket,
): State | undefined {
  if (state === undefined) return undefined;
  const queue = listAt(state, tickets, handler);
  const place = queue.findIndex((ticket) => isOpenFor(ticket, client));
  const ticket = queue[place];
  return ticket && withTicket(state, handler, place, change(ticket));
}

function reserve(state: State, { client, fresh }: EventOf<'reserve'>, mayNest: boolean): State | undefined {
  const open = listAt(state, blocks, client);
  const held = open.flat();
  if (fresh.some((handler) => (mayNest ? held.includes(handler) : held.length > 0))) return undefined;
  const ticket: Ticket = { client, isOpen: true, pending: [] };
  return fresh.reduce(
    (next, handler) => next.set(tickets, handler, [...listAt(next, tickets, handler), ticket]),
    state.set(blocks, client, [...open, fresh]),
  );
}

function letGo(state: State, { client, fresh }: EventOf<'leave' | 'retry'>): State | undefined {
  const open = listAt(state, blocks, client);
  if (!same(open.at(-1), fresh)) return undefined;
  return fresh.reduce<State | undefined>(
    (next, handler) =>
      changeOpenTicket(next, { handler, client }, (ticket) => ({ ...ticket, isOpen: false })),
    withList(state, blocks, client, open.slice(0, -1)),
  );
}

function take(state: State, { handler, client, request }: EventOf<'take'>): State | undefined {
  if (state.has(blocks, handler)) return undefined;
  if (request.kind === 'end') return state;
  const [first] = listAt(state, tickets, handler);
  if (first?.client !== client || !same(first.pending[0], request)) return undefined;
  return withTicket(state, handler, 0, { ...first, pending: first.pending.slice(1) });
}

const watches = {
  create: 'unordered',
  read: 'unordered',
  write: 'unordered',
  reserve: 'unordered',
  leave: 'unordered',
  retry: 'unordered',
  log: 'unordered',
  take: 'unordered',
  idle: 'unordered',
  visit: 'unordered',
  return: 'unordered',
} as const;

type Watched = EventOf<keyof typeof watches>;

function follow(state: State, event: Watched, mayNest: boolean): State | undefined {
  if ('thread' in event && 'client' in event && event.thread !== event.client) return undefined;
  switch (event.type) {
    case 'create':
      return event.handler === event.object ? state : state.set(owners, event.object, event.handler);
    case 'read':
    case 'write':
      return (state.get(owners, event.object) ?? event.object) === event.thread ? state : undefined;
    case 'reserve':
      return reserve(state, event, mayNest);
    case 'leave':
    case 'retry':
      return letGo(state, event);
    case 'log': {
      const { request } = event;
      if (request.sender !== event.thread) return undefined;
      return changeOpenTicket(state, event, (ticket) => ({
        ...ticket,
        pending: [...ticket.pending, request],
      }));
    }
    case 'take':
      return take(state, event);
    case 'idle':
      return state.has(blocks, event.thread) ? undefined : state;
    case 'visit':
    case 'return':
      return undefined;
  }
}

const tables = [tickets, blocks, owners];

export const reservedAtOnce: Lemma = lemma<Watched>({
  name: 'reserved-at-once',
  watches,
  tables,
  follow: (state, event) => follow(state, event, false),
});

export const servedInOrder: Lemma = lemma<Watched>({
  name: 'served-in-order',
  impliedBy: reservedAtOnce,
  watches,
  tables,
  follow: (state, event) => follow(state, event, true),
});
