import { type Address, defineCounter, jitter, suspend, wake } from '../../../runtime/toolkit.js';
import { type Client, type Handler, HandlerState, Sleeper, Watch } from './records.js';

const retries = defineCounter('retries');

function addWatch({ record }: Handler, sleeper: Address<'sleeper'>): void {
  const watch = Watch.create();
  Watch.sleeper.set(watch, sleeper);
  HandlerState.watchLock.acquire(record);
  Watch.earlier.set(watch, HandlerState.watches.get(record));
  HandlerState.watches.set(record, watch);
  HandlerState.watchLock.release(record);
}

/**
 * Suspends the client until a write on a fresh handler of its innermost block. The block must still be
 * open, or the next client's write could slip by.
 */
export function fallAsleep({ held, depth }: Client): void {
  const sleeper = Sleeper.create();
  Sleeper.ticket.set(sleeper, suspend());
  retries.count++;
  for (let fresh = held; fresh !== null && fresh.depth === depth; fresh = fresh.earlier) {
    jitter();
    addWatch(fresh.handler, sleeper);
  }
}

function wakeWatching({ record }: Handler): void {
  HandlerState.watchLock.acquire(record);
  const latest = HandlerState.watches.get(record);
  HandlerState.watches.set(record, null);
  HandlerState.watchLock.release(record);
  for (let watch = latest; watch !== null; watch = Watch.earlier.get(watch)) {
    const sleeper = Watch.sleeper.follow(watch);
    if (Sleeper.isWoken.compareAndSwap(sleeper, 0, 1)) wake(Sleeper.ticket.get(sleeper), null);
  }
}

/** It looks without the lock: a write that overlooks a client falling asleep counts as the earlier step. */
export function wakeSleepers(handler: Handler): void {
  if (HandlerState.watches.get(handler.record) !== null) wakeWatching(handler);
}
