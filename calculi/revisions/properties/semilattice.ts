import {
  atLine,
  certain,
  compareHandles,
  type Explanation,
  excluding,
  type HandleSet,
  handleSet,
  including,
  monitor,
  type Story,
  Violation,
} from '../../../core/index.js';
import type { ForkEvent, JoinEvent } from '../events.js';
import { ancestorsOf, historyOf, type Segment } from './history.js';

// Only a join can break the semilattice. It does so exactly when an ancestor of the joiner alone and an
// ancestor of the joinee alone already have a common descendant. So all that matters of a segment is its
// heirs: the revisions not yet joined that descend from it.

type Meeting = readonly [HandleSet, HandleSet];

interface Memory {
  /** The heirs of each segment that has more than one. */
  readonly heirs: readonly HandleSet[];
  /** The heirs of two segments with a common descendant, while each has an heir that the other lacks. */
  readonly meetings: readonly Meeting[];
}

function compareSets(left: HandleSet, right: HandleSet): number {
  if (left.length !== right.length) return left.length - right.length;
  const at = left.findIndex((member, index) => member !== right[index]);
  return at < 0 ? 0 : compareHandles(certain(left[at]), certain(right[at]));
}

function compareMeetings(left: Meeting, right: Meeting): number {
  return compareSets(left[0], right[0]) || compareSets(left[1], right[1]);
}

function sortedOnce<Item>(items: readonly Item[], compare: (left: Item, right: Item) => number): Item[] {
  const sorted = items.toSorted(compare);
  return sorted.filter((item, at) => at === 0 || compare(certain(sorted[at - 1]), item) !== 0);
}

function exceeds(set: HandleSet, other: HandleSet): boolean {
  return set.some((member) => !other.includes(member));
}

function changeHeirs(memory: Memory, change: (heirs: HandleSet) => HandleSet): Memory {
  const heirs = memory.heirs.map(change).filter((set) => set.length > 1);
  const meetings = memory.meetings
    .map(([left, right]): Meeting => [change(left), change(right)])
    .filter(([left, right]) => exceeds(left, right) && exceeds(right, left))
    .map(([left, right]): Meeting => (compareSets(left, right) < 0 ? [left, right] : [right, left]));
  return { heirs: sortedOnce(heirs, compareSets), meetings: sortedOnce(meetings, compareMeetings) };
}

function fork({ heirs, meetings }: Memory, { revision, child }: ForkEvent): Memory {
  return changeHeirs({ heirs: [...heirs, handleSet([revision])], meetings }, (set) =>
    set.includes(revision) ? including(set, child) : set,
  );
}

function join({ heirs, meetings }: Memory, { revision, joinee }: JoinEvent): Memory | Violation<null> {
  const isJoinersAlone = (set: HandleSet): boolean => set.includes(revision) && !set.includes(joinee);
  const isJoineesAlone = (set: HandleSet): boolean => set.includes(joinee) && !set.includes(revision);
  if (meetings.some((sets) => sets.some(isJoinersAlone) && sets.some(isJoineesAlone))) {
    return new Violation(null);
  }
  const joinees = heirs.filter(isJoineesAlone);
  const added = heirs
    .filter(isJoinersAlone)
    .flatMap((left) => joinees.map((right): Meeting => [left, right]));
  return changeHeirs({ heirs, meetings: [...meetings, ...added] }, (set) =>
    set.includes(joinee) ? handleSet([...excluding(set, joinee), revision]) : set,
  );
}

/** The common ancestors that are ancestors of no other common ancestor. */
function nearestCommonAncestors(left: Segment, right: Segment): Segment[] {
  const ofRight = ancestorsOf(right);
  const common = [...ancestorsOf(left)].filter((segment) => ofRight.has(segment));
  const farther = new Set(common.flatMap(({ parents }) => parents));
  return common.filter((segment) => !farther.has(segment));
}

function explain(_fault: null, story: Story): Explanation {
  const { show } = story;
  const { segments } = historyOf(story, false);
  const last = certain(segments.findLast(({ parents }) => parents.length > 1));
  const other = certain(segments.find((segment) => nearestCommonAncestors(segment, last).length > 1));
  const joins = [other, last].map(({ revision, parents, step }) => ({
    text: `${show(revision)} joined ${show(certain(parents[1]).revision)}`,
    step,
  }));
  const nearest = nearestCommonAncestors(other, last).map((ancestor) => {
    const { revision, step } = certain(segments.findLast(({ parents }) => parents.includes(ancestor)));
    return { text: `${show(ancestor.revision)} up to its fork of ${show(revision)}`, step };
  });
  const [joined, ancestors] = [joins, nearest].map((facts) =>
    facts.map(({ text, step }) => text + atLine(step)).join(' and '),
  );
  return {
    anomaly: 'criss-cross join',
    summary: `Criss-cross join: ${joined}. The segments after these two joins have no greatest common ancestor: both descend from ${ancestors}, of which neither comes before the other.`,
    evidence: joins,
  };
}

export const semilattice = monitor<Memory, ForkEvent | JoinEvent, null>({
  name: 'semilattice',
  summary: 'any two segments of the revision diagram have a greatest common ancestor',
  initial: { heirs: [], meetings: [] },
  about: { events: ['fork'], absence: 'no revision was forked' },
  watches: { fork: 'unordered', join: 'unordered' },
  observe: (memory, event) => (event.type === 'fork' ? fork(memory, event) : join(memory, event)),
  forget: (memory, dead) => changeHeirs(memory, (set) => excluding(set, dead)),
  explain,
});
