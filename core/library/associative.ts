import { ProgramError } from '../errors.js';
import { pollSometimes } from '../polling.js';
import { Primitive } from '../values/functions.js';
import { checkCollectionSize } from '../values/limits.js';
import { meter } from '../values/meter.js';
import { SortedMap } from '../values/sorted-map.js';
import { SortedSet } from '../values/sorted-set.js';
import type { Value } from '../values/value.js';
import { Vector } from '../values/vector.js';
import { countOf, elementsOf, expectMap, expectSet, vectorOf, wrongType } from './expect.js';
import { outOfBounds } from './sequences.js';

/** What `get` finds, or `undefined`. As in Clojure, what is not a collection has no keys. */
function find(collection: Value | undefined, key: Value): Value | undefined {
  if (collection instanceof SortedMap) return collection.get(key);
  if (collection instanceof SortedSet) return collection.has(key) ? key : undefined;
  if (typeof key !== 'number') return undefined;
  if (collection instanceof Vector) return collection.get(key);
  return typeof collection === 'string' ? collection[key] : undefined;
}

export function get(collection: Value, key: Value, fallback: Value = null): Value {
  const found = find(collection, key);
  return found === undefined ? fallback : found;
}

function getIn(args: readonly Value[]): Value {
  let found = args[0];
  for (const key of elementsOf(args[1], 'get-in')) found = find(found, key);
  return found === undefined ? (args[2] ?? null) : found;
}

function contains(args: readonly Value[]): boolean {
  return countOf(args[0], 'contains?') > 0 && find(args[0], args[1] as Value) !== undefined;
}

function put(collection: Value, key: Value, value: Value, who: string): Value {
  let result: Vector | SortedMap;
  if (collection instanceof SortedMap) {
    result = collection.set(key, value);
  } else if (collection instanceof Vector) {
    if (typeof key !== 'number' || !Number.isInteger(key)) {
      throw wrongType(who, 'a whole number as the index of a vector', key);
    }
    if (key < 0 || key > collection.size) throw outOfBounds(who, key, collection);
    result = collection.set(key, value);
  } else if (collection === null) {
    result = SortedMap.empty.set(key, value);
  } else {
    throw wrongType(who, 'a map, a vector or nil', collection);
  }
  checkCollectionSize(result.size, who);
  return result;
}

/** Puts in the keys and values that `args` holds from `start` on. */
function putPairs(collection: Value, args: readonly Value[], start: number, who: string): Value {
  if ((args.length - start) % 2 !== 0) {
    throw new ProgramError('arity', `${who} takes a value for each key, but the last key has none`);
  }
  let result = collection;
  for (let index = start; index < args.length; index += 2) {
    result = put(result, args[index] as Value, args[index + 1] as Value, who);
  }
  return result;
}

/** As in Clojure, an empty path is the path `[nil]`. */
function assocIn(args: readonly Value[]): Value {
  const path = elementsOf(args[1], 'assoc-in');
  const holders = [args[0] as Value];
  for (let depth = 0; depth < path.length - 1; depth++) {
    holders.push(get(holders[depth] as Value, path[depth] as Value));
  }
  return holders.reduceRight(
    (inner, holder, depth) => put(holder, path[depth] ?? null, inner, 'assoc-in'),
    args[2] as Value,
  );
}

function dissoc(args: readonly Value[]): Value {
  if (args[0] === null) return null;
  let map = expectMap(args[0], 'dissoc');
  for (let index = 1; index < args.length; index++) map = map.delete(args[index] as Value);
  return map;
}

/** The functions that read or change what stands under a key. */
export const associativePrimitives: readonly Primitive[] = [
  new Primitive('get', [2, 3], (args) => get(args[0] as Value, args[1] as Value, args[2])),
  new Primitive('get-in', [2, 3], getIn),
  new Primitive('contains?', [2, 2], contains),
  new Primitive('assoc', [3, Infinity], (args) => putPairs(args[0] as Value, args, 1, 'assoc')),
  new Primitive('assoc-in', [3, 3], assocIn),
  new Primitive('dissoc', [1, Infinity], dissoc),
];

