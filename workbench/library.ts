import type * as FastCheck from 'fast-check';
import { builtInCalculi } from '../calculi/index.js';
import { accept, BadInput, refuse } from '../core/bad-input.js';
import type { Calculus } from '../core/calculus/calculus.js';
import { type Model, type ModelOptions, modelOf } from '../core/model.js';
import { sourceOf } from '../core/syntax/source.js';
import { withHostLimits } from '../host/limits.js';
import type { FuzzOptions, MutateOptions } from './campaign/in-process.js';
import type { MutationReport } from './campaign/mutation.js';
import type { FuzzReport } from './campaign/report.js';
import { type DiffReport, type DiffRequest, differing } from './differences.js';
import { type ConformanceReport, conforming } from './histories.js';
import { type Budgeted, budgeted, type SearchOptions } from './limits.js';
import {
  type Found,
  type NoTraceReport,
  showWithin,
  type TraceReport,
  traceReport,
} from './reports/found-trace.js';
import type { ExplorationReport } from './reports/search.js';
import type { VerdictsReport } from './reports/verdicts.js';
import { type ReplayReport, replayed, type SavedTrace, saveTrace } from './saved-traces.js';
import {
  type CheckRequest,
  checking,
  exploring,
  finish,
  finishAsync,
  type TraceRequest,
  tracing,
} from './searches.js';

import { checkedCalculus, checkSearchOptions } from './validation.js';

export interface CalculiOption {
  /** Your own calculi. One that has the name of a built-in calculus takes its place. */
  readonly calculi?: readonly Calculus[];
}

export interface ParseOptions extends Omit<ModelOptions, 'spec'>, CalculiOption {
  /** The text of a specification, whose properties take the place of the program's own. */
  readonly spec?: string;
  /** The file name that messages show. */
  readonly name?: string;
}

export interface CheckOptions extends SearchOptions, CheckRequest {}

export interface TraceOptions extends SearchOptions, TraceRequest {}

export interface DiffOptions extends SearchOptions, DiffRequest {}

export type TraceResult = (TraceReport & { readonly saved: SavedTrace }) | NoTraceReport;

function withBuiltIn(given: readonly Calculus[] = []): Calculus[] {
  if (!Array.isArray(given)) refuse('The option calculi must be an array.');
  const calculi = given.map((calculus) => checkedCalculus(calculus, 'the option calculi'));
  const names = new Set(calculi.map(({ name }) => name.toLowerCase()));
  return [...calculi, ...builtInCalculi.filter(({ name }) => !names.has(name))];
}

/** The options, checked, with a budget that starts now. */
function accepted<Options extends CheckOptions & TraceOptions>(
  options: Options,
  yields: boolean,
): Options & Budgeted {
  checkSearchOptions(options);
  return budgeted(withHostLimits(options), yields);
}

/**
 * Reads a program and chooses its rules. It throws `BadInput` for a mistake in either.
 *
 *     const model = parse('#lang chocola\n(join (fork 1))', { variants: ['serializable'] });
 */
export function parse(
  text: string,
  { name = '<program>', calculi, spec, ...options }: ParseOptions = {},
): Model {
  if (spec !== undefined && typeof spec !== 'string')
    refuse('The option spec must be the text of a specification.');
  const specSource = spec === undefined ? undefined : sourceOf(spec, '<spec>');
  return accept(modelOf(sourceOf(text, name), withBuiltIn(calculi), { ...options, spec: specSource }));
}

/**
 * Finds every outcome. If a limit cuts the search short, `complete` is false and there may be more.
 *
 *     explore(parse('#lang chocola\n(choose 1 2)')).outcomes.map(({ text }) => text); // ['1', '2']
 */
export function explore(model: Model, options: SearchOptions = {}): ExplorationReport {
  return finish(exploring(model, accepted(options, false))).report;
}

/**
 * Like `explore`, but lets the event loop run. Once `signal` is aborted, it gives what it has found.
 *
 *     await exploreAsync(model, { signal: AbortSignal.timeout(1000) });
 */
export async function exploreAsync(model: Model, options: SearchOptions = {}): Promise<ExplorationReport> {
  return (await finishAsync(exploring(model, accepted(options, true)))).report;
}

/**
 * Gives a verdict on each property, with an explanation and a trace for each that fails.
 *
 *     check(model, { properties: ['serializability'] }).verdict; // 'holds', 'fails' or 'unknown'
 */
export function check(model: Model, options: CheckOptions = {}): VerdictsReport {
  return finish(checking(model, accepted(options, false))).report;
}

/** Like `check`, but lets the event loop run. Once `signal` is aborted, the open verdicts are `unknown`. */
export async function checkAsync(model: Model, options: CheckOptions = {}): Promise<VerdictsReport> {
  return (await finishAsync(checking(model, accepted(options, true)))).report;
}

