import type { Value } from '../../../core/index.js';
import {
  andThen,
  defineCounter,
  defineStep,
  type Pending,
  type Step,
  suspend,
  wake,
} from '../../../runtime/toolkit.js';
import { freshHandlers, givesWayFirst, reserve } from './blocks.js';
import { closeQueue } from './queues.js';
import {
  Contender,
  currentClient,
  type Handler,
  HandlerState,
  lock,
  type Reservation,
  unlock,
} from './records.js';

// The variant `lock-based`: a block waits until it can have all its fresh handlers to itself. While a free
// handler has contenders, one of them has been woken and is on its way.

const lockWaits = defineCounter('lockWaits');

function isHeld({ record }: Handler): boolean {
  return HandlerState.isHeld.get(record) === 1;
}

function joinContenders({ record }: Handler): void {
  const contender = Contender.create();
  Contender.ticket.set(contender, suspend());
  lockWaits.count++;
  const last = HandlerState.lastContender.get(record);
  if (last === null) HandlerState.firstContender.set(record, contender);
  else Contender.next.set(last, contender);
  HandlerState.lastContender.set(record, contender);
}

function wakeFirstContender({ record }: Handler): void {
  const first = HandlerState.firstContender.get(record);
  if (first === null) return;
  const next = Contender.next.get(first);
  HandlerState.firstContender.set(record, next);
  if (next === null) HandlerState.lastContender.set(record, null);
  wake(Contender.ticket.get(first), null);
}

/** `awaited` is the handler whose release has woken the client. */
function contend(args: readonly Value[], awaited: Handler | null): Pending<null> {
  const client = currentClient();
  const fresh = freshHandlers(client, args);
  for (const handler of fresh) lock(handler);
  const taken = fresh.find(isHeld);
  if (taken === undefined) {
    client.depth++;
    for (const handler of fresh) {
      HandlerState.isHeld.set(handler.record, 1);
      reserve(client, handler);
    }
  } else {
    joinContenders(taken);
    if (awaited !== null && !isHeld(awaited)) wakeFirstContender(awaited);
  }
  for (const handler of fresh) unlock(handler);
  return taken === undefined ? null : andThen(undefined, contendAgain, [args, taken]);
}

type Attempt = readonly [args: readonly Value[], awaited: Handler | null];

const contendAgain: Step<null, Attempt, null> = defineStep((_: null, attempt: Attempt) =>
  contend(attempt[0], attempt[1]),
);

export function openLockedBlock(args: readonly Value[]): Pending<null> {
  if (givesWayFirst(currentClient())) return andThen(undefined, contendAgain, [args, null]);
  return contend(args, null);
}

export function releaseLocked(reservation: Reservation): void {
  const { handler } = reservation;
  closeQueue(reservation);
  lock(handler);
  HandlerState.isHeld.set(handler.record, 0);
  wakeFirstContender(handler);
  unlock(handler);
}
