import type { Value } from '../../../core/index.js';
import { type SharedHandle, seal, self } from '../../../runtime/toolkit.js';
import { type Effects, mergeEffects } from './actor.js';
import { type Attempt, nextMoment, UNKNOWN } from './attempts.js';
import { callBack, type Ref, valueAt } from './refs.js';
import {
  ABSENT,
  copyOf,
  identityOf,
  NO_WRITES,
  oneWrite,
  overlay,
  refOf,
  setWrite,
  sizeOf,
  type Writes,
  writeTo,
  writtenValue,
} from './writes.js';

/** Writes that a fork has frozen. Parent and child share them, and they cross to a worker once. */
interface Layer extends SharedHandle<null, readonly [writes: Writes, below: Layer | null]> {}

/** What one task has of its attempt. Its local store is `recent` and the layers above `inherited`. */
export type Store = {
  readonly attempt: Attempt;
  /** The task's children from this one on are of the attempt. */
  readonly firstBirth: number;
  /** When it was made, and when its parent was. They count only until the attempt crosses. */
  readonly id: number;
  readonly parentId: number;
  readonly inherited: Layer | null;
  frozen: Layer | null;
  recent: Writes | null;
  /** The foreign reads, under the variant `serializable` only. */
  reads: Map<Ref, null> | null;
  effects: Effects | null;
};

export function newStore(attempt: Attempt, firstBirth: number, parent: Store | null): Store {
  const inherited = parent === null ? null : parent.frozen;
  const parentId = parent === null ? 0 : parent.id;
  return {
    attempt,
    firstBirth,
    id: nextMoment(),
    parentId,
    inherited,
    frozen: inherited,
    recent: null,
    reads: null,
    effects: null,
  };
}

/**
 * Small layers of the task's own are folded in, so that a read after n forks looks at log n layers. Once the
 * task has joined all its children, nobody will read its layers through them, so those that no other worker
 * has are changed in place: rounds of forks and joins keep one layer, and copy nothing.
 */
function freeze(store: Store, recent: Writes, hasJoinedAll: boolean): void {
  let writes = recent;
  let below = store.frozen;
  for (; below !== null && below !== store.inherited; below = below.info[1]) {
    const older = below.info[0];
    if (hasJoinedAll && below.isPrivate) writes = overlay(older, writes);
    else if (sizeOf(older) <= 2 * sizeOf(writes)) writes = overlay(copyOf(older), writes);
    else break;
  }
  store.frozen = seal([writes, below] as const);
  store.recent = null;
}

export function forkStore(store: Store, hasJoinedAll: boolean): Store {
  if (store.recent !== null) freeze(store, store.recent, hasJoinedAll);
  return newStore(store.attempt, 0, store);
}

/** Nobody may change the result. */
function localWrites({ recent, frozen, inherited }: Store): Writes | null {
  let writes = recent;
  for (let layer = frozen; layer !== null && layer !== inherited; layer = layer.info[1]) {
    writes = writes === null ? layer.info[0] : overlay(copyOf(layer.info[0]), writes);
  }
  return writes;
}

/** The writes of the owner, which has joined all its children. */
export function finalWrites(store: Store): Writes {
  if (store.recent !== null && store.frozen !== null) freeze(store, store.recent, true);
  return localWrites(store) ?? NO_WRITES;
}

/** The topmost of `recent` and the layers that has a write to the ref. */
function holderOf(recent: Writes | null, top: Layer | null, ref: Ref): Writes | null {
  if (recent !== null && writeTo(recent, ref) !== ABSENT) return recent;
  for (let layer = top; layer !== null; layer = layer.info[1]) {
    if (writeTo(layer.info[0], ref) !== ABSENT) return layer.info[0];
  }
  return null;
}

function valueIn(holder: Writes | null, ref: Ref, { snapshot }: Attempt): Value {
  return holder === null ? valueAt(ref, snapshot) : writtenValue(holder, writeTo(holder, ref));
}

function identityIn(holder: Writes | null, ref: Ref): number | null {
  return holder === null ? null : identityOf(holder, writeTo(holder, ref));
}

/** Until the attempt crosses, all its writes are this worker's, so the last one to the ref mostly tells. */
export function read(store: Store, ref: Ref): Value {
  const { began, snapshot } = store.attempt;
  if (ref.lastWrite <= began) return valueAt(ref, snapshot);
  const isSeen = ref.lastStore === store.id || (ref.lastStore === store.parentId && ref.lastWrite < store.id);
  if (isSeen && began !== UNKNOWN) return ref.lastValue;
  return valueIn(holderOf(store.recent, store.frozen, ref), ref, store.attempt);
}

/** A ref that the attempt has written is checked anyway, so that read need not be told from a foreign one. */
export function noteRead(store: Store, ref: Ref): void {
  store.reads ??= new Map();
  store.reads.set(ref, null);
}

function put(store: Store, ref: Ref, value: Value, identity: number): void {
  const hasCrossed = store.attempt.began === UNKNOWN;
  ref.lastValue = hasCrossed ? null : value;
  ref.lastStore = hasCrossed ? UNKNOWN : store.id;
  ref.lastWrite = nextMoment();
  if (store.recent === null) store.recent = oneWrite(ref, value, identity);
  else setWrite(store.recent, ref, value, identity);
}

/** When an attempt ends, so that the ref does not keep its value alive. */
export function forgetWrite(ref: Ref): void {
  ref.lastValue = null;
  ref.lastStore = UNKNOWN;
}

export function write(store: Store, ref: Ref, value: Value): void {
  put(store, ref, value, nextMoment() * self.workers + self.worker);
}

/** Writes what the ref's resolver says, and gives true, if the joiner sees a write that the child did not. */
function resolve(joiner: Store, child: Store, ref: Ref, childValue: Value): boolean {
  const { attempt, recent, frozen } = joiner;
  if (frozen === child.inherited && holderOf(recent, null, ref) === null) return false;
  const original = holderOf(null, child.inherited, ref);
  const seen = holderOf(recent, frozen, ref);
  if (identityIn(seen, ref) === identityIn(original, ref)) return false;
  const values = [valueIn(original, ref, attempt), valueIn(seen, ref, attempt), childValue];
  write(joiner, ref, callBack('resolver', ref.info, values));
  return true;
}

/** The child's write wins, unless a resolver has a say. */
function mergeWrites(joiner: Store, child: Store, writes: Writes): void {
  for (let index = 0; index < sizeOf(writes); index++) {
    const ref = refOf(writes, index);
    const value = writtenValue(writes, index);
    const isResolved = ref.info !== null && resolve(joiner, child, ref, value);
    if (!isResolved) put(joiner, ref, value, identityOf(writes, index));
  }
}

export function mergeStore(joiner: Store, child: Store): void {
  joiner.effects = mergeEffects(joiner.effects, child.effects);
  const writes = localWrites(child);
  if (writes !== null) mergeWrites(joiner, child, writes);
  if (child.reads !== null) for (const ref of child.reads.keys()) noteRead(joiner, ref);
}
