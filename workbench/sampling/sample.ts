// A large sample is cut into batches, which may be followed elsewhere. The result depends on the seed alone.
import type { AnyProperty } from '../../core/calculus/standard-properties.js';
import { certain } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import type { Execution } from '../../explorer/execution/execution.js';
import { CutShort } from '../../explorer/faults.js';
import type { Progress } from '../../explorer/options.js';
import { offendingOutcomes } from '../../explorer/outcome-properties.js';
import type { CheckReport, Cut, Exploration } from '../../explorer/results.js';
import { finish, type Gauge, type Work } from '../../explorer/search/budget.js';
import type { Batch, BatchFindings, Executor, JobOf } from '../campaign/jobs.js';
import type { Budgeted } from '../limits.js';
import { findingsOf, type Inquiry, searchBatch } from './batch.js';
import { Sharing } from './sharing.js';
import { Totals, verdictShownFor } from './totals.js';

/** The first batch tells how long a schedule is. */
const FIRST_BATCH: Batch = { index: 0, size: 32 };
/** A batch has to learn the rules anew, which favours large ones; an early stop and many workers, small ones. */
const batching = {
  leastSchedules: 16,
  leastSteps: 20_000,
  mostSteps: 400_000,
  shareOfDone: 1 / 2,
  shareOfAll: 1 / 4,
};

const ABANDONED: Cut = { reason: 'interrupted', message: 'the search was interrupted' };

/** Others who can follow batches. */
export interface Helpers {
  readonly executor: Executor;
  /** They are left alone unless the sample has run this long, and looks like taking twice as long again. */
  readonly worthMs: number;
  /** Whether this thread follows only the first batch. */
  readonly takesAll: boolean;
}

export interface SampleOptions extends Budgeted {
  readonly helpers?: Helpers;
}

/** A profile is of one search. */
export function takesBatches({ sample = 0, profile, reduction }: SampleOptions): boolean {
  return sample > FIRST_BATCH.size && !profile && reduction !== 'audit';
}

function* laterBatches(schedules: number, stepsPerSchedule: number): Generator<Batch, undefined> {
  const { leastSchedules, leastSteps, mostSteps, shareOfDone, shareOfAll } = batching;
  const least = Math.max(leastSchedules, leastSteps / stepsPerSchedule);
  const most = Math.min(mostSteps / stepsPerSchedule, schedules * shareOfAll);
  for (let index = 1, done = FIRST_BATCH.size; done < schedules; index++) {
    const wanted = Math.max(least, Math.min(done * shareOfDone, most));
    const size = Math.ceil(Math.min(wanted, schedules - done));
    yield { index, size };
    done += size;
  }
}

class Sample implements Gauge {
  readonly totals: Totals;
  readonly bytes = 0;
  private readonly schedules: number;
  private readonly started: number;

  constructor(
    private readonly model: Model,
    private inquiry: Inquiry,
    private readonly options: SampleOptions,
  ) {
    this.totals = new Totals(model, inquiry, options.maxSteps);
    this.schedules = certain(options.sample);
    this.started = options.budget.elapsed;
  }

  /** Gives the search of the first batch, with the counts of all. */
  *run(): Work<Exploration | CheckReport> {
    const { totals } = this;
    const { budget } = this.options;
    const first = yield* searchBatch(this.model, this.inquiry, FIRST_BATCH, this.options);
    this.add(FIRST_BATCH, findingsOf(first, this.inquiry, totals.known, budget));
    // The searches of a batch share an engine, so which are made must not depend on when a verdict comes in.
    this.inquiry = { ...this.inquiry, properties: totals.open };
    const sharing = new Sharing(laterBatches(this.schedules, Math.max(1, totals.states / FIRST_BATCH.size)));
    budget.inWhole = (part) => this.withEarlier(part);
    try {
      yield* this.followRest(sharing);
    } finally {
      budget.inWhole = null;
      const unordered = sharing.close();
      // A sample that a limit has ended cannot be repeated anyway, so all that it has found counts.
      for (const { batch, findings } of totals.stop === null ? [] : unordered) this.add(batch, findings());
    }
    const { states, transitions, fired } = totals;
    return { ...first, stats: { states, transitions, ms: budget.elapsed }, coverage: { fired } };
  }

