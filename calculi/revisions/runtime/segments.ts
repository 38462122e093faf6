import type { Value } from '../../../core/index.js';
import { type Address, defineCounter, jitter } from '../../../runtime/toolkit.js';
import {
  addCopy,
  Copy,
  copyOf,
  Location,
  Notice,
  onlyCopy,
  Revision,
  removeCopy,
  Segment,
  Version,
  Written,
} from './records.js';

// The segment tree (Fig. 18). Only a segment's owner changes it, until its count is 0.

const made = defineCounter('segments');
const folded = defineCounter('segments folded');
const released = defineCounter('segments released');

/** Spreads consecutive numbers over the buckets of a table. */
const GOLDEN_RATIO = 0x9e3779b1;

/** The caller sees to the parent's count. */
export function newSegment(
  parent: Address<'segment'> | null,
  owner: Address<'revision'> | null,
): Address<'segment'> {
  const version = Version.create();
  Version.hash.set(version, Math.imul(++made.count, GOLDEN_RATIO) >>> 8);
  const segment = Segment.create();
  Segment.parent.store(segment, parent);
  Segment.version.store(segment, version);
  Segment.count.store(segment, 1);
  Segment.owner.set(segment, owner);
  return segment;
}

/** Only for a revision's own segments, all of which have a parent. */
export function parentOf(segment: Address<'segment'>): Address<'segment'> {
  return Segment.parent.load(segment) as Address<'segment'>;
}

export function versionOf(segment: Address<'segment'>): Address<'version'> {
  return Segment.version.load(segment) as Address<'version'>;
}

export function isEmpty(segment: Address<'segment'>): boolean {
  return Version.length.get(versionOf(segment)) === 0;
}

function enlist(version: Address<'version'>, entry: Address<'written'>): void {
  Written.next.set(entry, Version.written.get(version));
  Version.written.set(version, entry);
  Version.length.set(version, Version.length.get(version) + 1);
}

function notifyOwner(segment: Address<'segment'>): void {
  const owner = Segment.owner.get(segment);
  if (owner === null || Revision.isJoined.load(owner) === 1) return;
  const notice = Notice.create();
  Notice.segment.set(notice, segment);
  do Notice.next.set(notice, Revision.notices.load(owner));
  while (!Revision.notices.compareAndSwap(owner, Notice.next.get(notice), notice));
}

function dropCopies(version: Address<'version'>): void {
  for (let entry = Version.written.get(version); entry !== null; entry = Written.next.get(entry)) {
    const location = Written.location.get(entry);
    if (location === null) continue;
    Location.lock.acquire(location);
    removeCopy(location, version);
    Location.lock.release(location);
  }
  Version.written.set(version, null);
}

/** Frees a finished revision's current segment, and each ancestor that nothing else holds. */
export function release(current: Address<'segment'>): void {
  for (let segment = current; ; segment = parentOf(segment)) {
    const count = Segment.count.add(segment, -1);
    if (count === 1) notifyOwner(segment);
    if (count > 0) return;
    dropCopies(versionOf(segment));
    released.count++;
  }
}

/** Refiles the copies of `source` under `target`. Where both have one, that of `newer` stays. */
function moveCopies(source: Address<'version'>, target: Address<'version'>, newer: Address<'version'>): void {
  let next = Version.written.get(source);
  for (let entry = next; entry !== null; entry = next) {
    next = Written.next.get(entry);
    const location = Written.location.get(entry);
    if (location === null) continue;
    Location.lock.acquire(location);
    const copy = removeCopy(location, source);
    if (copyOf(location, target) === null) {
      addCopy(location, target, copy);
      enlist(target, entry);
    } else if (source === newer) {
      removeCopy(location, target);
      addCopy(location, target, copy);
    }
    Location.lock.release(location);
    jitter();
  }
  Version.written.set(source, null);
}

/**
 * Folds a segment into its only child, at the cost of the shorter written list. Other revisions may be
 * reading through both, so the child leaves its parent last, when it has all the copies.
 */
function fold(segment: Address<'segment'>, root: Address<'segment'>): void {
  const child = Segment.successor.follow(segment);
  const older = versionOf(segment);
  const newer = versionOf(child);
  if (Version.length.get(older) <= Version.length.get(newer)) {
    moveCopies(older, newer, newer);
  } else {
    moveCopies(newer, older, newer);
    Segment.version.store(child, older);
  }
  const parent = parentOf(segment);
  Segment.parent.store(child, parent);
  if (parent !== root) Segment.successor.set(parent, child);
  Segment.count.store(segment, 0);
  folded.count++;
}

/** Folds each segment of the revision that only the next one holds. The notices save a walk over them all. */
export function collapse(revision: Address<'revision'>): void {
  if (Revision.notices.load(revision) === null) return;
  let notice = Revision.notices.exchange(revision, null);
  for (; notice !== null; notice = Notice.next.get(notice)) {
    const segment = Notice.segment.follow(notice);
    // Since the notice, the revision may have forked from the segment again, or folded it.
    if (Segment.count.load(segment) === 1) fold(segment, Revision.root.follow(revision));
  }
}

// `Get` and `Set` of Fig. 16.

/** The lock keeps the location's copies under their versions, while segments may be folded on the way. */
function walkUp(location: Address<'location'>, start: Address<'segment'>): Address<'copy'> | null {
  let segment: Address<'segment'> | null = start;
  while (segment !== null) {
    // The parent first: a segment that has left its parent has taken over that parent's copies.
    const parent: Address<'segment'> | null = Segment.parent.load(segment);
    const copy = copyOf(location, versionOf(segment));
    if (copy !== null) return copy;
    segment = parent;
  }
  return null;
}

/** The copy that a segment sees, or `null` if the location was made later or elsewhere. */
export function copySeenFrom(
  location: Address<'location'>,
  segment: Address<'segment'>,
): Address<'copy'> | null {
  Location.lock.acquire(location);
  const copy = walkUp(location, segment);
  Location.lock.release(location);
  return copy;
}

/** A revision sees every location that it can name, so an only copy needs no search. */
export function read(location: Address<'location'>, revision: Address<'revision'>): Value {
  Location.lock.acquire(location);
  const copy = onlyCopy(location) ?? walkUp(location, Revision.current.follow(revision));
  Location.lock.release(location);
  if (copy === null) throw new Error('a revision read a location that is not in its view');
  return Copy.value.get(copy);
}

/** Whether the join of this revision will call the merge function, whose errors count even if nobody reads. */
function needsMerge(location: Address<'location'>, revision: Address<'revision'>): boolean {
  return Location.merge.get(location) !== null && walkUp(location, Revision.root.follow(revision)) !== null;
}

export function write(location: Address<'location'>, revision: Address<'revision'>, value: Value): void {
  const version = versionOf(Revision.current.follow(revision));
  Location.lock.acquire(location);
  let copy = copyOf(location, version);
  if (copy === null) {
    copy = Copy.create();
    addCopy(location, version, copy);
    const entry = Written.create();
    Written.location.set(entry, location);
    if (needsMerge(location, revision)) Written.keptAlive.set(entry, location);
    enlist(version, entry);
  }
  Location.lock.release(location);
  // No other revision sees the copies of a current segment.
  Copy.value.set(copy, value);
}
