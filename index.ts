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

// Running programs.
// The built-in calculi.
export {
  type CheckOptions,
  check,
  chocolaParts,
  explore,
  type ParseOptions,
  parse,
  programs,
  replay,
  type TraceOptions,
  trace,
} from './api.js';
export { chocola } from './calculi/chocola/index.js';
export { lvar, lvish } from './calculi/lvish/index.js';
export { mvrp } from './calculi/mvrp/index.js';
export { revisions } from './calculi/revisions/index.js';
export { scoop } from './calculi/scoop/index.js';
export * from './core/index.js';
export type { Model } from './core/model.js';
export type { SavedTrace } from './explorer/execution/saved-trace.js';
export { CalculusFault, CutShort } from './explorer/faults.js';
export type { SearchOptions } from './explorer/options.js';
export type { Outcome, StoppedRule } from './explorer/stepping.js';
export type { AuditReport, FalseClaimReport } from './reports/audit.js';
export { BadInput } from './reports/bad-input.js';
export type { NoTraceReport, TraceReport } from './reports/found-trace.js';
export type { ExplorationReport } from './reports/search.js';
export type { StepReport } from './reports/trace.js';
export type { VerdictReport, VerdictsReport } from './reports/verdicts.js';
// The parallel runtime.
export { compare, run, startWorkers, type WorkerOptions, type Workers } from './running/api.js';
export type { CompareOptions, ComparisonReport } from './running/comparison.js';
export type { RunReport } from './running/run-report.js';
export type { RunOptions } from './runtime/pool/pool.js';
export { areAlike, firstState, outcomeOf, type Step, stepsFrom, whyNot } from './workbench/steps.js';
