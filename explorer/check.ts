import { type AnyProperty, propertiesOf } from '../core/calculus/standard-properties.js';
import type { Theorem } from '../core/calculus/theorem.js';
import { certain } from '../core/errors.js';
import type { Model } from '../core/model.js';
import { Checker } from './checker.js';
import { Reached } from './reached.js';
import type { Audit, CheckReport, Coverage, Verdict } from './results.js';
import { type BudgetOptions, finish, finishAsync, type Work } from './search/budget.js';

/** Every property first gets a search of this size, so that a long one does not starve a quick failure. */
const FIRST_ROUND_STATES = 20_000;

export interface CheckOptions extends BudgetOptions {
  /** By default, all that the calculus has and the program states. */
  readonly properties?: readonly AnyProperty[];
}

function theoremOf({ semantics }: Model, name: string): Theorem | null {
  const theorems = semantics.theorems.filter(({ property }) => property === name);
  return theorems.find(({ premise }) => premise === undefined) ?? theorems[0] ?? null;
}

/** `yields` says whether the event loop gets a turn now and then. */
export function* checking(model: Model, options: CheckOptions, yields: boolean): Work<CheckReport> {
  const properties = options.properties ?? propertiesOf(model.semantics.calculus, model.program);
  const reached = new Reached();
  const checker = new Checker(model, options, properties, yields, reached);
  const { searcher, rulings } = checker;
  const { maxStates } = searcher;
  const hasRounds = searcher.auditor === null && maxStates > FIRST_ROUND_STATES && properties.length > 1;
  if (hasRounds) yield* checker.round(FIRST_ROUND_STATES);
  yield* checker.round(maxStates);
  const verdicts = properties.map((property): Verdict => {
    const { name, summary } = property;
    const ruling = certain(rulings.get(property));
    const note = ruling.verdict === 'holds' ? reached.idleness(property) : undefined;
    return { name, summary, theorem: theoremOf(model, name), ...(note && { note }), ...ruling };
  });
  return {
    complete: verdicts.every(({ verdict }) => verdict !== 'unknown'),
    properties: verdicts,
    outcomes: checker.sampledOutcomes,
    budget: searcher.budget,
    reached,
    stats: searcher.stats,
    coverage: searcher.coverage,
    audit: searcher.audit,
    profile: searcher.profile,
  };
}

/** Gives a verdict on each property. A search that was cut short never gives `holds`. */
export function check(model: Model, options: CheckOptions = {}): CheckReport {
  return finish(checking(model, options, false));
}

/** Like `check`, but lets the event loop run about twenty times a second, so that `signal` can be aborted. */
export function checkAsync(model: Model, options: CheckOptions = {}): Promise<CheckReport> {
  return finishAsync(checking(model, options, true));
}

/** Audits the search of outcomes and then those of the properties, up to the first that is not clean. */
export function audit(model: Model, options: CheckOptions = {}): Audit & Coverage {
  const properties = options.properties ?? propertiesOf(model.semantics.calculus, model.program);
  const checker = new Checker(model, { ...options, reduction: 'audit' }, properties, false);
  finish(checker.audit());
  return { ...certain(checker.searcher.audit ?? undefined), ...checker.searcher.coverage };
}
