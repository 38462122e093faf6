import { type Value, Vector } from '../../../core/index.js';
import {
  andThen,
  defineStep,
  type Pending,
  type Step,
  suspend,
  wakeAll,
  withWaiter,
  yieldTask,
} from '../../../runtime/toolkit.js';
import { separate } from '../syntax.js';
import { Target } from './objects.js';
import { closeQueue, openQueue } from './queues.js';
import {
  awaitUnlocked,
  type Client,
  currentClient,
  type Handler,
  HandlerState,
  lock,
  type Reservation,
  reservationOf,
  unlock,
} from './records.js';
import { fallAsleep } from './sleeping.js';

/** After this many blocks that left work behind, a client lets the handlers on its worker catch up. */
const BLOCKS_AHEAD = 128;

/** A convoy loses one client in each turn, so this many turns dissolve a long one. */
const PATIENCE = 256;

let blocksAhead = 0;

/** In the order in which their spinlocks are taken. */
export function freshHandlers(client: Client, args: readonly Value[]): Handler[] {
  separate.check?.(args);
  const targets = args[0] as Vector;
  const fresh: Handler[] = [];
  for (let index = 0; index < targets.size; index++) {
    const { handler } = targets.get(index) as Target;
    if (isFresh(client, handler) && !fresh.includes(handler)) fresh.push(handler);
  }
  return fresh.length > 1 ? fresh.sort((one, other) => one.info - other.info) : fresh;
}

function isFresh(client: Client, handler: Handler): boolean {
  return handler !== client.self && reservationOf(client, handler) === null;
}

export function reserve(client: Client, handler: Handler): void {
  const reservation = openQueue(handler);
  reservation.depth = client.depth;
  reservation.earlier = client.held;
  client.held = reservation;
}

/** One handler needs no lock. But a multiple reservation just ahead must be complete before this one counts. */
function reserveOne(client: Client, handler: Handler): void {
  reserve(client, handler);
  awaitUnlocked(handler);
}

/** Section 3.3. */
function reserveMany(client: Client, handlers: readonly Handler[]): void {
  for (const handler of handlers) lock(handler);
  for (const handler of handlers) reserve(client, handler);
  for (const handler of handlers) unlock(handler);
}

/** The handler of a vector with just one object, which is the usual block. */
function soleHandler(targets: Value): Handler | null {
  if (!(targets instanceof Vector) || targets.size !== 1) return null;
  const target = targets.get(0) as Value;
  return target instanceof Target ? target.handler : null;
}

export function openBlock(args: readonly Value[]): null {
  const client = currentClient();
  const handler = soleHandler(args[0] as Value);
  client.depth++;
  if (handler === null) reserveMany(client, freshHandlers(client, args));
  else if (isFresh(client, handler)) reserveOne(client, handler);
  return null;
}

/**
 * A block that would only wait in the queue first lets other tasks run, in the hope of finding its handler
 * idle. Clients that queue up behind each other stay in that convoy, and then pay for a sync in every block.
 */
export function openBlockSoon(args: readonly Value[], turnsLeft = PATIENCE): Pending<null> {
  const client = currentClient();
  const handler = soleHandler(args[0] as Value);
  const isBusy = handler !== null && HandlerState.last.load(handler.record) !== null;
  if (!isBusy || turnsLeft === 0 || client.held !== null || handler === client.self) return openBlock(args);
  return andThen(yieldTask(), tryAgain, [args, turnsLeft - 1]);
}

type Attempt = readonly [args: readonly Value[], turnsLeft: number];

const tryAgain: Step<null, Attempt, null> = defineStep((_: null, attempt: Attempt) =>
  openBlockSoon(attempt[0], attempt[1]),
);

/** How a block lets go of one of its fresh handlers. */
export type Release = (reservation: Reservation) => void;

function closeBlock(client: Client, release: Release): void {
  let { held } = client;
  for (; held !== null && held.depth === client.depth; held = held.earlier) {
    if (!held.isSynced) blocksAhead++;
    release(held);
  }
  client.held = held;
  client.depth--;
}

const giveValue = defineStep((_: null, value: Value) => value);

export function leaveBlock(value: Value, release: Release): Pending<Value> {
  const client = currentClient();
  closeBlock(client, release);
  if (blocksAhead < BLOCKS_AHEAD || client.held !== null) return value;
  blocksAhead = 0;
  return andThen(yieldTask(), giveValue, value);
}

export function retryBlock(release: Release): undefined {
  const client = currentClient();
  fallAsleep(client);
  closeBlock(client, release);
  return undefined;
}

// The variant `lock-based`: a block waits until it can have all its fresh handlers to itself.

export function openLockedBlock(args: readonly Value[]): Pending<null> {
  const client = currentClient();
  const fresh = freshHandlers(client, args);
  for (const handler of fresh) lock(handler);
  const taken = fresh.find(({ record }) => HandlerState.isHeld.get(record) === 1)?.record;
  if (taken === undefined) {
    client.depth++;
    for (const handler of fresh) {
      HandlerState.isHeld.set(handler.record, 1);
      reserve(client, handler);
    }
  } else HandlerState.contenders.set(taken, withWaiter(HandlerState.contenders.get(taken), suspend()));
  for (const handler of fresh) unlock(handler);
  return taken === undefined ? null : andThen(undefined, contendAgain, args);
}

const contendAgain: Step<null, readonly Value[], null> = defineStep((_: null, args: readonly Value[]) =>
  openLockedBlock(args),
);

/** All contenders wake, because the first of them may go on to wait for another handler. */
export function releaseLocked(reservation: Reservation): void {
  const { handler } = reservation;
  closeQueue(reservation);
  lock(handler);
  const contenders = HandlerState.contenders.get(handler.record);
  HandlerState.contenders.set(handler.record, null);
  HandlerState.isHeld.set(handler.record, 0);
  unlock(handler);
  wakeAll(contenders, null);
}
