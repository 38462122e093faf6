import { certain } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import { exploreAsync } from '../../explorer/explore.js';
import type { SearchOptions } from '../../explorer/options.js';
import type { Exploration } from '../../explorer/results.js';
import { type Pool, type RunOptions, randomSeed } from '../../runtime/pool/pool.js';
import type { RunResult, Stop } from '../../runtime/results.js';
import { type Audited, audited } from '../reports/audit.js';
import { type CutReport, cutReport, type Subject, subjectOf } from '../reports/search.js';
import { type HistoriesReport, HistoryChecks } from './history-checks.js';
import { recordedHistory } from './recorded-history.js';
import { type StopReport, stopReport } from './run-report.js';

export interface CompareOptions extends SearchOptions, Pick<RunOptions, 'switches'> {
  /** How many stressed runs; 1,000 by default. They take the seeds from `seed` upwards. */
  readonly runs?: number;
  /** Called after each of them. */
  readonly onRun?: (done: number) => void;
}

export interface ComparisonReport extends Subject, Audited {
  /** Whether the rules allow every outcome and history that the runtime gave; `null` when undecided. */
  readonly agrees: boolean | null;
  /** The outcomes that the rules were found to allow, sorted. They are all of them unless `searchCut` is set. */
  readonly allowed: readonly string[];
  readonly observed: Readonly<Record<string, number>>;
  /** The observed outcomes that are not among the allowed, each with the first seed that gave it. */
  readonly unexplained: readonly { readonly text: string; readonly seed: number }[];
  readonly histories: HistoriesReport;
  readonly searchCut: CutReport | null;
  /** Why not all runs were made. */
  readonly runsCut: StopReport | null;
  readonly runs: number;
  readonly workers: number;
  readonly seed: number;
  /** One execution each way, without stress; `null` where none was seen to its end. */
  readonly ms: { readonly interpreter: number | null; readonly runtime: number | null };
}

const DEFAULT_RUNS = 1000;
const TIMED_RUNS = 5;
const TIMING_BUDGET_MS = 500;

/** A run gets this long, plus ten times the interpreter's time, before it is taken to hang. */
const PATIENCE_SECONDS = 10;

/** The time that is left of `timeout`, in seconds. */
function countdown(timeout: number | undefined): () => number {
  const end = performance.now() + 1000 * (timeout ?? Infinity);
  return () => (end - performance.now()) / 1000;
}

/** The best of a few tries, since the first ones run cold code. */
async function bestTime(measure: () => Promise<number | null>): Promise<number | null> {
  const times: number[] = [];
  const start = performance.now();
  do {
    const ms = await measure();
    if (ms === null) break;
    times.push(ms);
  } while (times.length < TIMED_RUNS && performance.now() - start < TIMING_BUDGET_MS);
  return times.length === 0 ? null : Math.round(Math.min(...times) * 1000) / 1000;
}

/** Holds the runtime against the rules on one program. */
class Comparison {
  private readonly seed: number;
  private readonly secondsLeft: () => number;
  private readonly allowed = new Set<string>();
  private readonly observed = new Map<string, { count: number; readonly seed: number }>();
  private readonly histories: HistoryChecks;
  private patience = PATIENCE_SECONDS;
  private runs = 0;
  private isSearchCut = false;

  constructor(
    private readonly pool: Pool,
    private readonly model: Model,
    private readonly options: CompareOptions,
  ) {
    this.seed = options.seed ?? randomSeed();
    this.histories = new HistoryChecks(model);
    this.secondsLeft = countdown(options.timeout);
  }

