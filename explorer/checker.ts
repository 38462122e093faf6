// Decides which searches a check needs, and which properties share one.
import { type Lemma, type Property, Violation } from '../core/calculus/property.js';
import type {
  AnyProperty,
  StandardProperty,
  TemporalProperty,
} from '../core/calculus/standard-properties.js';
import { certain } from '../core/errors.js';
import type { Model } from '../core/model.js';
import { outcomesFound } from './explore.js';
import { offendingOutcomes } from './outcome-properties.js';
import { judgeTemporal } from './program-properties/judge.js';
import type { Reached } from './reached.js';
import type { Cut, FoundOutcome } from './results.js';
import type { BudgetOptions, Work } from './search/budget.js';
import type { Search } from './search/search.js';
import type { Objection } from './search/shared-watcher.js';
import { type Company, Searcher } from './searcher.js';
import type { Outcome } from './stepping.js';
import { type Ruling, ruleOnFault, ruleOnOutcomes, unrefuted } from './verdicts.js';

type Watching = Property | Lemma;
type Own = Watching | TemporalProperty;

/** A shared search is given up once it is so many times the search of outcomes, and no longer small. */
const MOST_GROWTH = 2;
const SMALL_SEARCH = 1000;
/** Long runs of safe steps count against a limit on states, at about this rate. */
const TRANSITIONS_PER_STATE = 32;

const holds: Ruling = { verdict: 'holds', cut: null, counterexample: null };

/** Whether the verdict is the same whatever the program prints. A loop that prints has no cycle to be found. */
function ignoresOutput(property: AnyProperty | Lemma): boolean {
  if (property.kind === 'standard') return ['error-freedom', 'no-deadlock'].includes(property.name);
  if (property.kind === 'temporal') return false;
  const events = property.kind === 'invariant' ? [property.after ?? 'print'] : Object.keys(property.watches);
  if (events.includes('print')) return false;
  return typeof property.impliedBy !== 'object' || ignoresOutput(property.impliedBy);
}

/** Those that another may imply come last, and of them those that wait for another by its name. */
function ownAmong(properties: readonly AnyProperty[]): (Property | TemporalProperty)[] {
  const own = properties.filter((property) => property.kind !== 'standard');
  const turn = (property: AnyProperty): number =>
    ['undefined', 'object', 'string'].indexOf(
      typeof ('impliedBy' in property ? property.impliedBy : undefined),
    );
  return own.sort((left, right) => turn(left) - turn(right));
}

/** Whether a higher limit on states could still give a verdict. */
function isOpen(ruling: Ruling | undefined): boolean {
  return ruling === undefined || ruling.cut?.reason === 'states';
}

function isForSize(cut: Cut | null): boolean {
  return cut?.reason === 'states' || cut?.reason === 'memory';
}

/** The events without which it cannot fail, if there are such. */
function eventsNeededBy(property: Watching): readonly string[] | undefined {
  if (property.kind === 'invariant') return property.after === undefined ? undefined : [property.after];
  const judgesEnds = (property.kind === 'monitor' ? property.end : property.acceptsEnd) !== undefined;
  return judgesEnds ? undefined : Object.keys(property.watches);
}

/** Whether its search is likely to have about the states of the search of outcomes. */
function isLight(property: Watching, { semantics: { symmetry } }: Model): boolean {
  if (symmetry !== null && !symmetry.properties.has(property)) return false;
  // A property has a lemma because it is costly itself.
  if (property.kind !== 'lemma' && property.impliedBy !== undefined) return false;
  if (property.kind !== 'invariant') return !Object.values(property.watches).includes('ordered');
  const keepsSymmetry = symmetry === null || property.ignoresCallers === true;
  return keepsSymmetry && property.after !== undefined && property.observes?.length === 0;
}

function shareTable(left: Watching, right: Watching): boolean {
  if (left.kind !== 'lemma' || right.kind !== 'lemma') return false;
  return left.tables.some((table) => right.tables.includes(table));
}

function ruleOn(searcher: Searcher, property: Watching, search: Search): Ruling {
  if (property.kind !== 'lemma') return ruleOnFault(searcher, property, search);
  return search.findings.violation === null ? unrefuted(search) : { ...holds, verdict: 'fails' };
}

