import { type SharedHandle, seal } from '../../../runtime/toolkit.js';

/**
 * An immutable set of whole numbers. `n` is all those below `n`, which is what joining in order gives.
 * An array has the ascending bounds of separate ranges: `[0, 2, 5, 6]` is 0, 1 and 5.
 */
export type Ranges = number | readonly number[];

function boundsOf(ranges: Ranges): readonly number[] {
  if (typeof ranges !== 'number') return ranges;
  return ranges === 0 ? [] : [0, ranges];
}

/** How many of the bounds are at most `member`. The count is odd inside a range. */
function boundsUpTo(bounds: readonly number[], member: number): number {
  let low = 0;
  let high = bounds.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((bounds[middle] as number) <= member) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether it has every number from `start` up to, but not including, `end`. */
export function covers(ranges: Ranges, start: number, end: number): boolean {
  if (start >= end) return true;
  if (typeof ranges === 'number') return end <= ranges;
  const next = boundsUpTo(ranges, start);
  return next % 2 === 1 && end <= (ranges[next] as number);
}

export function has(ranges: Ranges, member: number): boolean {
  return covers(ranges, member, member + 1);
}

function withRange(ranges: Ranges, start: number, end: number): Ranges {
  const bounds = boundsOf(ranges);
  const before = boundsUpTo(bounds, start - 1);
  const after = boundsUpTo(bounds, end);
  const result = bounds.slice(0, before);
  if (before % 2 === 0) result.push(start);
  if (after % 2 === 0) result.push(end);
  for (let index = after; index < bounds.length; index++) result.push(bounds[index] as number);
  return result.length === 2 && result[0] === 0 ? (result[1] as number) : result;
}

/** Joins in the order of the forks, or in its reverse, take a short cut. */
export function including(ranges: Ranges, member: number): Ranges {
  if (typeof ranges === 'number') {
    if (ranges === member) return member + 1;
    if (ranges === 0) return [member, member + 1];
  } else if (ranges.length === 2 && ranges[0] === member + 1) {
    const end = ranges[1] as number;
    return member === 0 ? end : [member, end];
  }
  return withRange(ranges, member, member + 1);
}

export function union(first: Ranges, second: Ranges): Ranges {
  if (typeof first === 'number' && typeof second === 'number') return Math.max(first, second);
  const bounds = boundsOf(second);
  let result = first;
  for (let index = 0; index < bounds.length; index += 2) {
    const start = bounds[index] as number;
    const end = bounds[index + 1] as number;
    if (!covers(result, start, end)) result = withRange(result, start, end);
  }
  return result;
}

// F_j, without naming every task in it. A task numbers its children, and one gets into an F_j only
// together with its descendants. So F_j is a few ranges of children, however many joins there have been.

/** Where a task was forked, and which of its children the parent had joined by then. */
type Origin = readonly [parent: Parent | null, birth: number, joinedBefore: Ranges];

/** The identity of a task that has forked. */
interface Parent extends SharedHandle<null, Origin> {}

type JoinedChildren = Map<Parent, Ranges>;

/** A task's place in the tree of its turn, and its F_j. */
export type Family = {
  readonly parent: Parent | null;
  readonly birth: number;
  readonly joinedBefore: Ranges;
  /** Made at the first fork. */
  identity: Parent | null;
  forks: number;
  joined: Ranges;
  /** What joins of tasks other than its own children have added. It is replaced, never changed. */
  distant: JoinedChildren | null;
};

export function identityOf(task: Family): Parent {
  task.identity ??= seal<Origin>([task.parent, task.birth, task.joinedBefore]);
  return task.identity;
}

export function hasJoinedChildren(task: Family, firstBirth: number): boolean {
  return covers(task.joined, firstBirth, task.forks);
}

/** The origins of a task and of its ancestors, ending with the root's. */
function ancestry({ parent, birth, joinedBefore }: Family): Origin[] {
  const origins: Origin[] = [[parent, birth, joinedBefore]];
  for (let ancestor = parent; ancestor !== null; ancestor = ancestor.info[0]) origins.push(ancestor.info);
  return origins;
}

function add(all: JoinedChildren, parent: Parent | null, children: Ranges): void {
  if (parent !== null && children !== 0) all.set(parent, union(all.get(parent) ?? 0, children));
}

function allJoinedBy(task: Family): JoinedChildren {
  const all: JoinedChildren = new Map(task.distant);
  for (const [parent, , joinedBefore] of ancestry(task)) add(all, parent, joinedBefore);
  add(all, task.identity, task.joined);
  return all;
}

function rootOf(task: Family): Parent | null {
  let root = task.parent ?? task.identity;
  while (root?.info[0]) root = root.info[0];
  return root;
}

/** Whether a finished task is of the joiner's turn, and not in its F_j. */
export function isFirstJoin(joiner: Family, target: Family): boolean {
  if (target.parent === joiner.identity) return !has(joiner.joined, target.birth);
  if (rootOf(target) !== rootOf(joiner)) return false;
  const all = allJoinedBy(joiner);
  return !ancestry(target).some(([parent, birth]) => parent !== null && has(all.get(parent) ?? 0, birth));
}

function isWithin(task: Parent, ancestor: Parent | null): boolean {
  let current: Parent | null = task;
  while (current !== null && current !== ancestor) current = current.info[0];
  return current !== null;
}

function addDistantJoin(joiner: Family, target: Family): void {
  const distant: JoinedChildren = new Map(joiner.distant);
  for (const [parent, children] of allJoinedBy(target)) {
    if (!isWithin(parent, target.identity)) add(distant, parent, children);
  }
  add(distant, target.parent, including(0, target.birth));
  if (joiner.identity !== null) {
    joiner.joined = union(joiner.joined, distant.get(joiner.identity) ?? 0);
    distant.delete(joiner.identity);
  }
  joiner.distant = distant.size === 0 ? null : distant;
}

/** Adds the target and its F_j to the joiner's F_j. */
export function addJoin(joiner: Family, target: Family): void {
  const bringsNoOthers = target.distant === null || target.distant === joiner.distant;
  if (target.parent === joiner.identity && bringsNoOthers)
    joiner.joined = including(joiner.joined, target.birth);
  else addDistantJoin(joiner, target);
}
