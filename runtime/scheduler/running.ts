import { ProgramError } from '../../core/errors.js';
import { TRIPPED } from '../heap/control.js';
import type { Portable } from '../heap/portable.js';
import { type Failure, failureOf, raise } from '../machine/failure.js';
import { guard, machine, unwound } from '../machine/state.js';
import { type AnyStep, type Pending, resumeFrame, type Step, stackUnwound } from '../machine/steps.js';
import { isCollectionWanted, mustUnwind } from './attention.js';
import { ready } from './queue.js';
import { chance, stress } from './stress.js';
import { current, Task } from './task.js';
import { work } from './work.js';

type Recover = (failure: Failure) => Pending<Portable>;

let recover: Recover = raise;

export function useRecovery(next: Recover): void {
  recover = next;
}

class Exit {
  constructor(readonly result: Portable) {}
}

/** Ends the running task here, with this result. */
export function exitTask(result: Portable): never {
  throw new Exit(result);
}

export function newTask<Input extends Portable, Context extends Portable>(
  body: Step<Input, Context, Portable>,
  input: Input,
  context: Context,
): Task {
  const task = new Task(body as unknown as AnyStep, input, context, machine.site);
  task.thread = current.task.thread;
  ready.pushBack(task);
  return task;
}

/** Starts a task that nobody joins. It runs `body` on `input` and `context`, after this operation. */
export const spawn: <Input extends Portable, Context extends Portable>(
  body: Step<Input, Context, Portable>,
  input: Input,
  context: Context,
) => void = newTask;

function advance(task: Task): Pending<Portable> {
  const { body, frames } = task;
  let value: Pending<Portable> = task.value;
  task.value = null;
  if (body !== null) {
    task.body = null;
    if (task.future !== null) task.future.unstarted = null;
    machine.site = task.site;
    return body.run(value, task.context);
  }
  for (let frame = frames?.pop(); frame !== undefined; frame = frames?.pop()) {
    value = resumeFrame(frame, value);
    if (value === undefined) break;
    if (guard[0] === TRIPPED && mustUnwind(0)) {
      task.value = value;
      return undefined;
    }
  }
  return value;
}

function afterThrow(task: Task, thrown: unknown, depth: number): Pending<Portable> {
  task.frames = null;
  unwound.length = 0;
  machine.depth = depth;
  if (thrown instanceof Exit) return thrown.result;
  if (!(thrown instanceof ProgramError)) throw thrown;
  try {
    return recover(failureOf(thrown));
  } catch (next) {
    if (next instanceof ProgramError) raise(failureOf(next));
    return afterThrow(task, next, depth);
  }
}

/** Runs a task that is in no queue until it ends, which gives its result, or until it is suspended. */
export function runTask(task: Task): Pending<Portable> {
  const { depth } = machine;
  current.task = task;
  let result: Pending<Portable>;
  try {
    result = advance(task);
  } catch (thrown) {
    result = afterThrow(task, thrown, depth);
  }
  if (result === undefined && current.intent === 'yield' && current.isAbandoned()) {
    current.intent = 'go-on';
    result = afterThrow(task, new Exit(null), depth);
  }
  if (result === undefined) {
    putAside(task);
  } else {
    work.tasks++;
    task.future?.complete(result);
  }
  return result;
}

/** Tasks that start each other without end come back to the scheduler after so many. */
const MOST_NESTED = 16;

export function mayRunAtOnce(): boolean {
  return current.task.nesting < MOST_NESTED && !(stress.isOn && chance(0.5));
}

/**
 * Starts a task that nobody joins and runs it here and now, if `mayRunAtOnce`. Gives false if it has not ended:
 * it had to wait, or took long, and goes on like any other task. The caller is never suspended.
 */
export function runAtOnce<First, Second>(
  context: Portable,
  body: (first: First, second: Second) => Pending<Portable>,
  first: First,
  second: Second,
): boolean {
  const starter = current.task;
  const { site, depth } = machine;
  const task = new Task(null, null, context, site);
  task.thread = starter.thread;
  task.nesting = starter.nesting + 1;
  current.task = task;
  let result: Pending<Portable>;
  try {
    result = body(first, second);
  } catch (thrown) {
    result = afterThrow(task, thrown, depth);
  }
  task.nesting = 0;
  if (result === undefined) putAside(task);
  else work.tasks++;
  current.task = starter;
  machine.site = site;
  machine.depth = depth;
  // What the guard was tripped for, such as a collection, may need the starter too.
  if (task.pressure > 0 || isCollectionWanted()) Atomics.store(guard, 0, TRIPPED);
  return result !== undefined;
}

function putAside(task: Task): void {
  task.frames ??= [];
  stackUnwound(task.frames);
  if (current.intent === 'yield') ready.pushBack(task);
  else if (current.intent === 'go-on') ready.pushFront(task);
  current.intent = 'go-on';
}