/** Rules on some properties, in rounds with a growing limit. A round goes on where the last one stopped. */
export class Checker {
  readonly searcher: Searcher;
  /** Of lemmas too. */
  readonly rulings = new Map<AnyProperty | Lemma, Ruling>();
  sampledOutcomes: readonly FoundOutcome[] | undefined;
  private readonly judgedInRound = new Set<Own>();
  /** Whether the search of outcomes, which is the smallest, has met a limit on its size. */
  private isTooLarge = false;
  /** The size of the search of outcomes, if it was whole and took the steps that a monitor's would. */
  private plainSize: number | null = null;
  private company: Company | null = null;
  /** Those that have turned out to need searches of their own. */
  private readonly loners = new Set<Watching>();

  constructor(
    private readonly model: Model,
    options: BudgetOptions,
    readonly properties: readonly AnyProperty[],
    yields: boolean,
    private readonly reached?: Reached,
  ) {
    const dropsOutput = properties.length > 0 && properties.every(ignoresOutput);
    this.searcher = new Searcher(model, options, yields, reached, dropsOutput);
  }

  *round(maxStates: number): Work<void> {
    const { searcher } = this;
    this.judgedInRound.clear();
    yield* this.judgeStandard(maxStates);
    const open = this.properties.filter((property) => isOpen(this.rulings.get(property)));
    if (open.length > 0 && open.every(ignoresOutput)) searcher.dropOutput();
    if (searcher.auditor === null && !searcher.isSampling) yield* this.judgeTogether(maxStates);
    const own = ownAmong(this.properties);
    // What needs no search is told before a long one starts.
    const proved = searcher.auditor === null ? own.filter((property) => this.isProved(property)) : [];
    for (const property of [...proved, ...own]) yield* this.judgeOwn(property, maxStates);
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

  private rule(property: AnyProperty | Lemma, ruling: Ruling): Ruling {
    const { verdict } = ruling;
    this.rulings.set(property, ruling);
    if (property.kind !== 'standard') this.judgedInRound.add(property);
    if (verdict !== 'unknown' && property.kind !== 'lemma' && this.properties.includes(property)) {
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
    const isPlain = search.cut === null && search.walker.runCloser?.hasActed !== true;
    this.plainSize = isPlain ? search.states + search.transitions / TRANSITIONS_PER_STATE : null;
    this.isTooLarge = isForSize(search.cut);
    for (const property of openStandard) this.rule(property, ruleOnOutcomes(searcher, property, search));
  }

  /** Its ruling, unless a search in this round could still change that. */
  private settled(property: Own): Ruling | undefined {
    const known = this.rulings.get(property);
    return !isOpen(known) || this.judgedInRound.has(property) ? known : undefined;
  }

  /** Whether the whole search of outcomes met none of the events that it needs. */
  private isIdle(property: Watching): boolean {
    const events = eventsNeededBy(property);
    if (events === undefined || this.plainSize === null || this.searcher.auditor !== null) return false;
    return this.reached?.hasSeenAny(events) === false;
  }

  /** Whether it, or something that implies it, is known to hold. */
  private isProved(property: Own): boolean {
    const chain = new Set<AnyProperty | Lemma>([property]);
    for (const link of chain) {
      if (this.rulings.get(link)?.verdict === 'holds') return true;
      const stronger = 'impliedBy' in link ? this.implierOf(link) : undefined;
      if (stronger !== undefined) chain.add(stronger);
    }
    return false;
  }

  private implierOf({ impliedBy }: Watching): AnyProperty | Lemma | undefined {
    return typeof impliedBy === 'object' ? impliedBy : this.properties.find(({ name }) => name === impliedBy);
  }

  /** A lemma is a claim, and no sample shows that one holds. */
  private isUseless({ kind }: Watching): boolean {
    return kind === 'lemma' && (this.searcher.isSampling || !this.searcher.engine.trustsClaims);
  }

  /** What has to be searched next for a verdict on the property: itself, or what may imply it. */
  private nextFor(property: Watching): Watching[] {
    if (this.settled(property) !== undefined || this.isIdle(property)) return [];
    const { impliedBy } = property;
    if (typeof impliedBy !== 'object' || this.isUseless(impliedBy)) return [property];
    return this.rulings.get(impliedBy)?.verdict === 'fails' ? [property] : this.nextFor(impliedBy);
  }

  /** The same object for the same members, by which their search is found again in the next round. */
  private nextCompany(): Company | null {
    const own = ownAmong(this.properties).filter((property) => property.kind !== 'temporal');
    const due = [...new Set(own.flatMap((property) => this.nextFor(property)))];
    const light = due.filter((each) => isLight(each, this.model) && !this.loners.has(each));
    const members = light.filter((each, at) => !light.slice(0, at).some((other) => shareTable(each, other)));
    const { company } = this;
    if (company?.members.length === members.length && members.every((it) => company.members.includes(it))) {
      return company;
    }
    if (company !== null) this.searcher.abandon(company);
    const name = `${members.length} properties together`;
    this.company = members.length < 2 ? null : { kind: 'company', name, members };
    return this.company;
  }

  /** Each search rules on all its members, or takes some of them out for the next. */
  private *judgeTogether(maxStates: number): Work<void> {
    const { searcher } = this;
    const allowance = Math.ceil(MOST_GROWTH * (this.plainSize ?? Infinity) + SMALL_SEARCH);
    const mostStates = Math.min(searcher.maxStates, allowance);
    for (let company = this.nextCompany(); company !== null; company = this.nextCompany()) {
      const { members } = company;
      const isRuled = yield* searcher.searchFault(company, Math.min(maxStates, mostStates), (search) =>
        this.ruleOnCompany(members, search, mostStates > maxStates),
      );
      if (isRuled) return;
    }
  }

  /** Gives true if it has ruled on them all. `mayGoOn` says that the next round has a higher limit. */
  private ruleOnCompany(members: readonly Watching[], search: Search, mayGoOn: boolean): boolean {
    const { violation } = search.findings;
    if (violation !== null) {
      const { member, judgement } = violation.fault as Objection;
      const objector = certain(members[member]);
      if (judgement instanceof Violation) this.rule(objector, ruleOn(this.searcher, objector, search));
      else this.loners.add(objector);
      return false;
    }
    const isPaused = mayGoOn && search.cut?.reason === 'states';
    if (isForSize(search.cut) && !isPaused && !this.isTooLarge) {
      // An invariant may have its steps tried in every order, which makes it the likeliest cause.
      const invariants = members.filter(({ kind }) => kind === 'invariant');
      for (const member of invariants.length > 0 ? invariants : members) this.loners.add(member);
      return false;
    }
    for (const member of members) this.rule(member, unrefuted(search));
    return true;
  }

  private *strongerThan(property: Watching, maxStates: number): Work<Ruling | undefined> {
    const { impliedBy } = property;
    if (typeof impliedBy === 'object') {
      return this.isUseless(impliedBy) ? undefined : yield* this.judgeOwn(impliedBy, maxStates);
    }
    const named = this.implierOf(property);
    return named && this.rulings.get(named);
  }

  private *judgeOwn(property: Own, maxStates: number): Work<Ruling> {
    const { searcher } = this;
    const known = this.settled(property);
    if (known !== undefined) return known;
    if (property.kind === 'temporal') {
      return this.rule(property, yield* judgeTemporal(searcher, property, maxStates));
    }
    if (this.isIdle(property)) return this.rule(property, holds);
    const stronger = yield* this.strongerThan(property, maxStates);
    const implied = stronger?.verdict === 'holds' ? stronger : null;
    const isAudited = searcher.auditor !== null && property.kind !== 'lemma';
    if (implied !== null && !isAudited) return this.rule(property, implied);
    // A quick failure would have been one of the stronger property too. So this one waits for the next
    // round, and has no search at all if the program is too large even without a property.
    const isHopeless = maxStates < searcher.maxStates || (!isAudited && this.isTooLarge);
    if (stronger !== undefined && isOpen(stronger) && isHopeless) return this.rule(property, stronger);
    const ruling = yield* searcher.searchFault(property, maxStates, (search) => {
      const own = ruleOn(searcher, property, search);
      if (implied !== null && property.kind !== 'lemma') searcher.auditor?.checkImplication(property, search);
      return own.verdict === 'fails' ? own : (implied ?? own);
    });
    return this.rule(property, ruling);
  }
}
