import { ProgramError } from '../errors.js';
import { compare } from './compare.js';
import { Keyword } from './keyword.js';
import { describeValue } from './print.js';
import { leastKey, SortedBranch, SortedLeaf, type SortedNode } from './sorted-node.js';
import { isData } from './survey.js';
import type { Value } from './value.js';

// In parts: children of a branch, or keys and values of a leaf.
const MAX_WIDTH = 32;
const MIN_WIDTH = 8;

/** The most entries that one leaf holds. */
export const LEAF_ENTRIES = MAX_WIDTH / 2;

/** The position of the last key that is not above `key`, or -1. Keys stand `stride` apart. */
function floorPosition(keys: readonly Value[], stride: 1 | 2, key: Value): number {
  let low = 0;
  let high = keys.length >> (stride - 1);
  while (low < high) {
    const middle = (low + high) >> 1;
    const other = keys[middle * stride] as Value;
    const isBelow =
      typeof key === 'number' && typeof other === 'number' ? key < other : compare(key, other) < 0;
    if (isBelow) high = middle;
    else low = middle + 1;
  }
  return low - 1;
}

function childPosition(branch: SortedBranch, key: Value): number {
  return Math.max(0, floorPosition(branch.keys, 1, key));
}

/** The slot of `key` in a leaf's items, or else the complement (`~`) of the slot where it belongs. */
function findSlot(items: readonly Value[], key: Value): number {
  const slot = 2 * floorPosition(items, 2, key);
  if (slot < 0) return ~0;
  const found = items[slot] as Value;
  const isSame = found === key || (typeof key === 'object' && compare(key, found) === 0);
  return isSame ? slot : ~(slot + 2);
}

/** Like `findSlot`, but a keyword is found by identity, without comparing names, and a miss is just -1. */
function existingSlot(items: readonly Value[], key: Value): number {
  return key instanceof Keyword ? keywordSlot(items, key) : findSlot(items, key);
}

export function keywordSlot(items: readonly Value[], key: Keyword): number {
  for (let slot = 0; slot < items.length; slot += 2) {
    if (items[slot] === key) return slot;
  }
  return -1;
}

/** `undefined` when the key is absent, as one that is not data always is. */
export function lookUp(root: SortedNode, key: Value): Value | undefined {
  if (!(key instanceof Keyword || isData(key))) return undefined;
  let node = root;
  while (node instanceof SortedBranch) node = node.children[childPosition(node, key)] as SortedNode;
  const slot = existingSlot(node.items, key);
  return slot < 0 ? undefined : node.items[slot + 1];
}

/** Gives `root` itself when nothing changes. `role` names the key in the error for one that is not data. */
export function insert(root: SortedNode, key: Value, value: Value, role: string): SortedNode {
  if (!(key instanceof Keyword)) checkKey(key, role);
  const node = insertBelow(root, key, value);
  return widthOf(node) > MAX_WIDTH ? new SortedBranch(halves(node)) : node;
}

/** Gives `root` itself when the key is absent. */
export function remove(root: SortedNode, key: Value): SortedNode {
  if (!isData(key)) return root;
  const node = removeBelow(root, key);
  return node instanceof SortedBranch && node.children.length === 1 ? (node.children[0] as SortedNode) : node;
}

/** The tree of `items`, which is key, value, key, value…. The keys are data, distinct and in order. */
export function treeOf(items: readonly Value[]): SortedNode {
  if (items.length <= MAX_WIDTH) return items.length === 0 ? SortedLeaf.empty : new SortedLeaf(items);
  let level: SortedNode[] = evenPieces(items, 2).map((piece) => new SortedLeaf(piece));
  while (level.length > 1) level = evenPieces(level, 1).map((piece) => new SortedBranch(piece));
  return level[0] as SortedNode;
}

