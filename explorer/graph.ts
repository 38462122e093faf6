import { toUnion } from 'fp-ts/lib/Either.js';
import type { Model } from '../core/model.js';
import { Engine } from './engine/engine.js';
import type { Execution } from './execution/execution.js';
import { GraphSearch } from './graph/graph-search.js';
import type { StateSpace } from './graph/state-space.js';
import { defaultLimits } from './options.js';
import type { Cut } from './results.js';
import { Budget, type BudgetOptions, SEARCH, type Work } from './search/budget.js';

export interface GraphOptions extends Omit<BudgetOptions, 'sample' | 'seed'> {
  /** Executions whose steps the graph must have, even those that the reduction would leave out. */
  readonly including?: readonly Execution[];
  /** Searches nothing: it has only those executions, and the steps that they could have taken instead. */
  readonly isPathOnly?: boolean;
}

/** Every state and step, up to the reduction; or why the search could not find them all. */
export function* mapStates(model: Model, options: GraphOptions, yields: boolean): Work<StateSpace | Cut> {
  const { maxSteps = defaultLimits.maxSteps, maxStates = defaultLimits.maxStates, including = [] } = options;
  const engine = new Engine(
    model,
    maxSteps,
    (options.reduction ?? 'partial-order') === 'partial-order',
    maxStates,
  );
  const search = new GraphSearch(engine, maxStates, including, options.isPathOnly ?? false);
  const budget = Budget.of(options, yields);
  yield* search.run(budget);
  return search.cut ?? toUnion(budget.windUp(SEARCH, () => search.space()));
}
