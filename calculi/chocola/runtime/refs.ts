import { isTruthy, ProgramError, type Value } from '../../../core/index.js';
import {
  type Address,
  backOff,
  callPure,
  defineHandle,
  defineRecord,
  jitter,
  type RecordHandle,
} from '../../../runtime/toolkit.js';
import { type Callback, failedError, impureError, rejectedError } from '../errors.js';
import { nextStamp, snapshotsInUse } from './attempts.js';

const Version = defineRecord(
  'version',
  (field) => ({ stamp: field.integer(), value: field.value(), older: field.link<'version'>() }),
  dropUnreadable,
);

/** `latest` is also the lock: it is `null` while a commit holds the ref. */
const Cell = defineRecord('ref', (field) => ({ latest: field.atomicLink<'version'>() }));

/** `null` for a ref that has neither. */
type Callbacks = readonly [resolver: Value, validator: Value] | null;

export type Ref = RecordHandle<'ref', Callbacks>;

export const refs = defineHandle<'ref', Callbacks>('ref');

export function callBack(callback: Callback, callee: Value, values: readonly Value[]): Value {
  let impure: ProgramError | undefined;
  try {
    return callPure(callee, values, (operation) => {
      impure = impureError(callback, operation);
      return impure;
    });
  } catch (thrown) {
    if (!(thrown instanceof ProgramError) || thrown === impure) throw thrown;
    throw failedError(callback, thrown.message);
  }
}

export function validate(validator: Value, value: Value): void {
  if (validator !== null && !isTruthy(callBack('validator', validator, [value]))) throw rejectedError(value);
}

/** The first version has stamp 0, so that every snapshot holds it. */
export function newRef(value: Value, resolver: Value, validator: Value): Ref {
  validate(validator, value);
  const cell = Cell.create();
  Cell.latest.store(cell, newVersion(value));
  return refs.create(cell, resolver === null && validator === null ? null : [resolver, validator]);
}

function newVersion(value: Value): Address<'version'> {
  const version = Version.create();
  Version.value.set(version, value);
  return version;
}

/** It waits for a commit in progress, whose stamp may be within the reader's snapshot already. */
function latestVersion(cell: Address<'ref'>): Address<'version'> {
  for (let round = 0; ; round++) {
    const latest = Cell.latest.load(cell);
    if (latest !== null) return latest;
    backOff(round);
  }
}

function versionAt(latest: Address<'version'>, snapshot: number): Address<'version'> {
  let version = latest;
  while (Version.stamp.get(version) > snapshot) version = Version.older.follow(version);
  return version;
}

export function latestValue(ref: Ref): Value {
  return Version.value.get(latestVersion(ref.record));
}

export function valueAt(ref: Ref, snapshot: number): Value {
  return Version.value.get(versionAt(latestVersion(ref.record), snapshot));
}

export function isWrittenSince(ref: Ref, snapshot: number): boolean {
  return Version.stamp.get(latestVersion(ref.record)) > snapshot;
}

/** One ref that a commit checks. */
export interface Claim {
  readonly cell: Address<'ref'>;
  /** `null` if the ref is only checked. */
  readonly written: Address<'version'> | null;
  /** The latest version, once the ref is locked. */
  found: Address<'version'> | null;
}

/** The value is copied to shared memory here, before any lock is held. */
export function claim(ref: Ref, value: Value | undefined): Claim {
  return { cell: ref.record, written: value === undefined ? null : newVersion(value), found: null };
}

function lock(cell: Address<'ref'>): Address<'version'> {
  for (;;) {
    const latest = Cell.latest.exchange(cell, null);
    if (latest !== null) return latest;
    latestVersion(cell);
  }
}

/** Addresses give all workers one order to lock in: no collection comes while a lock is held. */
function byAddress(first: Claim, second: Claim): number {
  return Number(first.cell) - Number(second.cell);
}

function lockUnlessWritten(claims: Claim[], snapshot: number): boolean {
  if (claims.length > 1) claims.sort(byAddress);
  for (const claimed of claims) {
    claimed.found = lock(claimed.cell);
    if (Version.stamp.get(claimed.found) > snapshot) return false;
  }
  return true;
}

/** Publishes the writes at one instant, unless one of the refs was written since the snapshot. */
export function publish(claims: Claim[], snapshot: number): boolean {
  if (!lockUnlessWritten(claims, snapshot)) {
    for (const { cell, found } of claims) if (found !== null) Cell.latest.store(cell, found);
    return false;
  }
  const stamp = nextStamp();
  for (const { cell, written, found } of claims) {
    jitter();
    if (written !== null) {
      Version.stamp.set(written, stamp);
      Version.older.set(written, found);
    }
    Cell.latest.store(cell, written ?? found);
  }
  return true;
}

/** Newest first, as of the collection in progress. */
let snapshots: readonly number[] = [];

export function noteSnapshots(): void {
  snapshots = snapshotsInUse();
}

/** Links a version straight to the next one that a running attempt would read. */
function dropUnreadable(version: Address<'version'>): void {
  if (Version.older.get(version) === null) return;
  const stamp = Version.stamp.get(version);
  const reader = snapshots.find((snapshot) => snapshot < stamp);
  Version.older.set(version, reader === undefined ? null : versionAt(version, reader));
}
