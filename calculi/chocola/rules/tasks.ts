// What the rules of all three figures say of a task: its turn, its context and its delayed effects.
import {
  certain,
  type Effect,
  type Handle,
  handleMap,
  helper,
  noHandles,
  ProgramError,
  premise,
  type Rule,
  type RuleDefinition,
  rule,
  type Show,
  type State,
  type Value,
} from '../../../core/index.js';
import type { ChocolaEvent, EventOf } from '../events.js';
import {
  type Attempt,
  actors,
  attempts,
  type Context,
  type Effects,
  noEffects,
  type Task,
  type Turn,
  tasks,
} from '../state.js';

/**
 * Like `rule`, for a rule that a task steps by. It tells monitors in which turn the step is taken. A
 * `ProgramError` that the effect throws becomes the task's error, which a doomed turn never raises.
 */
export function taskRule<Args extends readonly Value[] = readonly Value[]>(
  definition: RuleDefinition<Args>,
): Rule {
  const apply: Effect<Args> = (state, thread, args) => {
    const { address, id } = state.need(tasks, thread).turn;
    const inTurn = state.emit<ChocolaEvent>({ type: 'step', actor: address, turn: id });
    try {
      return definition.apply(inTurn, thread, args);
    } catch (error) {
      if (error instanceof ProgramError) return inTurn.fail(thread, error.kind, error.message);
      throw error;
    }
  };
  return rule<Args>({ ...definition, apply });
}

export function rootTask(turn: Turn): Task {
  return { turn, forkedIn: null, unjoined: noHandles, joined: noHandles, effects: noEffects, context: null };
}

export function closeTurn(state: State, { actor, id }: Turn, how: EventOf<'turn-over'>['how']): State {
  return state
    .update(actors, actor, { isBusy: false, turn: undefined })
    .emit<ChocolaEvent>({ type: 'turn-over', turn: id, how });
}

/** The attempt that the task's steps belong to. */
export function attemptOf({ context, forkedIn }: Task): Handle | null {
  return context?.attempt ?? forkedIn;
}

export function isInAttempt(state: State, thread: Handle): boolean {
  return state.need(tasks, thread).context !== null;
}

/** For a task that is in an attempt. */
export function contextOf(state: State, thread: Handle): Context {
  return certain(state.need(tasks, thread).context ?? undefined, 'a task in an attempt');
}

export function updateContext(state: State, thread: Handle, fields: Partial<Context>): State {
  return state.update(tasks, thread, { context: { ...contextOf(state, thread), ...fields } });
}

export const mergeEffects = helper(
  'merge-effects',
  (first: Effects, second: Effects): Effects => ({
    spawned: handleMap([...first.spawned, ...second.spawned]),
    become: second.become ?? first.become,
  }),
  [
    '⟨A_1, beh_1⟩ += ⟨A_2, beh_2⟩ = ⟨A_1 ∪ A_2, beh_2 | beh_1⟩',
    'beh_2 | beh_1 = beh_1 if beh_2 = •, else beh_2',
  ],
);

/** Keeps effects with the task's attempt, or outside one with the task. */
export function delay(state: State, thread: Handle, added: Effects): State {
  const { context, effects } = state.need(tasks, thread);
  const merge = state.use(mergeEffects);
  return context === null
    ? state.update(tasks, thread, { effects: merge(effects, added) })
    : updateContext(state, thread, { effects: merge(context.effects, added) });
}

/** A turn with no dependency is as good as one whose dependency has committed. */
export function dependencyStatus(state: State, thread: Handle): Attempt['status'] {
  const { dependency } = state.need(tasks, thread).turn;
  if (dependency === 'aborted') return dependency;
  return dependency === null ? 'committed' : state.need(attempts, dependency).status;
}

/** Whether the task's turn can no longer fail or be dropped. */
export function isDefinitive(state: State, thread: Handle): boolean {
  return dependencyStatus(state, thread) === 'committed';
}

export const dependencyCommitted = premise('dependency-committed', 'n_dep = • or τ(n_dep) = ✓', isDefinitive);

export const dependencyAborted = premise(
  'dependency-aborted',
  'τ(n_dep) = ×',
  (state, thread) => dependencyStatus(state, thread) === 'aborted',
);

export const dependencyNotAborted = premise(
  'dependency-not-aborted',
  'n_dep = • or τ(n_dep) ≠ ×',
  (state, thread) => dependencyStatus(state, thread) !== 'aborted',
);

export function waitingForDependency(
  state: State,
  thread: Handle,
  _: unknown,
  show: Show,
): string | undefined {
  if (dependencyStatus(state, thread) !== 'running') return undefined;
  return `waits for ${show(state.need(tasks, thread).turn.dependency)}, which its turn depends on, to commit or abort`;
}
