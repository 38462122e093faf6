// The reduction relation itself, with no search: for lemmas about single steps.
import { refuse } from '../core/bad-input.js';
import { Draft, type Store } from '../core/calculus/draft.js';
import type { Event, State } from '../core/calculus/state.js';
import type { Model } from '../core/model.js';
import type { Handle } from '../core/values/handle.js';
import { isRenamingOf } from '../explorer/execution/renaming.js';
import { defaultLimits, type SearchOptions } from '../explorer/options.js';
import {
  applyRule,
  errorOutcome,
  type Outcome,
  restingOutcome,
  type StoppedRule,
  startState,
  stoppedRules,
  triedRules,
  worldOf,
} from '../explorer/stepping.js';

export type { StoppedRule } from '../explorer/stepping.js';

export interface Step {
  /** The thread, or the key of the rule's table. */
  readonly thread: Handle;
  readonly rule: string;
  readonly events: readonly Event[];
  /** The kind of the error with which the step ends the program, if it does. */
  readonly error: string | null;
  readonly after: State;
}

/** These states keep all their cells as writes, so each knows its tables. */
const empty: Store = { get: () => undefined, keys: () => [], firstFree: () => 0 };

function asWhole(state: State): Draft {
  if (state instanceof Draft && state.store === empty) return state;
  return refuse('Expected a state that comes from firstState or stepsFrom.');
}

/** The state in which a program starts. */
export function firstState(
  model: Model,
  { maxSteps = defaultLimits.maxSteps }: Pick<SearchOptions, 'maxSteps'> = {},
): State {
  return startState(model.semantics.calculus, worldOf(model, maxSteps), empty).withoutEvents();
}

/**
 * Every step that the rules allow; none after an error. The state may be one that you have changed.
 *
 *     stepsFrom(firstState(parse('#lang chocola\n(choose 1 2)'))).map(({ rule }) => rule); // choose, twice
 */
export function stepsFrom(state: State): Step[] {
  const before = asWhole(state).withoutEvents();
  if (before.failure !== null) return [];
  return triedRules(before).flatMap(({ rule, key }) =>
    applyRule(rule, before, key).map((after) => ({
      thread: key,
      rule: rule.name,
      events: after.events,
      error: after.failure?.kind ?? null,
      after: after.compacted().withoutEvents(),
    })),
  );
}

/** The rules that are tried for the thread and do not apply, each with its first false premise. */
export function whyNot(state: State, thread: Handle): StoppedRule[] {
  const whole = asWhole(state);
  return stoppedRules(whole.world.rules, whole, thread);
}

/** `null` while a step is enabled. */
export function outcomeOf(model: Model, state: State): Outcome | null {
  const whole = asWhole(state);
  if (whole.failure !== null) return errorOutcome(whole.failure);
  return stepsFrom(whole).length > 0 ? null : restingOutcome(model.semantics.calculus, whole);
}

/**
 * Whether two states of one program are the same up to a renaming of handles and to cells that can no longer
 * matter. Two that have raised an error are alike if the errors are of one kind.
 */
export function areAlike(first: State, second: State): boolean {
  const [left, right] = [asWhole(first), asWhole(second)];
  if (left.failure !== null || right.failure !== null) return left.failure?.kind === right.failure?.kind;
  const tables = new Set([...left.writes(), ...right.writes()].map(({ table }) => table));
  return isRenamingOf(left, right, [...tables]);
}
