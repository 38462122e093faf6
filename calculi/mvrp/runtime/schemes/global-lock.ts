import {
  type Address,
  andThen,
  defineGlobal,
  defineStep,
  type Pending,
} from '../../../../runtime/toolkit.js';
import { withDependent, withoutDependent } from '../edges.js';
import {
  dependentsOf,
  isHeld,
  Kind,
  Node,
  newVersion,
  type Running,
  Version,
  valueAfter,
} from '../records.js';
import { Mutex, release, takeOrWait } from './mutex.js';
import type { Scheme } from './scheme.js';

const mutex = defineGlobal(() => Mutex.create());

function enter(running: Running): Pending<null> {
  return takeOrWait(mutex(), running.record) ? null : andThen(undefined, enterAgain, running);
}

const enterAgain = defineStep((_: null, running: Running): Pending<null> => enter(running));

/** Makes a version that nobody else uses a stable mark of this transaction. */
export function takeOver(version: Address<'version'>, transaction: Address<'transaction'>): void {
  const node = Version.node.follow(version);
  Version.owner.set(version, transaction);
  Version.isStable.set(version, 1);
  Version.kind.set(version, Kind.mark);
  Version.written.set(version, null);
  Version.old.set(version, Node.base.get(node));
  Version.dependencies.set(version, Node.dependencies.get(node));
}

function place(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'> {
  const last = Node.oldest.get(node);
  if (last !== null && Version.owner.get(last) === transaction) return last;
  const version = last ?? newVersion(transaction, node);
  Node.oldest.set(node, version);
  takeOver(version, transaction);
  return version;
}

/** A scheme's `hold`, for a transaction that has the node to itself. */
export function holdAlone(version: Address<'version'>): Address<'version'> | null {
  if (isHeld(version)) return null;
  Version.kind.set(version, Kind.placeholder);
  Version.unframed.set(version, dependentsOf(Version.node.follow(version)));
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
  hold: (transaction, node) => holdAlone(place(transaction, node)),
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
  complete() {
    release(mutex());
    return 'complete';
  },
  finalValue: (node) => Node.base.get(node),
};
