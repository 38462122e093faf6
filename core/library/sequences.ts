import { ProgramError } from '../errors.js';
import { pollSometimes } from '../polling.js';
import { equals, isData } from '../values/compare.js';
import { Primitive } from '../values/functions.js';
import { Handle } from '../values/handle.js';
import { checkCollectionSize, reserveVector } from '../values/limits.js';
import { meter } from '../values/meter.js';
import { SortedMap } from '../values/sorted-map.js';
import { SortedSet } from '../values/sorted-set.js';
import { isTruthy, type Value } from '../values/value.js';
import { Vector } from '../values/vector.js';
import { countOf, elementsOf, expectNumber, expectVector, vectorOf, wrongType } from './expect.js';

/** The `error:index` for a position that a vector or a string does not have. */
export function outOfBounds(who: string, index: number, collection: Vector | string): ProgramError {
  const described =
    typeof collection === 'string'
      ? `a string of length ${collection.length}`
      : `a vector of length ${collection.size}`;
  return new ProgramError('index', `${who} got the index ${index}, which is outside ${described}`);
}

/** The element with `rank` elements before it, or `nil`. It does not list a map or a set. */
function elementAt(collection: Value | undefined, rank: number, who: string): Value {
  if (collection instanceof Vector) return collection.get(rank) ?? null;
  if (rank >= countOf(collection, who) || rank < 0) return null;
  if (collection instanceof SortedMap) return Vector.from(collection.entryAt(rank));
  if (collection instanceof SortedSet) return collection.memberAt(rank);
  return (collection as string).charAt(rank);
}

/** Like Clojure, it drops the fraction of an index, so `(nth v (/ n 2))` works. */
function nth(args: readonly Value[]): Value {
  const collection = args[0];
  const index = Math.trunc(expectNumber(args[1], 'nth'));
  if (collection === null) return args[2] ?? null;
  if (!(collection instanceof Vector || typeof collection === 'string')) {
    throw wrongType('nth', 'a vector or a string', collection);
  }
  const element = collection instanceof Vector ? collection.get(index) : collection[index];
  if (element !== undefined) return element;
  if (args.length === 3) return args[2] as Value;
  throw outOfBounds('nth', index, collection);
}

function peek(args: readonly Value[]): Value {
  if (args[0] === null) return null;
  const vector = expectVector(args[0], 'peek');
  return vector.size === 0 ? null : (vector.get(vector.size - 1) as Value);
}

function pop(args: readonly Value[]): Value {
  if (args[0] === null) return null;
  const vector = expectVector(args[0], 'pop');
  if (vector.size === 0) throw new ProgramError('index', 'pop needs a vector that is not empty');
  return vector.pop();
}

function subvec(args: readonly Value[]): Vector {
  const vector = expectVector(args[0] ?? Vector.empty, 'subvec');
  const start = Math.trunc(expectNumber(args[1], 'subvec')) + 0;
  const end = args.length === 3 ? Math.trunc(expectNumber(args[2], 'subvec')) + 0 : vector.size;
  if (start < 0 || start > vector.size) throw outOfBounds('subvec', start, vector);
  if (end < 0 || end > vector.size) throw outOfBounds('subvec', end, vector);
  if (start > end) {
    throw new ProgramError('index', `subvec got the start ${start}, which is after the end ${end}`);
  }
  return vector.slice(start, end);
}

/** How many elements `take` and `drop` count off. Clojure counts down to zero, so a fraction rounds up. */
function amountOf(value: Value | undefined, who: string): number {
  return Math.max(0, Math.ceil(expectNumber(value, who)));
}

function take(args: readonly Value[]): Vector {
  const collection = args[1];
  const amount = Math.min(amountOf(args[0], 'take'), countOf(collection, 'take'));
  if (collection instanceof Vector) return collection.slice(0, amount);
  meter.work += amount;
  return Vector.from(Array.from({ length: amount }, (_, rank) => elementAt(collection, rank, 'take')));
}

function drop(amount: number, collection: Value | undefined, who: string): Vector {
  const vector = vectorOf(collection, who);
  return vector.slice(Math.min(amount, vector.size), vector.size);
}