/** Also takes a vector of entries, which is what `filter` or `sort-by` makes of a map. */
function column(name: string, index: 0 | 1): Primitive {
  return new Primitive(name, [1, 1], (args) => {
    const collection = args[0];
    if (collection instanceof SortedMap && collection.size > 0) {
      meter.work += collection.size;
      return Vector.from(index === 0 ? collection.keys() : collection.values());
    }
    const values = elementsOf(collection, name).map((entry) => {
      if (entry instanceof Vector && entry.size === 2) return entry.get(index) as Value;
      throw wrongType(name, 'a map', collection);
    });
    return values.length === 0 ? null : Vector.from(values);
  });
}

function zipmap(args: readonly Value[]): SortedMap {
  const keys = vectorOf(args[0], 'zipmap');
  const count = Math.min(keys.size, countOf(args[1], 'zipmap'));
  const values = vectorOf(args[1], 'zipmap');
  meter.work += count;
  let map = SortedMap.empty;
  for (let index = 0; index < count; index++) {
    pollSometimes();
    map = map.set(keys.get(index) as Value, values.get(index) as Value);
  }
  return map;
}

function frequencies(args: readonly Value[]): SortedMap {
  let counts = SortedMap.empty;
  for (const element of elementsOf(args[0], 'frequencies')) {
    pollSometimes();
    const seen = (counts.get(element) ?? 0) as number;
    counts = counts.set(element, seen + 1);
  }
  return counts;
}

/** The functions that build a map or list its parts. */
export const mapPrimitives: readonly Primitive[] = [
  new Primitive('hash-map', [0, Infinity], (args) => putPairs(SortedMap.empty, args, 0, 'hash-map')),
  new Primitive('zipmap', [2, 2], zipmap),
  new Primitive('frequencies', [1, 1], frequencies),
  column('keys', 0),
  column('vals', 1),
];

// Each operation on two sets walks the smaller one only.

function setOrNil(value: Value | undefined, who: string): SortedSet {
  return expectSet(value ?? SortedSet.empty, who);
}

function union(left: SortedSet, right: SortedSet): SortedSet {
  if (left.size < right.size) return union(right, left);
  const result = withAll(left, elementsOf(right, 'union'));
  checkCollectionSize(result.size, 'union');
  return result;
}

function intersection(left: SortedSet, right: SortedSet): SortedSet {
  if (left.size > right.size) return intersection(right, left);
  const missing = elementsOf(left, 'intersection').filter((member) => !right.has(member));
  return without(left, missing);
}

function difference(left: SortedSet, right: SortedSet): SortedSet {
  if (right.size <= left.size) return without(left, elementsOf(right, 'difference'));
  const shared = elementsOf(left, 'difference').filter((member) => right.has(member));
  return without(left, shared);
}

function withAll(set: SortedSet, members: readonly Value[]): SortedSet {
  let larger = set;
  for (const member of members) {
    pollSometimes();
    larger = larger.add(member);
  }
  return larger;
}

function without(set: SortedSet, members: readonly Value[]): SortedSet {
  let rest = set;
  for (const member of members) {
    pollSometimes();
    rest = rest.delete(member);
  }
  return rest;
}

function algebra(
  name: string,
  leastArguments: number,
  combine: (left: SortedSet, right: SortedSet) => SortedSet,
): Primitive {
  return new Primitive(name, [leastArguments, Infinity], (args) => {
    let result = setOrNil(args[0], name);
    for (let index = 1; index < args.length; index++) result = combine(result, setOrNil(args[index], name));
    return result;
  });
}

function isSubset(args: readonly Value[]): boolean {
  const part = setOrNil(args[0], 'subset?');
  const whole = setOrNil(args[1], 'subset?');
  return part.size <= whole.size && elementsOf(part, 'subset?').every((member) => whole.has(member));
}

function set(args: readonly Value[]): SortedSet {
  return args[0] instanceof SortedSet ? args[0] : SortedSet.from(elementsOf(args[0], 'set'));
}

function disj(args: readonly Value[]): Value {
  return args[0] === null ? null : without(expectSet(args[0], 'disj'), args.slice(1));
}

export const setPrimitives: readonly Primitive[] = [
  new Primitive('hash-set', [0, Infinity], SortedSet.from),
  new Primitive('set', [1, 1], set),
  new Primitive('disj', [1, Infinity], disj),
  algebra('union', 0, union),
  algebra('intersection', 1, intersection),
  algebra('difference', 1, difference),
  new Primitive('subset?', [2, 2], isSubset),
];
