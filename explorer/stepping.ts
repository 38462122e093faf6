import { BadInput } from '../core/bad-input.js';
import type { Calculus } from '../core/calculus/calculus.js';
import { Draft, type Store, type World } from '../core/calculus/draft.js';
import { Name } from '../core/calculus/name.js';
import { firstFalsePremise, type Rule } from '../core/calculus/rule.js';
import type { State } from '../core/calculus/state.js';
import { allocated, controls, output, type Table } from '../core/calculus/table.js';
import { ProgramError } from '../core/errors.js';
import type { Control, Failure } from '../core/machine/control.js';
import { Evaluator } from '../core/machine/evaluator.js';
import { lowerProgram } from '../core/machine/lower.js';
import type { MachineOptions } from '../core/machine/machine.js';
import type { Model } from '../core/model.js';
import { poll } from '../core/polling.js';
import type { Handle } from '../core/values/handle.js';
import { doneText, errorText, type OutcomeStatus } from '../core/values/outcome.js';
import { printValue } from '../core/values/print.js';
import { blaming } from './faults.js';
import { objectList } from './storage/int-list.js';

export interface Outcome {
  /** `[1 0]`, `[1 0] prints ["a"]`, `error:assert`, `deadlock` or `livelock`. */
  readonly text: string;
  readonly status: OutcomeStatus;
}

export const deadlock: Outcome = { text: 'deadlock', status: 'deadlock' };
export const livelock: Outcome = { text: 'livelock', status: 'livelock' };

const NO_SUCCESSORS: readonly Draft[] = objectList();

export function worldOf(model: Model, maxSteps: number, onBind?: MachineOptions['onBind']): World {
  return {
    main: Name.root(model.semantics.calculus.mainKind ?? 'thread'),
    program: model.program,
    evaluator: new Evaluator(maxSteps, onBind),
    helpers: model.semantics.helpers,
    rules: model.semantics.rules,
  };
}

function asDraft(state: unknown): Draft {
  if (state instanceof Draft) return state;
  throw new TypeError('it must give a state, an array of states, or undefined');
}

/** The first state, as changes to an empty store. */
export function startState(calculus: Calculus, world: World, empty: Store): Draft {
  const program = lowerProgram(world.program);
  const state = new Draft(world, empty).set(allocated, world.main, true);
  return blaming(`the start of ${calculus.name}`, () =>
    asDraft(calculus.start?.(state, program) ?? state.start(state.main, program, [])),
  );
}

export function standsAt(rule: Rule, control: Control): boolean {
  return Array.isArray(rule.at) ? rule.at.includes(control.operation) : rule.at === control.operation;
}

/** Whether the rule is tried for this key in this state. */
export function isTried(rule: Rule, state: State, key: Handle): boolean {
  if (rule.each !== undefined) return state.has(rule.each, key);
  const control = state.get(controls, key);
  return control !== undefined && standsAt(rule, control);
}

/** Each rule with each key for which it is tried, by rule and then by key. */
export function triedRules(
  state: Draft,
  keysOf: (table: Table) => readonly Handle[] = (table) => state.keys(table),
): { readonly rule: Rule; readonly key: Handle }[] {
  const threads = keysOf(controls).map((key) => ({ key, control: state.get(controls, key) }));
  const tried: { rule: Rule; key: Handle }[] = [];
  for (const rule of state.world.rules) {
    if (rule.each === undefined) {
      for (const { key, control } of threads)
        if (control && standsAt(rule, control)) tried.push({ rule, key });
    } else {
      for (const key of keysOf(rule.each)) tried.push({ rule, key });
    }
  }
  return tried;
}

/** The arguments that the rule's functions get. */
export function argumentsFor(rule: Rule, state: State, key: Handle): Control['args'] {
  return rule.each === undefined ? state.control(key).args : [];
}

