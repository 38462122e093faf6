import {
  type Address,
  andThen,
  defineGlobal,
  defineRecord,
  defineStep,
  type Pending,
  suspend,
  wakeAll,
  withWaiter,
} from '../../../../runtime/toolkit.js';
import { withDependent, withoutDependent } from '../edges.js';
import { dependentsOf, isHeld, Kind, Node, newVersion, Version, valueAfter } from '../records.js';
import type { Scheme } from './scheme.js';

const Mutex = defineRecord('mutex', (field) => ({
  lock: field.lock(),
  isTaken: field.integer(),
  waiters: field.link<'waiter'>(),
}));
const mutex = defineGlobal(() => Mutex.create());

// The mutex is not handed to a waiter: the thread that has just released it may well take it again.
function enter(): Pending<null> {
  const shared = mutex();
  Mutex.lock.acquire(shared);
  const wasTaken = Mutex.isTaken.get(shared) === 1;
  Mutex.isTaken.set(shared, 1);
  if (wasTaken) Mutex.waiters.set(shared, withWaiter(Mutex.waiters.get(shared), suspend()));
  Mutex.lock.release(shared);
  return wasTaken ? andThen(undefined, enterAgain, null) : null;
}

const enterAgain = defineStep<null, null, null>(enter);

function leave(): 'complete' {
  const shared = mutex();
  Mutex.lock.acquire(shared);
  const waiters = Mutex.waiters.get(shared);
  Mutex.isTaken.set(shared, 0);
  Mutex.waiters.set(shared, null);
  Mutex.lock.release(shared);
  wakeAll(waiters, null);
  return 'complete';
}

function place(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'> {
  let version = Node.oldest.get(node);
  if (version === null) {
    version = newVersion(transaction, node);
    Version.isStable.set(version, 1);
    Node.oldest.set(node, version);
  } else if (Version.owner.get(version) === transaction) return version;
  Version.owner.set(version, transaction);
  Version.kind.set(version, Kind.mark);
  Version.written.set(version, null);
  Version.old.set(version, Node.base.get(node));
  Version.dependencies.set(version, Node.dependencies.get(node));
  return version;
}

/** G-Lock of section 5. A node needs no lock, and has one version that each transaction takes over. */
export const globalLock: Scheme = {
  begin: enter,
  startExecuting() {},
  find(transaction, node) {
    const version = Node.oldest.get(node);
    return version !== null && Version.owner.get(version) === transaction ? version : null;
  },
  place,
  hold(transaction, node) {
    const version = place(transaction, node);
    if (isHeld(version)) return null;
    Version.kind.set(version, Kind.placeholder);
    Version.unframed.set(version, dependentsOf(node));
    return version;
  },
  awaitStable: () => null,
  clear(version, kind) {
    Version.kind.set(version, kind);
    Node.base.set(Version.node.follow(version), valueAfter(version, Version.old.get(version)));
  },
  discover(version, source) {
    Node.dependents.set(source, withDependent(Node.dependents.get(source), Version.node.follow(version)));
  },
  drop(version, source) {
    Node.dependents.set(source, withoutDependent(Node.dependents.get(source), Version.node.follow(version)));
  },
  setDependencies: (version, dependencies) =>
    Node.dependencies.set(Version.node.follow(version), dependencies),
  complete: leave,
  finalValue: (node) => Node.base.get(node),
};