  async report(): Promise<ComparisonReport> {
    const { cut, audit } = await this.search(1 / 2, this.options.sample);
    this.isSearchCut = cut !== null;
    const interpreter = await bestTime(async () => {
      const { outcomes, stats } = await this.search(1 / 4, 1);
      return outcomes.some(({ status }) => status !== 'livelock') ? stats.ms : null;
    });
    this.patience += (interpreter ?? 0) / 100;
    const stop = await this.runUnderStress();
    const runtime = stop === null ? await bestTime(() => this.timeRun()) : null;
    const observed = [...this.observed].sort(([left], [right]) => (left < right ? -1 : 1));
    const unexplained = observed.flatMap(([text, { seed }]) =>
      this.allowed.has(text) ? [] : [{ text, seed }],
    );
    const histories = this.histories.report();
    const disagrees = histories.rejected !== null || (unexplained.length > 0 && cut === null);
    const isDecided = disagrees || (unexplained.length === 0 && stop === null && histories.cut === null);
    return {
      ...subjectOf(this.model),
      agrees: isDecided ? !disagrees : null,
      allowed: [...this.allowed].sort(),
      observed: Object.fromEntries(observed.map(([text, { count }]) => [text, count])),
      unexplained,
      histories,
      searchCut: cutReport(cut),
      runsCut: stop && stopReport(stop),
      runs: this.runs,
      workers: this.pool.workers,
      seed: this.seed,
      ms: { interpreter, runtime },
      ...audited(audit),
    };
  }

  private async search(shareOfTime: number, sample: number | undefined): Promise<Exploration> {
    const left = this.secondsLeft();
    const timeout =
      left === Infinity ? undefined : Math.max(0.01, Math.round(100 * shareOfTime * left) / 100);
    const exploration = await exploreAsync(this.model, { ...this.options, seed: this.seed, timeout, sample });
    for (const { text } of exploration.outcomes) this.allowed.add(text);
    return exploration;
  }

  private run(seed: number, stress: boolean): Promise<RunResult> {
    const { signal, switches } = this.options;
    const timeout = Math.min(this.patience, this.secondsLeft());
    return this.pool.run(this.model, { seed, stress, switches, signal, timeout, history: stress });
  }

  private async timeRun(): Promise<number | null> {
    const { outcome, stats } = await this.run(this.seed, false);
    return outcome === null ? null : stats.ms;
  }

  private async runUnderStress(): Promise<Stop | null> {
    const { runs = DEFAULT_RUNS, signal, onRun } = this.options;
    while (this.runs < runs) {
      if (signal?.aborted) return { reason: 'interrupted', message: 'the runs were interrupted' };
      if (this.secondsLeft() <= 0) return this.outOfTime();
      const seed = this.seed + this.runs;
      const result = await this.run(seed, true);
      const { outcome, stop } = result;
      if (outcome === null) return this.explain(stop, seed);
      this.checkHistory(result, seed);
      const seen = this.observed.get(outcome.text) ?? { count: 0, seed };
      seen.count++;
      this.observed.set(outcome.text, seen);
      this.runs++;
      onRun?.(this.runs);
    }
    return null;
  }

  private checkHistory(result: RunResult, seed: number): void {
    const history = certain(recordedHistory(result) ?? undefined, 'the history of a run that ended');
    const left = this.secondsLeft();
    const timeout = left === Infinity ? undefined : Math.max(0.01, Math.round(100 * left) / 100);
    const isAccepted = this.histories.check(history, seed, { ...this.options, timeout });
    // Its execution shows that the outcome is allowed, even if the search was cut before it got there.
    if (isAccepted && this.isSearchCut && result.outcome !== null) this.allowed.add(result.outcome.text);
  }

  private outOfTime(): Stop {
    return { reason: 'time', message: `the runs reached the time limit of ${this.options.timeout} s` };
  }

  private explain(stop: Stop, seed: number): Stop {
    const run = `the run with seed ${seed}`;
    if (stop.reason !== 'time') return { ...stop, message: `in ${run}, ${stop.message}` };
    if (this.secondsLeft() <= 0) return this.outOfTime();
    const excuse = this.allowed.has('livelock') ? '; the rules allow a livelock' : '';
    return { reason: 'time', message: `${run} had not ended after ${Math.round(this.patience)} s${excuse}` };
  }
}

export function comparisonReport(
  pool: Pool,
  model: Model,
  options: CompareOptions,
): Promise<ComparisonReport> {
  return new Comparison(pool, model, options).report();
}
