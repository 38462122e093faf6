import {
  atLine,
  certain,
  cycleAnomaly,
  type Dependency,
  type Edge,
  type Evidence,
  type Explanation,
  explainCycle,
  type Handle,
  type Show,
  type Story,
  type StoryStep,
  shortestCycle,
} from '../../../core/index.js';
import type { EventOf, ScoopEvent } from '../events.js';
import { conflict, placeText } from '../events.js';
import {
  accessorOf,
  followMembership,
  isMembershipEvent,
  type Membership,
  noMembership,
} from './transactions.js';

interface Transaction {
  readonly client: Handle;
  /** The step that opened its outermost block. */
  readonly start: StoryStep;
}

type Made = EventOf<'read' | 'write'> & { readonly transaction: Transaction; readonly step: StoryStep };

interface Conflict extends Edge<Transaction> {
  readonly first: Made;
  readonly second: Made;
}

function accessesOf(story: Story): Made[] {
  const accesses: Made[] = [];
  let membership: Membership<Transaction> = noMembership;
  for (const step of story.steps) {
    for (const event of step.events as readonly ScoopEvent[]) {
      if (event.type === 'read' || event.type === 'write') {
        const transaction = accessorOf(membership, event.thread);
        if (transaction !== null) accesses.push({ ...event, transaction, step });
      } else if (isMembershipEvent(event)) {
        membership = followMembership(membership, event, ({ client }) => ({ client, start: step }));
      }
    }
  }
  return accesses;
}

/** A shortest cycle in the conflict graph of the whole execution, with nothing forgotten. */
export function conflictCycle(story: Story): readonly Conflict[] | undefined {
  const accesses = accessesOf(story);
  const conflicts = accesses.flatMap((second, place) =>
    accesses
      .slice(0, place)
      .filter((first) => conflict(first, second))
      .reverse()
      .map((first) => ({ from: first.transaction, to: second.transaction, first, second })),
  );
  return shortestCycle(conflicts);
}

function kindOf({ first, second }: Conflict): string {
  return `${first.type}-${second.type}`;
}

function anomalyOf(cycle: readonly Conflict[]): string {
  const anomaly = cycleAnomaly(
    cycle.map((edge) => ({ kind: kindOf(edge), place: [edge.first.object, edge.first.key] })),
  );
  // Writes are seen at once here, so a read can also fall between two writes of another transaction.
  const [earliest] = cycle.toSorted((left, right) => left.first.step.number - right.first.step.number);
  return anomaly === 'non-repeatable read' && earliest?.first.type === 'write'
    ? 'intermediate read'
    : anomaly;
}

function dependencyOf(
  edge: Conflict,
  nameOf: (transaction: Transaction) => string,
  show: Show,
): Dependency<Transaction> {
  const { from, to, first, second } = edge;
  const action = (made: Made, place: string): string => {
    const deed = made.type === 'read' ? `read ${show(made.value)} from` : `wrote ${show(made.value)} to`;
    return `${nameOf(made.transaction)} ${deed} ${place}`;
  };
  const place = placeText(first, show);
  const reason = `${action(first, place)}${atLine(first.step)} before ${action(second, 'it')}${atLine(second.step)}`;
  const evidence = [first, second].map((made): Evidence => ({ text: action(made, place), step: made.step }));
  return { from, to, kind: kindOf(edge), reason, evidence };
}

export function explainConflicts(story: Story): Explanation {
  const cycle = certain(conflictCycle(story), 'a cycle of conflicts');
  const members = cycle.map(({ from }) => from).sort((left, right) => left.start.number - right.start.number);
  const nameOf = (transaction: Transaction): string => `T${members.indexOf(transaction) + 1}`;
  const dependencies = cycle.map((edge) => dependencyOf(edge, nameOf, story.show));
  const explanation = explainCycle(anomalyOf(cycle), dependencies, nameOf);
  const cast = members.map(
    (member) => `${nameOf(member)} is a block of ${story.show(member.client)}${atLine(member.start)}`,
  );
  return { ...explanation, summary: `${explanation.summary} ${cast.join('; ')}.` };
}
