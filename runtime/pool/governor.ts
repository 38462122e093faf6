import { COARSE_MILLISECONDS } from '../heap/control.js';

// Decides whether the workers share the tasks, or one of them runs all, solo. Sharing has costs that
// nothing foretells: data crosses, cache lines bounce, and V8 optimises the code anew for each worker.
// So it is put on trial, and goes on for as long as more operations get done than in the last solo.

/** What the workers did in one time slice, all together. */
export interface Slice {
  readonly ms: number;
  /** Not counting time in which a busy worker had no core. */
  readonly busyMs: number;
  /** The processor time of other threads than busy workers, such as V8's compiler. */
  readonly backgroundMs: number;
  readonly operations: number;
  readonly busyWorkers: number;
}

/**
 * The patience is how long a solo of fine work lasts. Even a short first trial costs a tenth of a second or
 * more, because tasks that cross take new paths, and V8 throws away code that it has optimised.
 */
const FIRST_PATIENCE_MS = 1000;
const MOST_PATIENCE_MS = 20_000;

/** Work with more time between its operations has better odds, so it is tried sooner and given more to lose. */
const FINE_MILLISECONDS = 0.002;
const BEST_ODDS = 4;
/** While the background takes this much of a core, the code is cold, and finer than it looks. */
const WARMING = 0.4;

/** A trial may lose this part of the patience while its workers warm up, and later some of what it has gained. */
const STAKE = 0.03;
const MOST_CREDIT_MS = 100;
/** Where tasks wait for each other, a whole warm-up loses far more. It is risked at good odds, in a run that has lasted. */
const WARM_UP = { lossMs: 700, odds: 2, afterMs: 900 };
/** Sharing that is not this much faster counts as a loss. */
const MARGIN = 1.1;

/** How many of the last slices are looked at. */
const FEWEST_SLICES = 3;
const MOST_SLICES = 8;

/** A pace is trusted for a time in proportion to the age of the run, and longer once sharing has proved itself. */
const TRUST = { unproved: 0.25, proved: 2 };
/** A worker that joins in takes some tenths of a second to warm up. */
const LEAST_TRUST_MS = 500;
const MOST_TRUST_MS = 5000;

/** What a solo has shown. */
interface Finding {
  /** Operations in a millisecond. */
  readonly pace: number;
  readonly at: number;
  readonly odds: number;
  /** By how many times the solo is cut short. */
  readonly haste: number;
  /** Without coarse slices in the solo, a shared one that looks coarse was spent on the costs of sharing. */
  readonly hasCoarseSlices: boolean;
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

/** The time between two operations. */
function grainOf({ busyMs, operations }: Slice): number {
  return busyMs / Math.max(1, operations);
}

function isCoarse(slice: Slice): boolean {
  return grainOf(slice) >= COARSE_MILLISECONDS;
}

function total(slices: readonly Slice[], measure: keyof Slice): number {
  return slices.reduce((sum, slice) => sum + slice[measure], 0);
}

/** The pace rises as V8 optimises, and falls for a moment when it collects. */
function paceOf(slices: readonly Slice[]): number {
  const spans = [slices, slices.slice(-FEWEST_SLICES)];
  return Math.max(...spans.map((span) => total(span, 'operations') / total(span, 'ms')));
}

export class Governor {
  isSharing = false;
  private now = 0;
  /** When the present solo or trial began, and its last slices. */
  private since = 0;
  private slices: Slice[] = [];
  /** Slices are reported one late, so the first after a change tells of the time before it. */
  private isSliceStale = false;
  private patience = FIRST_PATIENCE_MS;
  private finding: Finding | null = null;
  /** Whether the trial has had tasks to share. Until then the solo goes on in effect. */
  private hasBegun = false;
  /** The time that the trial has saved, and what it may yet lose. */
  private gain = 0;
  private credit = 0;
  private operationsShared = 0;
  /** The pace of a trial that seemed to pay. It may only have been V8 warming up, so a solo checks it. */
  private claimedPace: number | null = null;
  private isProved = false;
  /** In all trials so far. */
  private sharedMs = 0;

