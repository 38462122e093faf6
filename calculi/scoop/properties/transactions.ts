import {
  entryOf,
  type Handle,
  type HandleMap,
  noEntries,
  same,
  withEntry,
  withoutEntry,
} from '../../../core/index.js';
import type { EventOf, ScoopEvent } from '../events.js';
import type { Request } from '../state.js';
import { allItems, type Channels, itemsIn, withItems } from './channels.js';

/** For whom a thread works in one scope. */
interface Role<Transaction> {
  /** The transaction that its reads and writes belong to. */
  readonly accessing: Transaction | null;
  /** The transaction that its calls and queries belong to; `null` while it holds nothing. */
  readonly logging: Transaction | null;
}

interface Pending<Transaction> {
  readonly client: Handle;
  readonly request: Request;
  readonly transaction: Transaction;
}

/** Which transaction each thread and each request belongs to, worked out from the events alone. */
export interface Membership<Transaction> {
  /** Outermost first. */
  readonly roles: HandleMap<readonly Role<Transaction>[]>;
  readonly pending: Channels<Pending<Transaction>>;
}

/** For a monitor's `watches`. Each thread's roles change by its own steps only, so no order is needed. */
export const membershipEvents = {
  reserve: 'unordered',
  leave: 'unordered',
  retry: 'unordered',
  log: 'unordered',
  take: 'unordered',
  idle: 'unordered',
  visit: 'unordered',
  return: 'unordered',
} as const;

export type MembershipEvent = EventOf<keyof typeof membershipEvents>;

export function isMembershipEvent(event: ScoopEvent): event is MembershipEvent {
  return Object.hasOwn(membershipEvents, event.type);
}

export const noMembership: Membership<never> = { roles: noEntries, pending: noEntries };

function roleOf<Transaction>({ roles }: Membership<Transaction>, thread: Handle): Role<Transaction> {
  return entryOf(roles, thread)?.at(-1) ?? { accessing: null, logging: null };
}

/** The transaction that an access by `thread` belongs to. */
export function accessorOf<Transaction>(
  membership: Membership<Transaction>,
  thread: Handle,
): Transaction | null {
  return roleOf(membership, thread).accessing;
}

/** The transactions that can still make an access. */
export function unfinishedOf<Transaction>({ roles, pending }: Membership<Transaction>): Set<Transaction> {
  const atWork = roles.flatMap(([, open]) => open.flatMap(({ accessing, logging }) => [accessing, logging]));
  const all = [...atWork, ...allItems(pending).map(({ transaction }) => transaction)];
  return new Set(all.filter((transaction) => transaction !== null));
}

function withRoles<Transaction>(
  { roles, pending }: Membership<Transaction>,
  thread: Handle,
  open: readonly Role<Transaction>[],
): Membership<Transaction> {
  return { pending, roles: open.length === 0 ? withoutEntry(roles, thread) : withEntry(roles, thread, open) };
}

function take<Transaction>(
  { roles, pending }: Membership<Transaction>,
  { handler, client, request }: EventOf<'take'>,
): Membership<Transaction> {
  if (request.kind === 'end' || request.kind === 'release') return withRoles({ roles, pending }, handler, []);
  const channel = { handler, thread: request.sender };
  const logged = itemsIn(pending, channel);
  const place = logged.findIndex((each) => each.client === client && same(each.request, request));
  const rest = withItems(
    pending,
    channel,
    logged.filter((_, at) => at !== place),
  );
  const role = { accessing: logged[place]?.transaction ?? null, logging: null };
  return withRoles({ roles, pending: rest }, handler, [role]);
}

/** `begin` gives a new transaction for a client that held nothing and now reserves a handler. */
export function followMembership<Transaction>(
  membership: Membership<Transaction>,
  event: MembershipEvent,
  begin: (reservation: EventOf<'reserve'>) => Transaction,
): Membership<Transaction> {
  if (event.type === 'take') return take(membership, event);
  const { thread } = event;
  const open = entryOf(membership.roles, thread) ?? [];
  const { accessing, logging } = roleOf(membership, thread);
  switch (event.type) {
    case 'reserve': {
      const begins = logging === null && event.fresh.length > 0;
      return withRoles(membership, thread, [
        ...open,
        { accessing, logging: begins ? begin(event) : logging },
      ]);
    }
    case 'visit': {
      const runsAsClient = event.client !== event.handler;
      return withRoles(membership, thread, [
        ...open,
        { accessing: logging, logging: runsAsClient ? logging : null },
      ]);
    }
    case 'log': {
      const { client, request } = event;
      if (logging === null || request.kind === 'release') return membership;
      const logged = [...itemsIn(membership.pending, event), { client, request, transaction: logging }];
      return { ...membership, pending: withItems(membership.pending, event, logged) };
    }
    case 'idle':
      return withRoles(membership, thread, []);
    case 'leave':
    case 'retry':
    case 'return':
      return withRoles(membership, thread, open.slice(0, -1));
  }
}
