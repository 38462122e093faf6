// The searches that the command line, the page and the library share. Each is `Work`: `finish` does it at
// once, and `finishAsync` lets the event loop run, so that it can be cancelled.
import { accept, refuse } from '../core/bad-input.js';
import type { Property } from '../core/calculus/property.js';
import { type AnyProperty, findProperty, propertiesOf } from '../core/calculus/standard-properties.js';
import { certain } from '../core/errors.js';
import type { Model } from '../core/model.js';
import { checking as checkingModel } from '../explorer/check.js';
import { exploring as exploringModel } from '../explorer/explore.js';
import type { Work } from '../explorer/search/budget.js';
import type { Budgeted } from './limits.js';
import { audited } from './reports/audit.js';
import { errorReports } from './reports/errors.js';
import {
  type Found,
  findFailure,
  findOutcome,
  isOutcome,
  type NoTraceReport,
} from './reports/found-trace.js';
import { type ExplorationReport, explorationReport, profiled } from './reports/search.js';
import { type VerdictsReport, verdictsReport } from './reports/verdicts.js';

import type { Inquiry } from './sampling/batch.js';
import {
  checkingInBatches,
  exploringInBatches,
  type SampleOptions,
  takesBatches,
} from './sampling/sample.js';

export { finish, finishAsync, type Work } from '../explorer/search/budget.js';
export { type SampleOptions, takesBatches };

/** A report, and the way to the execution behind each thing in it. */
export interface Answer<Report> {
  readonly report: Report;
  /** `name` is the text of an outcome or the name of a property. `limits` are for showing the execution. */
  find(name: string | undefined, limits: Budgeted): Found | NoTraceReport;
}

export interface CheckRequest {
  /** Names, or properties of your own; all that the calculus has and the program states by default. */
  readonly properties?: readonly (string | Property)[];
}

/** With neither an outcome nor a property, any outcome will do. */
export interface TraceRequest {
  /** The text of the outcome to reach. */
  readonly outcome?: string;
  /** The property to break. */
  readonly property?: string | Property;
}

export function propertyOf({ semantics, program }: Model, property: string | Property): AnyProperty {
  return typeof property === 'string'
    ? accept(findProperty(semantics.calculus, property, program))
    : property;
}

/** `explains` is false for a caller that has no use for the places of errors. */
export function* exploring(
  model: Model,
  { until, ...options }: SampleOptions & Pick<Inquiry, 'until'>,
  explains = true,
): Work<Answer<ExplorationReport>> {
  const exploration = takesBatches(options)
    ? yield* exploringInBatches(model, until, options)
    : yield* exploringModel(
        model,
        { ...options, until: until && isOutcome(until.text) },
        options.budget.yields,
      );
  const report = explorationReport(model, exploration, options.seed);
  const outcomes = exploration.outcomes.map(({ text, status, errors }) =>
    explains && status === 'error'
      ? { text, status, errors: errorReports(errors, options.budget) }
      : { text, status },
  );
  return {
    report: { ...report, outcomes, ...audited(exploration.audit), ...profiled(exploration) },
    find: (text, { budget }) => findOutcome(model, exploration, text, budget),
  };
}

/** `explains` is false for a caller that will `find` the one counterexample that it wants. */
export function* checking(
  model: Model,
  { properties, ...options }: SampleOptions & CheckRequest,
  explains = true,
): Work<Answer<VerdictsReport>> {
  if (properties === undefined && 'property' in options)
    refuse('check takes properties, an array, and no property.');
  if (properties?.length === 0) refuse('There is no property to check. Leave out properties to check all.');
  const named = properties?.map((property) => propertyOf(model, property));
  const all = named ?? propertiesOf(model.semantics.calculus, model.program);
  const checked = takesBatches(options)
    ? yield* checkingInBatches(model, all, options)
    : yield* checkingModel(model, { ...options, properties: all }, options.budget.yields);
  const verdicts = checked.properties.map((verdict) =>
    explains ? verdict : { ...verdict, counterexample: null, errors: undefined },
  );
  const request = { isByName: named !== undefined, seed: options.seed };
  return {
    report: { ...verdictsReport(model, { ...checked, properties: verdicts }, request), ...profiled(checked) },
    find: (name, { budget }) =>
      findFailure(model, certain(checked.properties.find((verdict) => verdict.name === name)), budget),
  };
}

export function* tracing(
  model: Model,
  { outcome, property, ...options }: SampleOptions & TraceRequest,
): Work<Found | NoTraceReport> {
  if (outcome !== undefined && property !== undefined) {
    refuse('A trace is for an outcome or for a property, not for both.');
  }
  const { report, find } =
    property === undefined
      ? yield* exploring(model, { ...options, until: { text: outcome } }, false)
      : yield* checking(model, { ...options, properties: [property] }, false);
  const found = find(property === undefined ? outcome : propertyOf(model, property).name, options);
  return { ...found, ...(report.audit && { audit: report.audit }) };
}
