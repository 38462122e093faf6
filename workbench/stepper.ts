import type { Model } from '../core/model.js';
import { factsOf } from '../explorer/execution/changes.js';
import { Execution, type Fact, type ThreadView, type TraceStep } from '../explorer/execution/execution.js';
import type { Outcome } from '../explorer/stepping.js';
import { type BudgetOptions, withinLimits } from './limits.js';
import { type Place, placeOf } from './reports/search.js';
import { type StepReport, stepReport } from './reports/trace.js';

export type { Execution, Fact, Term, TraceStep } from '../explorer/execution/execution.js';

/** What a cut calls the work of a stepper. */
export const STEP = 'the step';

export interface ThreadReport extends Omit<ThreadView, 'position'> {
  readonly place: Place | null;
}

/** Where an execution stands, and how it can go on. */
export interface StateReport {
  readonly taken: number;
  readonly threads: readonly ThreadReport[];
  readonly enabled: readonly StepReport[];
  readonly outcome: Outcome | null;
}

export function startExecution(model: Model, limits: BudgetOptions = {}): Execution {
  return withinLimits(limits, STEP, () => Execution.start(model, { maxSteps: limits.maxSteps }));
}

/** What the state holds after that many steps. */
export function factsAfter({ steps, state, tables, show }: Execution, taken: number): readonly Fact[] {
  return factsOf(steps[taken]?.transition.before ?? state, tables, show);
}

/** Where no rule has words for a wait, the false premises stand in. */
function threadReport({ position, ...thread }: ThreadView): ThreadReport {
  const needs = thread.stopped.flatMap(({ rule, text }) => (text === null ? [] : `${rule} needs ${text}`));
  const unmet = thread.status === 'blocked' && needs.length > 0 ? `cannot move: ${needs.join('; ')}` : null;
  return { ...thread, waiting: thread.waiting ?? unmet, place: placeOf(position) };
}

export function stateReport(execution: Execution): StateReport {
  return {
    taken: execution.steps.length,
    threads: execution.threads().map(threadReport),
    enabled: execution.enabled().map(stepReport),
    outcome: execution.outcome(),
  };
}

/** Takes up to `most` steps, in turns: of the enabled threads, the one that has waited longest goes next. */
export function* runOn(execution: Execution, most: number): Generator<TraceStep> {
  const lastTurns = new Map(execution.steps.map(({ transition, number }) => [transition.key, number]));
  const lastTurn = ({ transition }: TraceStep): number => lastTurns.get(transition.key) ?? 0;
  for (let taken = 0; taken < most && execution.enabled().length > 0; taken++) {
    const next = execution.enabled().reduce((best, step) => (lastTurn(step) < lastTurn(best) ? step : best));
    lastTurns.set(next.transition.key, next.number);
    yield execution.take(next);
  }
}
