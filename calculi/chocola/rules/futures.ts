// Fig. 10.

import {
  certain,
  controls,
  type Handle,
  handleMap,
  helper,
  including,
  noEntries,
  ProgramError,
  premise,
  type Rule,
  type State,
  union,
  type Value,
  withoutAll,
} from '../../../core/index.js';
import { unjoinedError } from '../errors.js';
import type { ChocolaEvent } from '../events.js';
import { type Context, noEffects, type Task, tasks } from '../state.js';
import { deref, fork, join } from '../syntax.js';
import { mergeWrite, write } from './memory.js';
import { attemptOf, contextOf, mergeEffects, rootTask, taskRule, updateContext } from './tasks.js';

function childContext({ attempt, inherited, local }: Context): Context {
  return { attempt, inherited: handleMap([...inherited, ...local]), local: noEntries, effects: noEffects };
}

/** Starts a task in the turn of `thread`, and gives `thread` its future. */
export function startChild(
  state: State,
  thread: Handle,
  body: Value,
  fields: Partial<Task>,
): [Handle, State] {
  const parent = state.need(tasks, thread);
  const attempt = attemptOf(parent);
  const [child, named] = state.fresh(thread, 'future');
  const started = named
    .set(tasks, child, { ...rootTask(parent.turn), forkedIn: attempt, ...fields })
    .start(child, body, [])
    .emit<ChocolaEvent>({ type: 'fork', child, attempt });
  return [child, started.resume(thread, child)];
}

const forkRule = taskRule<[Value]>({
  name: 'fork',
  source: 'Fig. 10',
  summary: "Starts a task in the same turn and attempt, with a copy of its parent's view and of its F_j.",
  premises: ['f′ fresh', 'ctx′ = ⟨n, σ̂ :: δ, ∅, ∅⟩ if ctx = ⟨n, σ̂, δ, eff_tx⟩, else •'],
  conclusion: '⟨f, E[fork e], F_c, F_j, ctx⟩ → ⟨f, E[f′], F_c ∪ {f′}, F_j, ctx⟩, ⟨f′, e, ∅, F_j, ctx′⟩',
  at: fork,
  apply(state, thread, [body]) {
    const { joined, unjoined, context } = state.need(tasks, thread);
    const [child, started] = startChild(state, thread, body, {
      joined,
      context: context && childContext(context),
    });
    return started.update(tasks, thread, { unjoined: including(unjoined, child) });
  },
});

/** Whether the joiner takes over the effects of a task that is not in its F_j. */
export const merges = helper(
  'merges',
  (joiner: Task, joinee: Task): boolean => joiner.turn.id === joinee.turn.id,
  'merges(f, f′) ⇔ f and f′ are tasks of the same turn',
);

/** False of a task that is unfinished or removed, and of a ref. */
export const finished = premise<[Handle]>(
  'finished',
  '⟨f′, v, F_c′, F_j′, eff′, ctx′⟩ ∈ T',
  (state, _, [future]) => future.kind === 'future' && state.get(controls, future)?.result !== undefined,
);

export const notJoined = premise<[Handle]>(
  'not-joined',
  'f′ ∉ F_j',
  (state, thread, [future]) => !state.need(tasks, thread).joined.includes(future),
);

export const mergeable = premise<[Handle]>('mergeable', 'merges(f, f′)', (state, thread, [future]) =>
  state.use(merges)(state.need(tasks, thread), state.need(tasks, future)),
);

export const notFirst = premise<[Handle]>(
  'not-first',
  'f′ ∈ F_j or ¬merges(f, f′)',
  (state, thread, args) => !notJoined.holds(state, thread, args) || !mergeable.holds(state, thread, args),
);

function mergeContext(state: State, joiner: Handle, child: Context): State {
  const effects = state.use(mergeEffects)(contextOf(state, joiner).effects, child.effects);
  let merged = updateContext(state, joiner, { effects });
  for (const [ref, written] of child.local) {
    merged = state.use(mergeWrite)(merged, joiner, child, ref, written);
  }
  return merged;
}

/** Fig. 21: the joiner takes over the F_j, the effects and the local store of a finished task. */
export const mergeTask = helper(
  'merge-task',
  (state: State, thread: Handle, future: Handle): State => {
    const joiner = state.need(tasks, thread);
    const child = state.need(tasks, future);
    if (child.unjoined.length > 0) {
      throw unjoinedError('the joined task');
    }
    if (child.context !== null && child.context.attempt !== joiner.context?.attempt) {
      const message = 'a task forked in a transaction can be first joined only inside it';
      throw new ProgramError('join-outside', message);
    }
    const joined = including(union(joiner.joined, child.joined), future);
    const merged = state.update(tasks, thread, {
      joined,
      unjoined: withoutAll(joiner.unjoined, including(child.joined, future)),
      effects: state.use(mergeEffects)(joiner.effects, child.effects),
    });
    return child.context === null ? merged : mergeContext(merged, thread, child.context);
  },
  [
    'ctx += • = ctx',
    '⟨n, σ̂, δ, eff_tx⟩ += ⟨n, σ̂′, δ′, eff_tx′⟩ = ⟨n, σ̂, δ[r ↦ merged(r) for r ∈ dom(δ′)], eff_tx += eff_tx′⟩',
    'fault(f, f′) = unjoined if F_c′ ⊈ F_j′',
    'fault(f, f′) = join-outside otherwise, if ctx′ ≠ • and ctx is not of the same attempt',
    'fault(f, f′) = resolve otherwise, if a resolver fails',
  ],
);

function giveValue(state: State, thread: Handle, future: Handle, isFirst: boolean): State {
  const value = certain(state.control(future).result, 'the value of a finished task');
  return state.emit<ChocolaEvent>({ type: 'join', child: future, isFirst }).resume(thread, value);
}

const joinFirst = taskRule<[Handle]>({
  name: 'join-first',
  source: 'Fig. 10, join₁, repaired (erratum 7)',
  summary: 'Gives the value of a finished task, and takes over its writes and effects.',
  premises: [finished, notJoined, mergeable],
  conclusion:
    '⟨f, E[join f′], F_j, eff, ctx⟩ → ⟨f, E[v], F_j ∪ F_j′ ∪ {f′}, eff += eff′, ctx += ctx′⟩, or error k if k = fault(f, f′)',
  uses: [merges, mergeTask, mergeWrite, mergeEffects, write],
  at: [join, deref],
  apply: (state, thread, [future]) =>
    giveValue(state.use(mergeTask)(state, thread, future), thread, future, true),
});

const joinAgain = taskRule<[Handle]>({
  name: 'join-again',
  source: 'Fig. 10, join₂, repaired (erratum 7)',
  summary: 'Gives the value of any other finished task, and changes nothing.',
  premises: [finished, notFirst],
  conclusion: '⟨f, E[join f′], F_j⟩ → ⟨f, E[v], F_j⟩',
  uses: [merges],
  at: [join, deref],
  apply: (state, thread, [future]) => giveValue(state, thread, future, false),
  waiting(state, thread, [future], show) {
    if (future.kind !== 'future') return undefined;
    if (future === thread) return 'waits for itself to finish';
    if (!state.has(tasks, future)) return `waits for ${show(future)}, a task that turn-drop has removed`;
    return finished.holds(state, thread, [future]) ? undefined : `waits for ${show(future)} to finish`;
  },
});

export const futureRules: readonly Rule[] = [forkRule, joinFirst, joinAgain];
