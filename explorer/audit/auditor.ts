import type { Property } from '../../core/calculus/property.js';
import type { TemporalProperty } from '../../core/calculus/standard-properties.js';
import type { Engine } from '../engine/engine.js';
import type { Execution } from '../execution/execution.js';
import type { PartialSearchOptions } from '../invariant-tools.js';
import type { Accusation, Audit, Cut, FalseClaim, Loss } from '../results.js';
import type { Schedule } from '../schedule.js';
import type { Budget, Work } from '../search/budget.js';
import { ExhaustiveSearch } from '../search/exhaustive.js';
import { Findings, type Route, START } from '../search/findings.js';
import type { Search } from '../search/search.js';
import { Walker } from '../search/walker.js';
import { OutcomeWatcher, type Watcher } from '../search/watcher.js';
import type { Outcome } from '../stepping.js';
import { AuditSearch } from './audit-search.js';
import { blame, blameInRuns } from './blame.js';
import { ENDLESS, type End, EndFindings, LIVELOCK, VIOLATION } from './ends.js';
import { auditRuns } from './own-runs.js';

export interface SearchTask {
  /** `null` for the search of outcomes. */
  readonly property: Property | TemporalProperty | null;
  readonly watcher: Watcher;
  readonly maxStates: number;
  /** Asked of each new outcome, and ends the search by giving true. An audit goes on. */
  readonly until?: (outcome: Outcome) => boolean;
  /** For a task with a search of its own, which is neither sampled nor audited. */
  readonly newSearch?: () => Search;
}

const AUDIT = 'the audit';

/** Garbage can make a finite space infinite, so a search that keeps it gets only so many times the states. */
const ROOM_FOR_GARBAGE = 4;

/** What a search found, each with the way to it. */
function endsFound(search: Search, { property }: SearchTask, ends: EndFindings): Map<End, () => Route> {
  const { outcomes, violation } = search.findings;
  if (property !== null) return new Map(violation === null ? [] : [[VIOLATION, () => violation.route]]);
  const found = new Map(
    [...outcomes.values()].map(({ outcome, route }) => [ends.endOf(outcome), () => route]),
  );
  return search.endless === null ? found : found.set(ENDLESS, search.endless);
}

function asymmetry({ property }: SearchTask, loss: Loss): Omit<Accusation, 'rule' | 'alternatives'> {
  const parts = property === null ? 'the rules' : `the rules and ${property.name}`;
  const statement = `${parts} are symmetric, and so never depend on the order of handles`;
  return { claim: 'symmetric', property: property?.name ?? null, statement, loss };
}

