import type { VoidClaims } from '../../core/calculus/surviving-claims.js';
import type { Model } from '../../core/model.js';
import type { Position } from '../../core/syntax/source.js';
import { counted, duration, listed } from '../../core/wording.js';
import type { Profile } from '../../explorer/profile.js';
import type { Cut, Exploration, Stats } from '../../explorer/results.js';
import type { Outcome } from '../../explorer/stepping.js';
import type { Audited } from './audit.js';
import type { ErrorReport } from './errors.js';

export { type Cost, obstacleTexts } from '../../explorer/profile.js';
export type { Outcome } from '../../explorer/stepping.js';

/** A position as plain data. */
export interface Place {
  readonly line: number;
  readonly column: number;
  /** Offsets into the program's text. */
  readonly start: number;
  readonly end: number;
}

/** What a report is about. */
export interface Subject {
  readonly file: string;
  readonly calculus: string;
  readonly variants: readonly string[];
}

export interface CutReport extends Pick<Cut, 'reason' | 'message'> {
  readonly place: Place | null;
}

export interface Profiled {
  /** With the option `profile`. */
  readonly profile?: Profile;
}

export function profiled({ profile }: Profiled): Profiled {
  return profile === undefined ? {} : { profile };
}

/** What a search of a program was able to rest on. */
export interface SearchSubject extends Subject, Profiled {
  /** Set when claims of independence that the search would have used are void. */
  readonly voidClaims: VoidClaims | null;
}

export interface OutcomeReport extends Outcome {
  /** For an error: each place that raises it, with up to three of its messages. */
  readonly errors?: readonly ErrorReport[];
}

export interface ExplorationReport extends SearchSubject, Audited {
  readonly complete: boolean;
  readonly cut: CutReport | null;
  /** `null` when the search was cut short before it could tell. */
  readonly determinate: boolean | null;
  readonly outcomes: readonly OutcomeReport[];
  readonly stats: Stats;
  /** The seed that repeats a sampled search. */
  readonly seed: number | null;
}

export function placeOf(position: Position | null | undefined): Place | null {
  if (!position || position.source.isLibrary) return null;
  const { line, column, start, end } = position;
  return { line, column, start, end };
}

export function subjectOf({ program, semantics }: Model): Subject {
  return { file: program.source.name, calculus: semantics.calculus.name, variants: semantics.variants };
}

export function searchSubjectOf(model: Model): SearchSubject {
  return { ...subjectOf(model), voidClaims: model.semantics.voidClaims };
}

/** For under the count of states. */
export function voidClaimsText({ variants, isCalculusChanged, isTotal }: VoidClaims): string {
  const causes = [...(isCalculusChanged ? ['the change to the calculus'] : []), ...variants];
  if (!isTotal)
    return `Some claims of independence are void under ${listed(causes)}: fewer orders can be skipped.`;
  return `The rules' claims of independence are void under ${listed(causes)}: no orders can be skipped.`;
}

export function cutReport(cut: Cut | null): CutReport | null {
  return cut && { reason: cut.reason, message: cut.message, place: placeOf(cut.position) };
}

export function cutText({ message, place }: CutReport): string {
  return place === null ? message : `at line ${place.line}, ${message}`;
}

export function statsReport({ states, transitions, ms }: Stats): Stats {
  return { states, transitions, ms: Math.round(ms * 10) / 10 };
}

export function statsText({ states, transitions, ms }: Stats, seed: number | null): string {
  const work = `${counted(states, 'state')}, ${counted(transitions, 'transition')}, ${duration(ms)}`;
  return seed === null ? work : `${work}, seed ${seed}`;
}

export function explorationReport(model: Model, exploration: Exploration, seed?: number): ExplorationReport {
  return {
    ...searchSubjectOf(model),
    complete: exploration.complete,
    cut: cutReport(exploration.cut),
    determinate: exploration.isDeterminate,
    outcomes: exploration.outcomes.map(({ text, status }) => ({ text, status })),
    stats: statsReport(exploration.stats),
    seed: seed ?? null,
  };
}
