// Which orders of steps the explorer may skip. `--reduction audit` checks all of it.
import {
  assumption,
  type Claims,
  entryOf,
  type Footprint,
  Handle,
  handlesIn,
  type Independence,
  type IndivisibleRuns,
  type Interference,
  mentionsOperation,
  type Operation,
  println,
  type State,
  type Value,
} from '../../core/index.js';
import type { ChocolaEvent } from './events.js';
import { checkedRefs, conflicts, hasConflict } from './rules/memory.js';
import { contextOf, dependencyStatus, isDefinitive, isInAttempt } from './rules/tasks.js';
import { cannotGoOn } from './rules/transactions.js';
import { actors, attempts, heap, resolvers, tasks } from './state.js';
import { atomic, deref, fork, refSet, self, send } from './syntax.js';

/** The operations by which a ref gets into a local store. */
export const writingOperations = assumption<readonly Operation[]>('writing-operations', [refSet]);

/** A turn that is not definitive can be dropped, but only by one of its own tasks. They all hold the turn. */
function droppersOf(state: State, task: Handle): Handle[] {
  return isDefinitive(state, task) ? [] : [state.need(tasks, task).turn.id];
}

/** The footprint of a step that does the same whatever becomes of its turn's dependency. */
function inTurn(state: State, thread: Handle, footprint: Footprint): Footprint {
  return [...footprint, ...droppersOf(state, thread)];
}

/** For a step that asks for the status of the dependency, which only the tasks of the sender's turn can change. */
function onDependency(state: State, thread: Handle, footprint: Footprint = []): Footprint {
  const { dependency } = state.need(tasks, thread).turn;
  const sentIn = dependency instanceof Handle ? state.need(attempts, dependency).sentIn : null;
  return inTurn(state, thread, sentIn === null ? footprint : [...footprint, sentIn]);
}

const ofEnding = (state: State, thread: Handle): Footprint => onDependency(state, thread);

/** An owner keeps its body for a retry, so one that has only to commit still counts as calling `ref-set`. */
function writersOf(state: State, ref: Handle): Interference {
  return { holding: ref, calling: state.use(writingOperations) };
}

/**
 * A snapshot matters for the refs that the body can get at. Through a future it could get at any. A body that
 * can write may be committed with this step (see `indivisibleAttempts`), so readers count too.
 */
function beginFootprint(state: State, body: Value): Footprint {
  const writing = state.use(writingOperations);
  const using = [deref, ...writing];
  let calling = writing;
  const refs = new Set<Handle>();
  const pending: unknown[] = [body];
  for (const holder of pending) {
    const handles = handlesIn(holder);
    if (handles === undefined || handles.some(({ kind }) => kind === 'future')) return [{ calling: using }];
    if (mentionsOperation(holder, refSet)) calling = using;
    for (const ref of handles.filter((handle) => handle.kind === 'ref' && !refs.has(handle))) {
      refs.add(ref);
      pending.push([state.get(heap, ref), state.get(resolvers, ref)]);
    }
  }
  return [...refs].map((ref) => ({ holding: ref, calling }));
}

/** A conflict stays, unless a variant has its own idea of one. */
function isDoomed(state: State, owner: Handle): boolean {
  return state.use(conflicts) === conflicts.standard && hasConflict(state, owner);
}

function commitFootprint(state: State, owner: Handle): Footprint {
  if (isDoomed(state, owner)) return onDependency(state, owner);
  const { local } = contextOf(state, owner);
  const checked = state.use(checkedRefs)(state, owner);
  const calling = [deref, ...state.use(writingOperations)];
  return onDependency(state, owner, [
    ...local.map(([ref]) => ({ holding: ref, calling })),
    ...checked.filter((ref) => entryOf(local, ref) === undefined).map((ref) => writersOf(state, ref)),
  ]);
}

/** Only `turn-drop` can change a finished task. */
function joinFootprint(state: State, thread: Handle, [future]: readonly [Handle]): Footprint {
  if (future.kind !== 'future') return [];
  return inTurn(state, thread, [future, ...(state.has(tasks, future) ? droppersOf(state, future) : [])]);
}

/** The task's attempt, if its abort could change what another turn does next. Each such turn or its actor holds it. */
function dependedOn(state: State, task: Handle): Handle[] {
  const { context } = state.need(tasks, task);
  return context === null || state.need(attempts, context.attempt).sentIn === null ? [] : [context.attempt];
}

/** Whether the task is the root of its turn, and the only task of it that anyone can still get at. */
function isWholeTurn(state: State, task: Handle): boolean {
  const { joined, unjoined } = state.need(tasks, task);
  return task.kind !== 'future' && joined.length === 0 && unjoined.length === 0;
}

const retry: Claims = {
  safe: (state, owner) => isDefinitive(state, owner) && dependedOn(state, owner).length === 0,
  footprint: (state, owner) => [
    ...commitFootprint(state, owner),
    ...(hasConflict(state, owner) ? dependedOn(state, owner) : []),
  ],
  needs: [atomic],
};

