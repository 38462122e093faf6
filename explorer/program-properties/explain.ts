// Judges one execution afresh, whether a search found it or a file claims it.
import { type TemporalProperty, testText } from '../../core/calculus/standard-properties.js';
import type { State } from '../../core/calculus/state.js';
import type { Evidence, Explanation, Story } from '../../core/calculus/story.js';
import { certain } from '../../core/errors.js';
import { poll } from '../../core/polling.js';
import { same } from '../../core/structure/same.js';
import type { Handle } from '../../core/values/handle.js';
import type { Execution, Loop } from '../execution/execution.js';
import { loopSentence } from '../execution/explain/progress.js';
import { listed, MOST_LISTED } from '../execution/explain/wording.js';
import { creditedThread } from '../execution/trace-step.js';
import { applyRule, triedRules } from '../stepping.js';
import { type Answer, Tests } from './tests.js';

/** What stands for the anomaly in the explanation of a `reachable` that holds. */
export const REACHED = 'reached';

/** Whether some thread is enabled all through the loop, and never moves in it. */
function isUnfair(execution: Execution, { start }: Loop): boolean {
  const { calculus } = execution.model.semantics;
  const created = execution.steps.flatMap(({ transition }) => transition.after.created());
  const ranks = created.map(({ rank }) => rank);
  let starved: Handle[] | undefined;
  for (const { transition } of execution.steps.slice(start)) {
    const { before, key: mover } = transition;
    const enabled = triedRules(before)
      .filter(({ rule, key }) => applyRule(rule, before, key).length > 0)
      .map(({ key }) => creditedThread(calculus, before, key));
    const moving = creditedThread(calculus, before, mover);
    starved = (starved ?? enabled).filter((thread) => thread !== moving && enabled.includes(thread));
    // To try a rule in an earlier state takes names again, which forgets their order.
    for (const [index, name] of created.entries()) name.rank = certain(ranks[index]);
    if (starved.length === 0) return false;
  }
  return true;
}

function afterStep(moment: number): string {
  return moment === 0 ? 'at the start' : `after step ${moment}`;
}

/** An execution with the tests' answers. A *moment* is the state after so many steps. */
class Course {
  /** A step that raises an error leads to no state. */
  readonly last: number;
  private readonly story: Story;
  private readonly states: readonly State[];
  private readonly tests: Tests;
  private readonly answers: (readonly Answer[] | null)[] = [];

  constructor(
    readonly property: TemporalProperty,
    readonly execution: Execution,
  ) {
    this.story = execution.story();
    this.states = [...this.story.steps.map(({ before }) => before), execution.state];
    this.last = execution.steps.length - (execution.failure === null ? 0 : 1);
    this.tests = new Tests(property, execution.model.semantics.calculus, execution.maxSteps);
  }

  text(test: number): string {
    return testText(certain(this.property.tests[test]));
  }

  answerAt(moment: number, test: number): Answer | undefined {
    poll();
    this.answers[moment] ??= this.tests.answersIn(certain(this.states[moment]));
    return this.answers[moment]?.[test];
  }

  /** The first moment from `from` on at which the test gives this answer. */
  find(test: number, isTrue: boolean, from = 0): number | null {
    for (let moment = from; moment <= this.last; moment++) {
      if (this.answerAt(moment, test)?.isTrue === isTrue) return moment;
    }
    return null;
  }

  /** `, with @a = 1 and @b = 2 or 3`, for what the test read at these moments. */
  readingsText(test: number, from: number, to = from): string {
    const { show } = this.story;
    const values = new Map<Handle, Set<string>>();
    for (let moment = from; moment <= to; moment++) {
      for (const [handle, value] of this.answerAt(moment, test)?.readings ?? []) {
        values.set(handle, (values.get(handle) ?? new Set<string>()).add(show(value)));
      }
    }
    const texts = [...values].map(([handle, shown]) => `@${show(handle)} = ${[...shown].join(' or ')}`);
    return texts.length === 0 ? '' : `, with ${listed(texts)}`;
  }

