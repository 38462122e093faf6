// Diagrams over single steps, from the library's own functions.
import { randomNumbers } from '../../explorer/search/random.js';
import { areAlike, firstState, stepsFrom } from '../../index.js';
import { limits, seed } from './claim.js';

/** A generated program may never end. */
const LONGEST_EXECUTION = 200;

/** The steps of one random execution, and whether it has ended. */
export function randomExecution(first, number, longest = LONGEST_EXECUTION) {
  const random = randomNumbers(seed, number);
  const steps = [];
  for (let next = stepsFrom(first); next.length > 0; next = stepsFrom(steps.at(-1).after)) {
    if (steps.length === longest) return { steps, hasEnded: false };
    steps.push(next[Math.floor(random() * next.length)]);
  }
  return { steps, hasEnded: true };
}

/** The states of a few random executions, without errors. */
export function reachable(model, executions = 3, longest = LONGEST_EXECUTION) {
  const first = firstState(model, limits);
  const all = Array.from(
    { length: executions },
    (_, number) => randomExecution(first, number, longest).steps,
  );
  return [first, ...all.flat().flatMap(({ error, after }) => (error === null ? after : []))];
}

/** All errors count as one. */
export function leadAlike(one, other) {
  return (one.error !== null && other.error !== null) || areAlike(one.after, other.after);
}

/** Each pair of different steps from the state. `ends` has the step itself and those that can follow it. */
export function forks(state) {
  const steps = stepsFrom(state).map((step) => ({ ...step, ends: [step, ...stepsFrom(step.after)] }));
  return steps.flatMap((left, index) => steps.slice(index + 1).map((right) => [left, right]));
}

/** Whether some state is at most one step from both. */
export function meet([left, right]) {
  const isLikeliest = (end, other) => end.thread === other.thread && end.rule === other.rule;
  const likeliestFirst = (ends, other) =>
    ends.toSorted((a, b) => isLikeliest(b, other) - isLikeliest(a, other));
  const others = likeliestFirst(right.ends, left);
  return likeliestFirst(left.ends, right).some((one) => others.some((other) => leadAlike(one, other)));
}

/** Whether no thread has two steps to choose from, other than by `choose`. All errors count as one. */
export function isLocallyDeterministic(state) {
  const steps = stepsFrom(state).filter(({ rule }) => rule !== 'choose');
  return steps.every((one) =>
    steps.every((other) => one === other || one.thread !== other.thread || (one.error && other.error)),
  );
}
