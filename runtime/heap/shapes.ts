import { certain } from '../../core/errors.js';
import { SortedBranch, SortedLeaf, SortedMap, type SortedNode } from '../../core/values/sorted-map.js';
import { SortedSet } from '../../core/values/sorted-set.js';
import type { Value } from '../../core/values/value.js';
import { Vector, VectorNode } from '../../core/values/vector.js';
import { Closure, type Code } from './closure.js';
import { handleTypes, SharedHandle } from './handles.js';
import type { Portable } from './portable.js';

// How each kind of JavaScript object is taken apart and put together again.

/** The types in object headers. Handles count up from `firstHandle`, and records from `firstRecord`. */
export const Type = {
  array: 1,
  table: 2,
  object: 3,
  string: 4,
  keyword: 5,
  flatVector: 6,
  vector: 7,
  vectorNode: 8,
  map: 9,
  set: 10,
  sortedLeaf: 11,
  sortedBranch: 12,
  closure: 13,
  /** Of a `NumberArray` or an `IntegerArray`, which is no value. */
  numbers: 14,
  firstHandle: 16,
  firstRecord: 1 << 16,
} as const;

/** An immutable object that remembers the address of its shared copy, or 0. */
export interface Cacheable {
  address: number;
}

export function isContainer(type: number): boolean {
  return type <= Type.object;
}

export function typeOf(object: object): number {
  if (object instanceof Vector) return object.root === null ? Type.flatVector : Type.vector;
  if (Array.isArray(object)) return Type.array;
  if (object instanceof SharedHandle) return Type.firstHandle + object.type.id;
  if (object instanceof Closure) return Type.closure;
  if (object instanceof SortedLeaf) return Type.sortedLeaf;
  if (object instanceof SortedMap) return Type.map;
  if (object instanceof SortedSet) return Type.set;
  if (object instanceof VectorNode) return Type.vectorNode;
  if (object instanceof SortedBranch) return Type.sortedBranch;
  if (object instanceof Map) return Type.table;
  if (Object.getPrototypeOf(object) === Object.prototype) return Type.object;
  throw new Error(`a ${object.constructor.name} is not portable`);
}

export function partsOf(object: object, type: number): readonly unknown[] {
  switch (type) {
    case Type.array:
      return object as unknown[];
    case Type.table:
      return flattenPairs(object as Map<unknown, unknown>);
    case Type.object:
      return flattenPairs(Object.entries(object));
    case Type.flatVector:
      return (object as Vector).tail;
    case Type.vector: {
      const { size, root, tail, offset } = object as Vector;
      return [size, root, tail, offset];
    }
    case Type.closure:
      return [(object as Closure).code.id, ...(object as Closure).captured];
    default:
      return (object as { parts(): readonly unknown[] }).parts();
  }
}

function flattenPairs(pairs: Iterable<readonly [unknown, unknown]>): unknown[] {
  const parts: unknown[] = [];
  for (const [key, value] of pairs) parts.push(key, value);
  return parts;
}

function buildTable(parts: readonly unknown[]): Map<unknown, unknown> {
  const table = new Map<unknown, unknown>();
  for (let index = 0; index < parts.length; index += 2) table.set(parts[index], parts[index + 1]);
  return table;
}

function buildObject(parts: readonly unknown[]): object {
  const object: Record<string, unknown> = {};
  for (let index = 0; index < parts.length; index += 2) object[parts[index] as string] = parts[index + 1];
  return object;
}

/** The inverse of `partsOf`. A handle comes back without its record. */
export function build(type: number, parts: unknown[], codes: readonly Code[]): object {
  switch (type) {
    case Type.array:
      return parts;
    case Type.table:
      return buildTable(parts);
    case Type.object:
      return buildObject(parts);
    case Type.flatVector:
      return new Vector(parts.length, null, parts as Value[]);
    case Type.vector:
      return new Vector(parts[0] as number, parts[1] as VectorNode, parts[2] as Value[], parts[3] as number);
    case Type.vectorNode:
      return new VectorNode(parts as Value[]);
    case Type.map:
      return new SortedMap(parts[0] as SortedNode);
    case Type.set:
      return new SortedSet(parts[0] as SortedNode);
    case Type.sortedLeaf:
      return new SortedLeaf(parts as Value[]);
    case Type.sortedBranch:
      return new SortedBranch(parts as SortedNode[]);
    case Type.closure:
      return new Closure(certain(codes[parts[0] as number], 'compiled code'), parts.slice(1) as Value[]);
    default:
      return handleTypes.at(type - Type.firstHandle).revive(null, parts as Portable[]);
  }
}
