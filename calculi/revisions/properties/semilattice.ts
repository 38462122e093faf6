import {
  atLine,
  certain,
  type Explanation,
  excluding,
  type Family,
  family,
  type HandleSet,
  handleSet,
  including,
  monitor,
  type Story,
  Violation,
} from '../../../core/index.js';
import type { ForkEvent, JoinEvent } from '../events.js';
import { ancestorsOf, historyOf, type Segment } from './history.js';
import { joinedByParents } from './lemmas.js';

// Only a join can break the semilattice. It does so exactly when an ancestor of the joiner alone and an
// ancestor of the joinee alone already have a common descendant. So all that matters of a segment is its
// heirs: the revisions not yet joined that descend from it.

/** A pair. */
type Meeting = Family<HandleSet>;

interface Memory {
  /** The heirs of each segment that has more than one. */
  readonly heirs: Family<HandleSet>;
  /** The heirs of two segments with a common descendant, while each has an heir that the other lacks. */
  readonly meetings: Family<Meeting>;
}

function exceeds(set: HandleSet, other: HandleSet): boolean {
  return set.some((member) => !other.includes(member));
}

function changeHeirs(
  memory: { readonly heirs: readonly HandleSet[]; readonly meetings: readonly Meeting[] },
  change: (heirs: HandleSet) => HandleSet,
): Memory {
  const heirs = memory.heirs.map(change).filter((set) => set.length > 1);
  const meetings = memory.meetings
    .map((pair) => family(pair.map(change)))
    .filter(([left, right]) => left && right && exceeds(left, right) && exceeds(right, left));
  return { heirs: family(heirs), meetings: family(meetings) };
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
  const added = heirs.filter(isJoinersAlone).flatMap((left) => joinees.map((right) => family([left, right])));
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
  impliedBy: joinedByParents,
  initial: { heirs: family([]), meetings: family([]) },
  about: { events: ['fork'], absence: 'no revision was forked' },
  watches: { fork: 'unordered', join: 'unordered' },
  observe: (memory, event) => (event.type === 'fork' ? fork(memory, event) : join(memory, event)),
  forget: (memory, dead) => changeHeirs(memory, (set) => excluding(set, dead)),
  explain,
});