  /** The steps that gave the contents which the test read at this moment, as far as the test saw them. */
  evidence(test: number, moment: number): Evidence[] {
    const { steps, show } = this.story;
    const readings = [...(this.answerAt(moment, test)?.readings ?? [])];
    const changes = readings.flatMap(([handle, value]) => {
      const readAt = (earlier: number): unknown => this.answerAt(earlier, test)?.readings.get(handle);
      let before = moment - 1;
      while (before >= 0 && same(readAt(before), value)) before--;
      if (before < 0 || readAt(before) === undefined) return [];
      return [{ text: `@${show(handle)} became ${show(value)}`, step: certain(steps[before]) }];
    });
    return changes.sort((left, right) => left.step.number - right.step.number).slice(-MOST_LISTED);
  }
}

function explainMoment(
  course: Course,
  moment: number | null,
  anomaly: string,
  when: string,
): Explanation | null {
  if (moment === null) return null;
  const truth = course.answerAt(moment, 0)?.isTrue;
  const summary = `${course.text(0)} is ${truth} ${when}${course.readingsText(0, moment)}.`;
  return { anomaly, summary, evidence: course.evidence(0, moment) };
}

function fairLoopText(execution: Execution, loop: Loop): string {
  return `${loopSentence(execution, loop.start)} This is fair, since no thread that stays enabled is passed over.`;
}

/** For an execution in which the test stays false from the moment `from` on. */
function explainWait(course: Course, test: number, from: number, opening: string): Explanation | null {
  const { execution, last } = course;
  const { loop } = execution;
  const stateText = (first: number): string =>
    course.answerAt(last, test) === undefined
      ? 'the property is not yet in force'
      : `the test is false${course.readingsText(test, Math.max(first, from), last)}`;
  const evidence = course.evidence(test, last);
  if (loop === null) {
    const outcome = execution.outcome();
    if (outcome === null) return null;
    const summary = `${opening} The program ends in ${outcome.text}, where ${stateText(last)}.`;
    return { anomaly: 'ends too soon', summary, evidence };
  }
  if (isUnfair(execution, loop)) return null;
  const summary = `${opening} ${fairLoopText(execution, loop)} All through the loop ${stateText(loop.start)}.`;
  return { anomaly: 'fair loop', summary, evidence };
}

function explainLeadsTo(course: Course): Explanation | null {
  let since = course.last + 1;
  while (since > 0 && course.answerAt(since - 1, 1)?.isTrue === false) since--;
  const trigger = course.find(0, true, since);
  // The second test has to be false in the whole of a loop, and not only in its last part.
  if (trigger === null || since > (course.execution.loop?.start ?? since)) return null;
  const cause = `${course.text(0)} is true ${afterStep(trigger)}${course.readingsText(0, trigger)}`;
  return explainWait(course, 1, trigger, `${cause}, but ${course.text(1)} never follows.`);
}

/** How the execution breaks the property, or for `reachable` how it bears it out; `null` if it does not. */
export function explainTemporal(property: TemporalProperty, execution: Execution): Explanation | null {
  const course = new Course(property, execution);
  const { loop } = execution;
  switch (property.form) {
    case 'always':
    case 'reachable': {
      const isWanted = property.form === 'reachable';
      const moment = course.find(0, isWanted);
      return explainMoment(course, moment, isWanted ? REACHED : 'broken invariant', afterStep(moment ?? 0));
    }
    case 'finally':
      if (execution.outcome()?.status !== 'done') return null;
      return explainMoment(course, course.find(0, false, course.last), 'wrong final state', 'at the end');
    case 'eventually':
      return course.find(0, true) === null
        ? explainWait(course, 0, 0, `${course.text(0)} is never true.`)
        : null;
    case 'leads-to':
      return explainLeadsTo(course);
    case 'fair-termination':
      if (loop === null || isUnfair(execution, loop)) return null;
      return { anomaly: 'fair loop', summary: fairLoopText(execution, loop) };
  }
}
