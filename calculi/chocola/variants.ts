import {
  containsFunction,
  equals,
  excluding,
  failing,
  type Handle,
  type HandleSet,
  handleSet,
  including,
  noHandles,
  premise,
  type Rule,
  replace,
  revise,
  type State,
  table,
  type Value,
  type Variant,
} from '../../core/index.js';
import type { ChocolaEvent } from './events.js';
import { localRules, onlySafeSteps } from './independence.js';
import {
  allocateActor,
  type BehaviorArguments,
  isAtEndOfBody,
  mainActor,
  messageDependency,
  nextBehavior,
  startActor,
} from './rules/actors.js';
import { merges, startChild } from './rules/futures.js';
import {
  checkedRefs,
  conflicts,
  hasConflict,
  performWrite,
  read,
  readHeap,
  snapshotValue,
  validate,
  write,
} from './rules/memory.js';
import {
  attemptOf,
  contextOf,
  dependencyAborted,
  isInAttempt,
  mergeEffects,
  taskRule,
} from './rules/tasks.js';
import { allocateRef, dropTurn, hasJoinedAll, type RefArguments } from './rules/transactions.js';
import { actors, attempts, heap, snapshots, tasks } from './state.js';
import { become, endOfBody, fork, newRef, send, spawn } from './syntax.js';

function writeHeap(state: State, thread: Handle, ref: Handle, value: Value): State {
  const { attempt } = contextOf(state, thread);
  validate(state, ref, value);
  return state.set(heap, ref, value).emit<ChocolaEvent>({ type: 'publish', attempt, ref, value });
}

const noIsolation: Variant = {
  name: 'no-isolation',
  summary:
    'ref-set writes the heap at once and deref reads it, so nothing conflicts. All five anomalies appear, and intratransactional determinacy goes.',
  helpers: [
    replace(read, () => (state, _, ref) => readHeap(state, ref), 'read(ctx, σ, r) = σ(r)'),
    replace(
      write,
      () => writeHeap,
      'write(ctx, σ, r, v) = ⟨ctx, σ[r ↦ v]⟩, or error validator if r rejects v',
    ),
  ],
  claims: onlySafeSteps([
    ...localRules.filter((name) => name !== 'deref' && name !== 'ref-set'),
    'join-again',
    'receive',
    'turn-end',
    'turn-fail',
  ]),
};

const plainFork = taskRule<[Value]>({
  name: 'fork',
  source: 'Fig. 3',
  summary: 'Starts a task that is outside any transaction, and that nobody has to join.',
  premises: ['f′ fresh'],
  conclusion: '⟨f, E[fork e]⟩ → ⟨f, E[f′]⟩, ⟨f′, e, •⟩',
  at: fork,
  apply: (state, thread, [body]) => startChild(state, thread, body, {})[1],
});

const immediateSpawn = taskRule<BehaviorArguments>({
  name: 'spawn',
  source: 'Fig. 5',
  summary: 'Starts an actor at once.',
  premises: ['a′ fresh'],
  conclusion: 'E[spawn b v …], A, μ → E[a′], A ∪ {⟨a′, •, ⟨b, v …⟩⟩}, μ[a′ ↦ []]',
  at: spawn,
  apply(state, thread, [code, ...memory]) {
    const [actor, made] = allocateActor(state, thread);
    return startActor(made, actor, { code, memory });
  },
});

const immediateBecome = taskRule<BehaviorArguments>({
  name: 'become',
  source: 'Fig. 5',
  summary: "Changes the actor's behavior and memory at once.",
  conclusion: '⟨a, E[become b v …], beh⟩ → ⟨a, E[nil], ⟨b, v …⟩⟩',
  at: become,
  apply: (state, thread, args) =>
    state
      .update(actors, state.need(tasks, thread).turn.actor, nextBehavior(state, thread, args))
      .resume(thread, null),
});

