import {
  atLine,
  certain,
  changeEntry,
  type Explanation,
  eventsOf,
  type Handle,
  mapEntries,
  monitor,
  noEntries,
  type Story,
  type StoryStep,
  same,
  Violation,
} from '../../../core/index.js';
import { type EventOf, requestText, type ScoopEvent } from '../events.js';
import type { Request } from '../state.js';
import { type Channel, type Channels, isSameChannel, itemsIn, withItems } from './channels.js';
import { servedInOrder } from './reservation-order.js';

/** One stretch of time for which a client holds a handler. It is forgotten once all of it has been served. */
interface Hold {
  readonly client: Handle;
  /** The client's open blocks that reserved the handler: more than one only under `no-reentry`. */
  readonly blocks: number;
  /** Logged, and not yet taken. */
  readonly pending: readonly Request[];
  /** `interrupted`: the handler has taken a request of this hold, and then one of another client. */
  readonly progress: 'waiting' | 'served' | 'interrupted';
}

type Holds = Channels<Hold>;

/** Changes the holds of the channel's thread on its handler, and forgets those that are over. */
function changeHolds(
  holds: Holds,
  channel: Channel,
  change: (own: readonly Hold[]) => readonly Hold[],
): Holds {
  const changed = change(itemsIn(holds, channel));
  return withItems(
    holds,
    channel,
    changed.filter(({ blocks, pending }) => blocks > 0 || pending.length > 0),
  );
}

function isOpenFor(hold: Hold, { client }: Channel): boolean {
  return hold.blocks > 0 && hold.client === client;
}

function changeOpenHold(holds: Holds, channel: Channel, change: (hold: Hold) => Partial<Hold>): Holds {
  return changeHolds(holds, channel, (own) =>
    own.map((hold) => (isOpenFor(hold, channel) ? { ...hold, ...change(hold) } : hold)),
  );
}

function reserve(holds: Holds, channel: Channel): Holds {
  if (itemsIn(holds, channel).some((hold) => isOpenFor(hold, channel))) {
    return changeOpenHold(holds, channel, ({ blocks }) => ({ blocks: blocks + 1 }));
  }
  const hold: Hold = { client: channel.client, blocks: 1, pending: [], progress: 'waiting' };
  return changeHolds(holds, channel, (own) => [...own, hold]);
}

function letGo(holds: Holds, channel: Channel): Holds {
  return changeOpenHold(holds, channel, ({ blocks }) => ({ blocks: blocks - 1 }));
}

function interruptOthers(holds: Holds, { handler, client }: Channel): Holds {
  const interrupt = (hold: Hold): Hold =>
    hold.client !== client && hold.progress === 'served' ? { ...hold, progress: 'interrupted' } : hold;
  return changeEntry(holds, handler, (lists) => mapEntries(lists, (list) => list.map(interrupt)));
}

function take(holds: Holds, { handler, client, request }: EventOf<'take'>): Holds | Violation<Fault> {
  if (request.kind === 'end') return holds;
  const channel = { handler, client, thread: request.sender };
  const taken = itemsIn(holds, channel).find(
    (hold) => hold.client === client && hold.pending.some((each) => same(each, request)),
  );
  if (taken === undefined) return interruptOthers(holds, channel);
  const first = certain(taken.pending[0]);
  if (!same(first, request)) return new Violation({ ...channel, overtaken: first });
  if (taken.progress === 'interrupted') return new Violation({ ...channel, overtaken: null });
  const served: Hold = { ...taken, pending: taken.pending.slice(1), progress: 'served' };
  const rest = changeHolds(holds, channel, (own) => own.with(own.indexOf(taken), served));
  return interruptOthers(rest, channel);
}

type Watched = EventOf<'reserve' | 'leave' | 'retry' | 'log' | 'take'>;

function follow(holds: Holds, event: Watched): Holds | Violation<Fault> {
  if (event.type === 'take') return take(holds, event);
  if (event.type === 'log') {
    return changeOpenHold(holds, event, ({ pending }) => ({ pending: [...pending, event.request] }));
  }
  const { client, thread } = event;
  const change = event.type === 'reserve' ? reserve : letGo;
  return event.fresh.reduce((next, handler) => change(next, { handler, client, thread }), holds);
}

export const callOrder = monitor<Holds, Watched, Fault>({
  name: 'call-order',
  summary:
    "a handler takes the requests that a client logs while it holds it in order, and no other client's between them",
  impliedBy: servedInOrder,
  initial: noEntries,
  // A channel's events are steps of one thread, and so are all the takes of a handler.
  about: { events: ['log'], absence: 'no request was logged' },
  watches: {
    reserve: 'unordered',
    leave: 'unordered',
    retry: 'unordered',
    log: 'unordered',
    take: 'unordered',
  },
  observe: follow,
  explain: explainCallOrder,
});

/** The channel whose request the handler has just taken. */
interface Fault extends Channel {
  /** A request that was logged earlier and is still waiting; `null` if the fault is an interruption. */
  readonly overtaken: Request | null;
}

/** A request, with the steps that logged and took it. */
interface Served extends Channel {
  readonly request: Request;
  readonly logged: StoryStep;
  taken?: StoryStep;
}

function requestsTo({ handler }: Channel, story: Story): Served[] {
  const all: Served[] = [];
  for (const { event, step } of eventsOf<ScoopEvent, 'log' | 'take'>(story, 'log', 'take')) {
    if (event.handler !== handler) continue;
    if (event.type === 'log') all.push({ ...event, logged: step });
    else {
      const served = all.find(
        ({ taken, client, request }) => !taken && client === event.client && same(request, event.request),
      );
      if (served !== undefined) served.taken = step;
    }
  }
  return all;
}

function explainCallOrder(fault: Fault, story: Story): Explanation {
  const [client, handler] = [story.show(fault.client), story.show(fault.handler)];
  const text = ({ request, logged }: Served): string => requestText(request, story.show) + atLine(logged);
  const all = requestsTo(fault, story);
  const taken = all
    .filter((served) => served.taken !== undefined)
    .sort((left, right) => (left.taken?.number ?? 0) - (right.taken?.number ?? 0));
  const second = certain(taken.pop());
  const facts = (served: readonly Served[]): Explanation['evidence'] =>
    served.map((each) => ({
      text: `${handler} took ${requestText(each.request, story.show)} from ${story.show(each.client)}`,
      step: each.taken,
    }));

  if (fault.overtaken !== null) {
    const first = certain(all.find((served) => !served.taken && same(served.request, fault.overtaken)));
    const summary = `${client} logged ${text(first)} and then ${text(second)} while it held ${handler}, but ${handler} took the second one first.`;
    return { anomaly: 'reordered requests', summary, evidence: facts([second]) };
  }
  const place = taken.findLastIndex((served) => isSameChannel(served, fault));
  const lastOwn = certain(taken[place]);
  // The release that ends a query is no news to a reader who has been told of the query.
  const query = taken[place - 1];
  const first = lastOwn.request.kind === 'release' && query?.request.kind === 'query' ? query : lastOwn;
  const intruder = certain(taken.slice(place).find((served) => served.client !== fault.client));
  const logging = `${client} logged ${text(first)} and then ${text(second)}, holding ${handler} all the while`;
  const summary = `${logging}, but between the two ${handler} took ${text(intruder)} from ${story.show(intruder.client)}.`;
  return { anomaly: 'interleaved requests', summary, evidence: facts([first, intruder, second]) };
}
