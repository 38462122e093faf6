import type { Portable } from '../heap/portable.js';
import type { Frame } from '../machine/state.js';
import { type AnyStep, stepAt } from '../machine/steps.js';
import type { Future } from './future.js';

export const NOT_QUEUED = -1;

/** A light thread. It belongs to one worker at a time, and moves as data. */
export class Task {
  /** The suspended calls, innermost last. */
  frames: Frame[] | null = null;
  future: Future<Portable, Portable> | null = null;
  /** Its place in the queue of ready tasks, and the heartbeat at which it got there. */
  position = NOT_QUEUED;
  beat = 0;
  /** Whose lines of a history it makes. */
  thread = 0;
  /** While `runAtOnce` runs it: how many tasks lie under it, and how hard it has been pressed to leave. */
  nesting = 0;
  pressure = 0;

  constructor(
    /** `null` once it has started. */
    public body: AnyStep | null,
    /** The input of its body, or of its innermost frame. */
    public value: Portable,
    public context: Portable,
    /** Where it was made, or where it waits. */
    public site: number,
  ) {}
}

export type PackedTask = readonly [
  body: number | null,
  value: Portable,
  context: Portable,
  site: number,
  frames: Frame[] | null,
  future: Future<Portable, Portable> | null,
  thread: number,
];

export function pack({ body, value, context, site, frames, future, thread }: Task): PackedTask {
  return [body === null ? null : body.id, value, context, site, frames, future, thread];
}

export function unpack([body, value, context, site, frames, future, thread]: PackedTask): Task {
  const task = new Task(body === null ? null : stepAt(body), value, context, site);
  task.frames = frames;
  task.future = future;
  task.thread = thread;
  if (future !== null && body !== null) future.unstarted = task;
  return task;
}

/** What this worker is doing. */
class Current {
  task = new Task(null, null, null, 0);
  /** Why the stack is being unwound. */
  intent: 'go-on' | 'yield' | 'wait' = 'go-on';
  /** The calculus's word on the task, asked when a time slice ends and when the task yields. */
  isAbandoned: () => boolean = () => false;
}

export const current = new Current();

/** What the calculus keeps with the running task, such as its transaction. */
export function taskContext<Context extends Portable>(): Context {
  return current.task.context as Context;
}

export function setTaskContext(context: Portable): void {
  current.task.context = context;
}