/** Otherwise it matters to `consecutive-turns` whether the step comes before the actor's next turn. */
function cannotMeetLaterTurn(state: State, thread: Handle): boolean {
  return thread.kind !== 'future' || !state.uses(send);
}

const naive: Variant = {
  name: 'naive',
  summary:
    'Figs. 3 to 5 side by side: a forked task is outside any transaction, spawn and become act at once, and no message is tentative. Snapshot isolation, intratransactional determinacy, message isolation and consecutive turns go.',
  rules: [plainFork, immediateSpawn, immediateBecome],
  amends: {
    'join-again': revise({
      source: 'Fig. 3, join',
      summary: 'Gives the value of a finished task.',
      drops: ['not-first'],
      uses: [],
    }),
    'commit-ok': revise({
      summary: "Moves the attempt's writes to the heap.",
      drops: ['all-joined', 'dependency-committed'],
      uses: [checkedRefs, conflicts, mergeEffects],
    }),
    'commit-retry': revise({
      summary: 'Aborts an attempt that has a conflict. The owner is back at atomic.',
      drops: ['all-joined', 'dependency-not-aborted'],
      uses: [checkedRefs, conflicts],
    }),
    'turn-end': revise({
      source: 'Fig. 5',
      summary: 'Ends a turn, even if tasks that it forked still run.',
      drops: ['children-joined', 'dependency-committed'],
      conclusion: '⟨a, f, beh⟩, ⟨f, v⟩ → ⟨a, •, beh⟩',
    }),
    error: revise({ summary: "A task's error ends the program.", drops: ['dependency-committed'] }),
  },
  removes: ['join-first', 'unjoined', 'turn-drop', 'turn-fail'],
  helpers: [replace(messageDependency, () => () => null, 'dependency(ctx) = •')],
  claims: {
    ...onlySafeSteps(['join-again', 'atomic-nested', 'ref', 'deref', 'ref-set', 'self'], cannotMeetLaterTurn),
    fork: { safe: cannotMeetLaterTurn },
    spawn: { safe: cannotMeetLaterTurn },
  },
};

/** ρ: the refs of which an attempt has made a foreign read. It retains them, since they can conflict. */
const readSets = table<HandleSet>('read-sets', {
  isCollectable: () => true,
  describe: (refs, show) => ({ 'has read': show(refs) }),
});

function noteRead(state: State, thread: Handle, ref: Handle): State {
  const attempt = attemptOf(state.need(tasks, thread));
  if (attempt === null || state.need(attempts, attempt).status !== 'running') return state;
  if (state.use(read)(state, thread, ref)?.source === 'local') return state;
  return state.set(readSets, attempt, including(state.get(readSets, attempt) ?? noHandles, ref));
}

const serializable: Variant = {
  name: 'serializable',
  summary: 'The refs that an attempt has read can conflict too. Write skew goes.',
  amends: {
    deref: revise<[Handle]>({
      source: 'Ours, after Fig. 11',
      summary: (previous) => `${previous} A read from outside the attempt joins its read set ρ(n).`,
      effect: (previous) => (state, thread, args) => previous(noteRead(state, thread, args[0]), thread, args),
      conclusion: (previous) => `${previous}, with r added to ρ(n) if the read is a foreign read of n`,
    }),
  },
  helpers: [
    replace(
      checkedRefs,
      (previous) => (state, owner) => {
        const readSet = state.get(readSets, contextOf(state, owner).attempt) ?? noHandles;
        return handleSet([...previous(state, owner), ...readSet]);
      },
      (previous) => previous.map((line) => `${line} ∪ ρ(n)`),
    ),
  ],
  keeps: 'all',
  theorems: [{ property: 'serializability' }],
};

/** The rule with a source that no longer claims to repair these errata. */
function unrepaired(...errata: readonly string[]): (previous: Rule) => Rule {
  const shorten = (_: string, numbers: string): string => {
    const left = numbers.split(', ').filter((number) => !errata.includes(number));
    if (left.length === 0) return '';
    return `, repaired (${left.length === 1 ? 'erratum' : 'errata'} ${left.join(', ')})`;
  };
  return (previous) => ({
    ...previous,
    source: previous.source?.replace(/, repaired \(\w+ (.*)\)/, shorten),
  });
}

