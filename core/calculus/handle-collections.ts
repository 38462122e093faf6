import { Handle } from '../values/handle.js';
import { compareHandles } from './name.js';

// A tag on a plain array, since V8 runs the methods of a subclass of Array several times slower.
const kind = Symbol('collection of handles');

/**
 * A set of handles in its one sorted form, so that equal sets are the same state. It reads as an array,
 * but only the functions here make one: renaming handles has to recognise it, and sort it again.
 */
export type HandleSet = readonly Handle[] & { readonly [kind]: 'set' };

/** A map from handles, as pairs sorted likewise. */
export type HandleMap<Entry> = readonly (readonly [Handle, Entry])[] & { readonly [kind]: 'map' };

/** Handles and booleans, and collections of them. */
type Nest = Handle | boolean | readonly Nest[];

/** A set of sets or maps, sorted likewise. */
export type Family<Member extends Nest> = readonly Member[] & { readonly [kind]: 'family' };

/** So many handles are quicker to add or remove one by one. */
const FEW = 8;
/** For so many, starting the built-in sort takes longer than sorting. */
const FEW_TO_SORT = 16;

function asSet(sorted: Handle[] & { [kind]?: 'set' }): HandleSet {
  sorted[kind] = 'set';
  return sorted as HandleSet;
}

function asMap<Entry>(sorted: (readonly [Handle, Entry])[] & { [kind]?: 'map' }): HandleMap<Entry> {
  sorted[kind] = 'map';
  return sorted as HandleMap<Entry>;
}

export const noHandles: HandleSet = asSet([]);
export const noEntries: HandleMap<never> = asMap([]);

export function isSortedByHandle(part: readonly unknown[]): boolean {
  return kind in part;
}

export function isHandleSet(part: readonly unknown[]): part is HandleSet {
  return kind in part && part[kind] === 'set';
}

export function isHandleMap(part: readonly unknown[]): part is HandleMap<unknown> {
  return kind in part && part[kind] === 'map';
}

export function isFamily(part: readonly unknown[]): part is Family<Nest> {
  return kind in part && part[kind] === 'family';
}

/** For two of the same type. */
function compareNests(left: Nest, right: Nest): number {
  if (typeof left === 'boolean') return Number(left) - Number(right);
  if (left instanceof Handle) return compareHandles(left, right as Handle);
  const others = right as readonly Nest[];
  let order = left.length - others.length;
  for (let at = 0; order === 0 && at < left.length; at++) {
    order = compareNests(left[at] as Nest, others[at] as Nest);
  }
  return order;
}

export function family<Member extends Nest>(members: readonly Member[]): Family<Member> {
  const sorted = members.toSorted(compareNests);
  const distinct: Member[] & { [kind]?: 'family' } = sorted.filter(
    (member, at) => at === 0 || compareNests(sorted[at - 1] as Member, member) !== 0,
  );
  distinct[kind] = 'family';
  return distinct as Family<Member>;
}

export function handleSet(handles: Iterable<Handle>): HandleSet {
  return asSet(sortedByHandle([...handles], itself));
}

/** Sorts the items in place, and keeps the last one for each handle. */
function sortedByHandle<Item>(items: Item[], handleOf: (item: Item) => Handle): Item[] {
  if (items.length > FEW_TO_SORT)
    items.sort((left, right) => compareHandles(handleOf(left), handleOf(right)));
  else sortByInsertion(items, handleOf);
  let count = 0;
  for (const item of items) {
    const isRepeated = count > 0 && handleOf(items[count - 1] as Item) === handleOf(item);
    items[isRepeated ? count - 1 : count++] = item;
  }
  return count === items.length ? items : items.slice(0, count);
}

function sortByInsertion<Item>(items: Item[], handleOf: (item: Item) => Handle): void {
  for (let next = 1; next < items.length; next++) {
    const item = items[next] as Item;
    let place = next;
    for (; place > 0 && compareHandles(handleOf(items[place - 1] as Item), handleOf(item)) > 0; place--) {
      items[place] = items[place - 1] as Item;
    }
    items[place] = item;
  }
}

/** Where a handle that the sorted items lack belongs among them. */
function placeFor<Item>(sorted: readonly Item[], handle: Handle, handleOf: (item: Item) => Handle): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareHandles(handleOf(sorted[middle] as Item), handle) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

const itself = (handle: Handle): Handle => handle;
const keyOf = (pair: readonly [Handle, unknown]): Handle => pair[0];

function indexOfKey(map: HandleMap<unknown>, key: Handle): number {
  for (let index = 0; index < map.length; index++) {
    if (map[index]?.[0] === key) return index;
  }
  return -1;
}

// What changes nothing gives back the collection that it got, which then need not be hashed again.

export function including(set: HandleSet, handle: Handle): HandleSet {
  return set.includes(handle) ? set : asSet(set.toSpliced(placeFor(set, handle, itself), 0, handle));
}

export function excluding(set: HandleSet, handle: Handle): HandleSet {
  const index = set.indexOf(handle);
  return index < 0 ? set : asSet(set.toSpliced(index, 1));
}

export function union(left: HandleSet, right: HandleSet): HandleSet {
  const [longer, shorter] = left.length >= right.length ? [left, right] : [right, left];
  return shorter.length > FEW ? handleSet([...left, ...right]) : shorter.reduce(including, longer);
}

export function withoutAll(set: HandleSet, removed: HandleSet): HandleSet {
  if (removed.length <= FEW) return removed.reduce(excluding, set);
  const members = new Set(removed);
  return asSet(set.filter((member) => !members.has(member)));
}

/** Of two entries for one handle, the later wins. */
export function handleMap<Entry>(entries: Iterable<readonly [Handle, Entry]>): HandleMap<Entry> {
  return asMap(sortedByHandle([...entries], keyOf));
}

export function entryOf<Entry>(map: HandleMap<Entry>, key: Handle): Entry | undefined {
  const index = indexOfKey(map, key);
  return index < 0 ? undefined : map[index]?.[1];
}

export function withEntry<Entry>(map: HandleMap<Entry>, key: Handle, entry: Entry): HandleMap<Entry> {
  const index = indexOfKey(map, key);
  if (index < 0) return asMap(map.toSpliced(placeFor(map, key, keyOf), 0, [key, entry]));
  return map[index]?.[1] === entry ? map : asMap(map.with(index, [key, entry]));
}

export function withoutEntry<Entry>(map: HandleMap<Entry>, key: Handle): HandleMap<Entry> {
  const index = indexOfKey(map, key);
  return index < 0 ? map : asMap(map.toSpliced(index, 1));
}

export function mapEntries<Entry>(
  map: HandleMap<Entry>,
  change: (entry: Entry, key: Handle) => Entry,
): HandleMap<Entry> {
  let changed: (readonly [Handle, Entry])[] | undefined;
  for (let index = 0; index < map.length; index++) {
    const pair = map[index] as readonly [Handle, Entry];
    const entry = change(pair[1], pair[0]);
    if (entry === pair[1]) continue;
    changed ??= map.slice();
    changed[index] = [pair[0], entry];
  }
  return changed === undefined ? map : asMap(changed);
}

/** Leaves a map that lacks the key as it is. */
export function changeEntry<Entry>(
  map: HandleMap<Entry>,
  key: Handle,
  change: (entry: Entry) => Entry,
): HandleMap<Entry> {
  return mapEntries(map, (entry, other) => (other === key ? change(entry) : entry));
}

export function keysOf(map: HandleMap<unknown>): HandleSet {
  return asSet(map.map(([handle]) => handle));
}
