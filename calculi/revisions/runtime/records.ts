import { certain, type Value } from '../../../core/index.js';
import { type Address, defineRecord, LinkArray } from '../../../runtime/toolkit.js';

// The shared state of section 5.1 (Figs. 16 to 18).

/** A location is a hash table from versions to copies. Its lock covers the table. */
export const Location = defineRecord('location', (field) => ({
  lock: field.lock(),
  size: field.integer(),
  buckets: field.link<'buckets'>(),
  /** `nil` unless it is cumulative. */
  merge: field.value(),
}));

const Buckets = new LinkArray<'buckets', 'copy'>();

/** The last value that one segment wrote to one location. */
export const Copy = defineRecord('copy', (field) => ({
  version: field.link<'version'>(),
  value: field.value(),
  next: field.link<'copy'>(),
}));

/** An entry of a written list. It lets its location die, unless a join has yet to call the merge function. */
export const Written = defineRecord('written', (field) => ({
  location: field.weakLink<'location'>(),
  keptAlive: field.link<'location'>(),
  next: field.link<'written'>(),
}));

/** What a segment's copies are filed under, with its written list. As a record it cannot overflow. */
export const Version = defineRecord(
  'version',
  (field) => ({
    hash: field.integer(),
    length: field.integer(),
    written: field.link<'written'>(),
  }),
  dropDeadLocations,
);

export const Segment = defineRecord('segment', (field) => ({
  parent: field.atomicLink<'segment'>(),
  version: field.atomicLink<'version'>(),
  /** Its children, or 1 while it is a revision's current segment. */
  count: field.atomicInteger(),
  owner: field.link<'revision'>(),
  /** The child that has the same owner. */
  successor: field.link<'segment'>(),
}));

/** Tells a revision that the count of one of its segments fell to 1. */
export const Notice = defineRecord('notice', (field) => ({
  segment: field.link<'segment'>(),
  next: field.link<'notice'>(),
}));

export const Revision = defineRecord('revision', (field) => ({
  root: field.link<'segment'>(),
  /** `null` once it has been released. */
  current: field.link<'segment'>(),
  notices: field.atomicLink<'notice'>(),
  joinLock: field.lock(),
  isJoined: field.atomicInteger(),
}));

function dropDeadLocations(version: Address<'version'>): void {
  let kept: Address<'written'> | null = null;
  let length = 0;
  for (let entry = Version.written.get(version); entry !== null; entry = Written.next.get(entry)) {
    if (Written.location.get(entry) === null) continue;
    if (kept === null) Version.written.set(version, entry);
    else Written.next.set(kept, entry);
    kept = entry;
    length++;
  }
  if (kept === null) Version.written.set(version, null);
  else Written.next.set(kept, null);
  Version.length.set(version, length);
}

// A location's table of copies. The caller holds the location's lock.

/** A table has between an eighth of a copy and two copies for each bucket. */
const SPARSEST = 8;
const DENSEST = 2;

export function newLocation(merge: Value): Address<'location'> {
  const location = Location.create();
  Location.buckets.set(location, Buckets.create(1));
  Location.merge.set(location, merge);
  return location;
}

function indexIn(buckets: Address<'buckets'>, version: Address<'version'>): number {
  return Version.hash.get(version) & (Buckets.length(buckets) - 1);
}

export function copyOf(location: Address<'location'>, version: Address<'version'>): Address<'copy'> | null {
  const buckets = Location.buckets.follow(location);
  let copy = Buckets.load(buckets, indexIn(buckets, version));
  while (copy !== null && Copy.version.get(copy) !== version) copy = Copy.next.get(copy);
  return copy;
}

/** The copy of a location that has just one. */
export function onlyCopy(location: Address<'location'>): Address<'copy'> | null {
  if (Location.size.get(location) !== 1) return null;
  const buckets = Location.buckets.follow(location);
  let copy: Address<'copy'> | null = null;
  for (let index = 0; copy === null; index++) copy = Buckets.load(buckets, index);
  return copy;
}

function file(buckets: Address<'buckets'>, copy: Address<'copy'>): void {
  const index = indexIn(buckets, Copy.version.follow(copy));
  Copy.next.set(copy, Buckets.load(buckets, index));
  Buckets.store(buckets, index, copy);
}

function rehash(location: Address<'location'>, length: number): void {
  const before = Location.buckets.follow(location);
  const after = Buckets.create(length);
  for (let index = 0; index < Buckets.length(before); index++) {
    let copy = Buckets.load(before, index);
    while (copy !== null) {
      const next = Copy.next.get(copy);
      file(after, copy);
      copy = next;
    }
  }
  Location.buckets.set(location, after);
}

export function addCopy(
  location: Address<'location'>,
  version: Address<'version'>,
  copy: Address<'copy'>,
): void {
  const buckets = Location.buckets.follow(location);
  const size = Location.size.get(location) + 1;
  Copy.version.set(copy, version);
  file(buckets, copy);
  Location.size.set(location, size);
  if (size > DENSEST * Buckets.length(buckets)) rehash(location, 2 * Buckets.length(buckets));
}

export function removeCopy(location: Address<'location'>, version: Address<'version'>): Address<'copy'> {
  const copy = certain(copyOf(location, version) ?? undefined, 'a copy of a written location');
  const buckets = Location.buckets.follow(location);
  const index = indexIn(buckets, version);
  let before = Buckets.load(buckets, index) as Address<'copy'>;
  if (before === copy) {
    Buckets.store(buckets, index, Copy.next.get(copy));
  } else {
    while (Copy.next.get(before) !== copy) before = Copy.next.follow(before);
    Copy.next.set(before, Copy.next.get(copy));
  }
  const size = Location.size.get(location) - 1;
  Location.size.set(location, size);
  if (Buckets.length(buckets) > SPARSEST * Math.max(size, 1)) rehash(location, Buckets.length(buckets) / 2);
  return copy;
}
