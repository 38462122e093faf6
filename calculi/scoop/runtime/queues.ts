import type { Value } from '../../../core/index.js';
import { type Address, currentSite, defineCounter, jitter, suspend } from '../../../runtime/toolkit.js';
import { Entry, type Handler, HandlerState, Queue, type Reservation } from './records.js';
import { emptyQueue, resume, resumeWithCall, retireQueue } from './serving.js';

// The client's end of the queues (Figs. 8 to 10). Nothing here takes a lock.

const syncs = defineCounter('syncs');

/** Adds a private queue to a handler's queue of queues. With an idle handler it starts out synced. */
export function openQueue(handler: Handler): Reservation {
  const queue = emptyQueue();
  const predecessor = HandlerState.last.exchange(handler.record, queue.record);
  jitter();
  if (predecessor !== null) Queue.successor.store(predecessor, queue.record);
  return { handler, queue, isSynced: predecessor === null, depth: 0, earlier: null };
}

function log(reservation: Reservation, entry: Address<'entry'>): void {
  const queue = reservation.queue.record;
  const previous = Queue.logged.follow(queue);
  Queue.logged.set(queue, entry);
  if (!reservation.isSynced && Entry.next.compareAndSwap(previous, null, entry)) return;
  Entry.next.store(previous, entry);
  resume(reservation.handler, queue);
}

/** `args` are those of `call`: the target, the function, and its further arguments. */
export function logCall(reservation: Reservation, args: readonly Value[]): void {
  if (reservation.isSynced) {
    reservation.isSynced = false;
    resumeWithCall(reservation.handler, reservation.queue, args);
    return;
  }
  const entry = Entry.create();
  Entry.site.set(entry, currentSite());
  Entry.target.set(entry, args[0] as Value);
  Entry.callee.set(entry, args[1] as Value);
  if (args.length > 2) Entry.operands.set(entry, args.slice(2));
  log(reservation, entry);
}

/** Suspends the client until the handler has done all that was logged. */
export function sync(reservation: Reservation): undefined {
  const entry = Entry.create();
  Entry.ticket.set(entry, suspend());
  syncs.count++;
  log(reservation, entry);
  // It will be by the time the client runs again.
  reservation.isSynced = true;
  return undefined;
}

/** Marks the queue as synced if the handler is waiting at its end already, and gives whether it is. */
export function catchUp(reservation: Reservation): boolean {
  const logged = Queue.logged.follow(reservation.queue.record);
  if (Entry.next.load(logged) !== logged) return false;
  Entry.next.store(logged, null);
  reservation.isSynced = true;
  return true;
}

/** Logs `end`. If the handler stands still, the client takes that step for it and keeps the queue for reuse. */
export function closeQueue({ handler, queue, isSynced }: Reservation): void {
  const { record } = queue;
  if (!isSynced) {
    const logged = Queue.logged.follow(record);
    if (Entry.next.compareAndSwap(logged, null, record)) return;
    Entry.next.store(logged, null);
  }
  retireQueue(handler, queue);
}