function hasSameValue(state: State, attempt: Handle, ref: Handle): boolean {
  const old = snapshotValue(state, attempt, ref);
  const current = state.get(heap, ref);
  return old !== undefined && current !== undefined && !containsFunction(old) && equals(old, current);
}

const byValue: Variant = {
  name: 'by-value',
  summary:
    'As Fig. 11 prints it, a ref does not conflict if heap and snapshot hold equal values. An update can be lost.',
  amends: { 'commit-ok': unrepaired('1'), 'commit-retry': unrepaired('1') },
  helpers: [
    replace(
      conflicts,
      (previous) => (state, attempt, ref) =>
        previous(state, attempt, ref) && !hasSameValue(state, attempt, ref),
      'conflicts(n, r) ⇔ σ(r) ≠ σ̂(r), or r was written since n began and σ̂(r) has a function in it',
    ),
  ],
  keeps: 'all',
  // A conflict goes away when the old value is written back.
  claims: { 'commit-retry': { safe: false } },
};

/** The actor of each attempt that has forked, since the finished tasks themselves may be collected. */
const forkingAttempts = table<Handle>('forking-attempts', {
  isCollectable: () => true,
  describe: () => ({}),
});

function noteForkingAttempt(state: State, thread: Handle): State {
  const { context, turn } = state.need(tasks, thread);
  return context === null ? state : state.set(forkingAttempts, context.attempt, turn.address);
}

function abortForkingAttempts(state: State, address: Handle): State {
  let next = state;
  for (const attempt of state.keys(forkingAttempts)) {
    if (state.need(forkingAttempts, attempt) !== address) continue;
    next = next.remove(forkingAttempts, attempt).update(attempts, attempt, { status: 'aborted' });
  }
  return next;
}

const printedDrop = taskRule({
  name: 'turn-drop',
  source: 'Figs. 11 and 20, commit•, extended to errors',
  summary:
    "Removes the tasks of all the actor's turns, and marks every attempt that one of them is in as aborted.",
  premises: [
    dependencyAborted,
    'T′ = the tasks of all the turns of a, of which one is at atomic★ v or at an error',
    'N = the attempts that a task of T′ is in, running or not',
  ],
  conclusion: '⟨a, f_root, beh, n_dep⟩, T, τ → ⟨a, •, beh, •⟩, T ∖ T′, τ[N ↦ ×]',
  at: [endOfBody, failing],
  apply(state, thread) {
    const { address } = state.need(tasks, thread).turn;
    const dropped = dropTurn(state, thread, (turn) => turn.address === address);
    return abortForkingAttempts(dropped, address);
  },
});

const retryingAnyway = revise({
  summary: 'Aborts an attempt that has a conflict, whatever its tasks and its dependency have done.',
  drops: ['all-joined', 'dependency-not-aborted'],
  uses: [checkedRefs, conflicts],
});

const notRetried = premise(
  'not-retried',
  'e = v, or no r ∈ checked(n) has conflicts(n, r)',
  (state, thread) => !isAtEndOfBody(state, thread) || !hasConflict(state, thread),
);

const printedAbort: Variant = {
  name: 'printed-abort',
  summary:
    "commit× and commit• as Fig. 11 prints them: a conflict always allows a retry, and a drop takes the actor's earlier turns with it. Messages can be lost, and joins can wait for ever.",
  rules: [printedDrop],
  amends: {
    fork: revise({
      summary: (previous) => `${previous} It stays in the attempt when both have ended.`,
      effect: (previous) => (state, thread, args) =>
        previous(noteForkingAttempt(state, thread), thread, args),
      conclusion: (previous) => previous,
    }),
    'commit-retry': (retry) => unrepaired('2', '3')(retryingAnyway(retry)),
    unjoined: revise({
      summary: (previous) => previous,
      adds: [notRetried],
      uses: [hasJoinedAll, checkedRefs, conflicts],
    }),
  },
  claims: onlySafeSteps([...localRules, 'receive']),
};