/** Audits the searches of one model, up to the first false claim. */
export class Auditor {
  private states = 0;
  private claims = 0;
  private cut: Cut | null = null;
  private falseClaim: FalseClaim | null = null;
  private hasAuditedOutcomes = false;
  /** That of the search under way. */
  private walker: Walker | null = null;
  /** The first false claim in an invariant's own runs, and the way to the state that it was checking. */
  private inRuns: { readonly accusation: Accusation; readonly route: Route } | null = null;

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
    this.hasAuditedOutcomes ||= property === null;
    this.inRuns = null;
    this.walker = walker;
    yield* search.run(this.budget);
    this.walker = null;
    if (watcher.needsRestart && search.cut === null) return search;
    this.states += search.checked.states;
    this.claims += search.checked.claims;
    this.noteCut(search.cut);
    yield* this.judge(task, search, ends);
    if (this.isOpen && search.cut === null) yield* this.compareWithReduced(task, search, ends);
    if (this.isOpen && search.cut === null) yield* this.compareWithGarbage(task, search);
    return search;
  }

  runsAuditOf({ name }: Property): PartialSearchOptions['audit'] {
    return (movesFrom, wayTo) => {
      if (this.walker === null || this.inRuns !== null) return;
      const { claims, lost } = auditRuns(movesFrom);
      this.claims += claims;
      if (lost === null) return;
      this.inRuns = { accusation: blameInRuns(name, lost, wayTo(lost.state)), route: this.walker.route() };
    };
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

  /** For a property whose reduced search met no loop. `fairLoop` is one that the full search has met. */
  checkLoops(property: string, fairLoop: (() => Schedule) | null): void {
    this.claims++;
    if (fairLoop === null) return;
    this.convictAlong(fairLoop, {
      claim: 'reduction',
      property,
      statement: 'the reduced search finds a loop if the full search does',
      loss: { kind: 'violation', text: `a violation of ${property}` },
    });
  }

  private *judge({ property, maxStates }: SearchTask, search: AuditSearch, ends: EndFindings): Work<void> {
    const found = this.budget.windUp(AUDIT, () => this.falseClaimOf(property, search, ends));
    if (found._tag === 'Left') return this.noteCut(found.left);
    if (found.right === null) return;
    // If a rule's claim is false whatever the property, that is the one to name.
    if (!this.hasAuditedOutcomes)
      yield* this.search({ property: null, watcher: new OutcomeWatcher(), maxStates });
    this.falseClaim ??= found.right;
  }

  private falseClaimOf(
    property: SearchTask['property'],
    search: AuditSearch,
    ends: EndFindings,
  ): FalseClaim | null {
    const { inRuns } = this;
    const evidence = search.evidence();
    if (evidence === null)
      return inRuns && this.shownAlong(search.scheduleOf(inRuns.route), inRuns.accusation);
    const { way, lost, choice, onwards, end } = evidence;
    const steps = choice.steps.filter((step) => choice.claim === 'anyOrder' || step.choice === 0);
    return {
      ...this.shownAlong(way, { ...blame(this.engine, property, evidence), loss: ends.lossOf(end) }),
      taken: () => steps.map((step) => this.follow({ ...way, steps: [...way.steps, step] })),
      lost: () => (onwards.length === 0 ? null : this.follow(lost)),
    };
  }

  /** An invariant that says what it observes also claims that it rests on no cell that is collected. */
  private *compareWithGarbage({ property, watcher, maxStates }: SearchTask, full: Search): Work<void> {
    const keeping = watcher.keepingGarbage();
    if (property === null || keeping === null || full.findings.violation !== null) return;
    const limit = Math.min(maxStates, full.states * ROOM_FOR_GARBAGE);
    let search: Search;
    try {
      do {
        keeping.needsRestart = false;
        search = new ExhaustiveSearch(new Walker(this.engine, keeping, new Findings()), property.name, limit);
        yield* search.run(this.budget);
      } while (keeping.needsRestart && search.cut === null);
      this.claims++;
      const { violation } = search.findings;
      if (violation === null) return this.noteCut(search.cut?.reason === 'states' ? null : search.cut);
      this.convictAlong(() => search.scheduleOf(violation.route), {
        claim: 'observes',
        property: property.name,
        statement: `${property.name}, which says what it observes, never rests on a cell that nothing mentions`,
        loss: { kind: 'violation', text: `a violation of ${property.name}` },
      });
    } finally {
      keeping.release();
    }
  }

  /** The reduced search itself has the last word, which also covers how it puts its choices together. */
  private *compareWithReduced(task: SearchTask, full: Search, ends: EndFindings): Work<void> {
    const wanted = endsFound(full, task, ends);
    const walker = new Walker(this.engine, task.watcher, new Findings());
    if (!walker.usesSymmetry && (wanted.size === 0 || !walker.isReduced)) return;
    const reduced = yield* this.searchBy(walker, task);
    const found = endsFound(reduced, task, ends);
    const invented = [...found.keys()].find((end) => !wanted.has(end));
    if (invented !== undefined && walker.usesSymmetry) {
      const { kind, text } = ends.lossOf(invented);
      const loss = { kind, text: `the fact that no schedule gives ${text}` };
      return this.convictAlong(() => full.scheduleOf({ from: START, steps: [] }), asymmetry(task, loss));
    }
    const missed = [...wanted].find(([end]) => !found.has(end));
    if (missed === undefined) return;
    if (reduced.cut !== null) return this.noteCut(reduced.cut);
    const [end, route] = missed;
    const loss = ends.lossOf(end);
    const isBySymmetry = walker.usesSymmetry && (yield* this.endsWithoutSymmetry(task, ends)).has(end);
    const statement = 'the reduced search finds all that the full search does';
    this.convictAlong(
      () => full.scheduleOf(route(), end === LIVELOCK),
      isBySymmetry
        ? asymmetry(task, loss)
        : { claim: 'reduction', property: task.property?.name ?? null, statement, loss },
    );
  }

  private *endsWithoutSymmetry(task: SearchTask, ends: EndFindings): Work<Map<End, () => Route>> {
    const walker = new Walker(this.engine, task.watcher, new Findings());
    walker.usesSymmetry = false;
    return endsFound(yield* this.searchBy(walker, task), task, ends);
  }

  private *searchBy(walker: Walker, task: SearchTask): Work<Search> {
    const { property, maxStates } = task;
    walker.runCloser?.actAlways();
    const search = new ExhaustiveSearch(walker, property?.name ?? 'outcomes', maxStates);
    yield* search.run(this.budget);
    if (!walker.watcher.needsRestart) return search;
    walker.watcher.needsRestart = false;
    const again = new Walker(this.engine, walker.watcher, new Findings());
    again.usesSymmetry = walker.usesSymmetry;
    return yield* this.searchBy(again, task);
  }

  private shownAlong(way: Schedule, accusation: Accusation): FalseClaim {
    return {
      ...accusation,
      way: () => this.follow(way),
      taken: () => [],
      lost: () => null,
    };
  }

  /** For a claim that is about no one step. */
  private convictAlong(findWay: () => Schedule, accusation: Omit<Accusation, 'rule' | 'alternatives'>): void {
    const way = this.budget.windUp(AUDIT, findWay);
    if (way._tag === 'Left') this.noteCut(way.left);
    else this.falseClaim ??= this.shownAlong(way.right, { rule: null, alternatives: [], ...accusation });
  }
}
