import { type Address, defineCounter, jitter, suspend, type Ticket, wake } from '../../../runtime/toolkit.js';
import { type Client, type Handler, HandlerState, Sleeper, Watch } from './records.js';

const retries = defineCounter('retries');

function addWatch({ record }: Handler, ticket: Ticket, sleeper: Address<'sleeper'> | null): void {
  const watch = Watch.create();
  Watch.ticket.set(watch, ticket);
  Watch.sleeper.set(watch, sleeper);
  let latest: Address<'watch'> | null;
  do {
    latest = HandlerState.watches.load(record);
    Watch.earlier.set(watch, latest);
    jitter();
  } while (!HandlerState.watches.compareAndSwap(record, latest, watch));
}

/**
 * Suspends the client until a write on a fresh handler of its innermost block. The block must still be
 * open, or the next client's write could slip by.
 */
export function fallAsleep({ held, depth }: Client): void {
  const ticket = suspend();
  retries.count++;
  const sleeper = held?.earlier?.depth === depth ? Sleeper.create() : null;
  for (let fresh = held; fresh !== null && fresh.depth === depth; fresh = fresh.earlier) {
    addWatch(fresh.handler, ticket, sleeper);
  }
}

/** They run next, since their tests failed before this write and are the likeliest to pass after it. */
export function wakeSleepers({ record }: Handler): void {
  const latest = HandlerState.watches.exchange(record, null);
  for (let watch = latest; watch !== null; watch = Watch.earlier.get(watch)) {
    const sleeper = Watch.sleeper.get(watch);
    const isFirst = sleeper === null || Sleeper.isWoken.compareAndSwap(sleeper, 0, 1);
    if (isFirst) wake(Watch.ticket.get(watch), null, true);
  }
}