  observe(slice: Slice): void {
    this.now += slice.ms;
    if (this.isSliceStale) {
      this.isSliceStale = false;
      return;
    }
    this.slices = [...this.slices, slice].slice(-MOST_SLICES);
    if (!this.isSharing) this.judgeSolo();
    else if (this.hasBegun || slice.busyWorkers > 1) this.judgeTrial(slice);
    else this.studySolo();
  }

  /** Starts a trial. With no finding to go by, it lasts while the work is coarse. */
  share(): void {
    this.credit = this.stake();
    this.operationsShared = 0;
    this.gain = 0;
    this.hasBegun = false;
    this.change(true);
  }

  private stake(): number {
    if (this.isProved) return MOST_CREDIT_MS;
    const odds = this.finding?.odds ?? 1;
    const isCold = this.sharedMs < WARM_UP.lossMs;
    if (isCold && odds >= WARM_UP.odds && this.now >= WARM_UP.afterMs) return WARM_UP.lossMs;
    return Math.min(STAKE * this.patience * odds, MOST_CREDIT_MS);
  }

  private studySolo(): void {
    const { slices } = this;
    // In the first slice the tasks may still have been on their way.
    if (slices.length <= FEWEST_SLICES) return;
    const grain = Math.min(...slices.slice(-FEWEST_SLICES).map(grainOf));
    const isWarming = total(slices, 'backgroundMs') > WARMING * total(slices, 'ms');
    const odds = isWarming ? 1 : clamp(grain / FINE_MILLISECONDS, 1, BEST_ODDS);
    this.finding = {
      pace: paceOf(slices),
      at: this.now,
      odds,
      haste: odds * Math.max(1, grain / COARSE_MILLISECONDS),
      hasCoarseSlices: slices.slice(1).filter(isCoarse).length > 1,
    };
  }

  private judgeSolo(): void {
    this.studySolo();
    const { finding, claimedPace } = this;
    if (finding === null) return;
    if (claimedPace !== null) {
      this.claimedPace = null;
      this.isProved = claimedPace > MARGIN * finding.pace;
      if (!this.isProved) this.waitLonger();
    }
    if (this.isProved || (this.now - this.since) * finding.haste >= this.patience) this.share();
  }

  private judgeTrial(slice: Slice): void {
    this.hasBegun = true;
    this.sharedMs += slice.ms;
    this.operationsShared += slice.operations;
    const saved = this.timeSavedIn(slice);
    this.gain += saved ?? 0;
    this.credit += saved ?? -slice.ms;
    if (this.gain > MOST_CREDIT_MS) this.credit = Math.min(this.credit, MOST_CREDIT_MS);
    if (this.credit >= 0) return;
    // The opening ends once work looks fine, which is no evidence against sharing it.
    if (this.finding !== null) this.weighTrial(this.finding);
    this.isProved = false;
    this.finding = null;
    this.change(false);
  }

  private weighTrial(solo: Finding): void {
    const meanPace = this.operationsShared / (this.now - this.since);
    const pace = Math.max(paceOf(this.slices), meanPace);
    // What the warm-up lost is gone either way, so a trial that ends ahead counts too.
    if (this.gain > 0 || pace > MARGIN * solo.pace) this.claimedPace = pace;
    else if (this.gain < 0) this.waitLonger();
  }

  /** Against a solo; `null` if there is no telling. */
  private timeSavedIn(slice: Slice): number | null {
    const { finding } = this;
    if (isCoarse(slice) && (finding?.hasCoarseSlices ?? true)) {
      return slice.busyWorkers > 1 ? slice.busyMs - slice.ms : 0;
    }
    if (finding === null) return null;
    const trust = finding.at * (this.isProved ? TRUST.proved : TRUST.unproved);
    if (this.now - finding.at > clamp(trust, LEAST_TRUST_MS, MOST_TRUST_MS)) return null;
    const soloMs = finding.pace === 0 ? Infinity : slice.operations / finding.pace;
    return Math.min(soloMs, slice.busyMs) / MARGIN - slice.ms;
  }

  private waitLonger(): void {
    this.patience = Math.min(Math.max(2 * this.patience, -this.gain / STAKE / BEST_ODDS), MOST_PATIENCE_MS);
  }

  private change(isSharing: boolean): void {
    this.isSharing = isSharing;
    this.isSliceStale = true;
    this.since = this.now;
    this.slices = [];
  }
}
