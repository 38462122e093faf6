import { type Address, defineCounter, defineGlobal, defineRecord } from '../../../../runtime/toolkit.js';
import { settled, withDependent, withoutDependent } from '../edges.js';
import { isHeld, Kind, Node, newVersion, Transaction, Version, valueAfter } from '../records.js';
import type { Scheme } from './scheme.js';

/** A node as one commit left it. Before the first, it has its `base` and no edges. */
const Committed = defineRecord('committed', (field) => ({
  time: field.integer(),
  value: field.link<'box'>(),
  dependencies: field.link<'edge'>(),
  dependents: field.link<'edge' | 'change'>(),
  older: field.weakLink<'committed'>(),
  /** An attempt keeps alive, by this chain, all that is replaced after its start. */
  nextReplaced: field.link<'committed'>(),
}));

const Clock = defineRecord('clock', (field) => ({
  /** Held to start and to commit. */
  lock: field.lock(),
  time: field.integer(),
  lastReplaced: field.link<'committed'>(),
  nodes: field.atomicInteger(),
}));

const clock = defineGlobal(() => {
  const created = Clock.create();
  Clock.lastReplaced.set(created, Committed.create());
  return created;
});

const Attempt = defineRecord('attempt', (field) => ({
  time: field.integer(),
  lastReplaced: field.link<'committed'>(),
  /** The root of a tree that branches on the bits of the nodes' numbers. */
  copies: field.link<'copy'>(),
}));

/** An attempt's private copy of a node. */
const Copy = defineRecord('copy', (field) => ({
  version: field.link<'version'>(),
  original: field.link<'committed'>(),
  dependents: field.link<'edge' | 'change'>(),
  hasNewEdges: field.integer(),
  even: field.link<'copy'>(),
  odd: field.link<'copy'>(),
}));

const aborts = defineCounter('aborts');

function numberOf(node: Address<'node'>): number {
  const number = Node.number.load(node);
  if (number !== 0) return number;
  Node.number.compareAndSwap(node, 0, Clock.nodes.add(clock(), 1));
  return Node.number.load(node);
}

function newCopy(transaction: Address<'transaction'>, node: Address<'node'>): Address<'copy'> {
  const time = Attempt.time.get(Transaction.attempt.follow(transaction));
  let original = Node.committed.load(node);
  while (original !== null && Committed.time.get(original) > time) original = Committed.older.get(original);
  const version = newVersion(transaction, node);
  const copy = Copy.create();
  Copy.version.set(copy, version);
  Copy.original.set(copy, original);
  Version.isStable.set(version, 1);
  Version.old.set(version, original === null ? Node.base.get(node) : Committed.value.get(original));
  if (original === null) return copy;
  Version.dependencies.set(version, Committed.dependencies.get(original));
  Copy.dependents.set(copy, Committed.dependents.get(original));
  return copy;
}

function findCopy(transaction: Address<'transaction'>, node: Address<'node'>): Address<'copy'> | null {
  let copy = Attempt.copies.get(Transaction.attempt.follow(transaction));
  for (let bits = numberOf(node); copy !== null; bits >>>= 1) {
    if (Version.node.get(Copy.version.follow(copy)) === node) break;
    copy = (bits & 1 ? Copy.odd : Copy.even).get(copy);
  }
  return copy;
}

function copyOf(transaction: Address<'transaction'>, node: Address<'node'>): Address<'copy'> {
  const attempt = Transaction.attempt.follow(transaction);
  if (Attempt.copies.get(attempt) === null) Attempt.copies.set(attempt, newCopy(transaction, node));
  let copy = Attempt.copies.follow(attempt);
  for (let bits = numberOf(node); Version.node.get(Copy.version.follow(copy)) !== node; bits >>>= 1) {
    const branch = bits & 1 ? Copy.odd : Copy.even;
    if (branch.get(copy) === null) branch.set(copy, newCopy(transaction, node));
    copy = branch.follow(copy);
  }
  return copy;
}

