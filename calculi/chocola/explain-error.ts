import { type Calculus, controls, type Handle, type StoryStep } from '../../core/index.js';
import { tasks } from './state.js';
import { endOfBody, join } from './syntax.js';

const MOST_NAMED = 4;

/** The tasks that were left unjoined by the one that this step ends or joins. */
function leftUnjoined({ before, thread }: StoryStep): readonly Handle[] {
  const control = before.get(controls, thread);
  const parent = before.get(tasks, control?.operation === join ? (control.args[0] as Handle) : thread);
  const isInBody = (child: Handle): boolean =>
    before.get(tasks, child)?.forkedIn === parent?.context?.attempt;
  return (parent?.unjoined ?? []).filter((child) => control?.operation !== endOfBody || isInBody(child));
}

/** `error:unjoined` is raised where something ends, and the mistake is where a task was forked. */
export const explainError: Calculus['explainError'] = (kind, { steps, show }) => {
  if (kind !== 'unjoined') return undefined;
  const raiser = steps.at(-1)?.thread;
  const ending = steps.findLast(
    ({ thread, before }) => thread === raiser && before.get(controls, thread)?.failure === null,
  );
  const forgotten = ending === undefined ? [] : leftUnjoined(ending).slice(0, MOST_NAMED);
  return {
    evidence: forgotten.map((task) => ({
      text: `${show(task)} is forked and not joined`,
      step: steps.find(({ after }) => after.has(tasks, task)),
    })),
    advice: 'Keep each future and join it where it was forked, as in (let [f (future …)] … (join f)).',
  };
};
