// Notes what each thread sees, for a history. Operations are wrapped when the program is linked, so
// a run that records nothing pays nothing.
import { LimitReached } from '../../core/errors.js';
import { choose, println, randNth } from '../../core/library/operations.js';
import type { Operation } from '../../core/values/functions.js';
import { printValue } from '../../core/values/print.js';
import type { Value } from '../../core/values/value.js';
import { Intrinsic } from '../compiler/intrinsic.js';
import type { Perform, Recording } from '../definition.js';
import { Control } from '../heap/control.js';
import { self, words } from '../heap/memory.js';
import type { Recorded, Sighting } from '../results.js';
import { current } from '../scheduler/task.js';
import { andThen, defineStep } from './steps.js';

const MOST_SIGHTINGS = 2_000_000;
const MOST_CHARACTERS = 200_000_000;

type What<Each = Sighting> = Each extends Sighting ? Omit<Each, 'place' | 'thread' | 'attempt'> : never;

let recording: Recording | null = null;
let sightings: Sighting[] = [];
let idsMade = 0;

export function isRecording(): boolean {
  return recording !== null;
}

/** The names of the operations whose results are recorded. */
function observedBy({ observes }: Recording): string[] {
  return [...observes, choose, randNth, println].map(({ name }) => name);
}

/** The first task's is 0. */
export function currentThread(): number {
  return recording?.thread?.() ?? current.task.thread;
}

/** Credits the running task, and those that it starts from now on, to this thread. */
export function setThread(thread: number): void {
  current.task.thread = thread;
}

function newId(): number {
  return ++idsMade * self.workers + self.worker;
}

function note(what: What, attempt = recording?.attempt?.() ?? 0): void {
  const place = Atomics.add(words, Control.sightings, 1);
  if (place >= MOST_SIGHTINGS) {
    throw new LimitReached(`the history has more than ${MOST_SIGHTINGS / 1e6} million entries`);
  }
  sightings.push({ ...what, place, thread: currentThread(), attempt });
}

/**
 * Notes that the current thread starts another, and gives its id; 0 when nothing is recorded. A history knows
 * it by its `label` if it has one, and otherwise by its number, among the children of its `kind` if it has one.
 */
export function noteThread(naming?: { id?: number; label?: string; kind?: string }): number {
  if (recording === null) return 0;
  const { id = newId(), label, kind } = naming ?? {};
  note({ type: 'start', id, label, kind });
  return id;
}

/** Gives the id of an attempt that is about to begin; 0 when nothing is recorded. */
export function noteAttempt(): number {
  if (recording === null) return 0;
  const id = newId();
  note({ type: 'begin', id });
  return id;
}

export function noteAbort(id: number): void {
  if (recording !== null) note({ type: 'abort', id }, 0);
}

/** Runs `start`, whose new task is a new thread. */
export function asNewThread<Started>(start: () => Started): Started {
  const { thread } = current.task;
  setThread(noteThread());
  const started = start();
  setThread(thread);
  return started;
}

function noteResult(value: Value, op: string): Value {
  const result = printValue(value);
  if (Atomics.add(words, Control.sightedCharacters, result.length) + result.length > MOST_CHARACTERS) {
    throw new LimitReached(`the history has more than ${MOST_CHARACTERS / 1e6} million characters`);
  }
  note({ type: 'result', op, result });
  return value;
}

const noteResultLater = defineStep(noteResult);

/** Records from now on, or with `null` stops. Gives the operations to use. */
export function useRecording(
  next: Recording | null,
  operations: ReadonlyMap<Operation, Perform>,
): ReadonlyMap<Operation, Perform> {
  recording = next;
  if (next === null) return operations;
  const observed = observedBy(next);
  const wrapped = new Map([...operations, ...(next.operations ?? [])]);
  for (const [operation, perform] of wrapped) {
    const { name } = operation;
    if (next.forks?.includes(operation)) wrapped.set(operation, (args) => asNewThread(() => perform(args)));
    if (observed.includes(name))
      wrapped.set(operation, (args) => andThen(perform(args), noteResultLater, name));
  }
  return wrapped;
}

/** An intrinsic that has the name of an observed operation is a use of it. Other constants stay as they are. */
export function observedConstant<Constant>(constant: Constant): Constant | Intrinsic {
  if (recording === null || !(constant instanceof Intrinsic)) return constant;
  const { name, arity, direct } = constant;
  if (!observedBy(recording).includes(name)) return constant;
  return new Intrinsic(name, arity[0], (...args) => noteResult(direct(...args), name));
}

/** What this worker has noted since it was last asked. */
export function takeRecorded(): Recorded | null {
  if (recording === null) return null;
  const taken = sightings;
  sightings = [];
  return { observes: observedBy(recording), omitsAborted: recording.attempt !== undefined, sightings: taken };
}
