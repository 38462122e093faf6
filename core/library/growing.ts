import { pollSometimes } from '../polling.js';
import { Primitive } from '../values/functions.js';
import { checkCollectionSize } from '../values/limits.js';
import { meter } from '../values/meter.js';
import { SortedMap } from '../values/sorted-map.js';
import { SortedSet } from '../values/sorted-set.js';
import { isTruthy, type Value } from '../values/value.js';
import { Vector } from '../values/vector.js';
import { countOf, elementsOf, vectorOf, wrongType } from './expect.js';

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