/** As few pieces as fit in nodes, cut at multiples of `stride`. */
function evenPieces<Part>(parts: readonly Part[], stride: 1 | 2): Part[][] {
  const count = Math.ceil(parts.length / MAX_WIDTH);
  const startOf = (piece: number): number => stride * Math.floor((piece * parts.length) / (stride * count));
  return Array.from({ length: count }, (_, piece) => parts.slice(startOf(piece), startOf(piece + 1)));
}

function checkKey(key: Value, role: string): void {
  if (isData(key)) return;
  throw new ProgramError(
    'type',
    `${role} must be data, with no function or handle inside, but got ${describeValue(key)}`,
  );
}

/** The result may be too wide; its parent splits it. */
function insertBelow(node: SortedNode, key: Value, value: Value): SortedNode {
  if (node instanceof SortedLeaf) return insertInLeaf(node, key, value);
  const position = childPosition(node, key);
  return withChild(node, position, insertBelow(node.children[position] as SortedNode, key, value));
}

function insertInLeaf(leaf: SortedLeaf, key: Value, value: Value): SortedLeaf {
  const items = leaf.items;
  let slot = existingSlot(items, key);
  if (slot >= 0) {
    if (items[slot + 1] === value) return leaf;
    const changed = items.slice();
    changed[slot + 1] = value;
    return new SortedLeaf(changed);
  }
  if (key instanceof Keyword) slot = findSlot(items, key);
  return new SortedLeaf(items.toSpliced(~slot, 0, key, value));
}

function removeBelow(node: SortedNode, key: Value): SortedNode {
  if (node instanceof SortedLeaf) {
    const slot = existingSlot(node.items, key);
    return slot < 0 ? node : new SortedLeaf(node.items.toSpliced(slot, 2));
  }
  const position = childPosition(node, key);
  return withChild(node, position, removeBelow(node.children[position] as SortedNode, key));
}

/** Replaces a child, splitting it when too wide and joining it to a neighbour when too narrow. */
function withChild(branch: SortedBranch, position: number, child: SortedNode): SortedBranch {
  const previous = branch.children[position] as SortedNode;
  if (child === previous) return branch;
  const size = branch.size + child.size - previous.size;
  const children = branch.children.slice();
  children[position] = child;
  const width = widthOf(child);
  if (width >= MIN_WIDTH && width <= MAX_WIDTH) {
    const least = leastKey(child);
    const keys = least === branch.keys[position] ? branch.keys : branch.keys.with(position, least);
    return new SortedBranch(children, keys, size);
  }
  const isNarrow = width < MIN_WIDTH;
  const start = isNarrow ? Math.max(0, position - 1) : position;
  const count = isNarrow ? 2 : 1;
  const whole = isNarrow ? joined(children[start] as SortedNode, children[start + 1] as SortedNode) : child;
  const pieces = widthOf(whole) > MAX_WIDTH ? halves(whole) : [whole];
  const keys = branch.keys.toSpliced(start, count, ...pieces.map(leastKey));
  return new SortedBranch(children.toSpliced(start, count, ...pieces), keys, size);
}

function widthOf(node: SortedNode): number {
  return node instanceof SortedLeaf ? node.items.length : node.children.length;
}

function halves(node: SortedNode): SortedNode[] {
  if (node instanceof SortedLeaf) {
    const middle = 2 * (node.size >> 1);
    return [new SortedLeaf(node.items.slice(0, middle)), new SortedLeaf(node.items.slice(middle))];
  }
  const middle = node.children.length >> 1;
  return [new SortedBranch(node.children.slice(0, middle)), new SortedBranch(node.children.slice(middle))];
}

/** Neighbours are equally deep, so both are leaves or both are branches. */
function joined(left: SortedNode, right: SortedNode): SortedNode {
  if (left instanceof SortedLeaf) return new SortedLeaf([...left.items, ...(right as SortedLeaf).items]);
  return new SortedBranch([...left.children, ...(right as SortedBranch).children]);
}
