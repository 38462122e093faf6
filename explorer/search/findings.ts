import type { LimitReached } from '../../core/errors.js';
import type { Failure } from '../../core/machine/control.js';
import { EvaluationCut } from '../../core/machine/evaluator.js';
import type { Position } from '../../core/syntax/source.js';
import type { Cut } from '../results.js';
import { errorOutcome, type Outcome } from '../stepping.js';
import type { Move } from '../symmetry/relabelling.js';

/** For a route that does not start from a stored state, but from before the first step. */
export const START = -1;

/** The way to something found: to a stored state, and on from there. */
export interface Route {
  readonly from: number;
  readonly steps: readonly Move[];
  /** For a livelock, the steps that can then be repeated. */
  readonly loop?: readonly Move[];
}

/** Where a search stands. */
export interface Whereabouts {
  readonly origin: number;
  route(): Route;
}

export interface Finding {
  readonly outcome: Outcome;
  readonly route: Route;
}

/** An error outcome, with one place that raises it and one message. */
export interface RaisedAt {
  readonly outcome: string;
  readonly message: string;
  readonly position: Position | null;
}

/** A message can hold any value, so one place can have any number of them. */
export const MESSAGES_PER_PLACE = 3;

/** What one search has come across. */
export class Findings {
  readonly outcomes = new Map<string, Finding>();
  readonly errors: { readonly error: RaisedAt; readonly route: Route }[] = [];
  violation: { readonly fault: unknown; readonly route: Route } | null = null;
  /** The first reason why some execution was not followed to its end. */
  gap: Cut | null = null;
  /** Set once the search has found what it was looking for. */
  isEnough = false;
  private readonly errorsByPlace = new Map<Position | null, RaisedAt[]>();

  constructor(private readonly until?: (outcome: Outcome) => boolean) {}

  noteOutcome(outcome: Outcome, where: Whereabouts): void {
    const known = this.outcomes.get(outcome.text);
    // A route of the breadth-first search is shorter than a random one.
    if (known !== undefined && (known.route.from !== START || where.origin === START)) return;
    this.outcomes.set(outcome.text, { outcome, route: where.route() });
    if (known === undefined && this.until?.(outcome)) this.isEnough = true;
  }

  noteFailure(failure: Failure, where: Whereabouts): void {
    const outcome = errorOutcome(failure);
    this.noteOutcome(outcome, where);
    const { message, site } = failure;
    const position = site?.position ?? null;
    const here = this.errorsByPlace.get(position) ?? [];
    const alike = here.filter((error) => error.outcome === outcome.text);
    if (alike.length >= MESSAGES_PER_PLACE || alike.some((error) => error.message === message)) return;
    const error = { outcome: outcome.text, message, position };
    this.errorsByPlace.set(position, [...here, error]);
    this.errors.push({ error, route: where.route() });
  }

  noteViolation(fault: unknown, where: Whereabouts): void {
    this.violation ??= { fault, route: where.route() };
    this.isEnough = true;
  }

  noteUndecided(message: string): void {
    this.gap ??= { reason: 'undecided', message };
  }

  noteLimit(limit: LimitReached): void {
    const position = limit instanceof EvaluationCut ? (limit.site?.position ?? undefined) : undefined;
    this.gap ??= { reason: 'evaluation', message: limit.message, position };
  }
}
