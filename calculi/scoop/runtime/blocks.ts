import { type Value, Vector } from '../../../core/index.js';
import {
  andThen,
  defineStep,
  offerBreak,
  type Pending,
  type Step,
  yieldTask,
} from '../../../runtime/toolkit.js';
import { separate } from '../syntax.js';
import { Target } from './objects.js';
import { openQueue } from './queues.js';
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
export const PATIENCE = 256;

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
  client.held = openQueue(handler, client.depth, client.held);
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

function openOnAll(args: readonly Value[]): null {
  const client = currentClient();
  const fresh = freshHandlers(client, args);
  client.depth++;
  if (fresh.length === 1) reserveOne(client, fresh[0] as Handler);
  else reserveMany(client, fresh);
  return null;
}

/** A client's turn had better end between its blocks than inside one, where it would hold up the others. */
export function givesWayFirst(client: Client): boolean {
  return client.held === null && offerBreak() === undefined;
}

const openLater = defineStep((_: null, args: readonly Value[]) => openOnAll(args));

export function openBlock(args: readonly Value[]): Pending<null> {
  return givesWayFirst(currentClient()) ? andThen(undefined, openLater, args) : openOnAll(args);
}

/**
 * A block that would only wait in the queue first lets other tasks run, in the hope of finding its handler
 * idle. Clients that queue up behind each other stay in that convoy, and then pay for a sync in every block.
 */
function openOn(client: Client, handler: Handler, patience: number): Pending<null> {
  const mayWait = patience > 0 && client.held === null && handler !== client.self;
  if (mayWait && HandlerState.last.load(handler.record) !== null) {
    return andThen(yieldTask(), tryAgain, [handler, patience - 1]);
  }
  client.depth++;
  if (isFresh(client, handler)) reserveOne(client, handler);
  return null;
}

type Attempt = readonly [handler: Handler, patience: number];

const tryAgain: Step<null, Attempt, null> = defineStep((_: null, attempt: Attempt) =>
  openOn(currentClient(), attempt[0], attempt[1]),
);

/** The usual block, on one object. `args` have it without its vector. */
export function openBlockOnOne(args: readonly Value[], patience: number): Pending<null> {
  const target = args[0] as Value;
  if (!(target instanceof Target)) return openOnAll([Vector.from(args)]);
  const client = currentClient();
  if (givesWayFirst(client)) return andThen(undefined, tryAgain, [target.handler, patience]);
  return openOn(client, target.handler, patience);
}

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
