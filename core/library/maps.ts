import { pollSometimes } from '../polling.js';
import { Primitive } from '../values/functions.js';
import { meter } from '../values/meter.js';
import { SortedMap } from '../values/sorted-map.js';
import type { Value } from '../values/value.js';
import { Vector } from '../values/vector.js';
import { putPairs } from './associative.js';
import { countOf, elementsOf, vectorOf, wrongType } from './expect.js';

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
