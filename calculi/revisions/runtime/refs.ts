import { ProgramError, type Value } from '../../../core/index.js';
import {
  type Address,
  HandleType,
  Intrinsic,
  isCallOf,
  type Program,
  type RecordHandle,
  rewriteCalls,
  SharedHandle,
  self,
  taskContext,
} from '../../../runtime/toolkit.js';
import { deref } from '../syntax.js';
import { newLocation } from './records.js';
import { read, write } from './segments.js';

// The cache of section 5.3. Each worker has its own, in its handle of the location, so a hit shares nothing.

/** The context of a revision's task. */
export type View = {
  readonly revision: RecordHandle<'revision'>;
  /** Marks the cached values that are good for this revision. Until it is shared, only the worker that issued it uses it. */
  stamp: number;
  /** A fork leaves both sides with one view, and so with one stamp until they write. */
  isStampShared: boolean;
};

/** The stamp during a join's merges. No cached value has it, so a merge function that reads is noticed. */
export const MERGING = -1;

export class Ref extends SharedHandle<Address<'location'>, null> {
  stamp = 0;
  /** While the stamp is in use, a copy holds this value too, so the collector need not see it here. */
  cached: Value = null;
}

class RefType extends HandleType<Ref> {
  revive(record: Address<string> | null): Ref {
    return new Ref(this, record as Address<'location'>, null);
  }
}

export const refs = new RefType('ref');

let stampsIssued = 0;

export function renewStamp(view: View): void {
  view.stamp = ++stampsIssued * self.workers + self.worker;
  view.isStampShared = false;
}

function remember(ref: Ref, view: View, value: Value): Value {
  // The revision has moved here. What it cached on its last worker must not be good when it returns.
  // Nobody writes under a shared stamp, so the revisions of one fork point also share the cache of another worker.
  if (!view.isStampShared && view.stamp % self.workers !== self.worker) renewStamp(view);
  ref.stamp = view.stamp;
  ref.cached = value;
  return value;
}

export function impure(operation: string): ProgramError {
  const message = `a merge function may only compute, but this join runs one that calls ${operation}`;
  return new ProgramError('impure', message);
}

function fetch(target: Value): Value {
  const view = taskContext<View>();
  if (view.stamp === MERGING) throw impure('deref');
  const ref = refs.expect(target, 'deref');
  return remember(ref, view, read(ref.record, view.revision.record));
}

/** The test of the constructor is quicker than `instanceof`, which walks up the classes. */
function cachedValue(target: Value): Value | undefined {
  const { stamp } = taskContext<View>();
  const ref = target as Ref | null;
  return ref !== null && ref.constructor === Ref && ref.stamp === stamp ? ref.cached : undefined;
}

export function get(target: Value): Value {
  const cached = cachedValue(target);
  return cached === undefined ? fetch(target) : cached;
}

export function set(ref: Ref, value: Value): Value {
  const view = taskContext<View>();
  write(ref.record, view.revision.record, value);
  if (view.isStampShared) renewStamp(view);
  return remember(ref, view, value);
}

/** `merge` is `null` for a versioned location. */
export function newRef(value: Value, merge: Value): Ref {
  const ref = new Ref(refs, newLocation(merge), null);
  set(ref, value);
  return ref;
}

// A read never waits, so a call of `deref` is compiled as one of an intrinsic, which costs far less than an operation.

const directRead = new Intrinsic(deref.name, 1, get, cachedValue);

export function withDirectReads(program: Program): Program {
  return rewriteCalls(program, (call) =>
    isCallOf(call, deref, 1) ? { ...call, callee: { ...call.callee, value: directRead } } : call,
  );
}
