// Lattices and their elements, on plain values. Nothing here knows of a configuration, so the rules and
// the runtime share it. Whatever a program can get wrong is thrown as a `ProgramError`.

import {
  equals,
  expectCallable,
  isData,
  Keyword,
  LimitReached,
  ProgramError,
  printValue,
  SortedMap,
  SortedSet,
  type Value,
  Vector,
  wrongType,
} from '../../core/index.js';

/** A plain record, so that it can lie in a cell. */
export type Lattice =
  | { readonly kind: 'max' | 'ivar' | 'set' }
  | { readonly kind: 'pair'; readonly parts: readonly [Lattice, Lattice] }
  | { readonly kind: 'map'; readonly values: Lattice }
  | { readonly kind: 'custom'; readonly bottom: Value; readonly join: Value };

/** The greatest element of every lattice. */
export const top = Keyword.of('top');

// The functions on elements recurse over the lattice, so its size is what bounds their stack and time.
const MAX_DEPTH = 500;
const MAX_PARTS = 100_000;

const WANTED = 'a lattice (:max, :ivar, :set, [:pair A B], [:map A] or [:custom bottom f])';

function customLattice(bottom: Value, join: Value): Lattice {
  if (bottom === top || !isData(bottom)) {
    throw wrongType('new-lvar', 'data other than :top as the bottom of a :custom lattice', bottom);
  }
  return { kind: 'custom', bottom, join: expectCallable(join, 'a :custom lattice') };
}

/** Reads the argument of `new-lvar`. */
export function latticeOf(description: Value): Lattice {
  let parts = 0;
  function read(part: Value, depth: number): Lattice {
    if (depth > MAX_DEPTH || ++parts > MAX_PARTS) {
      throw new LimitReached(`a lattice is nested over ${MAX_DEPTH} deep or has over ${MAX_PARTS} parts`);
    }
    if (part instanceof Keyword && (part.name === 'max' || part.name === 'ivar' || part.name === 'set')) {
      return { kind: part.name };
    }
    if (part instanceof Vector && part.size <= 3) {
      const [head, first = null, second = null] = part.toArray();
      const shape = head instanceof Keyword ? `${head.name}/${part.size - 1}` : '';
      if (shape === 'pair/2')
        return { kind: 'pair', parts: [read(first, depth + 1), read(second, depth + 1)] };
      if (shape === 'map/1') return { kind: 'map', values: read(first, depth + 1) };
      if (shape === 'custom/2') return customLattice(first, second);
    }
    throw wrongType('new-lvar', WANTED, part);
  }
  return read(description, 0);
}

/** Whether one of the lattices that it is built from is of this kind. */
export function hasPart(lattice: Lattice, kind: Lattice['kind']): boolean {
  if (lattice.kind === kind) return true;
  if (lattice.kind === 'pair') return lattice.parts.some((part) => hasPart(part, kind));
  return lattice.kind === 'map' && hasPart(lattice.values, kind);
}

/** As a program would write it, with a `:custom` cut short. */
export function latticeText(lattice: Lattice): string {
  switch (lattice.kind) {
    case 'pair':
      return `[:pair ${lattice.parts.map(latticeText).join(' ')}]`;
    case 'map':
      return `[:map ${latticeText(lattice.values)}]`;
    case 'custom':
      return '[:custom …]';
    default:
      return `:${lattice.kind}`;
  }
}

/** Data in the normal form of its lattice, or `top`. Two elements are the same when they are `equals`. */
export type Element = Value;

/** Runs the join of a `:custom` lattice, which may use no operation. */
export type CallJoin = (join: Value, left: Element, right: Element) => Value;

const ELEMENTS: Readonly<Record<Lattice['kind'], string>> = {
  max: 'nil or a whole number from 0 up',
  ivar: 'data, with no function or handle inside',
  set: 'a set',
  pair: 'a vector of two parts',
  map: 'a map',
  custom: 'data, with no function or handle inside',
};

export function bottomOf(lattice: Lattice): Element {
  switch (lattice.kind) {
    case 'max':
    case 'ivar':
      return null;
    case 'set':
      return SortedSet.empty;
    case 'pair':
      return Vector.from(lattice.parts.map(bottomOf));
    case 'map':
      return SortedMap.empty;
    case 'custom':
      return lattice.bottom;
  }
}

/** The half of a pair's element. */
export function partOf(pair: Element, index: number): Element {
  return (pair as Vector).get(index) ?? null;
}

