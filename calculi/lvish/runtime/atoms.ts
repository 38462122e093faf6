import { equals, SortedMap, SortedSet, type Value, Vector } from '../../../core/index.js';
import { type Element, elementOf, hasPart, type Lattice, partOf, top } from '../lattice.js';

// An element is the join of its atoms: one for each member of a set and each filled :max or :ivar in
// it. So an LVar is one table of cells, and a put touches only the cells of its own atoms.

/** What never changes about an LVar. */
export type Shape = {
  readonly lattice: Lattice;
  /** With a `:custom` anywhere in the lattice, the whole element is one atom. */
  readonly isWhole: boolean;
  /** Whether every path has one step, which then serves as the key. */
  readonly isFlat: boolean;
  /** Whether a put could fail at one atom after it has succeeded at another. */
  readonly canConflict: boolean;
};

export interface Atom {
  /** The path through maps and pairs, and for a set then the member. */
  readonly key: Value;
  /** The lattice of `value`. A member of a set has the value `true`. */
  readonly leaf: Lattice;
  readonly value: Element;
}

const MEMBERSHIP: Lattice = { kind: 'ivar' };

export function shapeOf(lattice: Lattice): Shape {
  const isWhole = hasPart(lattice, 'custom');
  const isScalar = ({ kind }: Lattice): boolean => kind === 'max' || kind === 'ivar';
  const isFlat = lattice.kind === 'set' || (lattice.kind === 'map' && isScalar(lattice.values));
  return { lattice, isWhole, isFlat, canConflict: hasPart(lattice, 'ivar') };
}

export function keyOf({ isFlat }: Shape, path: readonly Value[]): Value {
  if (isFlat) return path[0] as Value;
  return path.length === 0 ? null : Vector.from(path);
}

function pathOf({ isFlat }: Shape, key: Value): readonly Value[] {
  if (isFlat) return [key];
  return key === null ? [] : (key as Vector).toArray();
}

function gather(
  shape: Shape,
  lattice: Lattice,
  element: Element,
  path: readonly Value[],
  atoms: Atom[],
): void {
  if (lattice.kind === 'set') {
    for (const member of (element as SortedSet).toArray()) {
      atoms.push({
        key: shape.isFlat ? member : keyOf(shape, [...path, member]),
        leaf: MEMBERSHIP,
        value: true,
      });
    }
  } else if (lattice.kind === 'map') {
    for (const [key, value] of (element as SortedMap).entries()) {
      gather(shape, lattice.values, value, [...path, key], atoms);
    }
  } else if (lattice.kind === 'pair') {
    for (const [index, part] of lattice.parts.entries()) {
      gather(shape, part, partOf(element, index), [...path, index], atoms);
    }
  } else if (element !== null) {
    atoms.push({ key: keyOf(shape, path), leaf: lattice, value: element });
  }
}

/** `element` is not top. */
export function atomsOf(shape: Shape, element: Element): Atom[] {
  if (shape.isWhole) return [{ key: null, leaf: shape.lattice, value: element }];
  const atoms: Atom[] = [];
  gather(shape, shape.lattice, element, [], atoms);
  return atoms;
}

/** The entry of a flat map that has no other, if a put of it needs no normalising. */
export function soleEntry({ lattice, isFlat }: Shape, given: Value): Atom | null {
  if (!isFlat || lattice.kind !== 'map' || !(given instanceof SortedMap) || given.size !== 1) return null;
  const entry = given.entryAt(0);
  const value = elementOf(lattice.values, entry[1], 'put');
  return value === null || value === top ? null : { key: entry[0], leaf: lattice.values, value };
}

function stepOf({ isFlat }: Shape, { key }: Atom, depth: number): Value {
  return isFlat ? key : ((key as Vector).get(depth) as Value);
}

/** `atoms` have the first `depth` steps of their paths in common, which lead to `lattice`. */
function assemble(shape: Shape, lattice: Lattice, atoms: readonly Atom[], depth: number): Element {
  if (lattice.kind === 'set') return SortedSet.fromSorted(atoms.map((atom) => stepOf(shape, atom, depth)));
  if (lattice.kind === 'pair') {
    const half = (index: number): Atom[] => atoms.filter((atom) => stepOf(shape, atom, depth) === index);
    return Vector.from(lattice.parts.map((part, index) => assemble(shape, part, half(index), depth + 1)));
  }
  if (lattice.kind !== 'map') return atoms[0]?.value ?? null;
  const items: Value[] = [];
  for (let start = 0, end = 0; start < atoms.length; start = end) {
    const key = stepOf(shape, atoms[end++] as Atom, depth);
    while (end < atoms.length && equals(stepOf(shape, atoms[end] as Atom, depth), key)) end++;
    items.push(key, assemble(shape, lattice.values, atoms.slice(start, end), depth + 1));
  }
  return SortedMap.fromSorted(items);
}

/** The inverse of `atomsOf`, for atoms in the order of their keys and a lattice with no `:custom` in it. */
export function elementWith(shape: Shape, atoms: readonly Atom[]): Element {
  return assemble(shape, shape.lattice, atoms, 0);
}

/** The lattice of the cell with this key. */
export function leafAt(shape: Shape, key: Value): Lattice {
  let lattice = shape.lattice;
  if (shape.isFlat) return lattice.kind === 'map' ? lattice.values : MEMBERSHIP;
  for (const step of pathOf(shape, key)) {
    if (lattice.kind === 'map') lattice = lattice.values;
    else if (lattice.kind === 'pair') lattice = lattice.parts[step as 0 | 1];
    else return MEMBERSHIP;
  }
  return lattice;
}

/** The delta that says that an atom's cell has reached its value. */
export function deltaOf(shape: Shape, { key, leaf, value }: Atom): Value {
  if (shape.lattice.kind === 'set') return key;
  const path = pathOf(shape, key);
  const steps = leaf === MEMBERSHIP ? path : [...path, value];
  return steps.reduceRight((inner, step) => Vector.from([step, inner]));
}
