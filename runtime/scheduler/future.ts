import { HandleType, SharedHandle } from '../heap/handles.js';
import type { Address, Portable } from '../heap/portable.js';
import { defineRecord } from '../heap/records.js';
import { machine } from '../machine/state.js';
import { NATIVE_DEPTH, type Pending, type Step } from '../machine/steps.js';
import { ready } from './queue.js';
import { newTask, runTask } from './running.js';
import { chance, stress } from './stress.js';
import { current, type Task } from './task.js';
import { suspend, type Ticket, wake, wakeAll, withWaiter } from './waiting.js';

const Shared = defineRecord('future', (field) => ({
  lock: field.lock(),
  isDone: field.atomicInteger(),
  result: field.value<Portable>(),
  waiters: field.link<'waiter'>(),
}));

/** The result of a task. It touches shared memory only once the handle or the task has crossed. */
export class Future<Output extends Portable, Info extends Portable = null> extends SharedHandle<
  Address<'future'> | null,
  Info
> {
  /** The task, while it stands in this worker's queue and has not started. */
  unstarted: Task | null = null;
  private result: Pending<Output> = undefined;
  private waiters: Ticket[] | null = null;

  /** The result, if the task has ended. It never waits. */
  peek(): Output | undefined {
    const { record } = this;
    if (record === null) return this.result;
    return Shared.isDone.load(record) === 1 ? (Shared.result.get(record) as Output) : undefined;
  }

  /** Waits for the result, which any number of tasks may do. A task that has not started runs right here. */
  join(): Pending<Output> {
    const task = this.unstarted;
    const canNest = task !== null && machine.depth < machine.depthLimit && !(stress.isOn && chance(0.5));
    const result = canNest ? this.runNested(task) : this.peek();
    return result === undefined ? this.wait() : result;
  }

  complete(result: Output): void {
    const { record, waiters } = this;
    if (record === null) {
      this.result = result;
      this.waiters = null;
      if (waiters !== null) for (const ticket of waiters) wake(ticket, result);
      return;
    }
    Shared.result.set(record, result);
    Shared.lock.acquire(record);
    Shared.isDone.store(record, 1);
    Shared.lock.release(record);
    wakeAll(Shared.waiters.get(record), result);
    Shared.waiters.set(record, null);
  }

  override share(): void {
    if (this.record !== null) return;
    const record = Shared.create();
    if (this.result !== undefined) {
      Shared.result.setWhileSharing(record, this.result);
      Shared.isDone.store(record, 1);
    }
    for (const ticket of this.waiters ?? []) {
      Shared.waiters.set(record, withWaiter(Shared.waiters.get(record), ticket));
    }
    this.record = record;
    this.result = undefined;
    this.waiters = null;
  }

  override parts(): readonly Portable[] {
    return this.result === undefined ? [this.info] : [this.info, this.result];
  }

  private runNested(task: Task): Pending<Output> {
    const joiner = current.task;
    const { site, depth } = machine;
    ready.remove(task);
    machine.depth = depth + NATIVE_DEPTH;
    const result = runTask(task);
    current.task = joiner;
    machine.site = site;
    machine.depth = depth;
    return result as Pending<Output>;
  }

  private wait(): Pending<Output> {
    const { record } = this;
    if (record === null) {
      this.waiters ??= [];
      this.waiters.push(suspend());
      return undefined;
    }
    Shared.lock.acquire(record);
    const isDone = Shared.isDone.load(record) === 1;
    if (!isDone) Shared.waiters.set(record, withWaiter(Shared.waiters.get(record), suspend()));
    Shared.lock.release(record);
    return isDone ? this.peek() : undefined;
  }
}

class FutureType<Output extends Portable, Info extends Portable> extends HandleType<Future<Output, Info>> {
  /** Like `spawn`, but gives a handle to join. */
  fork<Input extends Portable, Context extends Portable>(
    body: Step<Input, Context, Output>,
    input: Input,
    context: Context,
    info: Info,
  ): Future<Output, Info> {
    const future = new Future<Output, Info>(this, null, info);
    const task = newTask(body, input, context);
    task.future = future;
    future.unstarted = task;
    return future;
  }

  revive(record: Address<string> | null, parts: readonly Portable[]): Future<Output, Info> {
    return new Future(this, record as Address<'future'> | null, parts[0] as Info);
  }
}

/** A type of handle to a task, which prints as `#kind`. */
export function defineFuture<Output extends Portable, Info extends Portable = null>(
  kind: string,
): FutureType<Output, Info> {
  return new FutureType(kind);
}
