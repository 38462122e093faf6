import type { Value } from '../../../core/index.js';
import {
  type Address,
  andThen,
  backOff,
  currentSite,
  defineCounter,
  jitter,
  mayRunAtOnce,
  type Pending,
  runAtOnce,
  suspend,
} from '../../../runtime/toolkit.js';
import {
  Entry,
  type Handler,
  HandlerState,
  newClient,
  newQueue,
  Queue,
  type QueueHandle,
  type Reservation,
} from './records.js';
import { afterDirectCall, applyToTarget, resume, resumeWithCall, retireQueue } from './serving.js';

// The client's end of the queues (Figs. 8 to 10). Nothing here takes a lock.

const syncs = defineCounter('syncs');

/** Takes a place in a handler's queue of queues. With an idle handler it starts out synced. */
export function openQueue(handler: Handler, depth: number, earlier: Reservation | null): Reservation {
  const { record } = handler;
  const reservation: Reservation = { handler, queue: null, isSynced: true, depth, earlier };
  if (!HandlerState.last.compareAndSwap(record, null, record)) enqueue(reservation);
  return reservation;
}

function enqueue(reservation: Reservation): void {
  const queue = newQueue();
  jitter();
  const predecessor = HandlerState.last.exchange(reservation.handler.record, queue.record);
  jitter();
  reservation.queue = queue;
  reservation.isSynced = predecessor === null;
  if (predecessor === null) return;
  if (Queue.is(predecessor)) Queue.successor.store(predecessor, queue.record);
  else HandlerState.successor.store(reservation.handler.record, queue.record);
}

/** A client has taken its place behind the stand-in, and may not have linked its queue yet. */
function takeSuccessor({ record }: Handler): Address<'queue'> {
  for (let round = 0; ; round++) {
    const successor = HandlerState.successor.exchange(record, null);
    if (successor !== null) return successor;
    backOff(round);
  }
}

function replaceStandIn(handler: Handler): QueueHandle {
  const queue = newQueue();
  jitter();
  const isLast = HandlerState.last.compareAndSwap(handler.record, handler.record, queue.record);
  if (!isLast) Queue.successor.store(queue.record, takeSuccessor(handler));
  return queue;
}

function queueOf(reservation: Reservation): QueueHandle {
  reservation.queue ??= replaceStandIn(reservation.handler);
  return reservation.queue;
}

function log(reservation: Reservation, entry: Address<'entry'>): void {
  const queue = queueOf(reservation).record;
  const previous = Queue.logged.follow(queue);
  Queue.logged.set(queue, entry);
  if (!reservation.isSynced && Entry.next.compareAndSwap(previous, null, entry)) return;
  Entry.next.store(previous, entry);
  resume(reservation.handler, queue);
}

function callEntry(args: readonly Value[]): Address<'entry'> {
  const entry = Entry.create();
  Entry.site.set(entry, currentSite());
  Entry.target.set(entry, args[0] as Value);
  Entry.callee.set(entry, args[1] as Value);
  if (args.length > 2) Entry.operands.set(entry, args.slice(2));
  return entry;
}

/** The handler's task. If the call is not suspended, that is all of it, and the handler stands still again. */
function callAtOnce(reservation: Reservation, args: readonly Value[]): Pending<Value> {
  const result = applyToTarget(args);
  return result === undefined ? andThen(undefined, afterDirectCall, queueOf(reservation)) : result;
}

/** `args` are those of `call`: the target, the function, and its further arguments. */
export function logCall(reservation: Reservation, args: readonly Value[]): void {
  const { handler, isSynced } = reservation;
  if (!isSynced) log(reservation, callEntry(args));
  else if (!mayRunAtOnce()) resumeWithCall(handler, queueOf(reservation), args);
  else if (runAtOnce(newClient(handler, null), callAtOnce, reservation, args)) return;
  reservation.isSynced = false;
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
  const logged = Queue.logged.follow(queueOf(reservation).record);
  if (Entry.next.load(logged) !== logged) return false;
  Entry.next.store(logged, null);
  reservation.isSynced = true;
  return true;
}

/** Logs `end`. If the handler stands still, the client takes that step for it. */
function logEnd({ handler, isSynced }: Reservation, queue: Address<'queue'>): void {
  const isLogged = !isSynced && Entry.next.compareAndSwap(Queue.logged.follow(queue), null, queue);
  if (!isLogged) retireQueue(handler, queue);
}

export function closeQueue(reservation: Reservation): void {
  const { handler, queue } = reservation;
  if (queue !== null) logEnd(reservation, queue.record);
  else if (!HandlerState.last.compareAndSwap(handler.record, handler.record, null)) {
    resume(handler, takeSuccessor(handler));
  }
}
