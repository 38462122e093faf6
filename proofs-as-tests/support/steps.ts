// The reduction relation itself, with none of the explorer's search, collection or memory.
import { Draft } from '../../core/calculus/draft.js';
import { controls } from '../../core/calculus/table.js';
import { same } from '../../core/structure/same.js';
import { randomNumbers } from '../../explorer/search/random.js';
import { applyRule, isTried, startState, worldOf } from '../../explorer/stepping.js';
import { limits, seed } from './claim.js';

const empty = { get: () => undefined, keys: () => [], firstFree: () => 0 };

export function firstConfiguration(model) {
  return startState(model.semantics.calculus, worldOf(model, limits.maxSteps), empty);
}

export function stepsFrom({ semantics }, state) {
  if (state.failure !== null) return [];
  return semantics.rules.flatMap((rule) =>
    state
      .keys(rule.each ?? controls)
      .filter((key) => isTried(rule, state, key))
      .flatMap((key) => applyRule(rule, state, key).map((after) => ({ key, rule: rule.name, after }))),
  );
}

const LONGEST_EXECUTION = 150;

/** The configurations of one random execution, from `first` on. One that goes on too long is cut off. */
export function randomExecution(model, first, number) {
  const random = randomNumbers(seed, number);
  const states = [first];
  for (let steps = stepsFrom(model, first); steps.length > 0; steps = stepsFrom(model, states.at(-1))) {
    states.push(steps[Math.floor(random() * steps.length)].after.compacted());
    if (states.length > LONGEST_EXECUTION) break;
  }
  return states;
}

/** The configurations of a few random executions, without errors. */
export function reachable(model, executions = 3) {
  const first = firstConfiguration(model);
  const all = Array.from({ length: executions }, (_, number) => randomExecution(model, first, number));
  return all.flat().filter(({ failure }) => failure === null);
}

/**
 * The same configuration, whose next step numbers its fresh names from `firstName`. Choosing the same names
 * on both sides of a diagram is what makes exact equality mean equality up to renaming.
 */
export function naming(state, firstName) {
  const store = {
    get: (table, key) => state.get(table, key),
    keys: (table) => state.keys(table),
    firstFree: () => firstName,
  };
  return new Draft(state.world, store, null, [], state.failure);
}

/** Whether they agree on all of `cells`, which must cover where they can differ. All errors count as one. */
export function areAlike(left, right, cells) {
  if (left.failure !== null || right.failure !== null) return left.failure !== null && right.failure !== null;
  return cells.every(({ table, key }) => same(left.get(table, key), right.get(table, key)));
}

const LEFT_NAMES = 100;
const RIGHT_NAMES = 200;

/** Each pair of different steps from the configuration, with what is at most one more step from either. */
export function forks(model, state) {
  const onward = ({ after }, firstName) => {
    const later = stepsFrom(model, naming(after, firstName)).map((step) => step.after);
    return [after, ...later].map((end) => ({ end, cells: [...after.writes(), ...end.writes()] }));
  };
  const side = (own, others) =>
    stepsFrom(model, naming(state, own)).map((step) => ({ ...step, ends: onward(step, others) }));
  const rights = side(RIGHT_NAMES, LEFT_NAMES);
  return side(LEFT_NAMES, RIGHT_NAMES).flatMap((left, index) =>
    rights.slice(index + 1).map((right) => [left, right]),
  );
}

/** Whether some configuration is at most one step from both. */
export function meet([left, right]) {
  return left.ends.some((one) =>
    right.ends.some((other) => areAlike(one.end, other.end, [...one.cells, ...other.cells])),
  );
}

/** Whether no thread has two steps to choose from, other than by `choose`. All errors count as one. */
export function isLocallyDeterministic(model, state) {
  const steps = stepsFrom(model, state).filter(({ rule }) => rule !== 'choose');
  return steps.every((one) =>
    steps.every(
      (other) => one === other || one.key !== other.key || (one.after.failure && other.after.failure),
    ),
  );
}
