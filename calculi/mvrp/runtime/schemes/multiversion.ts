import {
  type Address,
  defineCounter,
  jitter,
  type Pending,
  suspend,
  wakeAll,
  withWaiter,
} from '../../../../runtime/toolkit.js';
import { withDependent, withoutDependent } from '../edges.js';
import {
  collectVersions,
  dependentsOf,
  isHeld,
  Kind,
  Node,
  newVersion,
  Transaction,
  Version,
  valueAfter,
} from '../records.js';
import { leaveGraph, orderAmong, switchToExecuting } from './order.js';
import { frame, type Scheme } from './scheme.js';

// A node that is stable for an executing transaction stays so: no framing transaction precedes it, and
// whoever retrofits a placeholder has an earlier one on the same node.

/** Needs no lock. A version is filled in before a lock operation and linked after it, and keeps its link when it is collected. */
function find(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'> | null {
  let version = Node.oldest.get(node);
  while (version !== null && Version.owner.get(version) !== transaction) version = Version.later.get(version);
  return version;
}

/** Gives the last placeholder before a version. If there is none, it notes in the version what the owner will read. */
function stabilize(node: Address<'node'>, version: Address<'version'>): Address<'version'> | null {
  let old = Node.base.get(node);
  let blocker: Address<'version'> | null = null;
  for (let earlier = Node.oldest.follow(node); earlier !== version; earlier = Version.later.follow(earlier)) {
    if (isHeld(earlier)) blocker = earlier;
    else old = valueAfter(earlier, old);
  }
  if (blocker !== null) return blocker;
  Version.old.set(version, old);
  Version.dependencies.set(version, Node.dependencies.get(node));
  Version.isStable.set(version, 1);
  return null;
}

function leftNeighbour(version: Address<'version'>, oldest: Address<'version'>): Address<'version'> | null {
  let newest = oldest;
  for (let next = Version.later.get(newest); next !== null; next = Version.later.get(next)) newest = next;
  // Two transactions tend to meet on many nodes, and the graph is asked only at the first.
  const isOrdered = Transaction.lastFollowed.get(Version.owner.follow(version)) === Version.owner.get(newest);
  return isOrdered ? newest : orderAmong(version, oldest);
}

/** Takes the node's lock, and gives the transaction's version, which it places if need be. */
function lockAndPlace(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'> {
  const version = newVersion(transaction, node);
  jitter();
  Node.lock.acquire(node);
  collectVersions(node);
  const known = find(transaction, node);
  if (known !== null) return known;
  const oldest = Node.oldest.get(node);
  const left = oldest === null ? null : leftNeighbour(version, oldest);
  if (left === null) Node.oldest.set(node, version);
  else Version.later.set(left, version);
  stabilize(node, version);
  return version;
}

export function place(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'> {
  const known = find(transaction, node);
  if (known !== null) return known;
  const version = lockAndPlace(transaction, node);
  Node.lock.release(node);
  return version;
}

export function hold(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'> | null {
  const known = find(transaction, node);
  if (known !== null && isHeld(known)) return null;
  const version = lockAndPlace(transaction, node);
  const wasHeld = isHeld(version);
  if (!wasHeld) {
    Version.kind.set(version, Kind.placeholder);
    Version.unframed.set(version, dependentsOf(node));
    // Of these, only transactions that are still framing can have seen the node stable.
    for (let later = Version.later.get(version); later !== null; later = Version.later.get(later)) {
      Version.isStable.set(later, 0);
    }
  }
  Node.lock.release(node);
  return wasHeld ? null : version;
}

function awaitStable(version: Address<'version'>): Pending<null> {
  const node = Version.node.follow(version);
  Node.lock.acquire(node);
  const blocker = stabilize(node, version);
  if (blocker !== null) Version.waiters.set(blocker, withWaiter(Version.waiters.get(blocker), suspend()));
  Node.lock.release(node);
  return blocker === null ? null : undefined;
}

export function clear(version: Address<'version'>, kind: number): void {
  const node = Version.node.follow(version);
  jitter();
  Node.lock.acquire(node);
  Version.kind.set(version, kind);
  Node.lock.release(node);
  wakeAll(Version.waiters.get(version), null);
}

const retrofits = defineCounter('retrofits');

function laterWriters(version: Address<'version'>): Address<'transaction'>[] {
  const writers: Address<'transaction'>[] = [];
  for (let later = Version.later.get(version); later !== null; later = Version.later.get(later)) {
    if (Version.kind.get(later) !== Kind.mark) writers.push(Version.owner.follow(later));
  }
  return writers;
}

/** It need not be atomic: the discoverer holds all these nodes, so no later transaction can use them yet. */
function retrofit(writer: Address<'transaction'>, node: Address<'node'>): void {
  const first = frame(multiversion, writer, node, null);
  if (first === null) return;
  retrofits.count++;
  let last = first;
  for (let next = Version.nextHeld.get(last); next !== null; next = Version.nextHeld.get(next)) last = next;
  for (;;) {
    const others = Transaction.retrofitted.load(writer);
    Version.nextHeld.set(last, others);
    if (Transaction.retrofitted.compareAndSwap(writer, others, first)) return;
  }
}

/** The scheduler of section 4.2. */
export const multiversion: Scheme = {
  begin: () => null,
  startExecuting: switchToExecuting,
  find,
  place,
  hold,
  awaitStable,
  clear,
  discover(version, source) {
    const node = Version.node.follow(version);
    const read = lockAndPlace(Version.owner.follow(version), source);
    Node.dependents.set(source, withDependent(Node.dependents.get(source), node));
    const writers = laterWriters(read);
    Node.lock.release(source);
    for (const writer of writers) retrofit(writer, node);
  },
  // Later writers keep the placeholders that they had for this edge, and will skip them.
  drop(version, source) {
    lockAndPlace(Version.owner.follow(version), source);
    Node.dependents.set(source, withoutDependent(Node.dependents.get(source), Version.node.follow(version)));
    Node.lock.release(source);
  },
  // Only the holder of the first placeholder uses them.
  setDependencies: (version, dependencies) =>
    Node.dependencies.set(Version.node.follow(version), dependencies),
  complete: leaveGraph,
  finalValue(node) {
    collectVersions(node);
    return Node.base.get(node);
  },
};
