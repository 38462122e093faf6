import { ProgramError, type Value } from '../../../core/index.js';
import {
  type Address,
  andThen,
  call,
  callPure,
  defineFuture,
  defineHandle,
  defineStep,
  type Future,
  type RecordHandle,
  type Result,
  setTaskContext,
  taskContext,
} from '../../../runtime/toolkit.js';
import { Copy, Location, Revision, Segment, Version, Written } from './records.js';
import { impure, MERGING, renewStamp, type View } from './refs.js';
import {
  collapse,
  copySeenFrom,
  isEmpty,
  newSegment,
  parentOf,
  read,
  release,
  versionOf,
  write,
} from './segments.js';

function mergedValue(
  location: Address<'location'>,
  joiner: Address<'revision'>,
  joinee: Address<'revision'>,
  revised: Value,
): Value {
  const merge = Location.merge.get(location);
  const original = merge === null ? null : copySeenFrom(location, Revision.root.follow(joinee));
  if (original === null) return revised;
  return callPure(merge, [Copy.value.get(original), read(location, joiner), revised], impure);
}

/** Writes to the joiner each location that the finished joinee wrote, once. */
function mergeWrites(joiner: Address<'revision'>, joinee: Address<'revision'>): void {
  const root = Revision.root.follow(joinee);
  const last = Revision.current.follow(joinee);
  for (let segment = last; segment !== root; segment = parentOf(segment)) {
    const version = versionOf(segment);
    for (let entry = Version.written.get(version); entry !== null; entry = Written.next.get(entry)) {
      const location = Written.location.get(entry);
      if (location === null) continue;
      const copy = copySeenFrom(location, last) as Address<'copy'>;
      const isLastWrite = Copy.version.get(copy) === version;
      if (isLastWrite) write(location, joiner, mergedValue(location, joiner, joinee, Copy.value.get(copy)));
    }
  }
}

// `Fork` and `Join` of Fig. 17.

export type RevisionHandle = Future<null, RecordHandle<'revision'>>;

const records = defineHandle<'revision'>('revision record');
const revisions = defineFuture<null, RecordHandle<'revision'>>('revision');

function newView(root: Address<'segment'>, stamp: number): View {
  const revision = Revision.create();
  Segment.count.add(root, 1);
  Revision.root.set(revision, root);
  Revision.current.set(revision, newSegment(root, revision));
  return { revision: records.create(revision, null), stamp, isStampShared: true };
}

/** Main has an empty root, which belongs to nobody and is never released. */
export function runMain(program: Value): Result {
  const view = newView(newSegment(null, null), 0);
  renewStamp(view);
  setTaskContext(view);
  return call(program, []);
}

/** Gives a segment that has the revision's view and takes no more writes. An empty one stays current (5.3). */
function snapshot(revision: Address<'revision'>): Address<'segment'> {
  const current = Revision.current.follow(revision);
  if (isEmpty(current)) return parentOf(current);
  const next = newSegment(current, revision);
  Segment.successor.set(current, next);
  Revision.current.set(revision, next);
  return current;
}

function releaseSegments(revision: Address<'revision'>): void {
  release(Revision.current.follow(revision));
  Revision.root.set(revision, null);
  Revision.current.set(revision, null);
}

/** A revision that wrote nothing gives up its snapshot without waiting for a join. */
const finish = defineStep((_: Value, handle: RecordHandle<'revision'>): null => {
  const revision = handle.record;
  collapse(revision);
  const current = Revision.current.follow(revision);
  if (isEmpty(current) && parentOf(current) === Revision.root.get(revision)) releaseSegments(revision);
  return null;
});

const runBody = defineStep((body: Value, view: View) => andThen(call(body, []), finish, view.revision));

export function fork(body: Value): RevisionHandle {
  const parent = taskContext<View>();
  collapse(parent.revision.record);
  parent.isStampShared = true;
  const view = newView(snapshot(parent.revision.record), parent.stamp);
  return revisions.fork(runBody, body, view, view.revision);
}

/** A second joiner waits for the lock, because an error in a merge function comes before its own. */
const takeIn = defineStep((_: null, handle: RecordHandle<'revision'>): null => {
  const view = taskContext<View>();
  const joiner = view.revision.record;
  const joinee = handle.record;
  Revision.joinLock.acquire(joinee);
  if (!Revision.isJoined.compareAndSwap(joinee, 0, 1)) {
    throw new ProgramError('rejoin', 'rjoin got a revision that has already been joined');
  }
  if (Revision.current.get(joinee) !== null) {
    view.stamp = MERGING;
    mergeWrites(joiner, joinee);
    renewStamp(view);
    releaseSegments(joinee);
  }
  Revision.joinLock.release(joinee);
  collapse(joiner);
  return null;
});

export function join(joinee: RevisionHandle): Result {
  return andThen(joinee.join(), takeIn, joinee.info);
}
