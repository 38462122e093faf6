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
import { outcomesFound } from './explore.js';
import { offendingOutcomes } from './outcome-properties.js';
import { judgeTemporal } from './program-properties/judge.js';
import { Reached } from './reached.js';
import type { Audit, CheckReport, Coverage, FoundOutcome, Verdict } from './results.js';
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

/** Whether the verdict is the same whatever the program prints. A loop that prints has no cycle to be found. */
function ignoresOutput(property: AnyProperty): boolean {
  if (property.kind === 'standard') return ['error-freedom', 'no-deadlock'].includes(property.name);
  if (property.kind !== 'monitor' || Object.hasOwn(property.watches, 'print')) return false;
  return typeof property.impliedBy !== 'object' || ignoresOutput(property.impliedBy);
}

/** Those that another may imply come last. */
function ownAmong(properties: readonly AnyProperty[]): (Property | TemporalProperty)[] {
  const own = properties.filter((property) => property.kind !== 'standard');
  const mayBeImplied = (property: AnyProperty): boolean =>
    'impliedBy' in property && property.impliedBy !== undefined;
  return own.sort((left, right) => Number(mayBeImplied(left)) - Number(mayBeImplied(right)));
}

/** Whether a higher limit on states could still give a verdict. */
function isOpen(ruling: Ruling | undefined): boolean {
  return ruling === undefined || ruling.cut?.reason === 'states';
}

/** Rules on some properties, in rounds with a growing limit. A round goes on where the last one stopped. */
class Checker {
  readonly searcher: Searcher;
  /** Of lemmas too. */
  readonly rulings = new Map<AnyProperty, Ruling>();
  sampledOutcomes: readonly FoundOutcome[] | undefined;
  private readonly judgedInRound = new Set<AnyProperty>();

  constructor(
    model: Model,
    options: BudgetOptions,
    readonly properties: readonly AnyProperty[],
    yields: boolean,
    reached?: Reached,
  ) {
    const dropsOutput = properties.length > 0 && properties.every(ignoresOutput);
    this.searcher = new Searcher(model, options, yields, reached, dropsOutput);
  }

  *round(maxStates: number): Work<void> {
    this.judgedInRound.clear();
    yield* this.judgeStandard(maxStates);
    for (const property of ownAmong(this.properties)) yield* this.judgeOwn(property, maxStates);
  }

  *audit(): Work<void> {
    const { searcher } = this;
    const search = yield* searcher.searchOutcomes(searcher.maxStates);
    for (const property of this.openStandard) this.rule(property, ruleOnOutcomes(searcher, property, search));
    for (const property of ownAmong(this.properties)) {
      if (searcher.audit?.verdict === 'clean') yield* this.judgeOwn(property, searcher.maxStates);
    }
  }

  private get openStandard(): StandardProperty[] {
    const standard = this.properties.filter((property) => property.kind === 'standard');
    return standard.filter((property) => isOpen(this.rulings.get(property)));
  }

  private rule(property: AnyProperty, ruling: Ruling): Ruling {
    const { verdict } = ruling;
    this.rulings.set(property, ruling);
    if (verdict !== 'unknown' && this.properties.includes(property)) {
      this.searcher.budget.noteDecided({ name: property.name, verdict });
    }
    return ruling;
  }

  /** They share one search, which ends once all have failed. */
  private *judgeStandard(maxStates: number): Work<void> {
    const { searcher, openStandard } = this;
    if (openStandard.length === 0) return;
    const seen = new Map<string, Outcome>();
    const search = yield* searcher.searchOutcomes(maxStates, (outcome) => {
      const outcomes = [...seen.set(outcome.text, outcome).values()];
      const failing = openStandard.filter(({ name }) => offendingOutcomes(name, outcomes).length > 0);
      for (const { name } of failing) searcher.budget.noteDecided({ name, verdict: 'fails' });
      return failing.length === openStandard.length;
    });
    if (searcher.isSampling) this.sampledOutcomes = outcomesFound(searcher, search);
    for (const property of openStandard) this.rule(property, ruleOnOutcomes(searcher, property, search));
  }

  private *judgeOwn(property: Property | TemporalProperty, maxStates: number): Work<Ruling> {
    const { searcher, rulings } = this;
    const known = rulings.get(property);
    if (known !== undefined && (!isOpen(known) || this.judgedInRound.has(property))) return known;
    this.judgedInRound.add(property);
    if (property.kind === 'temporal')
      return this.rule(property, yield* judgeTemporal(searcher, property, maxStates));
    const { impliedBy } = property;
    const stronger =
      typeof impliedBy === 'object'
        ? yield* this.judgeOwn(impliedBy, maxStates)
        : [...rulings].find(([other]) => other.name === impliedBy && this.properties.includes(other))?.[1];
    const implied = stronger?.verdict === 'holds' ? stronger : null;
    if (implied !== null && searcher.auditor === null) return this.rule(property, implied);
    // A quick failure would have been one of the stronger property too, so this one waits for its verdict.
    if (stronger && isOpen(stronger) && maxStates < searcher.maxStates) return this.rule(property, stronger);
    const ruling = yield* searcher.searchFault(property, maxStates, (search) => {
      const own = ruleOnFault(searcher, property, search);
      if (implied !== null) searcher.auditor?.checkImplication(property, search);
      return own.verdict === 'fails' ? own : (implied ?? own);
    });
    return this.rule(property, ruling);
  }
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
