import { type Either, left, right } from 'fp-ts/lib/Either.js';
import type { Name } from '../../core/calculus/name.js';
import { certain } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import { Execution, type ExecutionOptions } from './execution.js';
import { findEnd, returnsTo } from './loops.js';
import type { SavedRun, SavedStep } from './trace-format.js';

export interface ReplayedRun {
  readonly execution: Execution;
  /** What the file claims and the replay could neither confirm nor refute. */
  readonly unconfirmed: string | null;
}

const MOST_LISTED = 12;

function ranksToSave(names: readonly Name[]): number[] | null {
  return names.every(({ rank, number }) => rank === number) ? null : names.map(({ rank }) => rank);
}

export function saveRun(execution: Execution): SavedRun {
  const { loop } = execution;
  const startRanks = ranksToSave(execution.createdAtStart);
  const steps = execution.steps.map(({ transition, rule, choice }) => {
    const ranks = ranksToSave(transition.after.created());
    const thread = certain(execution.idOf(transition.key));
    return { thread, rule, ...(choice > 0 && { choice }), ...(ranks && { ranks }) };
  });
  return {
    outcome: execution.outcome()?.text ?? null,
    loop: loop && { from: loop.start + 1, livelock: loop.isLivelock },
    ...(startRanks && { startRanks }),
    steps,
  };
}

function stepText(thread: string | undefined, rule: string, choice: number): string {
  return `${rule} by ${thread}${choice === 0 ? '' : ` (choice ${choice})`}`;
}

function whatIsEnabled(execution: Execution): string {
  const outcome = execution.outcome();
  if (outcome !== null) return `The program has already ended in ${outcome.text}.`;
  const enabled = execution.enabled();
  const texts = enabled
    .slice(0, MOST_LISTED)
    .map(({ transition, rule, choice }) => stepText(execution.idOf(transition.key), rule, choice));
  return `Enabled there: ${texts.join(', ')}${enabled.length > MOST_LISTED ? ', …' : '.'}`;
}

/** Gives what is wrong, if the step is not enabled. */
function takeSaved(
  execution: Execution,
  { thread, rule: name, choice = 0, ranks = [] }: SavedStep,
): string | null {
  const key = execution.withId(thread);
  const rule = execution.model.semantics.rules.find((candidate) => candidate.name === name);
  const step = key && rule && execution.stepsOf(key, rule, ranks)[choice];
  if (step === undefined) {
    const number = execution.steps.length + 1;
    return `Step ${number}, ${stepText(thread, name, choice)}, is not enabled. ${whatIsEnabled(execution)}`;
  }
  execution.take(step, ranks);
  return null;
}

function confirmLoop(
  execution: Execution,
  { from, livelock }: NonNullable<SavedRun['loop']>,
): Either<string, string | null> {
  if (!returnsTo(execution, from - 1)) {
    return left(
      `The trace claims a loop, but its last step does not lead back to the state before step ${from}.`,
    );
  }
  const end = livelock ? findEnd(execution) : 'never';
  if (typeof end !== 'string')
    return left(`The trace claims a livelock, but the program can go on to ${end.text}.`);
  execution.closeLoop({ start: from - 1, isLivelock: livelock });
  const doubt =
    'The loop is confirmed, but too many states follow it to confirm that none of them is an end.';
  return right(end === 'never' ? null : doubt);
}

/** Takes the saved steps and checks the loop and the outcome. The left is why the run does not replay. */
export function replayRun(
  model: Model,
  run: SavedRun,
  { maxSteps }: ExecutionOptions,
): Either<string, ReplayedRun> {
  const execution = Execution.start(model, { maxSteps, ranks: run.startRanks });
  for (const step of run.steps) {
    const problem = takeSaved(execution, step);
    if (problem !== null) return left(problem);
  }
  const doubt = run.loop === null ? right(null) : confirmLoop(execution, run.loop);
  if (doubt._tag === 'Left') return doubt;
  const outcome = execution.outcome()?.text ?? null;
  if (outcome === run.outcome) return right({ execution, unconfirmed: doubt.right });
  const claimed = run.outcome === null ? 'that the program can go on' : `the outcome ${run.outcome}`;
  const found =
    outcome === null ? 'the program has not ended after its steps' : `its steps end in ${outcome}`;
  return left(`The trace claims ${claimed}, but ${found}.`);
}