function nilIfEmpty(vector: Vector): Vector | null {
  return vector.size === 0 ? null : vector;
}

/** The functions that pick elements by their position. */
export const positionPrimitives: readonly Primitive[] = [
  new Primitive('count', [1, 1], (args) => countOf(args[0], 'count')),
  new Primitive('empty?', [1, 1], (args) => countOf(args[0], 'empty?') === 0),
  new Primitive('seq', [1, 1], (args) => nilIfEmpty(vectorOf(args[0], 'seq'))),
  new Primitive('first', [1, 1], (args) => elementAt(args[0], 0, 'first')),
  new Primitive('second', [1, 1], (args) => elementAt(args[0], 1, 'second')),
  new Primitive('last', [1, 1], (args) => elementAt(args[0], countOf(args[0], 'last') - 1, 'last')),
  new Primitive('rest', [1, 1], (args) => drop(1, args[0], 'rest')),
  new Primitive('next', [1, 1], (args) => nilIfEmpty(drop(1, args[0], 'next'))),
  new Primitive('nth', [2, 3], nth),
  new Primitive('peek', [1, 1], peek),
  new Primitive('pop', [1, 1], pop),
  new Primitive('subvec', [2, 3], subvec),
  new Primitive('take', [2, 2], take),
  new Primitive('drop', [2, 2], (args) => drop(amountOf(args[0], 'drop'), args[1], 'drop')),
];

function addToMap(map: SortedMap, addition: Value, who: string): SortedMap {
  if (addition instanceof Vector && addition.size === 2) {
    return map.set(addition.get(0) as Value, addition.get(1) as Value);
  }
  if (addition === null) return map;
  if (!(addition instanceof SortedMap)) {
    throw wrongType(who, 'a [key value] vector or a map to add to a map', addition);
  }
  if (map.size === 0) return addition;
  meter.work += addition.size;
  let result = map;
  for (const [key, value] of addition.entries()) result = result.set(key, value);
  return result;
}

function addOne(collection: Value, addition: Value, who: string): Value {
  let result: Vector | SortedSet | SortedMap;
  if (collection instanceof Vector) result = collection.push(addition);
  else if (collection instanceof SortedSet) result = collection.add(addition);
  else if (collection instanceof SortedMap) result = addToMap(collection, addition, who);
  else if (collection === null) result = Vector.from([addition]);
  else throw wrongType(who, 'a vector, a map, a set or nil to add to', collection);
  checkCollectionSize(result.size, who);
  return result;
}

function conj(args: readonly Value[]): Value {
  let result = args.length === 0 ? Vector.empty : (args[0] as Value);
  for (let index = 1; index < args.length; index++) result = addOne(result, args[index] as Value, 'conj');
  return result;
}

function append(vector: Vector, collection: Value, who: string): Vector {
  if (vector.size === 0) return vectorOf(collection, who);
  checkCollectionSize(vector.size + countOf(collection, who), who);
  return vector.pushAll(elementsOf(collection, who));
}

function into(args: readonly Value[]): Value {
  if (args.length < 2) return conj(args);
  const source = args[1] as Value;
  let result = args[0] as Value;
  if (result instanceof Vector) return append(result, source, 'into');
  for (const element of elementsOf(source, 'into')) {
    pollSometimes();
    result = addOne(result, element, 'into');
  }
  return result;
}

function concat(args: readonly Value[]): Vector {
  let total = 0;
  for (const collection of args) total += countOf(collection, 'concat');
  checkCollectionSize(total, 'concat');
  // Growing the last collection at its front keeps `(concat [x] stack)` as cheap as `(concat queue [x])`.
  const last = args.at(-1);
  const growsAtFront = last instanceof Vector && (total - last.size) * 32 < last.size;
  let result = Vector.empty;
  for (const collection of growsAtFront ? args.slice(0, -1) : args) {
    result = append(result, collection, 'concat');
  }
  return growsAtFront
    ? result.toArray().reduceRight<Vector>((all, value) => all.prepend(value), last)
    : result;
}

