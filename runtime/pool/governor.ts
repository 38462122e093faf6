import { COARSE_MILLISECONDS } from '../heap/control.js';

// Decides whether the workers share the tasks, or one of them runs all, solo. Sharing has costs that
// nothing foretells: data crosses, cache lines bounce, and V8 optimises the code anew for each worker.
// So it is put on trial, and goes on for as long as more operations get done than in the last solo.

/** What the workers did in one time slice, all together. */
export interface Slice {
  readonly ms: number;
  readonly busyMs: number;
  readonly operations: number;
  readonly busyWorkers: number;
}

/** The first solo lasts this long if an operation takes a microsecond or less, and is shorter for coarser work. */
const FIRST_PATIENCE_MS = 400;
const MOST_PATIENCE_MS = 20_000;
const FINE_MILLISECONDS = 0.001;
const MOST_HASTE = 4;
/** After a trial that lost time, the solo lasts this many times the loss. */
const PATIENCE_PER_LOSS = 30;

/** A trial may lose this part of the patience while its workers warm up, and then some of what it has gained. */
const STAKE = 0.03;
const MOST_CREDIT_MS = 60;
/** Sharing that is not this much faster counts as a loss. */
const MARGIN = 1.1;

/** How many of a solo's last slices give its pace. */
const FEWEST_SLICES = 3;
const MOST_SLICES = 8;
/** A pace is trusted for as long as the run had lasted when it was taken, within these bounds. */
const LEAST_TRUST_MS = 150;
const MOST_TRUST_MS = 3000;

function paceOf(slices: readonly Slice[]): number {
  const operations = slices.reduce((sum, slice) => sum + slice.operations, 0);
  return operations / slices.reduce((sum, slice) => sum + slice.ms, 0);
}

export class Governor {
  isSharing = false;
  private now = 0;
  private soloSince = 0;
  /** Slices are reported one late, so the first after a change tells of the time before it. */
  private isSliceStale = false;
  private patience = FIRST_PATIENCE_MS;
  /** Whether the last trial paid, so that this solo serves only to take the pace anew. */
  private hasPaid = false;
  /** Whether the trial has had tasks to share. Until then the solo goes on in effect. */
  private hasBegun = false;
  private soloSlices: Slice[] = [];
  /** Operations in a millisecond of the last solo. */
  private pace: number | null = null;
  private pacedAt = 0;
  private gain = 0;
  private credit = 0;

  observe(slice: Slice): void {
    this.now += slice.ms;
    if (this.isSliceStale) this.isSliceStale = false;
    else if (!this.isSharing) this.judgeSolo(slice);
    else if (this.hasBegun || slice.busyWorkers > 1) this.judgeTrial(slice);
    else this.takePace(slice);
  }

  /** Starts a trial. Without a pace to beat, it lasts only while the work is coarse. */
  share(): void {
    this.change(true);
    this.hasBegun = false;
    this.credit = Math.min(STAKE * this.patience, MOST_CREDIT_MS);
    this.gain = 0;
  }

  private takePace(slice: Slice): void {
    const slices = [...this.soloSlices, slice].slice(-MOST_SLICES);
    this.soloSlices = slices;
    if (slices.length < FEWEST_SLICES) return;
    // The pace rises as V8 optimises, and falls for a moment when it collects.
    this.pace = Math.max(paceOf(slices), paceOf(slices.slice(-FEWEST_SLICES)));
    this.pacedAt = this.now;
  }

  private judgeSolo(slice: Slice): void {
    this.takePace(slice);
    if (this.pace === null) return;
    const isCoarse = this.pace * COARSE_MILLISECONDS <= 1;
    const haste = Math.min(Math.max(1, 1 / (this.pace * FINE_MILLISECONDS)), MOST_HASTE);
    if (this.hasPaid || isCoarse || (this.now - this.soloSince) * haste >= this.patience) this.share();
  }

  private judgeTrial(slice: Slice): void {
    this.hasBegun = true;
    const isCoarse = slice.busyMs >= slice.operations * COARSE_MILLISECONDS;
    const trust = Math.min(Math.max(LEAST_TRUST_MS, this.pacedAt), MOST_TRUST_MS);
    if (isCoarse) this.book(Math.max(0, slice.busyMs - slice.ms));
    else if (this.pace === null || this.now - this.pacedAt > trust) this.book(-slice.ms, 0);
    else this.book(Math.min(slice.operations / this.pace, slice.busyMs) / MARGIN - slice.ms);
    if (this.credit < 0) this.goSolo();
  }

  private book(credit: number, gain = credit): void {
    this.credit = Math.min(this.credit + credit, MOST_CREDIT_MS);
    this.gain += gain;
  }

  private goSolo(): void {
    this.hasPaid = this.gain > 0;
    const longer = Math.max(2 * this.patience, -this.gain * PATIENCE_PER_LOSS);
    if (!this.hasPaid && this.pace !== null) this.patience = Math.min(longer, MOST_PATIENCE_MS);
    this.soloSlices = [];
    this.pace = null;
    this.soloSince = this.now;
    this.change(false);
  }

  private change(isSharing: boolean): void {
    this.isSharing = isSharing;
    this.isSliceStale = true;
  }
}
