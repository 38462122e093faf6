// What the page and its workers tell each other. All of it is plain data.

import type { DiffReport } from '../workbench/differences.js';
import type { Progress } from '../workbench/limits.js';
import type { CalculusReport } from '../workbench/reports/calculus.js';
import type { TraceReport } from '../workbench/reports/found-trace.js';
import type { ExplorationReport, Place } from '../workbench/reports/search.js';
import type { StepReport } from '../workbench/reports/trace.js';
import type { VerdictsReport } from '../workbench/reports/verdicts.js';
import type { Fact, StateReport, Term } from '../workbench/stepper.js';

export interface Program {
  readonly name: string;
  readonly text: string;
  readonly variants: readonly string[];
}

export interface Problem {
  readonly message: string;
  readonly place: Place | null;
}

export interface Reading {
  /** `null` if the text names none. */
  readonly calculus: CalculusReport | null;
  /** The variants that were asked for, but that the calculus does not have. */
  readonly ignored: readonly string[];
  readonly problem: Problem | null;
  /** The mistakes after the first, or else the warnings. */
  readonly remarks?: readonly Problem[];
}

/** An outcome by its text, or a failed property by its name. */
export interface Finding {
  readonly kind: 'outcome' | 'property';
  readonly name: string;
}

/** Determinacy fails by two executions. */
export interface Choice extends Finding {
  readonly isOther: boolean;
}

/** The term that a step reduces, and the state that it leaves. */
export interface Moment {
  readonly term: Term | null;
  readonly facts: readonly Fact[];
}

/** An execution, as the index of each step among those that were enabled. */
export type Path = readonly number[];

export interface StepRequest {
  readonly path: Path;
  /** Whether the threads then take turns. */
  readonly runsOn: boolean;
  /** How many of the latest steps to report. */
  readonly listed: number;
}

export interface Stepping extends StateReport {
  readonly path: Path;
  /** The latest steps. */
  readonly recent: readonly StepReport[];
  readonly facts: readonly Fact[];
}

export interface Services {
  read(program: Program): Reading;
  explore(program: Program): Promise<ExplorationReport>;
  check(program: Program): Promise<VerdictsReport>;
  /** These two are about what `explore` and `check` last found. */
  trace(finding: Finding): TraceReport;
  moment(choice: Choice, stepNumber: number): Moment;
  compare(program: Program, against: readonly string[]): Promise<DiffReport>;
  step(program: Program, request: StepRequest): Stepping;
  /** These three give DOT. */
  diagram(program: Program, run: Choice | Path | null): string;
  stateGraph(program: Program, marked: Choice | Path | null): Promise<string>;
  pathGraph(program: Program, run: Choice | Path | null): Promise<string>;
  /** From DOT to SVG. */
  layOut(dot: string): Promise<string>;
}

export type Stoppable = 'search' | 'picture';

export type Request =
  | { readonly id: number; readonly service: keyof Services; readonly args: readonly unknown[] }
  | { readonly stop: Stoppable };

export type Reply =
  | { readonly id: number; readonly value: unknown }
  | { readonly id: number; readonly failure: string }
  | { readonly progress: Progress };
