import { type Address, andThen, defineStep, type Pending, self } from '../../../../runtime/toolkit.js';
import { Edge, withEdge } from '../edges.js';
import { Node, type NodeHandle, newVersion, type Running, Transaction, Version } from '../records.js';
import { globalLock, holdAlone, takeOver } from './global-lock.js';
import { Mutex, release, takeOrWait } from './mutex.js';
import type { Scheme } from './scheme.js';

// A program that declares too few inputs gets wrong values. It still cannot break the runtime, because
// no two transactions ever work on one version.

function mutexOf(input: Address<'node'>): Address<'mutex'> {
  const known = Node.mutex.load(input);
  if (known !== null) return known;
  Node.mutex.compareAndSwap(input, null, Mutex.create());
  return mutexOf(input);
}

function lockInputs(running: Running, inputs: readonly NodeHandle[]): Pending<null> {
  const transaction = running.record;
  for (const { record: input } of inputs) {
    const mutex = mutexOf(input);
    if (Mutex.holder.get(mutex) === transaction) continue;
    if (!takeOrWait(mutex, transaction)) return andThen(undefined, lockTheRest, [running, inputs]);
    Transaction.locked.set(transaction, withEdge(Transaction.locked.get(transaction), input));
  }
  return null;
}

const lockTheRest = defineStep(
  (_: null, [running, inputs]: readonly [Running, readonly NodeHandle[]]): Pending<null> =>
    lockInputs(running, inputs),
);

/** Only the worker on which a version's owner completed may use that version again. */
function versionToHold(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'> {
  const last = Node.oldest.get(node);
  const owner = last === null ? null : Version.owner.follow(last);
  if (last !== null && owner === transaction) return last;
  const isSpare = last !== null && owner !== null && Transaction.completedOn.get(owner) === self.worker + 1;
  const version = isSpare ? last : newVersion(transaction, node);
  takeOver(version, transaction);
  Node.oldest.set(node, version);
  return version;
}

/** Several transactions may read one node, so a read leaves nothing on it. */
function versionToRead(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'> {
  const version = Transaction.reading.get(transaction) ?? newVersion(transaction, node);
  Transaction.reading.set(transaction, version);
  Version.node.set(version, node);
  Version.dependedOnBy.set(version, null);
  takeOver(version, transaction);
  return version;
}

/** Handcrafted of section 5. Nothing keeps transactions apart but a mutex for each input that they declare. */
export const inputLocks: Scheme = {
  ...globalLock,
  begin: lockInputs,
  place: (transaction, node) => globalLock.find(transaction, node) ?? versionToRead(transaction, node),
  hold: (transaction, node) => holdAlone(versionToHold(transaction, node)),
  complete(transaction) {
    Transaction.completedOn.set(transaction, self.worker + 1);
    for (let edge = Transaction.locked.get(transaction); edge !== null; edge = Edge.next.get(edge)) {
      release(mutexOf(Edge.node.follow(edge)));
    }
    return 'complete';
  },
};
