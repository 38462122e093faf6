// Renamings of main's children. A child takes along all the names that are made from it.
import {
  family,
  handleMap,
  handleSet,
  isFamily,
  isHandleMap,
  isHandleSet,
} from '../../core/calculus/handle-collections.js';
import { Name } from '../../core/calculus/name.js';
import { Closure } from '../../core/machine/closure.js';
import { Control } from '../../core/machine/control.js';
import { Environment } from '../../core/machine/environment.js';
import { Frame } from '../../core/machine/frame.js';
import { pollSometimes } from '../../core/polling.js';
import type { Composite } from '../../core/structure/composite.js';
import { digestOf, isComposite, isRecord } from '../../core/structure/digest.js';
import { SortedMap } from '../../core/values/sorted-map.js';
import { Vector } from '../../core/values/vector.js';

/** Maps some children of main onto themselves, each to one of its own kind. The others stay. */
export type Permutation = ReadonlyMap<Name, Name>;

/** Sends each name to the next, and the last to the first. */
export function rotation(names: readonly Name[]): Permutation {
  return new Map(names.map((name, at) => [name, names[(at + 1) % names.length] as Name]));
}

export function inverseOf(permutation: Permutation): Permutation {
  return new Map([...permutation].map(([from, to]) => [to, from]));
}

export function composed(first: Permutation, second: Permutation): Permutation {
  const both = new Map(second);
  for (const [from, to] of first) both.set(from, second.get(to) ?? to);
  return new Map([...both].filter(([from, to]) => from !== to));
}

const rootLists = new WeakMap<Name, readonly Name[]>();

/** The children of main that the name is made from: one, unless it is derived from two or from main. Its creator's is last. */
export function rootsOf(name: Name): readonly Name[] {
  const known = rootLists.get(name);
  if (known !== undefined) return known;
  const roots = new Set<Name>();
  for (let at = name; at.creator !== null; at = at.creator) {
    for (const root of at.partner === null ? [] : rootsOf(at.partner)) roots.add(root);
    if (at.depth === 1 && at.number !== null) roots.add(at);
  }
  const list = [...roots];
  rootLists.set(name, list);
  return list;
}

export function renamedName(name: Name, permutation: Permutation): Name {
  const line: Name[] = [];
  let image = name;
  for (; image.creator !== null; image = image.creator) line.push(image);
  for (const each of line.reverse()) {
    const { kind, number, partner } = each;
    if (number === null) image = image.derived(kind, partner && renamedName(partner, permutation));
    else image = permutation.get(each) ?? image.child(kind, number);
  }
  return image;
}

/** Whether a name made from one of `roots` may be inside. */
export function mayMention(composite: Composite, roots: { has(name: Name): boolean }): boolean {
  const { mentions } = composite.digest ?? digestOf(composite);
  if (mentions === null) return true;
  return mentions.some((part) => part instanceof Name && rootsOf(part).some((root) => roots.has(root)));
}

/** The parts that `renamed` builds the composite from again; `null` if it cannot. */
export function renamablePartsOf(composite: Composite): readonly unknown[] | null {
  if (composite instanceof Vector) return composite.toArray();
  if (composite instanceof SortedMap) return composite.entries();
  const isRenamable = [Control, Frame, Environment, Closure].some((type) => composite.constructor === type);
  return isRenamable ? composite.parts() : null;
}

/** The cell under the permutation, with its sets and maps of handles sorted again. */
export function renamed<Part>(part: Part, permutation: Permutation): Part {
  if (typeof part !== 'object' || part === null) return part;
  if (part instanceof Name) return renamedName(part, permutation) as Part;
  if (Array.isArray(part)) return renamedArray(part, permutation) as Part;
  if (isRecord(part)) {
    const record: Record<string, unknown> = {};
    for (const field in part) record[field] = renamed(part[field], permutation);
    return record as Part;
  }
  const isAffected = isComposite(part) && mayMention(part, permutation);
  return isAffected ? (renamedComposite(part, permutation) as Part) : part;
}

function renamedArray(parts: readonly unknown[], permutation: Permutation): readonly unknown[] {
  pollSometimes();
  const rename = <Part>(part: Part): Part => renamed(part, permutation);
  if (isFamily(parts)) return family(parts.map(rename));
  if (isHandleSet(parts)) return handleSet(parts.map(rename));
  if (isHandleMap(parts)) return handleMap(parts.map(([key, entry]) => [rename(key), rename(entry)]));
  return parts.map(rename);
}

function renamedComposite(old: Composite, permutation: Permutation): Composite {
  const rename = <Part>(part: Part): Part => renamed(part, permutation);
  if (old instanceof Vector) return Vector.from(rename(old.toArray()));
  if (old instanceof SortedMap) return SortedMap.from(rename(old.entries()));
  if (old instanceof Environment) return new Environment(old.local, rename(old.value), rename(old.outer));
  if (old instanceof Closure) return new Closure(old.procedure, rename(old.environment));
  if (old instanceof Frame) {
    const { point, environment, values, site, outer, isTrimmed } = old;
    return new Frame(point, rename(environment), rename(values), site, rename(outer), isTrimmed);
  }
  if (old.constructor !== Control) throw new Error('a cell that cannot be renamed was not noticed in time');
  const { operation, args, frames, site, failure } = old as Control;
  return new Control(operation, rename(args), rename(frames), site, failure);
}
