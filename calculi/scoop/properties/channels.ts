// What the monitors keep for each way from a client to a handler.
import {
  entryOf,
  type Handle,
  type HandleMap,
  noEntries,
  withEntry,
  withoutEntry,
} from '../../../core/index.js';

/** Its requests are logged by one thread, so they have an order. */
export interface Channel {
  readonly handler: Handle;
  readonly client: Handle;
  readonly thread: Handle;
}

export function isSameChannel(left: Channel, right: Channel): boolean {
  return left.handler === right.handler && left.client === right.client && left.thread === right.thread;
}

/** Lists by handler and then by thread. Each is in that thread's order, so none depends on the schedule. */
export type Channels<Item> = HandleMap<HandleMap<readonly Item[]>>;

type Ends = Pick<Channel, 'handler' | 'thread'>;

function listsAt<Item>(channels: Channels<Item>, handler: Handle): HandleMap<readonly Item[]> {
  return entryOf(channels, handler) ?? noEntries;
}

export function itemsIn<Item>(channels: Channels<Item>, { handler, thread }: Ends): readonly Item[] {
  return entryOf(listsAt(channels, handler), thread) ?? [];
}

export function withItems<Item>(
  channels: Channels<Item>,
  { handler, thread }: Ends,
  items: readonly Item[],
): Channels<Item> {
  const before = listsAt(channels, handler);
  const lists = items.length === 0 ? withoutEntry(before, thread) : withEntry(before, thread, items);
  return lists.length === 0 ? withoutEntry(channels, handler) : withEntry(channels, handler, lists);
}

export function allItems<Item>(channels: Channels<Item>): Item[] {
  return channels.flatMap(([, lists]) => lists.flatMap(([, items]) => items));
}