function cons(args: readonly Value[]): Vector {
  const vector = vectorOf(args[1], 'cons');
  checkCollectionSize(vector.size + 1, 'cons');
  return vector.prepend(args[0] as Value);
}

function merge(args: readonly Value[]): Value {
  if (!args.some(isTruthy)) return null;
  return args.reduce((merged, map) => addOne(isTruthy(merged) ? merged : SortedMap.empty, map, 'merge'));
}

/** The functions that add to a collection. */
export const growingPrimitives: readonly Primitive[] = [
  new Primitive('conj', [0, Infinity], conj),
  new Primitive('into', [0, 2], into),
  new Primitive('concat', [0, Infinity], concat),
  new Primitive('cons', [2, 2], cons),
  new Primitive('merge', [0, Infinity], merge),
];

function range(args: readonly Value[]): Vector {
  const start = args.length === 1 ? 0 : expectNumber(args[0], 'range');
  const end = expectNumber(args[args.length === 1 ? 0 : 1], 'range');
  const step = args.length === 3 ? expectNumber(args[2], 'range') : 1;
  if (start === end) return Vector.empty;
  if (step === 0) throw wrongType('range', 'a step other than 0', step);
  reserveVector((end - start) / step, 'range');
  const values: number[] = [];
  for (let value = start; step > 0 ? value < end : value > end; value += step) {
    // A step can be too small to change a large number.
    checkCollectionSize(values.push(value), 'range');
  }
  meter.work += values.length;
  return Vector.from(values);
}

function repeat(args: readonly Value[]): Vector {
  const count = Math.max(0, Math.trunc(expectNumber(args[0], 'repeat')));
  reserveVector(count, 'repeat');
  meter.work += count;
  return Vector.from(new Array<Value>(count).fill(args[1] as Value));
}

function expectPositiveInteger(value: Value | undefined, who: string): number {
  if (typeof value === 'number' && Number.isInteger(value) && value > 0) return value;
  throw wrongType(who, 'a positive whole number', value);
}

function partitioning(name: string, keepsShortParts: boolean): Primitive {
  return new Primitive(name, [2, 3], (args) => {
    const size = expectPositiveInteger(args[0], name);
    const step = args.length === 3 ? expectPositiveInteger(args[1], name) : size;
    const vector = vectorOf(args.at(-1), name);
    const lastStart = vector.size - (keepsShortParts ? 1 : size);
    checkCollectionSize((lastStart / step) * Math.min(size, vector.size), name);
    const parts: Vector[] = [];
    for (let start = 0; start <= lastStart; start += step) {
      pollSometimes();
      parts.push(vector.slice(start, Math.min(start + size, vector.size)));
    }
    meter.work += parts.length;
    return Vector.from(parts);
  });
}

/** Handles have no order, so collections with one inside are compared with each other one by one. */
function distinct(args: readonly Value[]): Vector {
  const identical = new Set<Value>();
  const unordered: Value[] = [];
  let data = SortedSet.empty;
  const isNew = (element: Value): boolean => {
    pollSometimes();
    if (typeof element === 'number' || element instanceof Handle) {
      const before = identical.size;
      return identical.add(element).size > before;
    }
    if (isData(element)) {
      const before = data;
      data = data.add(element);
      return data !== before;
    }
    meter.work += unordered.length;
    if (unordered.some((other) => equals(other, element))) return false;
    unordered.push(element);
    return true;
  };
  return Vector.from(elementsOf(args[0], 'distinct').filter(isNew));
}

/** The functions that build a new vector. */
export const sequencePrimitives: readonly Primitive[] = [
  new Primitive('vector', [0, Infinity], Vector.from),
  new Primitive('vec', [1, 1], (args) => vectorOf(args[0], 'vec')),
  new Primitive('range', [1, 3], range),
  new Primitive('repeat', [2, 2], repeat),
  new Primitive('reverse', [1, 1], (args) => Vector.from(elementsOf(args[0], 'reverse').reverse())),
  partitioning('partition', false),
  partitioning('partition-all', true),
  new Primitive('distinct', [1, 1], distinct),
];