/** Otherwise it matters to `consecutive-turns` whether the step comes before the second actor's turn. */
function cannotStartTwice(state: State, thread: Handle): boolean {
  const isMainActor = state.need(tasks, thread).turn.actor === mainActor(state);
  return isMainActor || !state.uses(fork) || !state.uses(spawn);
}

const printedJoin: Variant = {
  name: 'printed-join',
  summary:
    'As Fig. 10 prints it, join-first merges any task of the same actor. A later turn can repeat a become, and start an actor twice.',
  amends: { 'join-first': unrepaired('7'), 'join-again': unrepaired('7') },
  helpers: [
    replace(
      merges,
      () => (joiner, joinee) => joiner.turn.address === joinee.turn.address,
      'merges(f, f′) ⇔ f and f′ are tasks of the same actor',
    ),
  ],
  claims: onlySafeSteps(localRules, cannotStartTwice),
};

/** For each snapshot, the refs that were made outside any attempt after it was taken. */
const laterRefs = table<HandleSet>('later-refs', {
  isCollectable: () => true,
  retains: () => null,
  forget: excluding,
  describe: (refs, show) => ({ 'snapshot lacks': show(refs) }),
});

function addToHeapOnly(state: State, ref: Handle, value: Value): State {
  let next = state.set(heap, ref, value);
  for (const attempt of state.keys(snapshots)) {
    next = next.set(laterRefs, attempt, including(state.get(laterRefs, attempt) ?? noHandles, ref));
  }
  return next;
}

const localRef = taskRule<RefArguments>({
  name: 'ref',
  source: 'Fig. 11, extended to tasks outside a transaction',
  summary: 'Writes a new ref as ref-set does, or outside an attempt to the heap. No earlier snapshot has it.',
  premises: ['r fresh', '⟨ctx′, σ′⟩ = write(ctx, σ, r, v) if ctx ≠ •, else ⟨•, σ[r ↦ v]⟩'],
  conclusion: '⟨E[ref v], ctx⟩, σ → ⟨E[r], ctx′⟩, σ′, or error validator if r rejects v',
  uses: [write],
  at: newRef,
  apply(state, thread, args) {
    const [ref, made] = allocateRef(state, thread, args);
    return isInAttempt(state, thread)
      ? performWrite(made, thread, ref, args[0])
      : addToHeapOnly(made, ref, args[0]);
  },
});

function isTooLate(state: State, thread: Handle, ref: Handle): boolean {
  return state.get(laterRefs, contextOf(state, thread).attempt)?.includes(ref) ?? false;
}

const printedRef: Variant = {
  name: 'printed-ref',
  summary:
    'As Fig. 11 prints it, a new ref is a local write, and a snapshot lacks later refs. A deref can then be stuck.',
  rules: [localRef],
  helpers: [
    replace(
      read,
      (previous) => (state, thread, ref) => {
        const reading = previous(state, thread, ref);
        return reading?.source === 'snapshot' && isTooLate(state, thread, ref) ? undefined : reading;
      },
      (previous) => [...previous, 'read(ctx, σ, r) is undefined if r is not in that map'],
    ),
  ],
  claims: {
    ...onlySafeSteps([...localRules, 'join-again', 'receive', 'turn-end', 'turn-fail', 'commit-retry']),
    ref: { safe: isInAttempt },
  },
};

const printed = [byValue, printedAbort, printedJoin, printedRef];

const asPrinted: Variant = {
  name: 'as-printed',
  summary:
    'The rules as the paper prints them: by-value, printed-abort, printed-join and printed-ref together.',
  includes: printed.map(({ name }) => name),
};

export const variants: readonly Variant[] = [noIsolation, naive, serializable, ...printed, asPrinted];
