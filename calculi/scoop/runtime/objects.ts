import {
  checkCollectionSize,
  describeValue,
  expectHandle,
  expectNumber,
  type Handle,
  type Operation,
  ProgramError,
  SortedMap,
  type Value,
  Vector,
} from '../../../core/index.js';
import {
  type Address,
  HandleType,
  NumberArray,
  type Portable,
  SharedHandle,
  ValueArray,
} from '../../../runtime/toolkit.js';
import { aget, alength, aset, field, setField } from '../syntax.js';
import { currentClient, type Handler, HandlerState } from './records.js';
import { wakeSleepers } from './sleeping.js';

// Fields and cells are plain shared memory: the queues see to it that one task at a time gets at them.

export const Fields = new ValueArray<'slots'>();
export const Cells = new NumberArray<'slots'>();

type Info = readonly [handler: Handler, cellCount: number, names: readonly Value[], places: SortedMap];

/** An object, which has no cells, or an array, which has no fields. */
export class Target extends SharedHandle<Address<'slots'>, Info> {
  readonly handler = this.info[0];
  readonly cellCount = this.info[1];
  /** Of the fields, in order. */
  readonly names = this.info[2];
  /** From each name to its index. */
  readonly places = this.info[3];
}

class TargetType extends HandleType<Target> {
  revive(record: Address<string> | null, parts: readonly Portable[]): Target {
    return new Target(this, record as Address<'slots'>, parts[0] as Info);
  }
}

const objects = new TargetType('object');
const arrays = new TargetType('array');

export function newObject(handler: Handler, fields: SortedMap): Target {
  const entries = [...fields.entries()];
  const record = Fields.create(entries.length, null);
  for (const [place, [, value]] of entries.entries()) Fields.set(record, place, value);
  const names = entries.map(([name]) => name);
  const places = SortedMap.from(names.map((name, place) => [name, place]));
  return new Target(objects, record, [handler, 0, names, places]);
}

export function newArray(handler: Handler, size: number): Target {
  checkCollectionSize(size, 'make-array');
  return new Target(arrays, Cells.create(size), [handler, size, [], SortedMap.empty]);
}

export function contentsOf(handle: Handle): Value | undefined {
  if (!(handle instanceof Target)) return undefined;
  const { type, record, cellCount, names } = handle;
  if (type === objects) return SortedMap.from(names.map((name, place) => [name, Fields.get(record, place)]));
  return Vector.from(Array.from({ length: cellCount }, (_, index) => Cells.get(record, index)));
}

// The rare cases have functions of their own, and the usual ones call few helpers. That keeps them small enough
// for V8 to inline several in one loop, and quick until it has.

/** A write that overlooks a client falling asleep counts as the earlier step. */
const { watches } = HandlerState;

/** A read or a write, by a task that may act for the target's handler. It ignores operands that it has no use for. */
export type Access = (target: Target, key: Value, value: Value) => Value;

/** `args` are the target and the operands. */
export function applyAccess(access: Access, args: readonly Value[]): Value {
  const key = args.length > 1 ? (args[1] as Value) : null;
  return access(args[0] as Target, key, args.length > 2 ? (args[2] as Value) : null);
}

const MOST_NAMES_SCANNED = 8;

function lookUpField(object: Target, name: Value, who: string): number {
  expectHandle(object, 'object', who);
  const place = object.places.get(name);
  if (place !== undefined) return place as number;
  throw new ProgramError('no-field', `${who} got ${describeValue(name)}, which names no field of the object`);
}

function placeOfField(object: Target, name: Value, who: string): number {
  const { names } = object;
  const scanned = Math.min(names.length, MOST_NAMES_SCANNED);
  for (let place = 0; place < scanned; place++) if (names[place] === name) return place;
  return lookUpField(object, name, who);
}

function readField(object: Target, name: Value): Value {
  return Fields.get(object.record, placeOfField(object, name, 'field'));
}

function writeField(object: Target, name: Value, value: Value): Value {
  Fields.set(object.record, placeOfField(object, name, 'set-field!'), value);
  if (watches.isSet(object.handler.record)) wakeSleepers(object.handler);
  return value;
}

function refuseCell(array: Target, index: Value, who: string): never {
  expectHandle(array, 'array', who);
  const problem = `${who} got the index ${expectNumber(index, who)}`;
  throw new ProgramError('index', `${problem}, but the array's length is ${array.cellCount}`);
}

function readCell(array: Target, index: Value): Value {
  const isCell = typeof index === 'number' && index >>> 0 === index && index < array.cellCount;
  return isCell ? Cells.get(array.record, index) : refuseCell(array, index, 'aget');
}

function writeCell(array: Target, index: Value, value: Value): Value {
  const isCell = typeof index === 'number' && index >>> 0 === index && index < array.cellCount;
  if (!isCell) refuseCell(array, index, 'aset');
  Cells.set(array.record, index, typeof value === 'number' ? value : expectNumber(value, 'aset'));
  if (watches.isSet(array.handler.record)) wakeSleepers(array.handler);
  return value;
}

function countCells(array: Target): Value {
  if (array.cellCount === 0) expectHandle(array, 'array', 'alength');
  return array.cellCount;
}

export const accesses: ReadonlyMap<Operation, Access> = new Map<Operation, Access>([
  [field, readField],
  [setField, writeField],
  [aget, readCell],
  [aset, writeCell],
  [alength, countCells],
]);

function refuseTarget(target: Value, { name, check }: Operation): never {
  check?.([target]);
  const advice = `ask its handler, in a separate block: (query x ${name} …) or (call x ${name} …)`;
  const problem = `${name} names an ${(target as Target).kind} of another handler`;
  throw new ProgramError('wrong-handler', `${problem}; ${advice}`);
}

/** Gives the target of an access that the program makes directly, which only its own handler may. */
export function ownTarget(target: Value, operation: Value): Target {
  const isOwn = target instanceof Target && target.handler === currentClient().self;
  return isOwn ? target : refuseTarget(target, operation as Operation);
}
