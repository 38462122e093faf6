import {
  atLine,
  type Evidence,
  type Explanation,
  eventsOf,
  type Story,
  type StoryStep,
} from '../calculus/story.js';
import { certain } from '../errors.js';
import { type Dependency, explainCycle } from '../history/explain-cycle.js';
import type { Handle } from '../values/handle.js';
import { cycleAnomaly } from './anomalies.js';
import type { Anomaly } from './detector.js';
import { eventTypes, type HistoryEvent } from './events.js';
import {
  type Conflict,
  findCycle,
  findDirtyRead,
  findDirtyWrite,
  findLostUpdate,
  findNonRepeatableRead,
  findReadSkew,
  History,
  type PastRead,
  type PastWrite,
} from './history.js';

export type ThreadName = (story: Story, thread: Handle) => string;

export const shownThread: ThreadName = ({ show }, thread) => show(thread);

/** Puts the accesses of a story into words. */
class Narrator {
  readonly history: History;
  private readonly steps: readonly StoryStep[];

  constructor(
    private readonly story: Story,
    private readonly threadName: ThreadName,
  ) {
    const accesses = eventsOf<HistoryEvent>(story, ...eventTypes);
    this.history = new History(accesses.map(({ event }) => event));
    this.steps = accesses.map(({ step }) => step);
  }

  /** `main's attempt-1` */
  name(attempt: Handle): string {
    const { story } = this;
    const owner = this.history.owners.get(attempt);
    const name = story.show(attempt);
    return owner === undefined ? name : `${this.threadName(story, owner)}'s ${name}`;
  }

  /** `x = 1 (line 4)` */
  access(access: PastWrite): string {
    return `${this.fact(access)}${this.place(access)}`;
  }

  value({ value }: PastWrite): string {
    return this.story.show(value);
  }

  /** ` (line 4)`, with the task if that is not the attempt's owner. */
  place(access: PastWrite): string {
    const step = this.stepOf(access);
    if (step === undefined || step.thread === this.began(access.attempt).step?.thread) return atLine(step);
    return `${atLine(step)} in its task ${this.threadName(this.story, step.thread)}`;
  }

  did(verb: 'read' | 'wrote', access: PastWrite): Evidence {
    return { text: `${this.name(access.attempt)} ${verb} ${this.fact(access)}`, step: this.stepOf(access) };
  }

  began(attempt: Handle): Evidence {
    return { text: `${this.name(attempt)} began`, step: this.steps[this.history.begins.get(attempt) ?? -1] };
  }

  committed(attempt: Handle): Evidence {
    return {
      text: `${this.name(attempt)} committed`,
      step: this.steps[this.history.commits.get(attempt) ?? -1],
    };
  }

  private fact({ ref, value }: PastWrite): string {
    return `${this.story.show(ref)} = ${this.story.show(value)}`;
  }

  /** A write that reached the heap in a commit is shown where it was made. */
  private stepOf(access: PastWrite): StoryStep | undefined {
    if (!this.history.published.includes(access)) return this.steps[access.time];
    const origin = this.history.writes.findLast(
      ({ attempt, ref, value, time }) =>
        attempt === access.attempt && ref === access.ref && value === access.value && time < access.time,
    );
    return this.steps[(origin ?? access).time];
  }
}

function explanation(anomaly: string, clauses: string, evidence: readonly Evidence[]): Explanation {
  const summary = `${anomaly.charAt(0).toUpperCase()}${anomaly.slice(1)}: ${clauses}.`;
  const inOrder = evidence.toSorted((left, right) => (left.step?.number ?? 0) - (right.step?.number ?? 0));
  return { anomaly, summary, evidence: inOrder };
}

function dirtyRead(say: Narrator): Explanation {
  const { read, uncommitted } = certain(findDirtyRead(say.history));
  const clauses =
    `${say.name(uncommitted.attempt)} wrote ${say.access(uncommitted)}, and had not committed when ` +
    `${say.name(read.attempt)} read it${say.place(read)}`;
  return explanation('dirty read', clauses, [say.did('wrote', uncommitted), say.did('read', read)]);
}

