import { checkCollectionSize, printValue, type Value, Vector } from '../../../core/index.js';
import {
  type Address,
  andThen,
  call,
  defineHandle,
  defineRecord,
  defineStep,
  isRecording,
  noteThread,
  type RecordHandle,
  type Result,
  type Sealed,
  seal,
  setThread,
  spawn,
  suspend,
  wakeAll,
  withWaiter,
} from '../../../runtime/toolkit.js';
import type { Element } from '../lattice.js';
import { eventSetOf } from '../thresholds.js';
import { type Atom, deltaOf, type Shape } from './atoms.js';
import { alone, hasReached, type LVar, presentAtoms, State } from './lvar.js';

const Activity = defineRecord('pool', (field) => ({
  /** Its callbacks that have not finished, and the puts in flight that may start some. */
  unfinished: field.atomicInteger(),
  lock: field.lock(),
  waiters: field.link<'waiter'>(),
}));

export type Pool = RecordHandle<'pool'>;

const pools = defineHandle<'pool'>('pool');

export function newPool(): Pool {
  return pools.create(Activity.create(), null);
}

export function isQuiet(pool: Address<'pool'>): boolean {
  return Activity.unfinished.load(pool) === 0;
}

function addUnfinished(pool: Address<'pool'> | null, count: number): void {
  if (pool === null || count === 0 || Activity.unfinished.add(pool, count) > 0) return;
  Activity.lock.acquire(pool);
  // Since the count fell to zero, a put may have raised it again and a task begun to wait for that.
  if (isQuiet(pool)) {
    wakeAll(Activity.waiters.get(pool), null);
    Activity.waiters.set(pool, null);
  }
  Activity.lock.release(pool);
}

export function quiesce({ record }: Pool): Result {
  Activity.lock.acquire(record);
  const mustWait = !isQuiet(record);
  if (mustWait) Activity.waiters.set(record, withWaiter(Activity.waiters.get(record), suspend()));
  Activity.lock.release(record);
  return mustWait ? undefined : null;
}

/** `handler` is the handler's id in a history. */
type Callback = Sealed<{ readonly function: Value; readonly pool: Pool | null; readonly handler: number }>;

const Handler = defineRecord('handler', (field) => ({
  next: field.link<'handler'>(),
  callback: field.value<Callback>(),
  pool: field.link<'pool'>(),
  /** The events that have not occurred yet, or `null` for a handler of deltas. */
  awaited: field.value<Vector | null>(),
}));

const finishCallback = defineStep((_: Value, { info: { pool } }: Callback) => {
  if (pool !== null) addUnfinished(pool.record, -1);
  return null;
});

const runCallback = defineStep((event: Value, callback: Callback) => {
  if (isRecording()) {
    setThread(callback.info.handler);
    setThread(noteThread({ label: printValue(event) }));
  }
  return andThen(call(callback.info.function, [event]), finishCallback, callback);
});

/** Adds the deltas that a cell gained when it rose from `before` to the atom's value. */
export function addDeltas(shape: Shape, atom: Atom, before: Element, deltas: Value[]): void {
  if (atom.leaf.kind !== 'max') {
    deltas.push(deltaOf(shape, atom));
    return;
  }
  const first = before === null ? 0 : (before as number) + 1;
  const last = atom.value as number;
  checkCollectionSize(deltas.length + last - first, ':deltas');
  for (let value = first; value <= last; value++) deltas.push(deltaOf(shape, { ...atom, value }));
}

function takeOccurred(lvar: LVar, handler: Address<'handler'>, awaited: Vector): Value[] {
  const occurred: Value[] = [];
  const remaining: Value[] = [];
  for (const event of awaited) (hasReached(lvar, event) ? occurred : remaining).push(event);
  if (occurred.length > 0) Handler.awaited.set(handler, Vector.from(remaining));
  return occurred;
}

/** Starts the callbacks for what is new, and gives their number. They run only after this operation. */
function startCallbacks(lvar: LVar, handler: Address<'handler'>, deltas: readonly Value[]): number {
  const awaited = Handler.awaited.get(handler);
  const events = awaited === null ? deltas : takeOccurred(lvar, handler, awaited);
  const callback = Handler.callback.get(handler);
  for (const event of events) spawn(runCallback, event, callback);
  return events.length;
}

function firstHandler({ record }: LVar): Address<'handler'> | null {
  return State.handlers.get(record);
}

export function addHandler(lvar: LVar, events: Value, callback: Value, pool: Pool | null, who: string): void {
  const eventSet = eventSetOf(lvar.info.lattice, events, who);
  const handler = Handler.create();
  Handler.callback.set(handler, seal({ function: callback, pool, handler: noteThread({ kind: 'handler' }) }));
  Handler.pool.set(handler, pool === null ? null : pool.record);
  if (eventSet !== 'deltas') Handler.awaited.set(handler, Vector.from(eventSet));
  alone(lvar, () => {
    const deltas: Value[] = [];
    if (eventSet === 'deltas')
      for (const atom of presentAtoms(lvar)) addDeltas(lvar.info, atom, null, deltas);
    addUnfinished(Handler.pool.get(handler), startCallbacks(lvar, handler, deltas));
    Handler.next.set(handler, firstHandler(lvar));
    State.handlers.set(lvar.record, handler);
  });
}

/** Whether some handler waits for an element, or else whether one listens for deltas. */
export function hasHandlerOf(lvar: LVar, kind: 'elements' | 'deltas'): boolean {
  for (let handler = firstHandler(lvar); handler !== null; handler = Handler.next.get(handler)) {
    const awaited = Handler.awaited.get(handler);
    if (awaited === null ? kind === 'deltas' : kind === 'elements' && awaited.size > 0) return true;
  }
  return false;
}

/**
 * A put calls this before its change can be seen. Otherwise a task could see the change, and then find
 * a pool quiet before the callbacks were counted.
 */
export function holdPools(lvar: LVar): void {
  for (let handler = firstHandler(lvar); handler !== null; handler = Handler.next.get(handler)) {
    addUnfinished(Handler.pool.get(handler), 1);
  }
}

/** Offers a put's changes to the handlers, and undoes `holdPools`. */
export function notifyHandlers(lvar: LVar, deltas: readonly Value[]): void {
  for (let handler = firstHandler(lvar); handler !== null; handler = Handler.next.get(handler)) {
    addUnfinished(Handler.pool.get(handler), startCallbacks(lvar, handler, deltas) - 1);
  }
}
