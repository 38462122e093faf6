// What handlers and queues are in shared memory, and what each task knows of itself as a client.
import { ProgramError, type Value } from '../../../core/index.js';
import {
  type Address,
  backOff,
  defineHandle,
  defineRecord,
  type RecordHandle,
  self,
  taskContext,
} from '../../../runtime/toolkit.js';

/** One request in a private queue: a sync if it has a ticket, and else a call. */
export const Entry = defineRecord('entry', (field) => ({
  /** The entry itself while the handler waits here, and its queue for `end`. */
  next: field.atomicLink<'entry' | 'queue'>(),
  ticket: field.integer(),
  site: field.integer(),
  callee: field.value(),
  target: field.value(),
  operands: field.value<readonly Value[] | null>(),
}));

/** A private queue. The handler moves `taken`, and the client `logged`. */
export const Queue = defineRecord('queue', (field) => ({
  taken: field.link<'entry'>(),
  logged: field.link<'entry'>(),
  successor: field.atomicLink<'queue'>(),
}));

/** A client that sleeps on several handlers. Only the first write wakes it. */
export const Sleeper = defineRecord('sleeper', (field) => ({
  isWoken: field.atomicInteger(),
}));

/** A sleeping client's place in the list of one handler. If that is its only one, it has no `sleeper`. */
export const Watch = defineRecord('watch', (field) => ({
  ticket: field.integer(),
  sleeper: field.link<'sleeper'>(),
  earlier: field.link<'watch'>(),
}));

export const Contender = defineRecord('contender', (field) => ({
  ticket: field.integer(),
  next: field.link<'contender'>(),
}));

export const HandlerState = defineRecord(
  'handler',
  (field) => ({
    /**
     * The end of the queue of queues, `null` while the handler is idle. The record itself stands in for the
     * private queue of a block that found the handler idle, until that block needs one.
     */
    last: field.atomicLink<'queue' | 'handler'>(),
    /** The queue behind that stand-in. */
    successor: field.atomicLink<'queue'>(),
    /** The private queue in which the handler's task goes on. */
    current: field.link<'queue'>(),
    watches: field.atomicLink<'watch'>(),
    /** Guards a multiple reservation, and the fields below. */
    spinlock: field.atomicInteger(),
    /** Under `lock-based`: whether a client holds the handler, and who waits for that to end. */
    isHeld: field.integer(),
    firstContender: field.link<'contender'>(),
    lastContender: field.link<'contender'>(),
  }),
  (handler) => dropSpentWatches(handler),
);

/** A client that one handler woke stays in the lists of the others, which may never write. */
function dropSpentWatches(handler: Address<'handler'>): void {
  let kept: Address<'watch'> | null = null;
  let watch = HandlerState.watches.load(handler);
  while (watch !== null) {
    const earlier = Watch.earlier.get(watch);
    const sleeper = Watch.sleeper.get(watch);
    if (sleeper === null || Sleeper.isWoken.load(sleeper) === 0) {
      Watch.earlier.set(watch, kept);
      kept = watch;
    }
    watch = earlier;
  }
  HandlerState.watches.store(handler, kept);
}

/** Its `info` is its rank in the order in which spinlocks are taken. */
export type Handler = RecordHandle<'handler', number>;

const handlers = defineHandle<'handler', number>('handler');
let handlersMade = 0;

export function newHandler(): Handler {
  return handlers.create(HandlerState.create(), handlersMade++ * self.workers + self.worker);
}

export function awaitUnlocked({ record }: Handler): void {
  for (let round = 0; HandlerState.spinlock.load(record) !== 0; round++) backOff(round);
}

export function lock(handler: Handler): void {
  while (!HandlerState.spinlock.compareAndSwap(handler.record, 0, 1)) awaitUnlocked(handler);
}

export function unlock({ record }: Handler): void {
  HandlerState.spinlock.store(record, 0);
}

export type QueueHandle = RecordHandle<'queue'>;

const queues = defineHandle<'queue'>('queue');

export function newQueue(): QueueHandle {
  const queue = Queue.create();
  const start = Entry.create();
  Queue.taken.set(queue, start);
  Queue.logged.set(queue, start);
  return queues.create(queue, null);
}

/** The client's end of a private queue. */
export type Reservation = {
  readonly handler: Handler;
  /** `null` while the handler's record stands in for it, which is only ever while it is synced. */
  queue: QueueHandle | null;
  /** Whether the handler has done all that was logged, and stands still until more is. */
  isSynced: boolean;
  /** How many blocks were open once this one was. */
  readonly depth: number;
  readonly earlier: Reservation | null;
};

/** The context of every task. */
export type Client = {
  /** The handler in whose name the task runs. */
  readonly self: Handler;
  held: Reservation | null;
  /** The number of open blocks. */
  depth: number;
  /** While the function of a query runs, the client that asked. */
  readonly asker: Client | null;
};

export const currentClient = taskContext<Client>;

export function newClient(self: Handler, asker: Client | null): Client {
  return { self, held: null, depth: 0, asker };
}

export function reservationOf(client: Client, handler: Handler): Reservation | null {
  let reservation = client.held;
  while (reservation !== null && reservation.handler !== handler) reservation = reservation.earlier;
  return reservation;
}

export function notReserved(who: string, kind: string): ProgramError {
  const problem = `${who} names an ${kind} of another handler, which this client has not reserved`;
  return new ProgramError('not-reserved', `${problem}; put it in a block: (separate [x] (${who} x …))`);
}
