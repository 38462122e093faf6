import { ProgramError, type Value } from '../../../core/index.js';
import {
  andThen,
  call,
  defineFuture,
  defineStep,
  type Future,
  type Result,
  suspend,
} from '../../../runtime/toolkit.js';
import { unjoinedError } from '../errors.js';
import { mergeEffects } from './actor.js';
import { addJoin, hasJoinedChildren, isFirstJoin } from './joined.js';
import { mergeStore } from './store.js';
import { currentTask, isDropped, newTask, REMOVED, type Task } from './task.js';
import { awaitDependency, dropIfDoomed } from './turns.js';

type Finished = Task | typeof REMOVED;

export type TaskFuture = Future<Finished>;

const futures = defineFuture<Finished>('future');

const NO_ARGUMENTS: readonly Value[] = [];

// Where nothing was suspended, the hot paths call the next function themselves, so that V8 can inline it.

function finish(value: Value): Finished {
  const task = currentTask();
  task.value = value;
  return task;
}

const finishLater = defineStep<Value, null, Finished>(finish);

const runTask = defineStep((body: Value, _: Task) => {
  const value = call(body, NO_ARGUMENTS);
  return value === undefined ? andThen(value, finishLater, null) : finish(value);
});

export function fork(body: Value): TaskFuture {
  const parent = currentTask();
  return futures.fork(runTask, body, newTask(parent.turn, parent), null);
}

/** Fig. 21. */
function merge(joiner: Task, child: Task): void {
  if (!hasJoinedChildren(child, 0)) {
    throw unjoinedError('the joined task');
  }
  if (child.store !== null) {
    if (joiner.store?.attempt !== child.store.attempt) {
      throw new ProgramError(
        'join-outside',
        'a task forked in a transaction can be first joined only inside it',
      );
    }
    mergeStore(joiner.store, child.store);
  }
  addJoin(joiner, child);
  joiner.effects = mergeEffects(joiner.effects, child.effects);
}

/** Only a doomed turn can hold a removed task. For any other there would be no rule. */
const giveUp = defineStep((_: null, __: null): Result => {
  dropIfDoomed(currentTask().turn);
  suspend();
  return undefined;
});

function takeResult(child: Finished): Result {
  const joiner = currentTask();
  if (child === REMOVED || isDropped(child.turn.tentative)) {
    return andThen(awaitDependency(joiner.turn), giveUp, null);
  }
  if (isFirstJoin(joiner, child)) merge(joiner, child);
  return child.value;
}

const takeResultLater = defineStep<Finished, null>(takeResult);

export function join(future: TaskFuture): Result {
  const child = future.join();
  return child === undefined ? andThen(child, takeResultLater, null) : takeResult(child);
}
