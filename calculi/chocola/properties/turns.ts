// The two properties of turns: message isolation and consecutive turns.
import {
  atLine,
  certain,
  changeEntry,
  type Explanation,
  entryOf,
  eventsOf,
  excluding,
  type Handle,
  type HandleMap,
  type HandleSet,
  handleMap,
  including,
  mapEntries,
  monitor,
  noEntries,
  noHandles,
  type Story,
  Violation,
  withEntry,
  withoutEntry,
} from '../../../core/index.js';
import type { ChocolaEvent, EventOf } from '../events.js';
import { attemptName } from './names.js';

type Watched = EventOf<'begin' | 'send' | 'receive' | 'commit' | 'turn-over'>;

/** An attempt that has not committed; `null` once it has, and `never` once nothing mentions it. */
type Dependency = Handle | 'never' | null;

/** It works out the dependencies itself, since a variant may give messages others. */
interface Memory {
  readonly uncommitted: HandleSet;
  readonly inboxes: HandleMap<readonly Dependency[]>;
  /** A turn stays after its end, because a task that outlives it can still send. */
  readonly turns: HandleMap<{ readonly dependency: Dependency; readonly isOver: boolean }>;
}

interface Fault {
  readonly turn: Handle;
  readonly dependency: Dependency;
}

function settle({ uncommitted, inboxes, turns }: Memory, attempt: Handle, verdict: 'never' | null): Memory {
  const settled = (dependency: Dependency): Dependency => (dependency === attempt ? verdict : dependency);
  const settledTurns = mapEntries(turns, (turn) => ({ ...turn, dependency: settled(turn.dependency) }));
  return {
    uncommitted: excluding(uncommitted, attempt),
    inboxes: mapEntries(inboxes, (inbox) => inbox.map(settled)),
    turns: handleMap(settledTurns.filter(([, { dependency }]) => dependency !== null)),
  };
}

function afterSend(memory: Memory, { attempt, turn, to }: EventOf<'send'>): Memory {
  const ofAttempt = attempt !== null && memory.uncommitted.includes(attempt) ? attempt : null;
  const dependency = attempt === null ? (entryOf(memory.turns, turn)?.dependency ?? null) : ofAttempt;
  return {
    ...memory,
    inboxes: withEntry(memory.inboxes, to, [...(entryOf(memory.inboxes, to) ?? []), dependency]),
  };
}

function afterReceive({ uncommitted, inboxes, turns }: Memory, { actor, turn }: EventOf<'receive'>): Memory {
  const [dependency = null, ...rest] = entryOf(inboxes, actor) ?? [];
  return {
    uncommitted,
    inboxes: rest.length === 0 ? withoutEntry(inboxes, actor) : withEntry(inboxes, actor, rest),
    turns: dependency === null ? turns : withEntry(turns, turn, { dependency, isOver: false }),
  };
}

function prematureStep({ turns }: Memory, turn: Handle): Violation<Fault> | undefined {
  const entry = entryOf(turns, turn);
  return entry === undefined || entry.isOver
    ? undefined
    : new Violation({ turn, dependency: entry.dependency });
}

function observe(memory: Memory, event: Watched): Memory | Violation<Fault> {
  switch (event.type) {
    case 'begin':
      return { ...memory, uncommitted: including(memory.uncommitted, event.attempt) };
    case 'send':
      return afterSend(memory, event);
    case 'receive':
      return afterReceive(memory, event);
    case 'commit':
      return prematureStep(memory, event.turn) ?? settle(memory, event.attempt, null);
    case 'turn-over': {
      const turns = changeEntry(memory.turns, event.turn, (turn) => ({ ...turn, isOver: true }));
      return (event.how === 'end' ? prematureStep(memory, event.turn) : undefined) ?? { ...memory, turns };
    }
  }
}

