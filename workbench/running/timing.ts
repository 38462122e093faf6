import type { Model } from '../../core/model.js';
import type { RunResult } from '../../runtime/results.js';
import { type Subject, subjectOf } from '../reports/search.js';
import { inTenths, type StopReport, stopReport } from './run-report.js';

export interface TimingRow {
  readonly workers: number;
  /** The time of each run, in the order in which they were made. */
  readonly ms: readonly number[];
  readonly medianMs: number;
  /** The first row's median over this one's. */
  readonly speedUp: number;
}

export interface TimingReport extends Subject {
  readonly rows: readonly TimingRow[];
  /** The distinct outcomes of all the runs. */
  readonly outcomes: readonly { readonly text: string; readonly status: string }[];
  /** Why not all runs were made. */
  readonly cut: StopReport | null;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  const middle = sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1);
  return middle.reduce((sum, value) => sum + value, 0) / middle.length;
}

function rowsOf(times: ReadonlyMap<number, readonly number[]>): TimingRow[] {
  const base = median([...times.values()][0] ?? []);
  return Array.from(times, ([workers, ms]) => ({
    workers,
    ms: ms.map(inTenths),
    medianMs: inTenths(median(ms)),
    speedUp: Math.round((100 * base) / median(ms)) / 100,
  }));
}

/** The counts of workers take turns, so that a machine that gets busier slows them all alike. */
export async function timingReport(
  model: Model,
  counts: readonly number[],
  repeat: number,
  runOn: (workers: number) => Promise<RunResult>,
): Promise<TimingReport> {
  const times = new Map<number, number[]>();
  const outcomes = new Map<string, TimingReport['outcomes'][number]>();
  let cut: StopReport | null = null;
  for (let run = 0; run < repeat * counts.length && cut === null; run++) {
    const workers = counts[run % counts.length] as number;
    const { outcome, stop, stats } = await runOn(workers);
    cut = stop && stopReport(stop);
    if (outcome === null) continue;
    outcomes.set(outcome.text, { text: outcome.text, status: outcome.status });
    times.set(workers, [...(times.get(workers) ?? []), stats.ms]);
  }
  return { ...subjectOf(model), rows: rowsOf(times), outcomes: [...outcomes.values()], cut };
}
