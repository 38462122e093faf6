import type { Model } from '../core/model.js';
import { Engine } from './engine/engine.js';
import type { Execution } from './execution/execution.js';
import { GraphSearch } from './graph/graph-search.js';
import type { StateSpace } from './graph/state-space.js';
import { defaultLimits, type SearchOptions } from './options.js';
import type { Cut } from './results.js';
import { Budget, type Work } from './search/budget.js';

export interface GraphOptions extends Omit<SearchOptions, 'sample' | 'seed'> {
  /** Executions whose steps the graph must have, even those that the reduction would leave out. */
  readonly including?: readonly Execution[];
}

/** Every state and step, up to the reduction; or why the search could not find them all. */
export function* mapStates(model: Model, options: GraphOptions, yields: boolean): Work<StateSpace | Cut> {
  const { maxSteps = defaultLimits.maxSteps, maxStates = defaultLimits.maxStates, including = [] } = options;
  const engine = new Engine(model, maxSteps, (options.reduction ?? 'partial-order') === 'partial-order');
  const search = new GraphSearch(engine, maxStates, including);
  yield* search.run(new Budget(options, yields));
  return search.cut ?? search.space();
}
