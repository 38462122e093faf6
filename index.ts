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
// Defining a calculus, a rule or a variant.
export type { Calculus, ProgramGenerator } from './core/calculus/calculus.js';
export { extend } from './core/calculus/extend.js';
export { type Helper, helper, replace } from './core/calculus/helper.js';
export type { Painter, Picture } from './core/calculus/picture.js';
// Defining a property, and promising it.
export { invariant, monitor, type Property, Undecided, Violation } from './core/calculus/property.js';
export { type Rule, rule } from './core/calculus/rule.js';
export type { Event, State } from './core/calculus/state.js';
export { atLine, type Explanation, eventsOf, type Story } from './core/calculus/story.js';
export { controls, type Table, table } from './core/calculus/table.js';
export type { Theorem } from './core/calculus/theorem.js';
export type { Variant } from './core/calculus/variant.js';
// The values that rules work on.
export { ProgramError } from './core/errors.js';
export { expectFunction, expectHandle, expectKeyword, expectNumber } from './core/library/expect.js';
export type { Model } from './core/model.js';
export { type Syntax, thunkForm } from './core/syntax/language.js';
export { equals } from './core/values/compare.js';
export { Operation } from './core/values/functions.js';
export { Handle } from './core/values/handle.js';
export { Keyword } from './core/values/keyword.js';
export { printValue } from './core/values/print.js';
export { SortedMap } from './core/values/sorted-map.js';
export { SortedSet } from './core/values/sorted-set.js';
export { isTruthy, type Value } from './core/values/value.js';
export { Vector } from './core/values/vector.js';
export type { SavedTrace } from './explorer/execution/saved-trace.js';
export { CalculusFault, CutShort } from './explorer/faults.js';
export type { SearchOptions } from './explorer/options.js';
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
