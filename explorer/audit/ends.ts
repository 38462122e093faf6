import type { LimitReached } from '../../core/errors.js';
import type { Loss } from '../results.js';
import { Findings, type Whereabouts } from '../search/findings.js';
import { EXIT } from '../search/state-graph.js';
import { livelock, type Outcome } from '../stepping.js';

/** What an execution can come to. It is the target of an edge in place of a state, so it is negative. */
export type End = number;

/** The execution goes where the search did not follow, so it may come to anything. */
export const UNKNOWN: End = -2;
export const VIOLATION: End = -3;
export const LIVELOCK: End = -5;
export const ENDLESS: End = -4;
export const FIRST_OUTCOME: End = -6;

/** Findings that are never enough, and that say how each execution ended. */
export class EndFindings extends Findings {
  private last: End = EXIT;
  private readonly endOfText = new Map<string, End>();

  /** `property` is `null` in a search of outcomes. A search of a property can lose only violations. */
  constructor(private readonly property: string | null) {
    super();
  }

  /** The end noted since the last call; `EXIT` if there was none that matters. */
  takeEnd(): End {
    const { last } = this;
    this.last = EXIT;
    return last;
  }

  /** For an end that is not `UNKNOWN`. */
  lossOf(end: End): Loss {
    if (end === VIOLATION) return { kind: 'violation', text: `a violation of ${this.property}` };
    if (end === LIVELOCK) return { kind: 'livelock', text: 'a livelock' };
    if (end === ENDLESS) return { kind: 'endless', text: 'an execution that never ends' };
    return { kind: 'outcome', text: `the outcome ${[...this.endOfText.keys()][FIRST_OUTCOME - end]}` };
  }

  endOf({ text }: Outcome): End {
    if (text === livelock.text) return LIVELOCK;
    const end = this.endOfText.get(text) ?? FIRST_OUTCOME - this.endOfText.size;
    this.endOfText.set(text, end);
    return end;
  }

  override noteOutcome(outcome: Outcome, where: Whereabouts): void {
    super.noteOutcome(outcome, where);
    if (this.property === null) this.last = this.endOf(outcome);
  }

  override noteViolation(fault: unknown, where: Whereabouts): void {
    super.noteViolation(fault, where);
    this.isEnough = false;
    this.last = VIOLATION;
  }

  override noteUndecided(message: string): void {
    super.noteUndecided(message);
    this.last = UNKNOWN;
  }

  override noteLimit(limit: LimitReached): void {
    super.noteLimit(limit);
    this.last = UNKNOWN;
  }
}