/** What the rule leads to, for a key that it is tried for. A state with a `failure` ends the program. */
export function applyRule(rule: Rule, state: Draft, key: Handle): readonly Draft[] {
  poll();
  return blaming(`the rule ${rule.name}`, () => {
    try {
      const successors = rule.apply(state, key, argumentsFor(rule, state, key));
      if (successors === undefined || successors === null) return NO_SUCCESSORS;
      if (!Array.isArray(successors)) return [asDraft(successors)];
      const drafts = objectList<Draft>();
      for (const successor of successors) drafts.push(asDraft(successor));
      return drafts;
    } catch (error) {
      if (!(error instanceof ProgramError)) throw error;
      const site = state.get(controls, key)?.site ?? null;
      return [state.raise({ kind: error.kind, message: error.message, site })];
    }
  });
}

/** A rule that is tried for a thread and does not apply. */
export interface StoppedRule {
  readonly rule: string;
  /** Its first false premise; `null` if the rule's own code has turned the thread down. */
  readonly premise: string | null;
  readonly text: string | null;
}

/** Why not: the answer for each rule that is tried for the key and gives no step. */
export function stoppedRules(rules: readonly Rule[], state: Draft, key: Handle): StoppedRule[] {
  const stopped = rules.filter(
    (rule) => isTried(rule, state, key) && applyRule(rule, state, key).length === 0,
  );
  return stopped.map((rule) => {
    const unmet = firstFalsePremise(rule, state, key, argumentsFor(rule, state, key));
    return { rule: rule.name, premise: unmet?.name ?? null, text: unmet?.text ?? null };
  });
}

/** Asked only of a rule that applies. */
export function claimsSafety(rule: Rule, state: State, key: Handle): boolean {
  const { safe } = rule;
  if (typeof safe !== 'function') return safe === true;
  return blaming(`safe of the rule ${rule.name}`, () => safe(state, key, argumentsFor(rule, state, key)));
}

export function unfinishedThreads(calculus: Calculus, state: State): readonly Handle[] {
  return blaming(
    `unfinished of ${calculus.name}`,
    () =>
      calculus.unfinished?.(state) ??
      state.keys(controls).filter((thread) => state.control(thread).result === undefined),
  );
}

export function errorOutcome(failure: Failure): Outcome {
  return { text: errorText(failure.kind), status: 'error' };
}

/** A thread that no rule is ever tried for is stuck by a mistake in the calculus, and not by the program. */
function refuseOperationsWithoutRule(calculus: Calculus, state: Draft): void {
  // A variant that removes a rule means its threads to be stuck.
  const rules = [...calculus.rules, ...state.world.rules];
  const isFor = (rule: Rule, control: Control): boolean => rule.each === controls || standsAt(rule, control);
  for (const thread of state.keys(controls)) {
    const control = state.control(thread);
    const { operation, site } = control;
    if (!state.uses(operation) || rules.some((rule) => isFor(rule, control))) continue;
    const problem = `${calculus.name} has no rule for the operation ${operation.name}`;
    const advice = "List it under the `at` of a rule, even if it is another thread's step that moves it on";
    throw new BadInput({ message: `${problem}. ${advice}.`, position: site?.position ?? undefined });
  }
}

/** The outcome of a state in which no rule applies. */
export function restingOutcome(calculus: Calculus, state: Draft): Outcome {
  if (unfinishedThreads(calculus, state).length > 0) {
    refuseOperationsWithoutRule(calculus, state);
    return deadlock;
  }
  return blaming(`the result of ${calculus.name}`, () => {
    const result = calculus.result === undefined ? state.control(state.main).result : calculus.result(state);
    if (result === undefined) throw new Error('main has no value');
    const printed = printValue(result, { contents: (handle) => calculus.contents?.(state, handle) });
    const lines = state.world.dropsOutput ? [] : (state.get(output, state.main)?.toArray() ?? []);
    return { text: doneText(printed, lines.map(String)), status: 'done' };
  });
}
