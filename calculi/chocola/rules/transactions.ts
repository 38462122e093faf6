// Fig. 11.
import {
  certain,
  controls,
  failing,
  Handle,
  helper,
  noEntries,
  premise,
  type Rule,
  type State,
  type Value,
} from '../../../core/index.js';
import type { ChocolaEvent } from '../events.js';
import { attempts, heap, noEffects, resolvers, snapshots, type Turn, tasks, validators } from '../state.js';
import { atomic, deref, endOfBody, join, newRef, refOption, refSet } from '../syntax.js';
import {
  checkedRefs,
  conflicts,
  hasConflict,
  performWrite,
  publish,
  read,
  validate,
  write,
} from './memory.js';
import {
  attemptOf,
  closeTurn,
  contextOf,
  dependencyAborted,
  dependencyCommitted,
  dependencyNotAborted,
  isInAttempt,
  mergeEffects,
  taskRule,
  waitingForDependency,
} from './tasks.js';

export const outsideAttempt = premise('outside', 'ctx = •', (state, thread) => !isInAttempt(state, thread));
export const insideAttempt = premise('inside', 'ctx ≠ •', isInAttempt);

const atomicRule = taskRule<[Value]>({
  name: 'atomic',
  source: 'Fig. 11',
  summary: 'Begins an attempt with a snapshot of the heap and an empty local store.',
  premises: [outsideAttempt, 'n fresh'],
  conclusion: '⟨E[atomic e], ctx⟩, τ, σ → ⟨E[atomic★ e], ⟨n, σ, ∅, ∅⟩⟩, τ[n ↦ ▷], σ',
  at: atomic,
  apply(state, owner, [body]) {
    const [attempt, named] = state.fresh(owner, 'attempt');
    const context = { attempt, inherited: noEntries, local: noEntries, effects: noEffects };
    return named
      .set(attempts, attempt, { status: 'running', sentIn: null })
      .set(snapshots, attempt, noEntries)
      .update(tasks, owner, { context })
      .emit<ChocolaEvent>({ type: 'begin', attempt, owner })
      .call(owner, body, [], { operation: endOfBody, saved: [body] });
  },
});

const atomicNested = taskRule<[Value]>({
  name: 'atomic-nested',
  source: 'Fig. 11, atomic_tx',
  summary: 'Runs the body as part of the enclosing attempt.',
  premises: [insideAttempt],
  conclusion: '⟨E[atomic e], ctx⟩ → ⟨E[e], ctx⟩',
  at: atomic,
  apply: (state, thread, [body]) => state.call(thread, body, []),
});

export type RefArguments = [value: Value, ...options: Value[]];

/** Gives the thread a ref that has no value yet. */
export function allocateRef(state: State, thread: Handle, args: Readonly<RefArguments>): [Handle, State] {
  const [value] = args;
  const resolver = refOption(args, 'resolve');
  const validator = refOption(args, 'validator');
  const [ref, named] = state.fresh(thread, 'ref');
  let made = resolver === null ? named : named.set(resolvers, ref, resolver);
  if (validator !== null) made = made.set(validators, ref, validator);
  validate(made, ref, value);
  return [ref, made.emit<ChocolaEvent>({ type: 'new-ref', ref, value }).resume(thread, ref)];
}

const refRule = taskRule<RefArguments>({
  name: 'ref',
  source: 'Fig. 11, repaired (erratum 8)',
  summary: 'Puts a new ref in the heap at once. Every snapshot taken before holds its initial value.',
  premises: ['r fresh'],
  conclusion:
    'E[ref v], σ → E[r], σ[r ↦ v], with σ̂[r ↦ v] for every snapshot σ̂; or error validator if r rejects v',
  at: newRef,
  apply(state, thread, args) {
    const [ref, made] = allocateRef(state, thread, args);
    return made.set(heap, ref, args[0]);
  },
});

