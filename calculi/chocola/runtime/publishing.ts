// How a commit's writes become the latest versions of their refs.
import type { Value } from '../../../core/index.js';
import { type Address, jitter } from '../../../runtime/toolkit.js';
import { nextStamp } from './attempts.js';
import { Cell, latestVersion, type Ref, Version } from './refs.js';
import { refOf, sizeOf, type Writes, writtenValue } from './writes.js';

/** One ref that a commit checks. */
interface Claim {
  readonly ref: Ref;
  readonly cell: Address<'ref'>;
  /** `null` if the ref is only checked. */
  readonly written: Address<'version'> | null;
  /** The latest version, once the ref is locked. */
  found: Address<'version'> | null;
}

function newVersion(value: Value): Address<'version'> {
  const version = Version.create();
  Version.value.set(version, value);
  return version;
}

/** The value is copied to shared memory here, before any lock is held. */
function claimOf(writes: Writes, index: number): Claim {
  const ref = refOf(writes, index);
  return { ref, cell: ref.cell(), written: newVersion(writtenValue(writes, index)), found: null };
}

/** A ref that no other worker has needs no lock. */
function lock({ ref, cell }: Claim): Address<'version'> {
  if (ref.isPrivate) return latestVersion(cell);
  for (;;) {
    const latest = Cell.latest.exchange(cell, null);
    if (latest !== null) return latest;
    latestVersion(cell);
  }
}

function unlock({ ref, cell }: Claim, latest: Address<'version'> | null): void {
  if (ref.isPrivate) Cell.latest.set(cell, latest);
  else Cell.latest.store(cell, latest);
}

function needsLock({ ref }: Claim): boolean {
  return !ref.isPrivate;
}

/** Addresses give all workers one order to lock in: no collection comes while a lock is held. */
function byAddress(first: Claim, second: Claim): number {
  return Number(first.cell) - Number(second.cell);
}

function lockUnlessWritten(claims: Claim[], snapshot: number): boolean {
  if (claims.length > 1 && claims.some(needsLock)) claims.sort(byAddress);
  for (const claimed of claims) {
    claimed.found = lock(claimed);
    if (Version.stamp.get(claimed.found) > snapshot) return false;
  }
  return true;
}

/** Gives the stamp of the new versions, or 0 after a conflict. */
function publishClaims(claims: Claim[], snapshot: number): number {
  if (!lockUnlessWritten(claims, snapshot)) {
    for (const claimed of claims) if (claimed.found !== null) unlock(claimed, claimed.found);
    return 0;
  }
  const stamp = nextStamp();
  for (const claimed of claims) {
    const { written, found } = claimed;
    jitter();
    if (written !== null) {
      Version.stamp.set(written, stamp);
      Version.older.set(written, found);
    }
    unlock(claimed, written ?? found);
  }
  return stamp;
}

/** Claims the written refs, but for the fresh ones, the numbers of whose writes it gives. */
function claimWrites(writes: Writes, claims: Claim[]): number[] {
  const fresh: number[] = [];
  for (let index = 0; index < sizeOf(writes); index++) {
    if (refOf(writes, index).isFresh) fresh.push(index);
    else claims.push(claimOf(writes, index));
  }
  if (claims.length === 0 || fresh.every((index) => refOf(writes, index).isFresh)) return fresh;
  // Copying a value has given a cell to a ref inside it, and the value written to that could hold any other.
  for (const index of fresh) claims.push(claimOf(writes, index));
  return [];
}

/** Publishes the writes at one instant, unless one of their refs or of `read` was written since the snapshot. */
export function publish(writes: Writes, read: readonly Ref[], snapshot: number): boolean {
  // Most commits write one ref, which needs no array that grows.
  const hasOneClaim = sizeOf(writes) === 1 && read.length === 0 && !refOf(writes, 0).isFresh;
  if (hasOneClaim) return publishClaims([claimOf(writes, 0)], snapshot) !== 0;
  const claims: Claim[] = [];
  for (const ref of read) claims.push({ ref, cell: ref.cell(), written: null, found: null });
  const fresh = claimWrites(writes, claims);
  const stamp = publishClaims(claims, snapshot);
  if (stamp === 0) return false;
  for (const index of fresh) {
    const ref = refOf(writes, index);
    ref.second = writtenValue(writes, index);
    ref.stamp = stamp;
  }
  return true;
}
