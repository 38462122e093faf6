import type { Value } from '../../../core/index.js';
import {
  type Address,
  andThen,
  backOff,
  call,
  defineStep,
  jitter,
  type Pending,
  type Step,
  setSite,
  spawn,
  wake,
} from '../../../runtime/toolkit.js';
import {
  type Client,
  currentClient,
  Entry,
  type Handler,
  HandlerState,
  newClient,
  Queue,
  type QueueHandle,
} from './records.js';

// The handler's end of the queues (Fig. 7). A handler is a task only while it has calls to run. When it
// must wait it leaves a mark, and whoever finds the mark takes its next steps. So at any time just one task
// acts for it: its own, or that of a synced client.

/** Drops a private queue that has ended. Gives the next one, or `null` if the handler is now idle. */
function dropQueue({ record }: Handler, queue: Address<'queue'>): Address<'queue'> | null {
  if (HandlerState.last.compareAndSwap(record, queue, null)) return null;
  // A client has taken its place, and may not have linked its queue yet.
  for (let round = 0; ; round++) {
    const successor = Queue.successor.load(queue);
    if (successor !== null) return successor;
    backOff(round);
  }
}

/** Takes the steps that run no code of the program. Gives whether a call is next, in the `current` queue. */
function advance(handler: Handler, first: Address<'queue'>): boolean {
  let queue: Address<'queue'> | null = first;
  while (queue !== null) {
    const taken: Address<'entry'> = Queue.taken.follow(queue);
    const next: Address<'entry' | 'queue'> | null = Entry.next.load(taken);
    if (next === null) {
      jitter();
      if (Entry.next.compareAndSwap(taken, null, taken)) return false;
    } else if (Entry.is(next)) {
      Queue.taken.set(queue, next);
      const ticket = Entry.ticket.get(next);
      if (ticket === 0) HandlerState.current.set(handler.record, queue);
      else wake(ticket, null);
      return ticket === 0;
    } else queue = dropQueue(handler, queue);
  }
  return false;
}

function runTakenCall({ record }: Handler): Pending<Value> {
  const entry = Queue.taken.follow(HandlerState.current.follow(record));
  const target = Entry.target.get(entry);
  const operands = Entry.operands.get(entry);
  setSite(Entry.site.get(entry));
  return call(Entry.callee.get(entry), operands === null ? [target] : [target, ...operands]);
}

function takeNextCall(handler: Handler): boolean {
  const queue = HandlerState.current.follow(handler.record);
  // Left in place, it would keep every later queue alive.
  HandlerState.current.set(handler.record, null);
  return advance(handler, queue);
}

function serve(handler: Handler): Pending<null> {
  do {
    if (runTakenCall(handler) === undefined) return andThen(undefined, afterCall, null);
  } while (takeNextCall(handler));
  return null;
}

const afterCall: Step<Value, null, null> = defineStep((_result: Value, _: null) => {
  const { self } = currentClient();
  return takeNextCall(self) ? serve(self) : null;
});

const startServing = defineStep((_: null, { self }: Client) => serve(self));

/** Lets a handler that stood still go on in `queue`. */
export function resume(handler: Handler, queue: Address<'queue'>): void {
  if (advance(handler, queue)) spawn(startServing, null, newClient(handler, null));
}

/** Goes on from a call that was never logged, because the handler stood still in `queue`. */
export const afterDirectCall = defineStep((result: Value, queue: QueueHandle) => {
  HandlerState.current.set(currentClient().self.record, queue.record);
  return afterCall.run(result, null);
});

type DirectCall = readonly [args: readonly Value[], queue: QueueHandle];

const startWithCall = defineStep((direct: DirectCall, _: Client) =>
  andThen(applyToTarget(direct[0]), afterDirectCall, direct[1]),
);

/** Like `resume`, with a call to run first. It goes with the task, so it is copied only if that moves. */
export function resumeWithCall(handler: Handler, queue: QueueHandle, args: readonly Value[]): void {
  spawn(startWithCall, [args, queue], newClient(handler, null));
}

/** Takes a handler that stood still past the end of an empty queue whose block is over. */
export function retireQueue(handler: Handler, queue: Address<'queue'>): void {
  const successor = dropQueue(handler, queue);
  if (successor !== null) resume(handler, successor);
}

/** The operands of `call` and `query` are the target, the function, and its further arguments. */
export function applyToTarget(args: readonly Value[]): Pending<Value> {
  const target = args[0] as Value;
  const callee = args[1] as Value;
  if (args.length === 2) return call(callee, [target]);
  return call(callee, args.length === 3 ? [target, args[2] as Value] : args.toSpliced(1, 1));
}