function allCopies(transaction: Address<'transaction'>): Address<'copy'>[] {
  const root = Attempt.copies.get(Transaction.attempt.follow(transaction));
  const copies = root === null ? [] : [root];
  for (const copy of copies) {
    if (Copy.even.get(copy) !== null) copies.push(Copy.even.follow(copy));
    if (Copy.odd.get(copy) !== null) copies.push(Copy.odd.follow(copy));
  }
  return copies;
}

function isCurrent(copy: Address<'copy'>): boolean {
  return Node.committed.load(Version.node.follow(Copy.version.follow(copy))) === Copy.original.get(copy);
}

function copyBack(copy: Address<'copy'>, shared: Address<'clock'>): void {
  const version = Copy.version.follow(copy);
  if (Version.kind.get(version) !== Kind.write && Copy.hasNewEdges.get(copy) === 0) return;
  const original = Copy.original.get(copy);
  const committed = Committed.create();
  Committed.time.set(committed, Clock.time.get(shared));
  Committed.value.set(committed, valueAfter(version, Version.old.get(version)));
  Committed.dependencies.set(committed, Version.dependencies.get(version));
  Committed.dependents.set(committed, Copy.dependents.get(copy));
  Committed.older.set(committed, original);
  Node.committed.store(Version.node.follow(version), committed);
  if (original === null) return;
  Committed.nextReplaced.set(Clock.lastReplaced.follow(shared), original);
  Clock.lastReplaced.set(shared, original);
}

function changeDependents(
  version: Address<'version'>,
  source: Address<'node'>,
  change: typeof withoutDependent,
): void {
  const copy = copyOf(Version.owner.follow(version), source);
  Copy.dependents.set(copy, change(Copy.dependents.get(copy), Version.node.follow(version)));
  Copy.hasNewEdges.set(copy, 1);
}

/** STM-RP of section 5. An attempt reads the nodes as they were at its start, and is validated at its end. */
export const stm: Scheme = {
  begin({ record }) {
    const attempt = Attempt.create();
    const shared = clock();
    Clock.lock.acquire(shared);
    Attempt.time.set(attempt, Clock.time.get(shared));
    Attempt.lastReplaced.set(attempt, Clock.lastReplaced.get(shared));
    Clock.lock.release(shared);
    Transaction.attempt.set(record, attempt);
    return null;
  },
  startExecuting() {},
  find(transaction, node) {
    const copy = findCopy(transaction, node);
    return copy === null ? null : Copy.version.get(copy);
  },
  place: (transaction, node) => Copy.version.follow(copyOf(transaction, node)),
  hold(transaction, node) {
    const copy = copyOf(transaction, node);
    const version = Copy.version.follow(copy);
    if (isHeld(version)) return null;
    Version.kind.set(version, Kind.placeholder);
    const dependents = settled(Copy.dependents.get(copy));
    Copy.dependents.set(copy, dependents);
    Version.unframed.set(version, dependents);
    return version;
  },
  awaitStable: () => null,
  clear: (version, kind) => Version.kind.set(version, kind),
  discover: (version, source) => changeDependents(version, source, withDependent),
  drop: (version, source) => changeDependents(version, source, withoutDependent),
  setDependencies(version, dependencies) {
    Version.dependencies.set(version, dependencies);
    Copy.hasNewEdges.set(copyOf(Version.owner.follow(version), Version.node.follow(version)), 1);
  },
  complete(transaction) {
    const copies = allCopies(transaction);
    const shared = clock();
    Clock.lock.acquire(shared);
    const isValid = copies.every(isCurrent);
    if (isValid) {
      Clock.time.set(shared, Clock.time.get(shared) + 1);
      for (const copy of copies) copyBack(copy, shared);
    }
    Clock.lock.release(shared);
    if (!isValid) aborts.count++;
    return isValid ? 'complete' : 'abort';
  },
  finalValue(node) {
    const committed = Node.committed.load(node);
    return committed === null ? Node.base.get(node) : Committed.value.get(committed);
  },
};
