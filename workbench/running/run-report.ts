import type { Model } from '../../core/model.js';
import { historyText } from '../../explorer/conformance/history.js';
import type { Outcome } from '../../explorer/stepping.js';
import type { RunOutcome, RunResult, RunStats, Stop } from '../../runtime/results.js';
import { type Place, placeOf, type Subject, subjectOf } from '../reports/search.js';
import { recordedHistory } from './recorded-history.js';

export type { RunResult } from '../../runtime/results.js';

export interface StopReport extends Pick<Stop, 'reason' | 'message'> {
  readonly place: Place | null;
}

export interface RunOutcomeReport extends Outcome {
  /** For an error, what it says and where it was raised. */
  readonly message?: string;
  readonly place?: Place | null;
  /** For a deadlock, how many tasks wait at each place. */
  readonly waiting?: readonly { readonly tasks: number; readonly place: Place | null }[];
}

export interface RunReport extends Subject {
  /** `null` when the run was cut short, and then `cut` says why. */
  readonly outcome: RunOutcomeReport | null;
  readonly cut: StopReport | null;
  /** The lines printed, whatever the outcome. */
  readonly output: readonly string[];
  readonly stats: RunStats;
  readonly seed: number;
  /** With the option `history`, the text of a file for `conform`. */
  readonly history?: string;
}

export function inTenths(ms: number): number {
  return Math.round(ms * 10) / 10;
}

export function stopReport({ reason, message, position }: Stop): StopReport {
  return { reason, message, place: placeOf(position) };
}

function outcomeReport(outcome: RunOutcome): RunOutcomeReport {
  const { text, status } = outcome;
  switch (outcome.status) {
    case 'done':
      return { text, status };
    case 'error':
      return { text, status, message: outcome.message, place: placeOf(outcome.position) };
    case 'deadlock': {
      const waiting = outcome.waiting.map(({ tasks, position }) => ({ tasks, place: placeOf(position) }));
      return { text, status, waiting };
    }
  }
}

/** `undefined` if none was recorded, or a worker did not live to report its part. */
export function historyOf(result: RunResult): string | undefined {
  const history = recordedHistory(result);
  return history === null ? undefined : historyText(history);
}

export function runReport(model: Model, result: RunResult, seed: number): RunReport {
  const { outcome, stop, lines, stats, recorded } = result;
  const work = stats.work.map((done) => ({ ...done, busyMs: inTenths(done.busyMs) }));
  return {
    ...subjectOf(model),
    outcome: outcome && outcomeReport(outcome),
    cut: stop && stopReport(stop),
    output: lines,
    stats: { ...stats, ms: inTenths(stats.ms), work },
    seed,
    ...(recorded && { history: historyOf(result) }),
  };
}
