import { ProgramError, type Value } from '../../../core/index.js';
import {
  andThen,
  call,
  defineCounter,
  defineStep,
  mayYield,
  type Result,
  type Step,
} from '../../../runtime/toolkit.js';
import { unjoinedError } from '../errors.js';
import { mergeEffects } from './actor.js';
import { beginAttempt, Status, settle, snapshotOf } from './attempts.js';
import { hasJoinedChildren } from './joined.js';
import { type Claim, claim, isWrittenSince, latestValue, publish, type Ref, validate } from './refs.js';
import { localWrites, newStore, noteRead, read, type Store, write } from './store.js';
import { abortOnDrop, currentTask, dependencyStatus, type Task } from './task.js';
import { awaitDependency, dropIfDoomed } from './turns.js';

const commits = defineCounter('commits');
const retries = defineCounter('retries');

/** What the owner keeps while the body runs. Its children from `firstBirth` on are the attempt's. */
type Transaction = { readonly body: Value; readonly firstBirth: number; value: Value };

export function atomic(body: Value): Result {
  const owner = currentTask();
  if (owner.store !== null) return call(body, []);
  const attempt = beginAttempt();
  if (owner.turn.tentative !== null) abortOnDrop(owner.turn.tentative, attempt);
  owner.store = newStore(attempt, null);
  const transaction = { body, firstBirth: owner.forks, value: null };
  return andThen(call(body, []), endBody, transaction);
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
  const snapshot = snapshotOf(store.attempt);
  const checked = [...(localWrites(store)?.keys() ?? []), ...(store.reads?.keys() ?? [])];
  return checked.some((ref) => isWrittenSince(ref, snapshot));
}

/** An attempt with a conflict is tried again, whatever a validator would say of it. */
function validateUnlessInConflict(store: Store, ref: Ref, value: Value): void {
  try {
    validate(ref.info?.[1] ?? null, value);
  } catch (thrown) {
    if (!(thrown instanceof ProgramError && hasConflict(store))) throw thrown;
  }
}

function tryToPublish(store: Store): boolean {
  const writes = localWrites(store);
  if (writes !== null) for (const [ref, written] of writes) validateUnlessInConflict(store, ref, written[0]);
  const claims: Claim[] = [];
  if (writes !== null) for (const [ref, written] of writes) claims.push(claim(ref, written[0]));
  if (store.reads !== null) {
    for (const ref of store.reads.keys()) if (!writes?.has(ref)) claims.push(claim(ref, undefined));
  }
  return claims.length === 0 || publish(claims, snapshotOf(store.attempt));
}

const beginAgain = defineStep((_: null, body: Value) => atomic(body));

function retry(owner: Task, store: Store, body: Value): Result {
  retries.count++;
  settle(store.attempt, Status.aborted);
  owner.store = null;
  return andThen(mayYield(), beginAgain, body);
}

function commit(owner: Task, store: Store, { body, value }: Transaction): Result {
  if (!tryToPublish(store)) return retry(owner, store, body);
  commits.count++;
  settle(store.attempt, Status.committed);
  owner.store = null;
  owner.effects = mergeEffects(owner.effects, store.effects);
  return value;
}

const decide: Step<null, Transaction, Value> = defineStep((_, transaction) => {
  const owner = currentTask();
  const store = owner.store as Store;
  dropIfDoomed(owner.turn);
  if (!hasJoinedChildren(owner, transaction.firstBirth)) {
    throw unjoinedError('the transaction');
  }
  if (dependencyStatus(owner.turn.tentative) === Status.committed) return commit(owner, store, transaction);
  if (hasConflict(store)) return retry(owner, store, transaction.body);
  return andThen(awaitDependency(owner.turn), decide, transaction);
});

const endBody = defineStep((value: Value, transaction: Transaction) => {
  transaction.value = value;
  return andThen(mayYield(), decide, transaction);
});
