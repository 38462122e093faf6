// What bounds a piece of work, and how it can end early: all that a front end needs to know of either.
import { Budget, type BudgetOptions, unlessCut } from '../explorer/search/budget.js';

export { CalculusFault, CutShort } from '../explorer/faults.js';
export {
  defaultLimits,
  type Progress,
  type Reduction,
  reductions,
  type SearchOptions,
} from '../explorer/options.js';
export { type BudgetOptions, EXPLAINING, unlessCut } from '../explorer/search/budget.js';
export { poolDefaults, poolLimits } from '../runtime/pool/limits.js';

export type Budgeted = BudgetOptions & { readonly budget: Budget };

/** The options with one budget for all that is done with them from now on, unless they have one. */
export function budgeted<Options extends BudgetOptions>(
  options: Options,
  yields: boolean,
): Options & Budgeted {
  return { ...options, budget: Budget.of(options, yields) };
}

/** It throws `CutShort` past the limits. `task` is what the message calls the work, such as `the step`. */
export function withinLimits<Result>(limits: BudgetOptions, task: string, work: () => Result): Result {
  return unlessCut(Budget.of(limits, false).spend(task, work));
}
