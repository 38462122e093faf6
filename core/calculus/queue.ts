/** A change to a queue copies one part and the list of parts, so neither gets long. */
const PART = 64;

/**
 * A first-in, first-out queue for a cell, in parts of which none is empty. Up to 64 items it has one form;
 * longer queues with the same items may count as different states. `queue.flat()` lists the items.
 */
export type Queue<Item> = readonly (readonly Item[])[];

export const emptyQueue: Queue<never> = [];

export function enqueued<Item>(queue: Queue<Item>, item: Item): Queue<Item> {
  const last = queue.at(-1);
  return last === undefined || last.length === PART ? [...queue, [item]] : queue.with(-1, [...last, item]);
}

export function oldestOf<Item>(queue: Queue<Item>): Item | undefined {
  return queue[0]?.[0];
}

export function withoutOldest<Item>(queue: Queue<Item>): Queue<Item> {
  const first = queue[0]?.slice(1) ?? [];
  const second = queue[1] ?? [];
  if (first.length === 0) return queue.slice(1);
  return queue.length === 2 && first.length + second.length <= PART
    ? [[...first, ...second]]
    : queue.with(0, first);
}
