import { Keyword, SortedMap, SortedSet, type Value, Vector } from '../../../core/index.js';

/** A key that is larger than this is hashed by a part of it. */
const MOST_ELEMENTS = 4096;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function mix(hash: number, bits: number): number {
  const product = Math.imul(hash ^ bits, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function mixText(start: number, text: string): number {
  let hash = mix(start, text.length);
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}

function mixNumber(hash: number, number: number): number {
  if ((number | 0) === number) return mix(hash, number);
  double[0] = number;
  return mix(mix(hash, halves[0] as number), halves[1] as number);
}

function elementsInside(collection: Value): readonly Value[] {
  if (collection instanceof SortedMap) return collection.entries().flat();
  return collection instanceof Vector || collection instanceof SortedSet ? collection.toArray() : [];
}

/** Equal data have one hash, on every worker. */
export function hashOf(data: Value): number {
  if (typeof data === 'number') return mixNumber(0, data);
  const pending: Value[] = [data];
  let hash = 0;
  for (let budget = MOST_ELEMENTS; budget > 0 && pending.length > 0; budget--) {
    const value = pending.pop() as Value;
    if (typeof value === 'number') hash = mixNumber(hash, value);
    else if (typeof value === 'string') hash = mixText(hash, value);
    else if (value instanceof Keyword) hash = mixText(~hash, value.name);
    else if (value === null || typeof value === 'boolean') hash = mixText(hash, String(value));
    else {
      const elements = elementsInside(value);
      hash = mix(hash + 1, elements.length);
      for (const element of elements) pending.push(element);
    }
  }
  return hash;
}
