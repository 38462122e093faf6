import { LimitReached } from '../../core/errors.js';
import { doneText, errorText } from '../../core/values/outcome.js';
import type { Recorded, RunOutcome, RunResult, RunStats, Stop, Wait } from '../results.js';
import type { Crew } from './crew.js';
import type { Finding, Job, Report, WorkerMessage } from './messages.js';

function mergeWaits(waits: readonly Wait[]): Wait[] {
  const startOf = ({ position }: Wait): number => position?.start ?? -1;
  const merged = new Map<number, Wait>();
  for (const wait of waits) {
    merged.set(startOf(wait), { ...wait, tasks: wait.tasks + (merged.get(startOf(wait))?.tasks ?? 0) });
  }
  return [...merged.values()].sort((left, right) => startOf(left) - startOf(right));
}

/** Puts together what the workers say about one run. */
class Tally {
  private readonly reports = new Map<number, Report>();
  private readonly lines: string[] = [];
  /** Lines that came before one that was printed earlier. */
  private readonly early = new Map<number, string>();
  private readonly start = performance.now();

  constructor(
    private readonly workers: number,
    private readonly onLines: ((lines: readonly string[]) => void) | undefined,
  ) {}

  get isComplete(): boolean {
    return this.reports.size === this.workers;
  }

  add(worker: number, { lines, report }: WorkerMessage): void {
    if (report !== null) this.reports.set(worker, report);
    for (const [place, line] of lines) this.early.set(place, line);
    const known = this.lines.length;
    for (let line = this.early.get(known); line !== undefined; line = this.early.get(this.lines.length)) {
      this.early.delete(this.lines.length);
      this.lines.push(line);
    }
    if (this.lines.length > known) this.onLines?.(this.lines.slice(known));
  }

  /** `stop` is why the pool ended the run, if it did. */
  result(stop: Stop | null, collections: number): RunResult {
    const reports = [...this.reports].sort(([left], [right]) => left - right).map(([, report]) => report);
    const common = {
      lines: this.lines,
      stats: this.stats(reports, collections),
      recorded: this.recorded(reports),
    };
    const finding = reports.find((report) => report.finding !== null)?.finding ?? null;
    if (finding?.type === 'stop') return { ...common, outcome: null, stop: finding.stop };
    if (stop !== null) return { ...common, outcome: null, stop };
    try {
      return { ...common, outcome: this.outcome(finding, reports), stop: null };
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      return { ...common, outcome: null, stop: { reason: 'limit', message: error.message } };
    }
  }

  private recorded(reports: readonly Report[]): Recorded | null {
    const first = reports[0]?.recorded;
    if (!first || !this.isComplete) return null;
    const sightings = reports.flatMap(({ recorded }) => recorded?.sightings ?? []);
    return { ...first, sightings: sightings.sort((left, right) => left.place - right.place) };
  }

  private outcome(finding: Finding | null, reports: readonly Report[]): RunOutcome {
    if (finding?.type === 'value') {
      return { status: 'done', text: doneText(finding.text, this.lines), value: finding.text };
    }
    if (finding?.type === 'error') {
      const { kind, message, position } = finding;
      return { status: 'error', text: errorText(kind), message, position };
    }
    const waiting = mergeWaits(reports.flatMap((report) => report.waiting));
    return { status: 'deadlock', text: 'deadlock', waiting };
  }

  private stats(reports: readonly Report[], collections: number): RunStats {
    const counters: Record<string, number> = {};
    for (const [name, count] of reports.flatMap((report) => report.counts)) {
      counters[name] = (counters[name] ?? 0) + count;
    }
    const ms = this.reports.get(0)?.ms ?? performance.now() - this.start;
    return { ms, workers: this.workers, work: reports.map((report) => report.work), collections, counters };
  }
}

export interface Supervision {
  /** In seconds; none by default. */
  readonly timeout?: number;
  /** Looked at every few milliseconds. */
  readonly signal?: { readonly aborted: boolean };
  /** Told of the printed lines, in order, while the program runs. */
  readonly onLines?: (lines: readonly string[]) => void;
}

const SLICE_MILLISECONDS = 10;

/** How long a worker may take to stop, inside one long primitive say, before it is stopped by force. */
const GRACE_MILLISECONDS = 250;

function reasonToStop({ timeout, signal }: Supervision, elapsed: number): Stop | null {
  if (signal?.aborted) return { reason: 'interrupted', message: 'it was interrupted' };
  if (timeout === undefined || elapsed < 1000 * timeout) return null;
  return { reason: 'time', message: `it reached the time limit of ${timeout} s` };
}

/** Sees one run through. A crew that has not ended it cleanly is dismissed. */
export async function supervise(
  crew: Crew,
  job: Job,
  workers: number,
  options: Supervision,
): Promise<RunResult> {
  const tally = new Tally(workers, options.onLines);
  const start = performance.now();
  let timer: NodeJS.Timeout | undefined;
  let halted: { readonly at: number; readonly stop: Stop; readonly wasRunning: boolean } | null = null;
  try {
    const stop = await new Promise<Stop | null>((resolve, reject) => {
      timer = setInterval(() => {
        const elapsed = performance.now() - start;
        const reason = halted === null ? reasonToStop(options, elapsed) : null;
        if (reason !== null) halted = { at: elapsed, stop: reason, wasRunning: crew.halt() };
        if (halted === null) crew.endTimeSlice();
        else if (elapsed - halted.at > GRACE_MILLISECONDS) resolve(halted.stop);
      }, SLICE_MILLISECONDS);
      crew.start(job, {
        onMessage(worker, message) {
          try {
            tally.add(worker, message);
          } catch (error) {
            reject(error);
          }
          if (tally.isComplete) resolve(halted?.wasRunning ? halted.stop : null);
        },
        onDeath: resolve,
      });
    });
    return tally.result(stop, crew.collections);
  } finally {
    clearInterval(timer);
    if (!tally.isComplete) await crew.dismiss();
  }
}
