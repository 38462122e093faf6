import { eventsOf, type Handle, type Story } from '../../../core/index.js';
import type { ChocolaEvent } from '../events.js';
import { threadOf } from '../rules/actors.js';

/** A task by the name that traces give it. */
export function taskName({ state, steps, show }: Story, task: Handle): string {
  // A root task leaves the state when its turn ends.
  const step = task.kind === 'task' ? steps.find(({ thread }) => thread === task) : undefined;
  return show(threadOf(step?.before ?? state, task));
}

/** `main's attempt-1` */
export function attemptName(story: Story, attempt: Handle): string {
  const begin = eventsOf<ChocolaEvent, 'begin'>(story, 'begin').find(
    ({ event }) => event.attempt === attempt,
  );
  return begin === undefined
    ? story.show(attempt)
    : `${taskName(story, begin.event.owner)}'s ${story.show(attempt)}`;
}