function dirtyWrite(say: Narrator): Explanation {
  const { read, uncommitted, write } = certain(findDirtyWrite(say.history));
  const clauses =
    `${say.name(uncommitted.attempt)} wrote ${say.access(uncommitted)}, and had not committed when ` +
    `${say.name(read.attempt)} read it${say.place(read)} and overwrote it with ${say.value(write)}${say.place(write)}`;
  const evidence = [say.did('wrote', uncommitted), say.did('read', read), say.did('wrote', write)];
  return explanation('dirty write', clauses, evidence);
}

function nonRepeatableRead(say: Narrator): Explanation {
  const reads = certain(findNonRepeatableRead(say.history));
  const [first, second] = reads;
  const origin = ({ returned }: PastRead): string =>
    returned === undefined ? 'its initial value' : `written by ${say.name(returned.attempt)}`;
  const clauses =
    `${say.name(first.attempt)} read ${say.access(first)}, ${origin(first)}, ` +
    `and then ${say.access(second)}, ${origin(second)}`;
  const writes = reads.flatMap(({ returned }) =>
    returned === undefined ? [] : [say.did('wrote', returned)],
  );
  return explanation('non-repeatable read', clauses, [
    ...writes,
    ...reads.map((read) => say.did('read', read)),
  ]);
}

function lostUpdate(say: Narrator): Explanation {
  const { lost, kept } = certain(findLostUpdate(say.history));
  const clauses =
    `${say.name(lost.attempt)} wrote ${say.access(lost)} and committed after ${say.name(kept.attempt)} had begun; ` +
    `that attempt wrote ${say.access(kept)} and committed too, where it should have retried`;
  const evidence = [lost, kept].flatMap((write) => [say.did('wrote', write), say.committed(write.attempt)]);
  return explanation('lost update', clauses, [say.began(kept.attempt), ...evidence]);
}

function readSkew(say: Narrator): Explanation {
  const { stale, missed, fresh, seen } = certain(findReadSkew(say.history));
  const clauses =
    `${say.name(seen.attempt)} wrote ${say.access(missed)} and ${say.access(seen)}, but ${say.name(stale.attempt)} ` +
    `saw only one of the two: it read the older ${say.access(stale)}, and then ${say.access(fresh)}`;
  const writes = [say.did('wrote', missed), say.did('wrote', seen), say.committed(seen.attempt)];
  return explanation('read skew', clauses, [...writes, say.did('read', stale), say.did('read', fresh)]);
}

function dependencyOf(say: Narrator, { kind, from, to, earlier, later }: Conflict): Dependency<Handle> {
  const [first, second] = [
    kind === 'read-write' ? 'read' : 'wrote',
    kind === 'write-read' ? 'read' : 'wrote',
  ] as const;
  const sequel = second === 'read' ? 'read' : `overwrote with ${say.value(later)}`;
  const reason = `${say.name(from)} ${first} ${say.access(earlier)}, which ${say.name(to)} ${sequel}${say.place(later)}`;
  return { kind, from, to, reason, evidence: [say.did(first, earlier), say.did(second, later)] };
}

function cycleName({ history }: Narrator, cycle: readonly Conflict[]): string {
  const isReadOnly = (attempt: Handle): boolean =>
    history.published.every((write) => write.attempt !== attempt);
  return cycleAnomaly(
    cycle.map(({ kind, from, earlier }) => ({ kind, place: earlier.ref, isFromReadOnly: isReadOnly(from) })),
  );
}

function cycle(say: Narrator): Explanation {
  const conflicts = certain(findCycle(say.history));
  const dependencies = conflicts.map((conflict) => dependencyOf(say, conflict));
  return explainCycle(cycleName(say, conflicts), dependencies, (attempt) => say.name(attempt));
}

const explainers: Readonly<Record<Anomaly, (say: Narrator) => Explanation>> = {
  'dirty read': dirtyRead,
  'dirty write': dirtyWrite,
  'non-repeatable read': nonRepeatableRead,
  'lost update': lostUpdate,
  'read skew': readSkew,
  cycle,
};

export function explainAnomaly(anomaly: Anomaly, story: Story, threadName: ThreadName): Explanation {
  return explainers[anomaly](new Narrator(story, threadName));
}

/**
 * A shortest cycle among the committed attempts of a story, for a picture. The evidence of each dependency
 * is the access that has to come first, and then the other.
 */
export function transactionCycle(story: Story): readonly Dependency<Handle>[] | undefined {
  const say = new Narrator(story, shownThread);
  return findCycle(say.history)?.map((conflict) => dependencyOf(say, conflict));
}
