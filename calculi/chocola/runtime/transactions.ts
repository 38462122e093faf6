import { ProgramError, type Value } from '../../../core/index.js';
import { andThen, call, defineCounter, defineStep, mayYield, type Result } from '../../../runtime/toolkit.js';
import { unjoinedError } from '../errors.js';
import { mergeEffects } from './actor.js';
import { beginAttempt, Status, settle } from './attempts.js';
import { hasJoinedChildren } from './joined.js';
import { publish } from './publishing.js';
import { isWrittenSince, latestValue, type Ref, validate } from './refs.js';
import { finalWrites, forgetWrite, newStore, noteRead, read, type Store, write } from './store.js';
import { abortOnDrop, currentTask, dependencyStatus, type Task } from './task.js';
import { awaitDependency, dropIfDoomed } from './turns.js';
import { ABSENT, refOf, sizeOf, type Writes, writeTo, writtenValue } from './writes.js';

const commits = defineCounter('commits');
const retries = defineCounter('retries');

export function atomic(body: Value): Result {
  const owner = currentTask();
  if (owner.store !== null) return call(body, []);
  const attempt = beginAttempt();
  if (owner.turn.tentative !== null) abortOnDrop(owner.turn.tentative, attempt);
  owner.store = newStore(attempt, owner.forks, null);
  const value = call(body, []);
  return value === undefined ? andThen(value, endBodyLater, body) : endBody(value, body);
}

export function readRef(ref: Ref, checksReads: boolean): Value {
  const { store } = currentTask();
  if (store === null) return latestValue(ref);
  if (checksReads) noteRead(store, ref);
  return read(store, ref);
}

export function writeRef(ref: Ref, value: Value): Value {
  const { store } = currentTask();
  if (store === null) throw new ProgramError('no-transaction', 'a ref can be written only inside atomic');
  write(store, ref, value);
  return value;
}

function hasConflict(store: Store): boolean {
  const isStale = (ref: Ref): boolean => isWrittenSince(ref, store.attempt.snapshot);
  const writes = finalWrites(store);
  for (let index = 0; index < sizeOf(writes); index++) if (isStale(refOf(writes, index))) return true;
  return store.reads !== null && [...store.reads.keys()].some(isStale);
}

/** An attempt with a conflict is tried again, whatever a validator would say of it. */
function validateUnlessInConflict(store: Store, ref: Ref, value: Value): void {
  try {
    validate(ref.validator, value);
  } catch (thrown) {
    if (!(thrown instanceof ProgramError && hasConflict(store))) throw thrown;
  }
}

const NO_REFS: readonly Ref[] = [];

function onlyRead({ reads }: Store, writes: Writes): readonly Ref[] {
  if (reads === null) return NO_REFS;
  return [...reads.keys()].filter((ref) => writeTo(writes, ref) === ABSENT);
}

function tryToPublish(store: Store): boolean {
  const writes = finalWrites(store);
  if (sizeOf(writes) === 0 && store.reads === null) return true;
  for (let index = 0; index < sizeOf(writes); index++) {
    const ref = refOf(writes, index);
    forgetWrite(ref);
    if (ref.validator !== null) validateUnlessInConflict(store, ref, writtenValue(writes, index));
  }
  return publish(writes, onlyRead(store, writes), store.attempt.snapshot);
}

const beginAgain = defineStep((_: null, body: Value) => atomic(body));

function retry(owner: Task, store: Store, body: Value): Result {
  retries.count++;
  settle(store.attempt, Status.aborted);
  owner.store = null;
  return andThen(mayYield(), beginAgain, body);
}

function commit(owner: Task, store: Store, value: Value, body: Value): Result {
  if (!tryToPublish(store)) return retry(owner, store, body);
  commits.count++;
  settle(store.attempt, Status.committed);
  owner.store = null;
  owner.effects = mergeEffects(owner.effects, store.effects);
  return value;
}

function decide(value: Value, body: Value): Result {
  const owner = currentTask();
  const store = owner.store as Store;
  dropIfDoomed(owner.turn);
  if (!hasJoinedChildren(owner, store.firstBirth)) {
    throw unjoinedError('the transaction');
  }
  if (dependencyStatus(owner.turn.tentative) === Status.committed) return commit(owner, store, value, body);
  if (hasConflict(store)) return retry(owner, store, body);
  return andThen(awaitDependency(owner.turn), decideLater, [value, body]);
}

const decideLater = defineStep(
  (_: null, [value, body]: readonly [Value, Value]): Result => decide(value, body),
);

function endBody(value: Value, body: Value): Result {
  return mayYield() === null ? decide(value, body) : andThen(undefined, decideLater, [value, body]);
}

const endBodyLater = defineStep(endBody);
