import type { Either } from 'fp-ts/lib/Either.js';
import type { Property } from '../core/calculus/property.js';
import type { StandardProperty } from '../core/calculus/standard-properties.js';
import { certain } from '../core/errors.js';
import { explainFault, explainStandard, findFault } from './execution/explain.js';
import { explainViolation } from './execution/violations.js';
import { CalculusFault } from './faults.js';
import { byText, offendingOutcomes } from './outcome-properties.js';
import type { Counterexample, Cut, FoundError, Verdict } from './results.js';
import type { Schedule } from './schedule.js';
import { EXPLAINING, unlessCut } from './search/budget.js';
import type { RaisedAt } from './search/findings.js';
import type { Search } from './search/search.js';
import type { Searcher } from './searcher.js';

/** It keeps schedules and no search, so that the states of one can go before the next starts. */
export type Ruling = Pick<Verdict, 'verdict' | 'cut' | 'counterexample' | 'example' | 'note' | 'errors'>;

export function unrefuted({ cut }: Search): Ruling {
  return { verdict: cut === null ? 'holds' : 'unknown', cut, counterexample: null };
}

/** `find` needs the search, so it is called at once. If it is cut short the verdict stands, unexplained. */
export function refuted<Way>(
  searcher: Searcher,
  find: () => Way,
  build: (way: Way) => Counterexample,
): Ruling {
  return {
    verdict: 'fails',
    cut: null,
    counterexample: lazily(searcher.budget.windUp(EXPLAINING, find), build),
  };
}

function lazily<Way>(way: Either<Cut, Way>, build: (way: Way) => Counterexample): () => Counterexample {
  let built: Counterexample | undefined;
  return () => {
    built ??= build(unlessCut(way));
    return built;
  };
}

/** The ways to the executions that show the property to fail, yet to be worked out; none if none do. */
function offendingWays({ name }: StandardProperty, search: Search): (() => Schedule)[] {
  const outcomes = [...search.findings.outcomes.values()].map(({ outcome, route }) => ({
    ...outcome,
    route,
  }));
  const offending = offendingOutcomes(name, outcomes.sort(byText));
  const { endless } = search;
  if (name === 'termination' && offending.length === 0 && endless !== null) {
    return [() => search.scheduleOf(endless())];
  }
  return offending.map(
    ({ route, status }) =>
      () =>
        search.scheduleOf(route, status === 'livelock'),
  );
}

function standardCounterexample(searcher: Searcher, { name }: StandardProperty) {
  return ([first, second]: readonly Schedule[]): Counterexample => {
    const execution = searcher.followBriefly(certain(first));
    const other = second === undefined ? null : searcher.followBriefly(second);
    return { explanation: explainStandard(name, execution, other), execution, other };
  };
}

function errorsMet(searcher: Searcher, search: Search): FoundError[] {
  return search.findings.errors.map(({ error, route }) => {
    const schedule = searcher.budget.windUp(EXPLAINING, () => search.scheduleOf(route));
    return foundError(searcher, error, schedule);
  });
}

/** Apart from `errorsMet`, so that the closure holds no search. */
function foundError(searcher: Searcher, error: RaisedAt, schedule: Either<Cut, Schedule>): FoundError {
  return { ...error, execution: () => searcher.follow(unlessCut(schedule)) };
}

export function ruleOnOutcomes(searcher: Searcher, property: StandardProperty, search: Search): Ruling {
  const ways = offendingWays(property, search);
  if (ways.length === 0) return unrefuted(search);
  const ruling = refuted(
    searcher,
    () => ways.map((way) => way()),
    standardCounterexample(searcher, property),
  );
  return property.name === 'error-freedom' ? { ...ruling, errors: errorsMet(searcher, search) } : ruling;
}

/** The fault is found again in the replay, whose names are those that the trace shows. */
function violationAlong(searcher: Searcher, property: Property) {
  return (schedule: Schedule): Counterexample => {
    const execution = searcher.followBriefly(schedule, (it) => explainViolation(property, it, null)?.anomaly);
    const violation = findFault(property, execution);
    if (violation === null) {
      throw new CalculusFault(
        `the property ${property.name}`,
        'a violation did not show again when its steps were replayed',
      );
    }
    return { explanation: explainFault(property, violation, execution), execution, other: null };
  };
}

export function ruleOnFault(searcher: Searcher, property: Property, search: Search): Ruling {
  const { violation } = search.findings;
  if (violation === null) return unrefuted(search);
  return refuted(searcher, () => search.scheduleOf(violation.route), violationAlong(searcher, property));
}
