import type { Execution, ThreadView, TraceStep } from '../../explorer/execution/execution.js';
import type { Outcome } from '../../explorer/stepping.js';
import { type Place, placeOf } from './search.js';
import { type StepReport, stepReport } from './trace.js';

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

export function stateReport(execution: Execution): StateReport {
  return {
    taken: execution.steps.length,
    threads: execution.threads().map(({ position, ...thread }) => ({ ...thread, place: placeOf(position) })),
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
