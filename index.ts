/**
 * Explores every interleaving of a concurrent program, and checks its properties.
 *
 *     import { check, explore, parse } from 'interleave';
 *
 *     const model = parse('#lang chocola\n(def x (ref 0)) (fork (atomic (ref-set x 1))) (atomic @x)');
 *     explore(model).outcomes; // 0 and 1
 *     check(model, { properties: ['serializability'] }).verdict; // 'holds'
 *
 * @packageDocumentation
 */

export * from './calculi/public.js';
export { BadInput } from './core/bad-input.js';
export * from './core/index.js';
export type { Model } from './core/model.js';
export type { FuzzOptions, MutateOptions } from './workbench/campaign/in-process.js';
export type { MutationReport, PremiseReport } from './workbench/campaign/mutation.js';
export type { FuzzReport } from './workbench/campaign/report.js';
export type { DiffReport } from './workbench/differences.js';
export type { ConformanceReport } from './workbench/histories.js';
// Running programs.
// The built-in calculi.
export {
  type CheckOptions,
  check,
  checkAsync,
  conform,
  type DiffOptions,
  diff,
  explore,
  exploreAsync,
  fuzz,
  mutate,
  type ParseOptions,
  parse,
  programs,
  replay,
  type TraceOptions,
  trace,
  traceAsync,
} from './workbench/library.js';
export type { SearchOptions } from './workbench/limits.js';
export { CalculusFault, CutShort } from './workbench/limits.js';
export type { AuditReport, FalseClaimReport } from './workbench/reports/audit.js';
export type { UnreachedReport } from './workbench/reports/emptiness.js';
export type { ErrorReport } from './workbench/reports/errors.js';
export type { NoTraceReport, TraceReport } from './workbench/reports/found-trace.js';
export type { ExplorationReport, Outcome } from './workbench/reports/search.js';
export type { StepReport } from './workbench/reports/trace.js';
export type { VerdictReport, VerdictsReport } from './workbench/reports/verdicts.js';
export type { RunOptions } from './workbench/running/api.js';
// The parallel runtime.
export {
  compare,
  run,
  startWorkers,
  type TimingOptions,
  timeRuns,
  type WorkerOptions,
  type Workers,
} from './workbench/running/api.js';
export type { CompareOptions, ComparisonReport } from './workbench/running/comparison.js';
export type { RunReport } from './workbench/running/run-report.js';
export type { TimingReport } from './workbench/running/timing.js';
export type { SavedTrace } from './workbench/saved-traces.js';
export type { StoppedRule } from './workbench/steps.js';
export { areAlike, firstState, outcomeOf, type Step, stepsFrom, whyNot } from './workbench/steps.js';