function explainPrematureStep({ turn, dependency }: Fault, story: Story): Explanation {
  const receives = eventsOf<ChocolaEvent, 'receive'>(story, 'receive');
  const receive = certain(receives.find(({ event }) => event.turn === turn));
  const { actor } = receive.event;
  const place = receives.filter(({ event }) => event.actor === actor).indexOf(receive);
  const send = certain(
    eventsOf<ChocolaEvent, 'send'>(story, 'send').filter(({ event }) => event.to === actor)[place],
  );
  const abort = eventsOf<ChocolaEvent, 'abort'>(story, 'abort').find(
    ({ event }) => event.attempt === dependency,
  );
  const last = story.steps.at(-1);
  const attempt = attemptName(story, dependency as Handle);
  const [receiver, message] = [story.show(actor), story.show(send.event.values)];
  const sender = send.event.attempt === dependency ? attempt : `a turn that depends on ${attempt}`;
  const act = last?.events.some(({ type }) => type === 'commit')
    ? `committed a transaction${atLine(last)}`
    : 'ended its turn';
  const fate = abort === undefined ? 'was still running and could yet abort' : 'had aborted';
  return {
    anomaly: 'tentative message took effect',
    summary:
      `A tentative message took effect: ${sender} sent ${message} to ${receiver}${atLine(send.step)}. ` +
      `On that message ${receiver} ${act}, although ${story.show(dependency)} ${fate}.`,
    evidence: [
      { text: `${sender} sent ${message} to ${receiver}`, step: send.step },
      { text: `${receiver} received it`, step: receive.step },
      ...(abort === undefined ? [] : [{ text: `${attempt} aborted`, step: abort.step }]),
      { text: `${receiver} made its effects permanent`, step: last },
    ].sort((left, right) => (left.step?.number ?? 0) - (right.step?.number ?? 0)),
  };
}

export const messageIsolation = monitor<Memory, Watched, Fault>({
  name: 'message-isolation',
  summary: 'no turn commits or ends before the attempt that its message depends on has committed',
  initial: { uncommitted: noHandles, inboxes: noEntries, turns: noEntries },
  about: { events: ['send'], absence: 'no message was sent' },
  watches: {
    begin: 'unordered',
    send: 'unordered',
    receive: 'unordered',
    commit: 'unordered',
    'turn-over': 'unordered',
  },
  observe,
  forget(memory, dead) {
    const { uncommitted, inboxes, turns } = settle(memory, dead, 'never');
    return { uncommitted, inboxes: withoutEntry(inboxes, dead), turns: withoutEntry(turns, dead) };
  },
  explain: explainPrematureStep,
});

function explainOverlap({ actor, turn }: EventOf<'step'>, story: Story): Explanation {
  const receives = eventsOf<ChocolaEvent, 'receive'>(story, 'receive').filter(
    ({ event }) => event.actor === actor,
  );
  // The program's own turn starts before the first step.
  const place = receives.findIndex(({ event }) => event.turn === turn);
  const [own, next] = [receives[place], certain(receives[place + 1])];
  const last = certain(story.steps.at(-1));
  const name = story.show(actor);
  const isRoot = last.thread.kind !== 'future';
  const task = isRoot ? `a turn of ${name}` : `${story.show(last.thread)}, forked in a turn of ${name},`;
  const cause = isRoot ? ' The actor was started twice, and both copies take messages from its inbox.' : '';
  return {
    anomaly: 'overlapping turns',
    summary: `Overlapping turns: ${task} took the step ${last.rule.name}${atLine(last)} after ${name} had received its next message.${cause}`,
    evidence: [
      ...(own === undefined ? [] : [{ text: `${name} began the turn`, step: own.step }]),
      { text: `${name} received its next message`, step: next.step },
      { text: 'a task of the earlier turn took a step', step: last },
    ],
  };
}

/** Its memory is the latest turn of each actor. */
export const consecutiveTurns = monitor<HandleMap<Handle>, EventOf<'receive' | 'step'>, EventOf<'step'>>({
  name: 'consecutive-turns',
  summary: 'no task takes a step after its actor has received a later message',
  initial: noEntries,
  // The variants that let turns overlap take back the claims under which the order would matter.
  about: { events: ['receive'], absence: 'no actor took a message' },
  watches: { receive: 'unordered', step: 'unordered' },
  observe(latest, event) {
    if (event.type === 'receive') return withEntry(latest, event.actor, event.turn);
    return entryOf(latest, event.actor) === event.turn ? latest : new Violation(event);
  },
  forget: (latest, dead) => handleMap(latest.filter((entry) => !entry.includes(dead))),
  explain: explainOverlap,
});
