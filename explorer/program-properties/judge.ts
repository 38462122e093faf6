import { type TemporalProperty, testText } from '../../core/calculus/standard-properties.js';
import { certain } from '../../core/errors.js';
import { CalculusFault } from '../faults.js';
import type { Counterexample } from '../results.js';
import type { Schedule } from '../schedule.js';
import type { Work } from '../search/budget.js';
import { Findings, type Route } from '../search/findings.js';
import type { Search } from '../search/search.js';
import { Walker } from '../search/walker.js';
import type { Searcher } from '../searcher.js';
import { type Ruling, refuted, unrefuted } from '../verdicts.js';
import { explainTemporal } from './explain.js';
import { LoopSearch } from './loop-search.js';
import { Tests } from './tests.js';
import { isOfLoops, TestWatcher } from './watcher.js';

function scheduleAlong(search: Search, route: Route): Schedule {
  const schedule = search.scheduleOf(route);
  return { ...schedule, loop: schedule.loop && { ...schedule.loop, isFair: true } };
}

/** What a complete search that found nothing should say of itself. */
function noteOn(
  { form, tests: [first] }: TemporalProperty,
  { wasInForce, wasTrue }: TestWatcher,
): string | undefined {
  if (first === undefined) return undefined;
  if (!wasInForce) {
    return form === 'finally'
      ? 'it is never tested, since no execution ends with a value'
      : 'it never comes into force, since main never evaluates the last def that it needs';
  }
  const mattersIfTrue = form === 'reachable' || form === 'leads-to';
  return mattersIfTrue && !wasTrue ? `${testText(first)} is true in no reachable state` : undefined;
}

/** Gives the verdict on one property. */
class Trial {
  private readonly tests: Tests;

  constructor(
    private readonly searcher: Searcher,
    private readonly property: TemporalProperty,
    private readonly maxStates: number,
  ) {
    this.tests = new Tests(property, searcher.model.semantics.calculus, searcher.maxSteps);
  }

  /** By the states and the ends of executions. */
  searchStates(): Work<Ruling> {
    const { searcher, property, maxStates } = this;
    const watcher = this.newWatcher(!searcher.engine.trustsClaims);
    return searcher.searchUnder({ property, watcher, maxStates }, (search) => this.rule(search, watcher));
  }

  /** A reduced search that finds a fair loop, or no loop at all, spares the full one. */
  *searchLoops(): Work<Ruling> {
    const { auditor, engine } = this.searcher;
    if (auditor?.isOpen) yield* this.searchStates();
    const reduced = engine.trustsClaims ? yield* this.searchReduced() : null;
    if (reduced !== null && auditor === null) return reduced;
    return yield* this.searchWith(false, (search, watcher) => {
      const { fairRoute } = search;
      if (reduced?.verdict === 'holds') {
        auditor?.checkLoops(this.property.name, fairRoute && (() => scheduleAlong(search, fairRoute)));
      }
      auditor?.noteCut(fairRoute === null && search.findings.violation === null ? search.cut : null);
      return this.rule(search, watcher, fairRoute);
    });
  }

  /** `null` if it leaves the verdict to the full search. */
  private searchReduced(): Work<Ruling | null> {
    return this.searchWith(true, (search, watcher) => {
      const isOpen = search.hasLoop || search.cut?.reason === 'states';
      const hasFailed = search.findings.violation !== null || search.fairRoute !== null;
      return isOpen && !hasFailed ? null : this.rule(search, watcher, search.fairRoute);
    });
  }

  private searchWith<Result>(
    isReduced: boolean,
    use: (search: LoopSearch, watcher: TestWatcher) => Result,
  ): Work<Result> {
    const { searcher, property, maxStates } = this;
    const { engine } = searcher;
    const watcher = this.newWatcher(!isReduced);
    const newSearch = (): Search =>
      new LoopSearch(
        new Walker(engine, watcher, new Findings(), isReduced),
        watcher,
        property.name,
        maxStates,
      );
    return searcher.searchUnder({ property, watcher, maxStates, newSearch }, (search) =>
      use(search as LoopSearch, watcher),
    );
  }

  private newWatcher(seesAll: boolean): TestWatcher {
    return new TestWatcher(this.searcher.engine, this.property, this.tests, seesAll);
  }

  private rule(search: Search, watcher: TestWatcher, loop: Route | null = null): Ruling {
    const isWanted = this.property.form === 'reachable';
    const route = search.findings.violation?.route ?? loop;
    if (route === null) {
      const ruling = unrefuted(search);
      if (ruling.verdict === 'unknown') return ruling;
      return { ...ruling, verdict: isWanted ? 'fails' : 'holds', note: noteOn(this.property, watcher) };
    }
    const ruling = refuted(
      this.searcher,
      () => scheduleAlong(search, route),
      (schedule) => this.shownAlong(schedule),
    );
    if (!isWanted) return ruling;
    return {
      verdict: 'holds',
      cut: null,
      counterexample: null,
      example: certain(ruling.counterexample ?? undefined),
    };
  }

  private shownAlong(schedule: Schedule): Counterexample {
    const execution = this.searcher.followBriefly(
      schedule,
      (it) => explainTemporal(this.property, it)?.anomaly,
    );
    const explanation = explainTemporal(this.property, execution);
    if (explanation !== null) return { explanation, execution, other: null };
    const problem = 'what the search found did not show again when its steps were replayed';
    throw new CalculusFault(`the property ${this.property.name}`, problem);
  }
}

export function judgeTemporal(
  searcher: Searcher,
  property: TemporalProperty,
  maxStates: number,
): Work<Ruling> {
  const trial = new Trial(searcher, property, maxStates);
  return isOfLoops(property) && !searcher.isSampling ? trial.searchLoops() : trial.searchStates();
}