  /** Between its own batches, this thread adds nothing to the totals. */
  progress(): Omit<Progress, 'ms'> {
    const subject = this.totals.open?.[0]?.name ?? 'outcomes';
    return { subject, states: 0, waiting: 0, transitions: 0, samples: 0, outcomes: 0 };
  }

  findAgain(text: string, batch: Batch): Execution {
    const search = searchBatch(this.model, { until: { text } }, batch, this.options);
    const { outcomes, cut } = finish(search) as Exploration;
    const found = outcomes.find((outcome) => outcome.text === text);
    if (found === undefined) throw new CutShort(cut ?? ABANDONED);
    return found.witness();
  }

  private withEarlier(part: Progress): Progress {
    const { schedules, states, transitions, outcomes } = this.totals;
    return {
      ...part,
      states: states + part.states,
      transitions: transitions + part.transitions,
      samples: schedules + part.samples,
      outcomes: Math.max(outcomes.size, part.outcomes),
    };
  }

  private add(batch: Batch, findings: BatchFindings | null): void {
    if (findings === null) this.totals.stop ??= this.options.budget.stopped() ?? ABANDONED;
    else this.totals.add(batch, findings);
    for (const property of this.inquiry.properties ?? []) {
      const { name } = property;
      if (this.totals.decided.has(name))
        this.options.budget.noteDecided({ name, verdict: verdictShownFor(property) });
    }
  }

  private *followRest(sharing: Sharing): Work<void> {
    const { totals } = this;
    const { helpers, budget } = this.options;
    while (!totals.isOver && totals.schedules < this.schedules) {
      if (helpers && !sharing.isShared && this.isWorth(helpers))
        sharing.shareWith(helpers.executor, this.job());
      const followed = sharing.next();
      if (followed !== undefined) {
        this.add(followed.batch, followed.findings());
        continue;
      }
      totals.stop = budget.tick(this);
      if (totals.stop !== null) return;
      const batch = helpers?.takesAll ? undefined : sharing.take();
      if (batch === undefined) yield sharing.pause();
      else yield* this.followHere(batch, sharing);
    }
  }

  private *followHere(batch: Batch, sharing: Sharing): Work<void> {
    const { model, inquiry, options } = this;
    const searched = yield* searchBatch(model, inquiry, batch, options);
    const findings = findingsOf(searched, inquiry, this.totals.known, options.budget);
    sharing.note({ batch, findings: () => findings });
    if (options.budget.yields) yield;
  }

  private isWorth({ worthMs, takesAll }: Helpers): boolean {
    if (takesAll) return true;
    const ms = this.options.budget.elapsed - this.started;
    return ms >= worthMs && ms * (this.schedules / this.totals.schedules - 1) >= 2 * worthMs;
  }

  private job(): Omit<JobOf<'sample'>, 'batch'> {
    const { program, semantics, set } = this.model;
    const { reduction, maxStates, maxMemory, maxSteps, seed } = this.options;
    return {
      kind: 'sample',
      name: program.source.name,
      text: program.source.text,
      program: { lang: semantics.base.name, variants: semantics.variants, set },
      search: { reduction, maxStates, maxMemory, maxSteps, seed },
      properties: this.inquiry.properties?.map(({ name }) => name),
      until: this.inquiry.until,
      known: this.totals.known,
    };
  }
}

export function* exploringInBatches(
  model: Model,
  until: Inquiry['until'],
  options: SampleOptions,
): Work<Exploration> {
  const sample = new Sample(model, { until }, options);
  const counted = (yield* sample.run()) as Exploration;
  const outcomes = sample.totals.foundOutcomes((text, batch) => sample.findAgain(text, batch));
  const isRacy = offendingOutcomes('determinacy', outcomes).length > 0;
  return { ...counted, cut: sample.totals.cutOf(null), outcomes, isDeterminate: isRacy ? false : null };
}

export function* checkingInBatches(
  model: Model,
  properties: readonly AnyProperty[],
  options: SampleOptions,
): Work<CheckReport> {
  const sample = new Sample(model, { properties }, options);
  const counted = (yield* sample.run()) as CheckReport;
  const verdicts = counted.properties.map((first, at) =>
    first.verdict === 'holds' ? first : { ...first, ...sample.totals.rulingOn(certain(properties[at])) },
  );
  return {
    ...counted,
    complete: verdicts.every(({ verdict }) => verdict !== 'unknown'),
    properties: verdicts,
  };
}