function pairOf(parts: readonly Element[]): Element {
  return parts.includes(top) ? top : Vector.from(parts);
}

/** `map` with these values, in normal form. */
function withValues(
  map: SortedMap,
  bottom: Element,
  entries: readonly (readonly [Value, Element])[],
): Element {
  let result = map;
  for (const [key, value] of entries) {
    if (value === top) return top;
    result = equals(value, bottom) ? result.delete(key) : result.set(key, value);
  }
  return result;
}

/** The normal form of what a program gave to the function `who` as an element. */
export function elementOf(lattice: Lattice, value: Value, who: string): Element {
  if (value === null) return bottomOf(lattice);
  if (value === top) return top;
  switch (lattice.kind) {
    case 'max':
      if (typeof value === 'number' && Number.isInteger(value) && value >= 0) return value;
      break;
    case 'ivar':
    case 'custom':
      if (isData(value)) return value;
      break;
    case 'set':
      if (value instanceof SortedSet) return value;
      break;
    case 'pair':
      if (!(value instanceof Vector) || value.size !== 2) break;
      return pairOf(lattice.parts.map((part, index) => elementOf(part, partOf(value, index), who)));
    case 'map': {
      if (!(value instanceof SortedMap)) break;
      const entries = value
        .entries()
        .map(([key, entry]) => [key, elementOf(lattice.values, entry, who)] as const);
      return withValues(value, bottomOf(lattice.values), entries);
    }
  }
  throw wrongType(who, `an element of ${latticeText(lattice)} (${ELEMENTS[lattice.kind]})`, value);
}

function union(left: SortedSet, right: SortedSet): SortedSet {
  const [larger, smaller] = left.size < right.size ? [right, left] : [left, right];
  return smaller.toArray().reduce((set: SortedSet, member) => set.add(member), larger);
}

function joinMaps(values: Lattice, left: SortedMap, right: SortedMap, call: CallJoin): Element {
  const bottom = bottomOf(values);
  const joined = right
    .entries()
    .map(([key, value]) => [key, join(values, left.get(key) ?? bottom, value, call)] as const);
  return withValues(left, bottom, joined);
}

/** `left ⊔ right` */
export function join(lattice: Lattice, left: Element, right: Element, call: CallJoin): Element {
  if (left === top || right === top) return top;
  switch (lattice.kind) {
    case 'max':
      return left === null || right === null ? (left ?? right) : Math.max(left as number, right as number);
    case 'ivar':
      if (left === null || right === null) return left ?? right;
      return equals(left, right) ? left : top;
    case 'set':
      return union(left as SortedSet, right as SortedSet);
    case 'pair':
      return pairOf(
        lattice.parts.map((part, index) => join(part, partOf(left, index), partOf(right, index), call)),
      );
    case 'map':
      return joinMaps(lattice.values, left as SortedMap, right as SortedMap, call);
    case 'custom':
      return elementOf(lattice, call(lattice.join, left, right), 'the result of a join');
  }
}

/** `lower ⊑ upper` */
export function isAtOrBelow(lattice: Lattice, lower: Element, upper: Element, call: CallJoin): boolean {
  return equals(join(lattice, lower, upper, call), upper);
}

/** An element on one short line, for a message. */
export function elementText(element: Element): string {
  return printValue(element, { maxLength: 60 });
}

/** What a `CallJoin` throws when the join reaches an operation. */
export function impureJoin(operation: string): ProgramError {
  return new ProgramError(
    'impure',
    `the join of a :custom lattice must be pure, but it reached ${operation}`,
  );
}

/** The error of a put that is not allowed. */
export function refusedPut(contents: Element, isFrozen: boolean, element: Element): ProgramError {
  const [held, given] = [elementText(contents), elementText(element)];
  return isFrozen
    ? new ProgramError('frozen', `a put of ${given} would change an LVar that is frozen at ${held}`)
    : new ProgramError(
        'conflict',
        `a put of ${given} conflicts with the LVar's contents ${held}: they join to top`,
      );
}

export interface Semilattice {
  readonly zero: Element;
  readonly join: (left: Element, right: Element) => Element;
  readonly equals: (left: Element, right: Element) => boolean;
}

/** The lattice as an instance of fp-ts's classes. Whether it obeys their laws is up to a `:custom` join. */
export function semilatticeOf(lattice: Lattice, call: CallJoin): Semilattice {
  return { zero: bottomOf(lattice), join: (left, right) => join(lattice, left, right, call), equals };
}
