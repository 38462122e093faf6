import type * as FastCheck from 'fast-check';
import { checkedRefs, conflicts, read, write } from '../calculi/chocola/rules/memory.js';
import { heap } from '../calculi/chocola/state.js';
import { builtInCalculi } from '../calculi/index.js';
import { accept, refuse } from '../core/bad-input.js';
import type { Calculus } from '../core/calculus/calculus.js';
import type { Property } from '../core/calculus/property.js';
import { type AnyProperty, findProperty, propertiesOf } from '../core/calculus/standard-properties.js';
import { certain } from '../core/errors.js';
import { type Model, type ModelOptions, modelOf } from '../core/model.js';
import { sourceOf } from '../core/syntax/source.js';
import { check as checkModel } from '../explorer/check.js';
import { replayTrace, type SavedTrace, saveTrace } from '../explorer/execution/saved-trace.js';
import { explore as exploreModel } from '../explorer/explore.js';
import type { SearchOptions } from '../explorer/options.js';
import { Budget, unlessCut } from '../explorer/search/budget.js';
import { withHostLimits } from '../host/limits.js';
import { audited } from './reports/audit.js';
import {
  type Found,
  findFailure,
  findOutcome,
  isOutcome,
  type NoTraceReport,
  showWithin,
  type TraceReport,
  traceReport,
} from './reports/found-trace.js';
import { type ExplorationReport, explorationReport } from './reports/search.js';
import { type VerdictsReport, verdictsReport } from './reports/verdicts.js';

import { checkedCalculus, checkedProperty } from './validation.js';

export interface CalculiOption {
  /** Your own calculi. One that has the name of a built-in calculus takes its place. */
  readonly calculi?: readonly Calculus[];
}

export interface ParseOptions extends ModelOptions, CalculiOption {
  /** The file name that messages show. */
  readonly name?: string;
}

export interface CheckOptions extends SearchOptions {
  /** Names, or properties of your own; all that the calculus has by default. */
  readonly properties?: readonly (string | Property)[];
}

/** With neither an outcome nor a property, any outcome will do. */
export interface TraceOptions extends SearchOptions {
  /** The text of the outcome to reach. */
  readonly outcome?: string;
  /** The property to break. */
  readonly property?: string | Property;
}

function withBuiltIn(given: readonly Calculus[] = []): Calculus[] {
  if (!Array.isArray(given)) refuse('The option calculi must be an array.');
  const calculi = given.map((calculus) => checkedCalculus(calculus, 'the option calculi'));
  const names = new Set(calculi.map(({ name }) => name.toLowerCase()));
  return [...calculi, ...builtInCalculi.filter(({ name }) => !names.has(name))];
}

function propertyOf({ semantics }: Model, property: string | Property): AnyProperty {
  if (typeof property === 'string') return accept(findProperty(semantics.calculus, property));
  return checkedProperty(property, 'the options');
}

/**
 * Reads a program and chooses its rules. It throws `BadInput` for a mistake in either.
 *
 *     const model = parse('#lang chocola\n(join (fork 1))', { variants: ['serializable'] });
 */
export function parse(text: string, { name = '<program>', calculi, ...options }: ParseOptions = {}): Model {
  return accept(modelOf(sourceOf(text, name), withBuiltIn(calculi), options));
}

/**
 * Finds every outcome. If a limit cuts the search short, `complete` is false and there may be more.
 *
 *     explore(parse('#lang chocola\n(choose 1 2)')).outcomes.map(({ text }) => text); // ['1', '2']
 */
export function explore(model: Model, options: SearchOptions = {}): ExplorationReport {
  const exploration = exploreModel(model, withHostLimits(options));
  return { ...explorationReport(model, exploration, options.seed), ...audited(exploration.audit) };
}

/**
 * Gives a verdict on each property, with an explanation and a trace for each that fails.
 *
 *     check(model, { properties: ['serializability'] }).verdict; // 'holds', 'fails' or 'unknown'
 */
export function check(model: Model, { properties, ...options }: CheckOptions = {}): VerdictsReport {
  if (properties?.length === 0) refuse('There is no property to check. Leave out properties to check all.');
  const named = properties?.map((property) => propertyOf(model, property));
  const checked = checkModel(model, {
    ...withHostLimits(options),
    properties: named ?? propertiesOf(model.semantics.calculus),
  });
  return verdictsReport(model, checked, { isByName: named !== undefined, seed: options.seed });
}

function search(
  model: Model,
  { outcome, property, ...limits }: TraceOptions,
  budget: Budget,
): Found | NoTraceReport {
  const options = { ...limits, budget };
  if (property === undefined) {
    const exploration = exploreModel(model, { ...options, until: isOutcome(outcome) });
    return { ...findOutcome(model, exploration, outcome, budget), ...audited(exploration.audit) };
  }
  if (outcome !== undefined) refuse('A trace is for an outcome or for a property, not for both.');
  const { properties, audit } = checkModel(model, { ...options, properties: [propertyOf(model, property)] });
  return { ...findFailure(model, certain(properties[0]), budget), ...audited(audit) };
}

/**
 * Finds one execution that reaches an outcome or breaks a property. `saved` is for `replay`, or for a file.
 *
 *     const result = trace(model, { outcome: '[1 1]' });
 *     if (result.found) replay(result.saved);
 */
export function trace(
  model: Model,
  options: TraceOptions = {},
): (TraceReport & { readonly saved: SavedTrace }) | NoTraceReport {
  const budget = new Budget(withHostLimits(options), false);
  const result = search(model, options, budget);
  if ('found' in result) return result;
  const shown = showWithin(budget, model, () => ({
    ...traceReport(result),
    saved: saveTrace(result.execution, result),
  }));
  return { ...shown, ...(result.audit && { audit: result.audit }) };
}

/**
 * Runs a saved trace, or its JSON text, through the rules. It throws `BadInput` unless they allow every step
 * and bear out what the trace claims. `unconfirmed` names a claim that was too costly to decide. Past
 * `timeout` or `maxMemory` it throws `CutShort`.
 */
export function replay(
  saved: SavedTrace | string,
  {
    calculi,
    maxSteps,
    ...limits
  }: CalculiOption & Pick<SearchOptions, 'maxSteps' | 'maxMemory' | 'timeout'> = {},
): TraceReport & { readonly unconfirmed: string | null } {
  const json = typeof saved === 'string' ? saved : JSON.stringify(saved);
  const report = new Budget(withHostLimits(limits), false).spend('the replay', () => {
    const replayed = accept(replayTrace(json, withBuiltIn(calculi), { maxSteps }));
    return { ...traceReport(replayed), unconfirmed: replayed.unconfirmed };
  });
  return unlessCut(report);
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

/**
 * Chocola's heap, for invariants, and the helpers of its transactions, for variants.
 *
 *     helpers: [replace(chocolaParts.conflicts, () => () => false)] // a commit never finds a conflict
 */
export const chocolaParts = { heap, read, write, checkedRefs, conflicts };