/** False of a future, which `deref` joins. */
export const inView = premise<readonly [Handle, ...Value[]]>(
  'in-view',
  'read(ctx, σ, r) = v',
  (state, thread, [ref]) => ref.kind === 'ref' && state.use(read)(state, thread, ref) !== undefined,
);

const derefRule = taskRule<[Handle]>({
  name: 'deref',
  source: 'Fig. 11, extended to tasks outside a transaction',
  summary: 'Gives the value that the task sees in the ref.',
  premises: [inView],
  conclusion: '⟨E[deref r], ctx⟩, σ → ⟨E[v], ctx⟩, σ',
  uses: [read],
  at: deref,
  apply(state, thread, [ref]) {
    const reading = certain(state.use(read)(state, thread, ref), 'a ref that is in view');
    const attempt = attemptOf(state.need(tasks, thread));
    return state.emit<ChocolaEvent>({ type: 'read', attempt, ref, ...reading }).resume(thread, reading.value);
  },
  waiting(state, thread, [ref], show) {
    if (ref.kind !== 'ref') return undefined;
    return `cannot read ${show(ref)}, which is not in ${isInAttempt(state, thread) ? 'its snapshot' : 'the heap'}`;
  },
});

const refSetRule = taskRule<[Handle, Value]>({
  name: 'ref-set',
  source: 'Fig. 11',
  summary: 'Writes to a ref. Outside an attempt it is an error.',
  premises: ['⟨ctx′, σ′⟩ = write(ctx, σ, r, v)'],
  conclusion: '⟨E[ref-set r v], ctx⟩, σ → ⟨E[v], ctx′⟩, σ′, or error no-transaction if ctx = •',
  uses: [write],
  at: refSet,
  apply: (state, thread, [ref, value]) =>
    isInAttempt(state, thread)
      ? performWrite(state, thread, ref, value).resume(thread, value)
      : state.fail(thread, 'no-transaction', 'a ref can be written only inside atomic'),
});

/** The owner's own children are enough: a task gets into an F_j only together with its children. */
export const hasJoinedAll = helper(
  'all-joined',
  (state: State, owner: Handle): boolean => {
    const { attempt } = contextOf(state, owner);
    return state.need(tasks, owner).unjoined.every((child) => state.need(tasks, child).forkedIn !== attempt);
  },
  'all-joined(n) ⇔ tx-futs(n) ⊆ F_j, where tx-futs(n) are the tasks that were forked in n and have its context',
);

export const allJoined = premise('all-joined', 'all-joined(n)', (state, owner) =>
  state.use(hasJoinedAll)(state, owner),
);

export const conflict = premise('conflict', 'some r ∈ checked(n) has conflicts(n, r)', hasConflict);

export const noConflict = premise(
  'no-conflict',
  'no r ∈ checked(n) has conflicts(n, r)',
  (state, owner) => !hasConflict(state, owner),
);

/** Takes the owner out of its attempt. The snapshot stays if a task that it has not joined can still read it. */
function leaveAttempt(state: State, owner: Handle): State {
  const { attempt } = contextOf(state, owner);
  const left = state.update(tasks, owner, { context: null });
  return hasJoinedAll.standard(state, owner) ? left.remove(snapshots, attempt) : left;
}

function abort(state: State, attempt: Handle): State {
  return state
    .set(attempts, attempt, { status: 'aborted', sentIn: null })
    .emit<ChocolaEvent>({ type: 'abort', attempt });
}

