import { isTruthy, ProgramError, type Value } from '../../../core/index.js';
import {
  type Address,
  backOff,
  callPure,
  defineRecord,
  HandleType,
  type Portable,
  SharedHandle,
  self,
} from '../../../runtime/toolkit.js';
import { type Callback, failedError, impureError, rejectedError } from '../errors.js';
import { snapshotsInUse } from './attempts.js';

export const Version = defineRecord(
  'version',
  (field) => ({ stamp: field.integer(), value: field.value(), older: field.link<'version'>() }),
  dropUnreadable,
);

/** `latest` is also the lock: it is `null` while a commit holds the ref. */
export const Cell = defineRecord('ref', (field) => ({ latest: field.atomicLink<'version'>() }));

/**
 * Its `info` is its resolver, or `null`. Many refs serve one transaction and are then dropped, so a ref keeps its
 * first two versions in this worker's own heap. It gets a cell when it crosses, or by its second commit.
 */
export class Ref extends SharedHandle<Address<'ref'> | null, Value> {
  /** Of `second`, or 0 while there is none. The first version has stamp 0, so that every snapshot holds it. */
  stamp = 0;
  second: Value = null;
  /** What this worker last put in a store for it, in which store, and when. The collector finds the value there. */
  lastValue: Value = null;
  lastStore = 0;
  lastWrite = 0;

  constructor(
    cell: Address<'ref'> | null,
    resolver: Value,
    readonly validator: Value,
    /** What it is hashed by. Other refs may have the same. */
    readonly serial: number,
    public first: Value,
  ) {
    super(refs, cell, resolver);
  }

  /** Whether a commit can write it without a cell. Nothing then drops `first`, so that must hold no other value. */
  get isFresh(): boolean {
    const { record, stamp, first } = this;
    return record === null && stamp === 0 && (first === null || typeof first !== 'object');
  }

  cell(): Address<'ref'> {
    return this.record ?? this.makeCell((version, value) => Version.value.set(version, value));
  }

  override share(): void {
    if (this.record === null)
      this.makeCell((version, value) => Version.value.setWhileSharing(version, value));
  }

  override parts(): readonly Portable[] {
    const { info, validator, serial, first, second } = this;
    return this.record === null ? [info, validator, serial, first, second] : [info, validator, serial];
  }

  private makeCell(setValue: (version: Address<'version'>, value: Value) => void): Address<'ref'> {
    const { first, second, stamp } = this;
    const cell = Cell.create();
    // A value may lead back to this ref.
    this.record = cell;
    this.first = null;
    this.second = null;
    const oldest = Version.create();
    setValue(oldest, first);
    const latest = stamp === 0 ? oldest : Version.create();
    if (stamp !== 0) {
      setValue(latest, second);
      Version.stamp.set(latest, stamp);
      Version.older.set(latest, oldest);
    }
    Cell.latest.set(cell, latest);
    return cell;
  }
}

class RefType extends HandleType<Ref> {
  revive(record: Address<string> | null, parts: readonly Portable[]): Ref {
    return new Ref(record as Address<'ref'>, parts[0] as Value, parts[1] as Value, parts[2] as number, null);
  }
}

const refs = new RefType('ref');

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

let lastSerial = self.worker;

export function newRef(value: Value, resolver: Value, validator: Value): Ref {
  validate(validator, value);
  lastSerial = (lastSerial + self.workers) & 0x3fffffff;
  return new Ref(null, resolver, validator, lastSerial, value);
}

/** It waits for a commit in progress, whose stamp may be within the reader's snapshot already. */
export function latestVersion(cell: Address<'ref'>): Address<'version'> {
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

export function valueAt(ref: Ref, snapshot: number): Value {
  if (ref.record === null) return ref.stamp === 0 || ref.stamp > snapshot ? ref.first : ref.second;
  return Version.value.get(versionAt(latestVersion(ref.record), snapshot));
}

export function latestValue(ref: Ref): Value {
  return ref.record === null ? valueAt(ref, ref.stamp) : Version.value.get(latestVersion(ref.record));
}

export function isWrittenSince({ record, stamp }: Ref, snapshot: number): boolean {
  return (record === null ? stamp : Version.stamp.get(latestVersion(record))) > snapshot;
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
