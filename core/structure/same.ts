import { isSortedByHandle } from '../calculus/handle-collections.js';
import { type Composite, Shape } from './composite.js';
import { isComposite, isRecord } from './digest.js';

/** After this many pairs, compared composites are remembered, so that shared structure is walked once. */
const PLAIN_PAIRS = 4096;
const SHALLOW_DEPTH = 6;

type Fields = Readonly<Record<string, unknown>>;

function isSortedNode(composite: Composite): boolean {
  return composite.shape === Shape.sortedLeaf || composite.shape === Shape.sortedBranch;
}

/** Equal maps can have trees of different forms, and then only their lists of entries can be compared. */
function areUnalignedTrees(left: Composite, right: Composite): boolean {
  if (!isSortedNode(left) || !isSortedNode(right)) return false;
  if (left.shape !== right.shape) return true;
  if (left.shape === Shape.sortedLeaf) return false;
  const others = right.parts() as readonly Composite[];
  return (left.parts() as readonly Composite[]).some((child, index) => child.size !== others[index]?.size);
}

function entriesBelow(node: Composite): readonly unknown[] {
  if (node.shape === Shape.sortedLeaf) return node.parts();
  return node.parts().flatMap((child) => entriesBelow(child as Composite));
}

function pushRecords(pending: unknown[], left: Fields, right: Fields): void {
  for (const key in left) pending.push(left[key], right[key]);
  for (const key in right) {
    if (!(key in left)) pending.push(undefined, right[key]);
  }
}

/** Whether two composites can still be the same; if so, their parts are left to compare. */
function pushComposites(pending: unknown[], left: Composite, right: Composite): boolean {
  if (left.digest !== null && right.digest !== null && left.digest.hash !== right.digest.hash) return false;
  if (areUnalignedTrees(left, right)) pending.push(entriesBelow(left), entriesBelow(right));
  else if (left.shape === right.shape) pending.push(left.parts(), right.parts());
  else return false;
  return true;
}

function needsCopying(left: Composite, right: Composite): boolean {
  return Boolean(left.offset || right.offset) || areUnalignedTrees(left, right);
}

/** Exact structural equality of what `digestOf` hashes. Unlike the language's `=`, it compares functions too. */
export function same(first: unknown, second: unknown): boolean {
  return sameToDepth(first, second, SHALLOW_DEPTH);
}

/** Cells mostly differ only in a few plain records and arrays, for which recursion is quicker than a stack. */
function sameToDepth(left: unknown, right: unknown, depth: number): boolean {
  if (left === right) return true;
  if (typeof left !== 'object' || typeof right !== 'object' || left === null || right === null) return false;
  if (depth > 0 && Array.isArray(left)) {
    if (!Array.isArray(right) || !haveOneLayout(left, right)) return false;
    for (let index = 0; index < left.length; index++) {
      if (!sameToDepth(left[index], right[index], depth - 1)) return false;
    }
    return true;
  }
  if (depth > 0 && isRecord(left)) return isRecord(right) && sameFields(left, right, depth - 1);
  return sameWithin(left, right, Number.POSITIVE_INFINITY) === true;
}

function sameFields(left: Fields, right: Fields, depth: number): boolean {
  let unmatched = 0;
  for (const key in left) {
    const field = left[key];
    if (field === undefined) continue;
    if (!sameToDepth(field, right[key], depth)) return false;
    unmatched--;
  }
  for (const key in right) {
    if (right[key] !== undefined) unmatched++;
  }
  return unmatched === 0;
}

function haveOneLayout(left: readonly unknown[], right: readonly unknown[]): boolean {
  if (left.length !== right.length) return false;
  // Renaming sorts the one again, and not the other.
  return left.length < 2 || isSortedByHandle(left) === isSortedByHandle(right);
}

/** Like `same`, but gives `undefined` if it cannot tell after about `budget` pairs. */
export function sameWithin(first: unknown, second: unknown, budget: number): boolean | undefined {
  if (first === second) return true;
  const pending = [first, second];
  let compared: Map<object, object> | undefined;
  for (let pairs = 0; pending.length > 0; pairs++) {
    const right = pending.pop();
    const left = pending.pop();
    if (left === right) continue;
    if (typeof left !== 'object' || typeof right !== 'object' || left === null || right === null)
      return false;
    if (pairs > budget) return undefined;
    if (Array.isArray(left)) {
      if (!Array.isArray(right) || !haveOneLayout(left, right)) return false;
      for (let index = left.length - 1; index >= 0; index--) pending.push(left[index], right[index]);
    } else if (isRecord(left)) {
      if (!isRecord(right)) return false;
      pushRecords(pending, left, right);
    } else {
      if (!isComposite(left) || !isComposite(right) || left.size !== right.size) return false;
      if ((left.size ?? 0) > budget && needsCopying(left, right)) return undefined;
      if (pairs > PLAIN_PAIRS) {
        compared ??= new Map();
        if (compared.get(left) === right) continue;
        compared.set(left, right);
      }
      if (!pushComposites(pending, left, right)) return false;
    }
  }
  return true;
}
