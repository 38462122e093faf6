import type { Property } from '../../core/calculus/property.js';
import type { Engine } from '../engine/engine.js';
import type { Execution } from '../execution/execution.js';
import type { Accusation, Audit, Cut, FalseClaim } from '../results.js';
import type { Schedule } from '../schedule.js';
import type { Budget, Work } from '../search/budget.js';
import { ExhaustiveSearch } from '../search/exhaustive.js';
import { Findings, type Route } from '../search/findings.js';
import type { Search } from '../search/search.js';
import { Walker } from '../search/walker.js';
import type { Watcher } from '../search/watcher.js';
import type { Outcome } from '../stepping.js';
import { AuditSearch, type Evidence } from './audit-search.js';
import { blame } from './blame.js';
import { ENDLESS, type End, EndFindings, LIVELOCK, VIOLATION } from './ends.js';

export interface SearchTask {
  /** `null` for the search of outcomes. */
  readonly property: Property | null;
  readonly watcher: Watcher;
  readonly maxStates: number;
  /** Asked of each new outcome, and ends the search by giving true. An audit goes on. */
  readonly until?: (outcome: Outcome) => boolean;
}

/** What a search found, each with the way to it. */
function endsFound(search: Search, { property }: SearchTask, ends: EndFindings): Map<End, () => Route> {
  const { outcomes, violation } = search.findings;
  if (property !== null) return new Map(violation === null ? [] : [[VIOLATION, () => violation.route]]);
  const found = new Map(
    [...outcomes.values()].map(({ outcome, route }) => [ends.endOf(outcome), () => route]),
  );
  return search.endless === null ? found : found.set(ENDLESS, search.endless);
}

/** Audits the searches of one model, up to the first false claim. */
export class Auditor {
  private states = 0;
  private claims = 0;
  private cut: Cut | null = null;
  private falseClaim: FalseClaim | null = null;

  constructor(
    private readonly engine: Engine,
    private readonly budget: Budget,
    private readonly follow: (schedule: Schedule) => Execution,
  ) {}

  get isOpen(): boolean {
    return this.falseClaim === null;
  }

  get result(): Audit {
    const { states, claims, cut, falseClaim, budget } = this;
    if (falseClaim !== null) return { verdict: 'false-claim', states, claims, cut: null, falseClaim, budget };
    return { verdict: cut === null ? 'clean' : 'inconclusive', states, claims, cut, falseClaim, budget };
  }

  noteCut(cut: Cut | null): void {
    this.cut ??= cut;
  }

  /** Gives a search without reduction. */
  *search(task: SearchTask): Work<Search> {
    const { property, watcher, maxStates } = task;
    const ends = new EndFindings(property?.name ?? null);
    const walker = new Walker(this.engine, watcher, ends, false);
    const search = new AuditSearch(walker, ends, property?.name ?? 'outcomes', maxStates);
    yield* search.run(this.budget);
    if (watcher.needsRestart) return search;
    this.states += search.checked.states;
    this.claims += search.checked.claims;
    this.noteCut(search.cut);
    this.windUp(() => {
      const evidence = search.evidence();
      if (evidence === null) return;
      this.convict({ ...blame(this.engine, property, evidence), loss: ends.lossOf(evidence.end) }, evidence);
    });
    if (this.isOpen && search.cut === null) yield* this.compareWithReduced(task, search, ends);
    return search;
  }

  /** For the search of a property that another, which holds, claims to imply. */
  checkImplication({ name, impliedBy }: Property, search: Search): void {
    const { violation } = search.findings;
    this.claims++;
    if (violation === null) return;
    const stronger = typeof impliedBy === 'object' ? impliedBy.name : impliedBy;
    this.convictAlong(() => search.scheduleOf(violation.route), {
      claim: 'impliedBy',
      property: name,
      statement: `${name} is impliedBy ${stronger}, which holds for this program`,
      loss: { kind: 'violation', text: `a violation of ${name}` },
    });
  }

  /** The reduced search itself has the last word, which also covers how it puts its choices together. */
  private *compareWithReduced(task: SearchTask, full: Search, ends: EndFindings): Work<void> {
    const { property, watcher, maxStates } = task;
    const wanted = endsFound(full, task, ends);
    if (wanted.size === 0 || !watcher.allowsReduction) return;
    const walker = new Walker(this.engine, watcher, new Findings());
    const reduced = new ExhaustiveSearch(walker, property?.name ?? 'outcomes', maxStates);
    yield* reduced.run(this.budget);
    const found = endsFound(reduced, task, ends);
    const missed = [...wanted].find(([end]) => !found.has(end));
    if (missed === undefined) return;
    if (reduced.cut !== null) return this.noteCut(reduced.cut);
    const [end, route] = missed;
    this.convictAlong(() => full.scheduleOf(route(), end === LIVELOCK), {
      claim: 'reduction',
      property: property?.name ?? null,
      statement: 'the reduced search finds all that the full search does',
      loss: ends.lossOf(end),
    });
  }

  private convict(accusation: Accusation, { way, lost, choice, onwards }: Evidence): void {
    const { follow } = this;
    const steps = choice.steps.filter((step) => choice.claim === 'anyOrder' || step.choice === 0);
    this.falseClaim ??= {
      ...accusation,
      way: () => follow(way),
      taken: () => steps.map((step) => follow({ ...way, steps: [...way.steps, step] })),
      lost: () => (onwards.length === 0 ? null : follow(lost)),
    };
  }

  /** For a claim that is about no one step. */
  private convictAlong(findWay: () => Schedule, accusation: Omit<Accusation, 'rule' | 'alternatives'>): void {
    this.windUp(() => {
      const way = findWay();
      const executions = { way: () => this.follow(way), taken: () => [], lost: () => null };
      this.falseClaim ??= { rule: null, alternatives: [], ...accusation, ...executions };
    });
  }

  /** An audit that cannot make its case within the limits is inconclusive. */
  private windUp(work: () => void): void {
    const done = this.budget.windUp('the audit', work);
    if (done._tag === 'Left') this.noteCut(done.left);
  }
}
