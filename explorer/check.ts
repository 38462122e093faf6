import type { Property } from '../core/calculus/property.js';
import {
  type AnyProperty,
  propertiesOf,
  type StandardProperty,
  type TemporalProperty,
} from '../core/calculus/standard-properties.js';
import type { Theorem } from '../core/calculus/theorem.js';
import { certain } from '../core/errors.js';
import type { Model } from '../core/model.js';
import { offendingOutcomes } from './outcome-properties.js';
import { judgeTemporal } from './program-properties/judge.js';
import { Reached } from './reached.js';
import type { Audit, CheckReport, Coverage, Verdict } from './results.js';
import { type BudgetOptions, finish, finishAsync, type Work } from './search/budget.js';
import { Searcher } from './searcher.js';
import type { Outcome } from './stepping.js';
import { type Ruling, ruleOnFault, ruleOnOutcomes } from './verdicts.js';

/** Every property first gets a search of this size, so that a long one does not starve a quick failure. */
const FIRST_ROUND_STATES = 20_000;

export interface CheckOptions extends BudgetOptions {
  /** By default, all that the calculus has and the program states. */
  readonly properties?: readonly AnyProperty[];
}

type Rulings = Map<AnyProperty, Ruling>;

function* judgeStandard(
  searcher: Searcher,
  properties: readonly StandardProperty[],
  maxStates: number,
  rulings: Rulings,
): Work<void> {
  if (properties.length === 0) return;
  const seen: Outcome[] = [];
  const search = yield* searcher.searchOutcomes(maxStates, (outcome) => {
    seen.push(outcome);
    return properties.every(({ name }) => offendingOutcomes(name, seen).length > 0);
  });
  for (const property of properties) rulings.set(property, ruleOnOutcomes(searcher, property, search));
}

function* judgeOwn(
  searcher: Searcher,
  property: Property | TemporalProperty,
  maxStates: number,
  rulings: Rulings,
): Work<Ruling> {
  if (property.kind === 'temporal') return yield* judgeTemporal(searcher, property, maxStates);
  const { impliedBy } = property;
  const stronger =
    typeof impliedBy === 'object'
      ? yield* judgeOwn(searcher, impliedBy, maxStates, rulings)
      : [...rulings].find(([{ name }]) => name === impliedBy)?.[1];
  const implied = stronger?.verdict === 'holds' ? stronger : null;
  if (implied !== null && searcher.auditor === null) return implied;
  return yield* searcher.searchFault(property, maxStates, (search) => {
    const ruling = ruleOnFault(searcher, property, search);
    if (implied !== null) searcher.auditor?.checkImplication(property, search);
    return ruling.verdict === 'fails' ? ruling : (implied ?? ruling);
  });
}

/** Those that another may imply come last. */
function ownAmong(properties: readonly AnyProperty[]): (Property | TemporalProperty)[] {
  const own = properties.filter((property) => property.kind !== 'standard');
  const mayBeImplied = (property: AnyProperty): boolean =>
    'impliedBy' in property && property.impliedBy !== undefined;
  return own.sort((left, right) => Number(mayBeImplied(left)) - Number(mayBeImplied(right)));
}

function* judgeAll(
  searcher: Searcher,
  properties: readonly AnyProperty[],
  maxStates: number,
  rulings: Rulings,
): Work<void> {
  const standard = properties.filter((property) => property.kind === 'standard');
  yield* judgeStandard(searcher, standard, maxStates, rulings);
  for (const property of ownAmong(properties))
    rulings.set(property, yield* judgeOwn(searcher, property, maxStates, rulings));
}

function theoremOf({ semantics }: Model, name: string): Theorem | null {
  const theorems = semantics.theorems.filter(({ property }) => property === name);
  return theorems.find(({ premise }) => premise === undefined) ?? theorems[0] ?? null;
}

/** `yields` says whether the event loop gets a turn now and then. */
export function* checking(model: Model, options: CheckOptions, yields: boolean): Work<CheckReport> {
  const reached = new Reached();
  const searcher = new Searcher(model, options, yields, reached);
  const { maxStates } = searcher;
  const properties = options.properties ?? propertiesOf(model.semantics.calculus, model.program);
  const rulings: Rulings = new Map();
  const hasRounds = searcher.auditor === null && maxStates > FIRST_ROUND_STATES && properties.length > 1;
  if (hasRounds) yield* judgeAll(searcher, properties, FIRST_ROUND_STATES, rulings);
  const open = properties.filter((property) => !hasRounds || rulings.get(property)?.cut?.reason === 'states');
  yield* judgeAll(searcher, open, maxStates, rulings);
  const verdicts = properties.map((property): Verdict => {
    const { name, summary } = property;
    const ruling = certain(rulings.get(property));
    const note = ruling.verdict === 'holds' ? reached.idleness(property) : undefined;
    return { name, summary, theorem: theoremOf(model, name), ...(note && { note }), ...ruling };
  });
  return {
    complete: verdicts.every(({ verdict }) => verdict !== 'unknown'),
    properties: verdicts,
    budget: searcher.budget,
    reached,
    stats: searcher.stats,
    coverage: searcher.coverage,
    audit: searcher.audit,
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

function* auditing(searcher: Searcher, properties: readonly AnyProperty[]): Work<void> {
  const isClean = (): boolean => searcher.audit?.verdict === 'clean';
  const rulings: Rulings = new Map();
  const standard = properties.filter((property) => property.kind === 'standard');
  const search = yield* searcher.searchOutcomes(searcher.maxStates);
  for (const property of standard) rulings.set(property, ruleOnOutcomes(searcher, property, search));
  for (const property of ownAmong(properties)) {
    if (isClean()) rulings.set(property, yield* judgeOwn(searcher, property, searcher.maxStates, rulings));
  }
}

/** Audits the search of outcomes and then those of the properties, up to the first that is not clean. */
export function audit(model: Model, options: CheckOptions = {}): Audit & Coverage {
  const searcher = new Searcher(model, { ...options, reduction: 'audit' }, false);
  finish(auditing(searcher, options.properties ?? propertiesOf(model.semantics.calculus, model.program)));
  return { ...certain(searcher.audit ?? undefined), ...searcher.coverage };
}
