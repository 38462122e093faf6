import {
  excluding,
  type Handle,
  type HandleMap,
  type HandleSet,
  noEntries,
  noHandles,
  type Queue,
  type Show,
  table,
  type Value,
  withoutEntry,
} from '../../core/index.js';

export interface Behavior {
  readonly code: Value;
  readonly memory: readonly Value[];
}

/** The paper's `eff`: what waits for the end of the turn. */
export interface Effects {
  readonly spawned: HandleMap<Behavior>;
  readonly become: Behavior | null;
}

export const noEffects: Effects = { spawned: noEntries, become: null };

export interface Write {
  readonly value: Value;
  /** Tells this write from others of the same value. Only resolvers ask, so other refs have `null`. */
  readonly identity: Handle | null;
}

/** The paper's `ctx`. The task's snapshot is that of the attempt, with `inherited` on top. */
export interface Context {
  readonly attempt: Handle;
  /** The attempt's writes that the task's parent saw at the fork. */
  readonly inherited: HandleMap<Write>;
  /** δ */
  readonly local: HandleMap<Write>;
  readonly effects: Effects;
}

/** The attempt that a message or a turn depends on. A search keeps no name for one that has aborted. */
export type Dependency = Handle | 'aborted' | null;

export interface Turn {
  readonly id: Handle;
  /** The key in `actors`. */
  readonly actor: Handle;
  readonly address: Handle;
  readonly dependency: Dependency;
}

export interface Task {
  readonly turn: Turn;
  /** The attempt in whose extent it was forked. */
  readonly forkedIn: Handle | null;
  /** F_c ∖ F_j */
  readonly unjoined: HandleSet;
  /** F_j */
  readonly joined: HandleSet;
  readonly effects: Effects;
  readonly context: Context | null;
}

export interface Attempt {
  readonly status: 'running' | 'committed' | 'aborted';
  /** Its turn, while it is running and has sent a message. Only claims read it. */
  readonly sentIn: Handle | null;
}

/**
 * How the heap at the start of an attempt differs from the heap now: the refs to which others have
 * committed since, each with the value that it had, if it was in the heap.
 */
export type Snapshot = HandleMap<{ readonly value: Value | undefined }>;

export interface Actor extends Behavior {
  readonly isBusy: boolean;
  /** The turn that it is in. Only claims read it. */
  readonly turn?: Handle;
  /** Set for an actor that takes its messages from the inbox of another. */
  readonly sharesInboxOf?: Handle;
}

export interface Message {
  readonly values: readonly Value[];
  readonly dependency: Dependency;
}

export interface Inbox {
  readonly messages: Queue<Message>;
  /** Whether its actor has started. */
  readonly isServed: boolean;
}

const always = (): boolean => true;

function describeEffects(prefix: string, { spawned, become }: Effects, show: Show): [string, string][] {
  const facets: [string, string][] = [];
  if (spawned.length > 0) facets.push([`${prefix}spawns`, show(spawned.map(([actor]) => actor))]);
  if (become !== null) facets.push([`${prefix}become`, show(become.memory)]);
  return facets;
}

function describeTask({ turn, joined, effects, context }: Task, show: Show): Record<string, string> {
  const facets = describeEffects('pending ', effects, show);
  if (turn.dependency !== null) facets.push(['depends on', show(turn.dependency)]);
  if (joined.length > 0) facets.push(['joined', show(joined)]);
  if (context !== null) {
    facets.push(['context', show(context.attempt)], ...describeEffects('tentative ', context.effects, show));
    for (const [ref, { value }] of context.local) facets.push([`local ${show(ref)}`, show(value)]);
  }
  return Object.fromEntries(facets);
}

function describeMessage({ values, dependency }: Message, show: Show): string {
  return dependency === null ? show(values) : `${show(values)} if ${show(dependency)}`;
}

/** Nothing can be got at through F_j. */
const withoutJoined = (task: Task): Task => ({ ...task, joined: noHandles });

function withoutAborted<Dependent extends Turn | Message>(dependent: Dependent, aborted: Handle): Dependent {
  return dependent.dependency === aborted ? { ...dependent, dependency: 'aborted' } : dependent;
}

/** T, without the expressions. A future that has no cell here was removed by `turn-drop`. */
export const tasks = table<Task>('tasks', {
  isCollectable: always,
  retains: withoutJoined,
  holds: withoutJoined,
  exposes: withoutJoined,
  forget: (task, dead) => ({ ...task, joined: excluding(task.joined, dead) }),
  withoutSpent: (task, aborted) => ({ ...task, turn: withoutAborted(task.turn, aborted) }),
  describe: describeTask,
});

/** σ */
export const heap = table<Value>('heap', {
  isCollectable: always,
  describe: (value, show) => ({ '': show(value) }),
});

export const resolvers = table<Value>('resolvers', { isCollectable: always, describe: () => ({}) });

export const validators = table<Value>('validators', { isCollectable: always, describe: () => ({}) });

/** τ */
export const attempts = table<Attempt>('attempts', {
  isCollectable: always,
  isSpent: ({ status }) => status === 'aborted',
  // Whoever depends on an attempt can do nothing to its turn.
  exposes: () => null,
  describe: ({ status }) => ({ '': status }),
});

const oldValues = (snapshot: Snapshot): unknown => snapshot.map(([, old]) => old);

/** For each attempt in which a task can still read. */
export const snapshots = table<Snapshot>('snapshots', {
  isCollectable: always,
  retains: oldValues,
  exposes: oldValues,
  forget: withoutEntry,
  describe: (snapshot, show) =>
    Object.fromEntries(
      snapshot.map(([ref, { value }]) => [
        `snapshot of ${show(ref)}`,
        value === undefined ? 'none' : show(value),
      ]),
    ),
});

/** A: the actors that have started. Only the actor itself gets at its behavior, and at its messages. */
export const actors = table<Actor>('actors', {
  isCollectable: ({ isBusy, sharesInboxOf }) => !isBusy && sharesInboxOf === undefined,
  exposes: () => null,
  describe: ({ isBusy, memory }, show) => ({
    '': isBusy ? 'in a turn' : 'idle',
    ...(memory.length > 0 && { memory: show(memory) }),
  }),
});

/** μ */
export const inboxes = table<Inbox>('inboxes', {
  isCollectable: ({ messages, isServed }) => !isServed || messages.length === 0,
  withoutSpent: (inbox, aborted) => ({
    ...inbox,
    messages: inbox.messages.map((part) => part.map((message) => withoutAborted(message, aborted))),
  }),
  exposes: ({ messages, isServed }) => (isServed ? null : messages),
  describe: ({ messages }, show) => ({
    ...(messages.length > 0 && {
      inbox: messages
        .flat()
        .map((message) => describeMessage(message, show))
        .join(', '),
    }),
  }),
});
