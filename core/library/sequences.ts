import { pollSometimes } from '../polling.js';
import { equals, isData } from '../values/compare.js';
import { Primitive } from '../values/functions.js';
import { Handle } from '../values/handle.js';
import { checkCollectionSize, reserveVector } from '../values/limits.js';
import { meter } from '../values/meter.js';
import { SortedSet } from '../values/sorted-set.js';
import type { Value } from '../values/value.js';
import { Vector } from '../values/vector.js';
import { elementsOf, expectNumber, vectorOf, wrongType } from './expect.js';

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
  const handles = new Set<Handle>();
  const unordered: Value[] = [];
  let data = SortedSet.empty;
  const isNew = (element: Value): boolean => {
    pollSometimes();
    if (isData(element)) {
      const before = data;
      data = data.add(element);
      return data !== before;
    }
    if (element instanceof Handle) {
      if (handles.has(element)) return false;
      handles.add(element);
      return true;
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
