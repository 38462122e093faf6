import { pollSometimes } from '../polling.js';
import { compare } from '../values/compare.js';
import { Primitive } from '../values/functions.js';
import { Handle } from '../values/handle.js';
import { reserveVector } from '../values/limits.js';
import { meter } from '../values/meter.js';
import { printedLine } from '../values/print.js';
import type { Value } from '../values/value.js';
import { Vector } from '../values/vector.js';
import { elementsOf, expectNumber, vectorOf, wrongType } from './expect.js';

/** `(%rows collections who)`: the first elements of all, then the second ones, while all have one. */
function rows(args: readonly Value[]): Vector {
  const who = args[1] as string;
  const columns = elementsOf(args[0], who).map((collection) => vectorOf(collection, who));
  const length = columns.reduce((least, column) => Math.min(least, column.size), Infinity);
  reserveVector(length * columns.length, who);
  meter.work += length * columns.length;
  const rowAt = (index: number): Vector => {
    pollSometimes();
    return Vector.from(columns.map((column) => column.get(index) as Value));
  };
  return Vector.from(Array.from({ length }, (_, index) => rowAt(index)));
}

function compareCounted(left: Value, right: Value): number {
  meter.work++;
  pollSometimes();
  return compare(left, right);
}

/** `(%sort-by-keys keys elements)`: a stable sort of the elements, each of which has its key in `keys`. */
function sortByKeys(args: readonly Value[]): Vector {
  const keys = elementsOf(args[0], 'sort-by');
  const elements = args[1] as Vector;
  const order = keys.map((_, index) => index);
  order.sort((left, right) => compareCounted(keys[left] as Value, keys[right] as Value));
  return Vector.from(order.map((index) => elements.get(index) as Value));
}

/** `(%before? verdict)`: whether a comparator's result puts its first argument first. */
function isBefore(args: readonly Value[]): boolean {
  const verdict = args[0];
  if (typeof verdict === 'boolean') return verdict;
  if (typeof verdict === 'number') return verdict < 0;
  throw wrongType('sorting', 'a number or a boolean from its comparator', verdict);
}

/** What only library code can call. `who` names the public function in errors. */
export const preludeSupport: readonly Primitive[] = [
  new Primitive('%vec', [2, 2], (args) => vectorOf(args[0], args[1] as string)),
  new Primitive('%number', [2, 2], (args) => expectNumber(args[0], args[1] as string)),
  new Primitive('%line', [1, 1], (args) => printedLine(elementsOf(args[0], 'print')).replace(/\n$/, '')),
  new Primitive('%handle-kind', [1, 1], (args) => (args[0] instanceof Handle ? args[0].kind : null)),
  new Primitive('%rows', [2, 2], rows),
  new Primitive('%sort', [1, 1], (args) => Vector.from(elementsOf(args[0], 'sort').sort(compareCounted))),
  new Primitive('%sort-by-keys', [2, 2], sortByKeys),
  new Primitive('%before?', [1, 1], isBefore),
];