/** Where it cannot apply yet, it waits for the dependency to abort, or for the task that it joins to be removed. */
const drop: Claims = {
  safe: (state, task) => isWholeTurn(state, task) && dependedOn(state, task).length === 0,
  footprint(state, task, args) {
    if (dependencyStatus(state, task) !== 'aborted') return onDependency(state, task);
    if (!cannotGoOn.holds(state, task, args)) return joinFootprint(state, task, args as readonly [Handle]);
    return isWholeTurn(state, task) ? inTurn(state, task, dependedOn(state, task)) : undefined;
  },
};

/** No message enables an actor that is in a turn. */
const receiving: Claims = {
  safe: true,
  footprint(state, actor) {
    const { turn } = state.need(actors, actor);
    return turn === undefined ? [] : ['only', turn];
  },
};

const joinFirst: Claims<[Handle]> = { safe: true, footprint: joinFootprint };

const joinAgain: Claims<[Handle]> = {
  safe: (state, thread, [future]) =>
    state.need(tasks, thread).turn.id === state.need(tasks, future).turn.id || isDefinitive(state, future),
  footprint: joinFootprint,
};

const begin: Claims<[Value]> = {
  footprint: (state, owner, [body]) =>
    isInAttempt(state, owner) ? [] : inTurn(state, owner, beginFootprint(state, body)),
  needs: [atomic],
};

const read: Claims<[Handle]> = {
  safe: isInAttempt,
  footprint: (state, thread, [ref]) =>
    ref.kind === 'ref' ? inTurn(state, thread, [writersOf(state, ref)]) : [],
};

const sending: Claims<[Handle]> = {
  footprint: (state, thread, [to]) => inTurn(state, thread, [{ holding: to, calling: [send] }]),
};

/**
 * A step that changes only its own task is `safe` even in a doomed turn: `turn-drop` leads to the same
 * state whether or not that step came first.
 */
export const independence: Independence = {
  fork: { safe: true, needs: [fork] },
  'join-first': joinFirst,
  'join-again': joinAgain,
  atomic: begin,
  'atomic-nested': { safe: true, footprint: droppersOf, needs: [atomic] },
  ref: { safe: true },
  deref: read,
  'ref-set': { safe: true },
  'commit-ok': {
    safe: (state, owner) =>
      contextOf(state, owner).local.length === 0 && state.use(checkedRefs)(state, owner).length === 0,
    footprint: commitFootprint,
    needs: [atomic],
  },
  'commit-retry': retry,
  'turn-drop': drop,
  spawn: { safe: true },
  become: { safe: true },
  send: sending,
  self: { safe: true, needs: [self] },
  receive: receiving,
  'turn-end': { safe: true, footprint: ofEnding },
  'turn-fail': { safe: true, footprint: ofEnding },
  unjoined: { safe: isDefinitive, footprint: ofEnding },
  error: { footprint: ofEnding },
  println: { footprint: (state, thread) => inTurn(state, thread, [{ calling: [println] }]) },
};

/** Of these, nothing is left after an abort. */
const privateEvents = new Set(['step', 'begin', 'read', 'write', 'new-ref', 'spawn', 'publish', 'commit']);

/**
 * An attempt that writes each ref that it reads, and does not fork, join, send or print. If it commits, none
 * of those refs has changed since it began, so it would have done the same just before its commit. If it aborts
 * or never gets to its commit, it might as well not have begun. Each abort needs another's commit, so leaving
 * such attempts out makes no endless execution finite.
 */
export const indivisibleAttempts: IndivisibleRuns = {
  from: 'atomic',
  to: 'commit-ok',
  variants: ['serializable'],
  test(events: readonly ChocolaEvent[]) {
    const own = new Set(
      events.map((event) => (event.type === 'write' || event.type === 'new-ref') && event.ref),
    );
    return events.every(
      (event) => privateEvents.has(event.type) && (event.type !== 'read' || own.has(event.ref)),
    );
  },
};

/** The rules whose safe steps read and change nothing that another task can change. */
export const localRules = [
  'fork',
  'join-first',
  'atomic-nested',
  'ref',
  'deref',
  'ref-set',
  'spawn',
  'become',
  'self',
];

type Condition = (state: State, thread: Handle) => boolean;

/** For a variant that keeps no claims but that steps by these rules are safe, where they were and the condition holds. */
export function onlySafeSteps(
  names: readonly string[],
  condition: Condition = () => true,
): Record<string, (previous: Claims) => Claims> {
  const restate = ({ safe = false }: Claims): Claims => ({
    safe: (state, thread, args) =>
      condition(state, thread) && (typeof safe === 'function' ? safe(state, thread, args) : safe),
    footprint: undefined,
  });
  return Object.fromEntries(names.map((name) => [name, restate]));
}
