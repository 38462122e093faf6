import type { Value } from '../../../core/index.js';
import { type SharedHandle, seal, self } from '../../../runtime/toolkit.js';
import { type Effects, mergeEffects } from './actor.js';
import { type Attempt, snapshotOf } from './attempts.js';
import { callBack, type Ref, valueAt } from './refs.js';

/** Resolvers tell writes apart by their identity. */
type Write = readonly [value: Value, identity: number];

type Writes = Map<Ref, Write>;

/** Writes that a fork has frozen. Parent and child share them, and they cross to a worker once. */
interface Layer extends SharedHandle<null, readonly [writes: Writes, below: Layer | null]> {}

/** What one task has of its attempt. Its local store is `recent` and the layers above `inherited`. */
export type Store = {
  readonly attempt: Attempt;
  readonly inherited: Layer | null;
  frozen: Layer | null;
  recent: Writes | null;
  /** The foreign reads, under the variant `serializable` only. */
  reads: Map<Ref, null> | null;
  effects: Effects | null;
};

export function newStore(attempt: Attempt, inherited: Layer | null): Store {
  return { attempt, inherited, frozen: inherited, recent: null, reads: null, effects: null };
}

function overlay(below: Writes, above: Writes | null): Writes {
  const both = new Map(below);
  above?.forEach((written, ref) => {
    both.set(ref, written);
  });
  return both;
}

/** Small layers of the task's own are folded in, so that a read after n forks looks at log n maps. */
function freeze(store: Store, recent: Writes): void {
  let writes = recent;
  let below = store.frozen;
  while (below !== null && below !== store.inherited && below.info[0].size <= 2 * writes.size) {
    writes = overlay(below.info[0], writes);
    below = below.info[1];
  }
  store.frozen = seal([writes, below] as const);
  store.recent = null;
}

export function forkStore(store: Store): Store {
  if (store.recent !== null) freeze(store, store.recent);
  return newStore(store.attempt, store.frozen);
}

export function localWrites({ recent, frozen, inherited }: Store): Writes | null {
  let writes = recent;
  for (let layer = frozen; layer !== null && layer !== inherited; layer = layer.info[1]) {
    writes = overlay(layer.info[0], writes);
  }
  return writes;
}

function frozenWrite(top: Layer | null, ref: Ref): Write | undefined {
  for (let layer = top; layer !== null; layer = layer.info[1]) {
    const written = layer.info[0].get(ref);
    if (written !== undefined) return written;
  }
  return undefined;
}

function visibleWrite({ recent, frozen }: Store, ref: Ref): Write | undefined {
  return recent?.get(ref) ?? frozenWrite(frozen, ref);
}

function valueSeen(store: Store, ref: Ref, written: Write | undefined): Value {
  return written === undefined ? valueAt(ref, snapshotOf(store.attempt)) : written[0];
}

export function read(store: Store, ref: Ref): Value {
  return valueSeen(store, ref, visibleWrite(store, ref));
}

/** A ref that the attempt has written is checked anyway, so that read need not be told from a foreign one. */
export function noteRead(store: Store, ref: Ref): void {
  store.reads ??= new Map();
  store.reads.set(ref, null);
}

let writesMade = 0;

function newWrite(value: Value): Write {
  return [value, writesMade++ * self.workers + self.worker];
}

function put(store: Store, ref: Ref, written: Write): void {
  store.recent ??= new Map();
  store.recent.set(ref, written);
}

export function write(store: Store, ref: Ref, value: Value): void {
  put(store, ref, newWrite(value));
}

/** The child's write wins, unless the ref has a resolver and the joiner sees a write that the child did not. */
function mergedWrite(joiner: Store, child: Store, ref: Ref, written: Write): Write {
  const resolver = ref.info?.[0] ?? null;
  if (resolver === null) return written;
  const original = frozenWrite(child.inherited, ref);
  const seen = visibleWrite(joiner, ref);
  if (seen?.[1] === original?.[1]) return written;
  const values = [valueSeen(child, ref, original), valueSeen(joiner, ref, seen), written[0]];
  return newWrite(callBack('resolver', resolver, values));
}

export function mergeStore(joiner: Store, child: Store): void {
  joiner.effects = mergeEffects(joiner.effects, child.effects);
  localWrites(child)?.forEach((written, ref) => {
    put(joiner, ref, mergedWrite(joiner, child, ref, written));
  });
  if (child.reads !== null) for (const ref of child.reads.keys()) noteRead(joiner, ref);
}
