import type { Handle } from '../values/handle.js';
import { compareHandles } from './name.js';

// A tag on a plain array, since V8 runs the methods of a subclass of Array several times slower.
const kind = Symbol('collection of handles');

/**
 * A set of handles in its one sorted form, so that equal sets are the same state. It reads as an array,
 * but only the functions here make one: renaming handles has to recognise it, and sort it again.
 */
export type HandleSet = readonly Handle[] & { readonly [kind]?: 'set' };

/** A map from handles, as pairs sorted likewise. */
export type HandleMap<Entry> = readonly (readonly [Handle, Entry])[] & { readonly [kind]?: 'map' };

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

export function isHandleSet(part: readonly unknown[]): part is HandleSet {
  return kind in part && part[kind] === 'set';
}

export function isHandleMap(part: readonly unknown[]): part is HandleMap<unknown> {
  return kind in part && part[kind] === 'map';
}

export function handleSet(handles: Iterable<Handle>): HandleSet {
  return asSet([...new Set(handles)].sort(compareHandles));
}

export function including(set: HandleSet, handle: Handle): HandleSet {
  return set.includes(handle) ? set : asSet([...set, handle].sort(compareHandles));
}

export function excluding(set: HandleSet, handle: Handle): HandleSet {
  return asSet(set.filter((member) => member !== handle));
}

/** Of two entries for one handle, the later wins. */
export function handleMap<Entry>(entries: Iterable<readonly [Handle, Entry]>): HandleMap<Entry> {
  return asMap([...new Map(entries)].sort(([left], [right]) => compareHandles(left, right)));
}

export function entryOf<Entry>(map: HandleMap<Entry>, key: Handle): Entry | undefined {
  return map.find(([handle]) => handle === key)?.[1];
}

export function withEntry<Entry>(map: HandleMap<Entry>, key: Handle, entry: Entry): HandleMap<Entry> {
  return handleMap([...map, [key, entry]]);
}

export function withoutEntry<Entry>(map: HandleMap<Entry>, key: Handle): HandleMap<Entry> {
  return asMap(map.filter(([handle]) => handle !== key));
}

export function mapEntries<Entry>(
  map: HandleMap<Entry>,
  change: (entry: Entry, key: Handle) => Entry,
): HandleMap<Entry> {
  return asMap(map.map(([key, entry]) => [key, change(entry, key)]));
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
