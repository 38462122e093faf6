import { pollSometimes } from '../polling.js';
import { Primitive } from '../values/functions.js';
import { checkCollectionSize } from '../values/limits.js';
import { SortedSet } from '../values/sorted-set.js';
import type { Value } from '../values/value.js';
import { elementsOf, expectSet } from './expect.js';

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
