import type { Value } from '../../../core/index.js';
import {
  defineHandle,
  defineRecord,
  exitTask,
  type RecordHandle,
  taskContext,
} from '../../../runtime/toolkit.js';
import { type Actor, type Behavior, type Effects, noEffects } from './actor.js';
import { type Attempt, Status, settle, statusOf } from './attempts.js';
import { type Family, hasJoinedChildren, identityOf } from './joined.js';
import { forkStore, type Store } from './store.js';

// A turn that began before its dependency had committed can be dropped. Its tasks are not hunted down:
// each one ends at its next operation or time slice, and the lock keeps it from being seen in the meantime.

const Begun = defineRecord('begun', (field) => ({
  attempt: field.value<Attempt>(),
  earlier: field.link<'begun'>(),
}));

const Shared = defineRecord('tentative', (field) => ({
  lock: field.lock(),
  isDropped: field.atomicInteger(),
  attempts: field.link<'begun'>(),
}));

/** Its `info` is the dependency. */
export type Tentative = RecordHandle<'tentative', Attempt>;

const tentatives = defineHandle<'tentative', Attempt>('tentative');

/** The result of a task that `turn-drop` has removed. */
export const REMOVED = null;

/** `null` for a turn that is sure to stand. */
export function dependingOn(dependency: Attempt | null): Tentative | null {
  if (dependency === null || statusOf(dependency) === Status.committed) return null;
  return tentatives.create(Shared.create(), dependency);
}

export function dependencyStatus(tentative: Tentative | null): number {
  return tentative === null ? Status.committed : statusOf(tentative.info);
}

export function isDropped(tentative: Tentative | null): boolean {
  return tentative !== null && Shared.isDropped.load(tentative.record) === 1;
}

/** Does something that others can see before the turn is dropped, or else ends the task. */
export function beforeDrop(tentative: Tentative, act: () => void): void {
  Shared.lock.acquire(tentative.record);
  const isTooLate = isDropped(tentative);
  if (!isTooLate) act();
  Shared.lock.release(tentative.record);
  if (isTooLate) exitTask(REMOVED);
}

export function abortOnDrop(tentative: Tentative, attempt: Attempt): void {
  if (dependencyStatus(tentative) === Status.committed) return;
  const { record } = tentative;
  const begun = Begun.create();
  Begun.attempt.set(begun, attempt);
  Shared.lock.acquire(record);
  Begun.earlier.set(begun, Shared.attempts.get(record));
  Shared.attempts.set(record, begun);
  Shared.lock.release(record);
  if (!isDropped(tentative)) return;
  settle(attempt, Status.aborted);
  exitTask(REMOVED);
}

/** Aborts the turn's attempts. It ends the task if another has come first. */
export function drop(tentative: Tentative): void {
  const { record } = tentative;
  beforeDrop(tentative, () => {
    Shared.isDropped.store(record, 1);
    for (let begun = Shared.attempts.get(record); begun !== null; begun = Begun.earlier.get(begun)) {
      settle(Begun.attempt.get(begun), Status.aborted);
    }
  });
}

export type Turn = {
  readonly actor: Actor;
  readonly behavior: Behavior;
  readonly tentative: Tentative | null;
};

/** The context of a running task, and the result of a finished one. It is copied if it moves, so no step keeps it. */
export type Task = Family & {
  readonly turn: Turn;
  /** `null` outside an attempt. */
  store: Store | null;
  effects: Effects | null;
  value: Value;
};

/** With no parent, the root task of the turn. */
export function newTask(turn: Turn, parent: Task | null): Task {
  const store = parent?.store
    ? forkStore(parent.store, hasJoinedChildren(parent, parent.store.firstBirth))
    : null;
  return {
    parent: parent === null ? null : identityOf(parent),
    birth: parent === null ? 0 : parent.forks++,
    joinedBefore: parent === null ? 0 : parent.joined,
    identity: null,
    forks: 0,
    joined: 0,
    distant: parent === null ? null : parent.distant,
    turn,
    store,
    effects: null,
    value: null,
  };
}

/** The program's own task has no context until it starts. */
export function isInDroppedTurn(): boolean {
  return isDropped(taskContext<Task | null>()?.turn.tentative ?? null);
}

/** For a history: the task's attempt, or else the one on which its turn depends. */
export function currentAttemptId(): number {
  const { store, turn } = taskContext<Task>();
  return (store?.attempt ?? turn.tentative?.info)?.info ?? 0;
}

/** The running task, which ends here if its turn has been dropped. */
export function currentTask(): Task {
  const task = taskContext<Task>();
  if (isDropped(task.turn.tentative)) exitTask(REMOVED);
  return task;
}

/** Those of the task's attempt, or outside one its own. */
export function delayedEffects(task: Task): Effects {
  const holder = task.store ?? task;
  holder.effects ??= noEffects();
  return holder.effects;
}