function traceResult(model: Model, result: Found | NoTraceReport, { budget }: Budgeted): TraceResult {
  if ('found' in result) return result;
  const shown = showWithin(budget, model, () => ({
    ...traceReport(result),
    saved: saveTrace(result.execution, result),
  }));
  return { ...shown, ...(result.audit && { audit: result.audit }) };
}

/**
 * Finds one execution that reaches an outcome or breaks a property. `saved` is for `replay`, or for a file.
 *
 *     const result = trace(model, { outcome: '[1 1]' });
 *     if (result.found) replay(result.saved);
 */
export function trace(model: Model, options: TraceOptions = {}): TraceResult {
  const request = accepted(options, false);
  return traceResult(model, finish(tracing(model, request)), request);
}

/** Like `trace`, but lets the event loop run, so that `signal` can be aborted. */
export async function traceAsync(model: Model, options: TraceOptions = {}): Promise<TraceResult> {
  const request = accepted(options, true);
  return traceResult(model, await finishAsync(tracing(model, request)), request);
}

/**
 * Runs a saved trace, or its JSON text, through the rules. It throws `BadInput` unless they allow every step
 * and bear out what the trace claims. `unconfirmed` names a claim that was too costly to decide. Past
 * `timeout` or `maxMemory` it throws `CutShort`.
 */
export function replay(
  saved: SavedTrace | string,
  { calculi, ...limits }: CalculiOption & Pick<SearchOptions, 'maxSteps' | 'maxMemory' | 'timeout'> = {},
): ReplayReport {
  const json = typeof saved === 'string' ? saved : JSON.stringify(saved);
  const result = replayed(json, withBuiltIn(calculi), accepted(limits, false));
  if ('refusal' in result) throw new BadInput(result.refusal);
  return result.report;
}

/**
 * Says whether the rules have an execution of the program in which each thread saw what `history` says. That
 * is the text of a file of JSON lines, and a mistake in it throws `BadInput`. `saved` is the execution, for `replay`.
 *
 *     conform(model, (await run(model, { history: true })).history).conforms; // true, false, or null if cut
 */
export function conform(
  model: Model,
  history: string,
  options: Omit<SearchOptions, 'sample' | 'seed'> = {},
): ConformanceReport & { readonly saved: SavedTrace | null } {
  if (typeof history !== 'string') refuse('conform takes the text of a history.');
  const { report, execution } = conforming(model, history, 'the history', accepted(options, false));
  return { ...report, saved: execution && saveTrace(execution) };
}

/**
 * Lists the outcomes that a program has only under its own variants, or only under those of `against`.
 *
 *     diff(model, { against: ['serializable'] }).onlyLeft; // what write skew adds
 */
export function diff(model: Model, options: DiffOptions): DiffReport {
  const request = accepted(options, false);
  if (request.against === undefined)
    refuse('diff needs the option against: variants, or [] for the default rules.');
  return finish(differing(model, request));
}

/**
 * Holds generated programs against the theorems of a calculus, or with `against` against other variants, and
 * shrinks the first that fails. It generates 100 from the seed 0, unless `runs` and `seed` say otherwise.
 *
 *     (await fuzz(scoop, { variants: ['sync-elision'], against: [] })).verdict; // 'passed'
 */
export async function fuzz(calculus: Calculus, options: FuzzOptions = {}): Promise<FuzzReport> {
  checkSearchOptions(options);
  const { fuzzHere } = await import('./campaign/in-process.js');
  return fuzzHere(checkedCalculus(calculus, 'the call of fuzz'), options);
}

/**
 * Drops each premise in turn, and looks for a program that notices.
 *
 *     (await mutate(chocola, { rules: ['commit-ok'] })).premises.map(({ status }) => status);
 */
export async function mutate(calculus: Calculus, options: MutateOptions = {}): Promise<MutationReport> {
  checkSearchOptions(options);
  const { mutateHere } = await import('./campaign/in-process.js');
  return mutateHere(checkedCalculus(calculus, 'the call of mutate'), options);
}

/**
 * A fast-check arbitrary of closed, terminating programs of a calculus, as text for `parse`.
 * `fc` is your own fast-check, 4 or 5, and the result has the type of its arbitraries of strings.
 *
 *     await fc.assert(fc.property(programs(revisions, fc), (text) => check(parse(text)).verdict !== 'unknown'));
 */
export function programs<Texts = FastCheck.Arbitrary<string>>(
  calculus: Calculus,
  fc: { readonly __version: string; string(): Texts },
): Texts {
  const { name, generator } = checkedCalculus(calculus, 'the call of programs');
  if (generator === undefined) refuse(`${name} has no generator of programs.`);
  return generator(fc as unknown as typeof FastCheck).map((text) => `#lang ${name}\n${text}`) as Texts;
}
