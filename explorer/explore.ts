import type { Model } from '../core/model.js';
import { byText, offendingOutcomes } from './outcome-properties.js';
import type { Exploration, FoundOutcome } from './results.js';
import { type BudgetOptions, finish, finishAsync, type Work } from './search/budget.js';
import type { Search } from './search/search.js';
import { Searcher } from './searcher.js';
import type { Outcome } from './stepping.js';

export interface ExploreOptions extends BudgetOptions {
  /** Asked of each new outcome. Once it gives true, the search ends. */
  readonly until?: (outcome: Outcome) => boolean;
}

export function outcomesFound(searcher: Searcher, search: Search): FoundOutcome[] {
  return [...search.findings.outcomes.values()].map(
    ({ outcome, route }): FoundOutcome => ({
      ...outcome,
      errors: search.findings.errors
        .filter(({ error }) => error.outcome === outcome.text)
        .map((found) => ({
          ...found.error,
          execution: () => searcher.follow(search.scheduleOf(found.route)),
        })),
      witness: () => searcher.followBriefly(search.scheduleOf(route, outcome.status === 'livelock')),
    }),
  );
}

/** `yields` says whether the event loop gets a turn now and then. */
export function* exploring(model: Model, options: ExploreOptions, yields: boolean): Work<Exploration> {
  const searcher = new Searcher(model, options, yields);
  const search = yield* searcher.searchOutcomes(searcher.maxStates, options.until);
  const outcomes = outcomesFound(searcher, search);
  const complete = search.cut === null;
  const isRacy = offendingOutcomes('determinacy', outcomes).length > 0;
  return {
    complete,
    cut: search.cut,
    outcomes: outcomes.sort(byText),
    isDeterminate: isRacy || complete ? !isRacy : null,
    stats: searcher.stats,
    coverage: searcher.coverage,
    audit: searcher.audit,
    profile: searcher.profile,
  };
}

/** Lists every outcome of the model. */
export function explore(model: Model, options: ExploreOptions = {}): Exploration {
  return finish(exploring(model, options, false));
}

/** Like `explore`, but lets the event loop run about twenty times a second, so that `signal` can be aborted. */
export function exploreAsync(model: Model, options: ExploreOptions = {}): Promise<Exploration> {
  return finishAsync(exploring(model, options, true));
}
