import type { Explanation } from '../../../core/calculus/story.js';
import type { Execution, TraceStep } from '../execution.js';
import { differenceOf, type Race, type Twins } from './race.js';
import { atLineOf } from './wording.js';

const LONGEST_OUTCOME = 120;

function outcomeOf(execution: Execution): string {
  const characters = [...(execution.outcome()?.text ?? 'no outcome').slice(0, 2 * LONGEST_OUTCOME + 2)];
  const isLong = characters.length > LONGEST_OUTCOME;
  return isLong ? `${characters.slice(0, LONGEST_OUTCOME).join('')}…` : characters.join('');
}

function stepName({ thread, task, rule, position }: TraceStep): string {
  return `${task ?? thread}'s ${rule}${atLineOf(position)}`;
}

function raceText({ earlier, later }: Race): string {
  return `In the first, ${stepName(earlier)} comes before ${stepName(later)}; in the second it does not.`;
}

function contrast([step, twin]: Twins): readonly [string, string] | null {
  if (step.raises !== null || twin.raises !== null) {
    const fate = ({ raises }: TraceStep): string =>
      raises === null ? 'succeeds' : `raises error:${raises.kind}`;
    return [fate(step), fate(twin)];
  }
  if (step.rule !== twin.rule) return [`takes the rule ${step.rule}`, twin.rule];
  if (step.result === null || twin.result === null || step.result === twin.result) return null;
  return [`gives ${step.result}`, twin.result];
}

function partingText(twins: Twins, hasCause: boolean): string[] {
  const [step] = twins;
  const effects = contrast(twins);
  if (effects === null) return hasCause ? [] : [`They part at ${stepName(step)}.`];
  const actor = step.task ?? step.thread;
  const subject = step.redex === '' ? actor : `${actor}'s ${step.redex}${atLineOf(step.position)}`;
  const opening = hasCause ? `So ${subject}` : `They part at ${subject}, which`;
  return [`${opening} ${effects[0]} in the first and ${effects[1]} in the second.`];
}

/** For want of a cause, where the two schedules stop being one. */
function forkOf(first: Execution, second: Execution): Twins | null {
  const step = first.steps.find(({ rule, choice, transition }, index) => {
    const twin = second.steps[index];
    return (
      rule !== twin?.rule ||
      choice !== twin.choice ||
      first.idOf(transition.key) !== second.idOf(twin.transition.key)
    );
  });
  const twin = step && second.steps[step.number - 1];
  return step === undefined || twin === undefined ? null : [step, twin];
}

function forkText([step, twin]: Twins): string {
  return `They part at step ${step.number}: ${stepName(step)} in the first, ${stepName(twin)} in the second.`;
}

export function explainNondeterminism(first: Execution, second: Execution, isQuasi: boolean): Explanation {
  const { parting, race } = differenceOf(first, second);
  const fork = race === null && parting === null ? forkOf(first, second) : null;
  const kinds = isQuasi ? ', and neither is an error' : '';
  const sentences = [
    `One execution ends in ${outcomeOf(first)} and another in ${outcomeOf(second)}${kinds}.`,
    ...(race === null ? [] : [raceText(race)]),
    ...(parting === null ? [] : partingText(parting, race !== null)),
    ...(fork === null ? [] : [forkText(fork)]),
  ];
  const named = [...(parting ?? []), ...(race === null ? [] : [race.earlier, race.later]), ...(fork ?? [])];
  const numbersIn = ({ steps }: Execution): number[] =>
    named.filter((step) => steps[step.number - 1] === step).map(({ number }) => number);
  const summary = sentences.join(' ');
  return { anomaly: 'nondeterminism', summary, steps: numbersIn(first), otherSteps: numbersIn(second) };
}
