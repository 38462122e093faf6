import {
  controls,
  type Explanation,
  type Handle,
  type InvariantTools,
  invariant,
  isData,
  monitor,
  type State,
  type Story,
  type Value,
  Violation,
} from '../../../core/index.js';
import type { EventOf } from '../events.js';
import { conflict, placeText, type Touch } from '../events.js';
import { handlerOf, listAt, scopes } from '../state.js';
import { aget, field, writing } from '../syntax.js';

/** A read or a write that a thread is about to make. */
interface Attempt extends Touch {
  readonly thread: Handle;
}

type Race = readonly [Attempt, Attempt];

function attemptsOf(state: State, thread: Handle): Attempt[] {
  const { operation, args } = state.control(thread);
  const isRead = operation === field || operation === aget;
  if (!isRead && !writing.includes(operation)) return [];
  const [object, key] = args as readonly [Handle, Value];
  return isData(key) ? [{ thread, type: isRead ? 'read' : 'write', object, key }] : [];
}

function check(state: State, { successors }: InvariantTools): Violation<Race> | undefined {
  const attempts = state.keys(controls).flatMap((thread) => attemptsOf(state, thread));
  const succeeds = ({ thread, type }: Attempt): boolean => successors(state, thread, type).length > 0;
  for (const [place, first] of attempts.entries()) {
    const second = attempts.slice(place + 1).find((other) => conflict(first, other) && succeeds(other));
    if (second !== undefined && succeeds(first)) return new Violation([first, second]);
  }
  return undefined;
}

function explain(race: Race, { state, show }: Story): Explanation {
  const [first, second] = race;
  const handler = handlerOf(state, first.object);
  const action = ({ thread, type }: Attempt, what: string): string => {
    const { site } = state.control(thread);
    return `${show(thread)} is about to ${type} ${what}${site ? ` (line ${site.position.line})` : ''}`;
  };
  const roles = race.flatMap(({ thread }) => {
    if (thread === handler) return [`${show(thread)} is the object's own handler`];
    const isVisiting = listAt(state, scopes, thread).some(
      (scope) => scope.kind !== 'block' && scope.handler === handler,
    );
    return isVisiting ? [`${show(thread)} is running the function of its own query on ${show(handler)}`] : [];
  });
  const both = `Data race: ${action(first, placeText(first, show))} while ${action(second, 'it')}.`;
  return {
    anomaly: 'data race',
    summary: roles.length === 0 ? both : `${both} Here ${roles.join(', and ')}.`,
  };
}

/** Much cheaper to check than the absence of races, because the order of the accesses does not matter to it. */
const ownAccessesOnly = monitor<null, EventOf<'read' | 'write'>>({
  name: 'own-accesses-only',
  summary: 'each object is read and written only by its own handler',
  initial: null,
  watches: { read: 'unordered', write: 'unordered' },
  observe: (memory, { thread, handler }) =>
    thread === handler ? memory : new Violation("A thread accesses another handler's object."),
});

export const raceFreedom = invariant<Race>({
  name: 'race-freedom',
  summary: 'no two threads are ever about to access the same field or cell, one of them to write it',
  impliedBy: ownAccessesOnly,
  observes: ['read', 'write'],
  ignoresCallers: true,
  check,
  explain,
});
