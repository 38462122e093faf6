import { type Address, defineRecord, suspend, wakeAll, withWaiter } from '../../../../runtime/toolkit.js';

export const Mutex = defineRecord('mutex', (field) => ({
  lock: field.lock(),
  holder: field.link<'transaction'>(),
  waiters: field.link<'waiter'>(),
}));

/**
 * Gives false if the task has been suspended, and has to try again. The mutex is not handed to a waiter:
 * the thread that has just released it may well take it again.
 */
export function takeOrWait(mutex: Address<'mutex'>, transaction: Address<'transaction'>): boolean {
  Mutex.lock.acquire(mutex);
  const isFree = Mutex.holder.get(mutex) === null;
  if (isFree) Mutex.holder.set(mutex, transaction);
  else Mutex.waiters.set(mutex, withWaiter(Mutex.waiters.get(mutex), suspend()));
  Mutex.lock.release(mutex);
  return isFree;
}

export function release(mutex: Address<'mutex'>): void {
  Mutex.lock.acquire(mutex);
  const waiters = Mutex.waiters.get(mutex);
  Mutex.holder.set(mutex, null);
  Mutex.waiters.set(mutex, null);
  Mutex.lock.release(mutex);
  wakeAll(waiters, null);
}