const commitOk = taskRule<[Value, Value]>({
  name: 'commit-ok',
  source: 'Fig. 11, commit✓, repaired (erratum 1)',
  summary: "Moves the attempt's writes to the heap, and its spawns and become to the owner.",
  premises: [noConflict, allJoined, dependencyCommitted],
  conclusion:
    '⟨E[atomic★ v], eff, ⟨n, σ̂, δ, eff_tx⟩⟩, τ, σ → ⟨E[v], eff += eff_tx, •⟩, τ[n ↦ ✓], σ :: δ, or error validator if some r rejects δ(r)',
  uses: [checkedRefs, conflicts, hasJoinedAll, mergeEffects],
  at: endOfBody,
  apply(state, owner, [value]) {
    const { turn, effects } = state.need(tasks, owner);
    const { attempt, local, effects: attemptEffects } = contextOf(state, owner);
    let next = leaveAttempt(state, owner);
    for (const [ref, written] of local) next = publish(next, attempt, ref, written.value);
    return next
      .set(attempts, attempt, { status: 'committed', sentIn: null })
      .update(tasks, owner, { effects: state.use(mergeEffects)(effects, attemptEffects) })
      .emit<ChocolaEvent>({ type: 'commit', attempt, turn: turn.id })
      .resume(owner, value);
  },
  waiting: waitingForDependency,
});

const commitRetry = taskRule<[Value, Value]>({
  name: 'commit-retry',
  source: 'Fig. 11, commit×, repaired (errata 1, 2, 3)',
  summary:
    'Aborts an attempt that has a conflict. The owner is back at atomic, with its F_j and its own effects.',
  premises: [conflict, allJoined, dependencyNotAborted, 'e is the body of n'],
  conclusion: '⟨E[atomic★ v], ⟨n, σ̂, δ, eff_tx⟩⟩, τ → ⟨E[atomic e], •⟩, τ[n ↦ ×]',
  uses: [checkedRefs, conflicts, hasJoinedAll],
  at: endOfBody,
  apply: (state, owner, [, body]) =>
    abort(leaveAttempt(state, owner), contextOf(state, owner).attempt).moveTo(owner, atomic, [body]),
});

/** Removes the tasks of the turns that `isDropped` picks, and aborts the attempts that they are running. */
export function dropTurn(state: State, thread: Handle, isDropped: (turn: Turn) => boolean): State {
  let next = state;
  for (const task of state.keys(tasks)) {
    const { turn, context } = state.need(tasks, task);
    if (!isDropped(turn)) continue;
    next = next.remove(tasks, task).remove(controls, task);
    if (context === null) continue;
    next = next.remove(snapshots, context.attempt);
    if (next.need(attempts, context.attempt).status === 'running') next = abort(next, context.attempt);
  }
  return closeTurn(next, state.need(tasks, thread).turn, 'drop');
}

function isAtEndOrError(state: State, thread: Handle): boolean {
  const { operation } = state.control(thread);
  return operation === endOfBody || operation === failing;
}

export const cannotGoOn = premise(
  'cannot-go-on',
  'e is E[atomic★ v], E[error k], or E[join f′] with f′ ∉ T',
  (state, thread, [target]) =>
    isAtEndOrError(state, thread) ||
    (target instanceof Handle && target.kind === 'future' && !state.has(tasks, target)),
);

const turnDrop = taskRule({
  name: 'turn-drop',
  source: 'Fig. 11, commit•, repaired (errata 4, 5, 6)',
  summary:
    'Abandons a turn whose dependency has aborted: its running attempts abort and its tasks are removed.',
  premises: [
    dependencyAborted,
    cannotGoOn,
    'T′ = the tasks of this turn of a, of which ⟨f, e⟩ is one',
    'N = the running attempts that a task of T′ is in',
  ],
  conclusion: '⟨a, f_root, beh, n_dep⟩, T, τ → ⟨a, •, beh, •⟩, T ∖ T′, τ[N ↦ ×]',
  at: [endOfBody, failing, join, deref],
  apply(state, thread) {
    const { id } = state.need(tasks, thread).turn;
    return dropTurn(state, thread, (turn) => turn.id === id);
  },
});

export const transactionRules: readonly Rule[] = [
  atomicRule,
  atomicNested,
  refRule,
  derefRule,
  refSetRule,
  commitOk,
  commitRetry,
  turnDrop,
];
