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

/** The patience is how long a solo of fine work lasts. Less fine work cuts that short, by its haste. */
const FIRST_PATIENCE_MS = 400;
const MOST_PATIENCE_MS = 20_000;
const FINE_MILLISECONDS = 0.001;
const MOST_HASTE = 4;

/** A trial may lose this part of the patience while its workers warm up, and later some of what it has gained. */
const STAKE = 0.03;
const MOST_CREDIT_MS = 60;
/** Sharing that is not this much faster counts as a loss. */
const MARGIN = 1.1;

/** How many of a solo's last slices are looked at. */
const FEWEST_SLICES = 3;
const MOST_SLICES = 8;
/** A pace is trusted for as long as the run had lasted when it was taken, within these bounds. */
const LEAST_TRUST_MS = 150;
const MOST_TRUST_MS = 3000;

/** What a solo has shown. */
interface Finding {
  /** Operations in a millisecond. */
  readonly pace: number;
  readonly trustedUntil: number;
  /** Without coarse slices in the solo, a shared one that looks coarse was spent on the costs of sharing. */
  readonly hasCoarseSlices: boolean;
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

function isCoarse({ busyMs, operations }: Slice): boolean {
  return busyMs >= operations * COARSE_MILLISECONDS;
}

function paceOf(slices: readonly Slice[]): number {
  const operations = slices.reduce((sum, slice) => sum + slice.operations, 0);
  return operations / slices.reduce((sum, slice) => sum + slice.ms, 0);
}

export class Governor {
  isSharing = false;
  private now = 0;
  /** Slices are reported one late, so the first after a change tells of the time before it. */
  private isSliceStale = false;
  private patience = FIRST_PATIENCE_MS;
  private soloSince = 0;
  private soloSlices: Slice[] = [];
  private finding: Finding | null = null;
  /** Whether the trial has had tasks to share. Until then the solo goes on in effect. */
  private hasBegun = false;
  /** The time that the present or last trial has saved, and what it may yet lose. */
  private gain = 0;
  private credit = 0;

  observe(slice: Slice): void {
    this.now += slice.ms;
    if (this.isSliceStale) this.isSliceStale = false;
    else if (!this.isSharing) this.judgeSolo(slice);
    else if (this.hasBegun || slice.busyWorkers > 1) this.judgeTrial(slice);
    else this.studySolo(slice);
  }

  /** Starts a trial. With no finding to go by, it lasts while the work is coarse. */
  share(): void {
    this.isSharing = true;
    this.isSliceStale = true;
    this.hasBegun = false;
    this.gain = 0;
    this.credit = Math.min(STAKE * this.patience, MOST_CREDIT_MS);
  }

  private studySolo(slice: Slice): void {
    const slices = [...this.soloSlices, slice].slice(-MOST_SLICES);
    this.soloSlices = slices;
    // In the first slice the tasks may still have been on their way.
    if (slices.length <= FEWEST_SLICES) return;
    this.finding = {
      // The pace rises as V8 optimises, and falls for a moment when it collects.
      pace: Math.max(paceOf(slices), paceOf(slices.slice(-FEWEST_SLICES))),
      trustedUntil: this.now + clamp(this.now, LEAST_TRUST_MS, MOST_TRUST_MS),
      hasCoarseSlices: slices.slice(1).filter(isCoarse).length > 1,
    };
  }

  private judgeSolo(slice: Slice): void {
    this.studySolo(slice);
    if (this.finding === null) return;
    const haste = clamp(1 / (this.finding.pace * FINE_MILLISECONDS), 1, MOST_HASTE);
    const hasWaited = (this.now - this.soloSince) * haste >= this.patience;
    // After a trial that paid, the solo served only to take the pace anew.
    if (hasWaited || this.gain > 0 || this.soloSlices.slice(-FEWEST_SLICES).every(isCoarse)) this.share();
  }

  private judgeTrial(slice: Slice): void {
    this.hasBegun = true;
    const saved = this.timeSavedIn(slice);
    this.gain += saved ?? 0;
    this.credit = Math.min(this.credit + (saved ?? -slice.ms), MOST_CREDIT_MS);
    if (this.credit < 0) this.goSolo();
  }

  /** Against a solo; `null` if there is no telling. */
  private timeSavedIn(slice: Slice): number | null {
    const { finding } = this;
    if (isCoarse(slice) && (finding?.hasCoarseSlices ?? true)) return Math.max(0, slice.busyMs - slice.ms);
    if (finding === null || this.now > finding.trustedUntil) return null;
    const soloMs =
      finding.pace === 0 ? slice.busyMs : Math.min(slice.operations / finding.pace, slice.busyMs);
    return soloMs / MARGIN - slice.ms;
  }

  private goSolo(): void {
    if (this.gain < 0) {
      this.patience = clamp(
        -this.gain / STAKE,
        Math.min(2 * this.patience, MOST_PATIENCE_MS),
        MOST_PATIENCE_MS,
      );
    }
    this.isSharing = false;
    this.isSliceStale = true;
    this.soloSince = this.now;
    this.soloSlices = [];
    this.finding = null;
  }
}
