// Which orders of steps the explorer may skip. `--reduction audit` checks all of it.
import {
  assumption,
  type Claims,
  entryOf,
  type Footprint,
  type Handle,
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
import { checkedRefs, hasConflict } from './rules/memory.js';
import { contextOf, isDefinitive, isInAttempt } from './rules/tasks.js';
import { attempts, heap, resolvers, tasks } from './state.js';
import { atomic, deref, fork, refSet, self, send } from './syntax.js';

/** The operations by which a ref gets into a local store. */
export const writingOperations = assumption<readonly Operation[]>('writing-operations', [refSet]);

/** Any other turn can lose its tasks at any moment, so nothing is claimed of its steps. */
function ifDefinitive(state: State, thread: Handle, footprint: Footprint): Footprint | undefined {
  return isDefinitive(state, thread) ? footprint : undefined;
}

function undisturbed(state: State, thread: Handle): Footprint | undefined {
  return ifDefinitive(state, thread, []);
}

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

function commitFootprint(state: State, owner: Handle): Footprint | undefined {
  const { local } = contextOf(state, owner);
  const checked = state.use(checkedRefs)(state, owner);
  const calling = [deref, ...state.use(writingOperations)];
  return ifDefinitive(state, owner, [
    ...local.map(([ref]) => ({ holding: ref, calling })),
    ...checked.filter((ref) => entryOf(local, ref) === undefined).map((ref) => writersOf(state, ref)),
  ]);
}

/** Only `turn-drop` can change a finished task. */
function joinFootprint(state: State, thread: Handle, [future]: readonly [Handle]): Footprint | undefined {
  if (future.kind !== 'future') return [];
  const isStable = isDefinitive(state, thread) && (!state.has(tasks, future) || isDefinitive(state, future));
  return isStable ? [future] : undefined;
}

/** Whether an abort of the owner's attempt could change what another turn does next. */
function hasDependents(state: State, owner: Handle): boolean {
  return state.need(attempts, contextOf(state, owner).attempt).hasDependents;
}

const joinFirst: Claims<[Handle]> = { safe: true, footprint: joinFootprint };

const joinAgain: Claims<[Handle]> = {
  safe: (state, thread, [future]) =>
    state.need(tasks, thread).turn.id === state.need(tasks, future).turn.id || isDefinitive(state, future),
  footprint: joinFootprint,
};

const begin: Claims<[Value]> = {
  footprint: (state, owner, [body]) =>
    isInAttempt(state, owner) ? [] : ifDefinitive(state, owner, beginFootprint(state, body)),
  needs: [atomic],
};

const read: Claims<[Handle]> = {
  safe: isInAttempt,
  footprint: (state, thread, [ref]) =>
    ref.kind === 'ref' ? ifDefinitive(state, thread, [writersOf(state, ref)]) : [],
};

const sending: Claims<[Handle]> = {
  footprint: (state, thread, [to]) => ifDefinitive(state, thread, [{ holding: to, calling: [send] }]),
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
  'atomic-nested': { safe: true, footprint: undisturbed, needs: [atomic] },
  ref: { safe: true },
  deref: read,
  'ref-set': { safe: true },
  'commit-ok': {
    safe: (state, owner) =>
      contextOf(state, owner).local.length === 0 && state.use(checkedRefs)(state, owner).length === 0,
    footprint: commitFootprint,
    needs: [atomic],
  },
  'commit-retry': {
    safe: (state, owner) => isDefinitive(state, owner) && !hasDependents(state, owner),
    footprint: (state, owner) =>
      hasDependents(state, owner) && hasConflict(state, owner) ? undefined : commitFootprint(state, owner),
    needs: [atomic],
  },
  'turn-drop': { footprint: undisturbed },
  spawn: { safe: true },
  become: { safe: true },
  send: sending,
  self: { safe: true, needs: [self] },
  receive: { safe: true, footprint: () => [] },
  'turn-end': { safe: true, footprint: undisturbed },
  'turn-fail': { safe: true, footprint: undisturbed },
  unjoined: { safe: isDefinitive, footprint: undisturbed },
  error: { footprint: undisturbed },
  println: { footprint: (state, thread) => ifDefinitive(state, thread, [{ calling: [println] }]) },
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
