import type { Evidence, Explanation } from '../../../core/calculus/story.js';
import type { Execution, Loop, ThreadView, TraceStep } from '../execution.js';
import { atLineOf, listed, MOST_LISTED } from './wording.js';

function waitText({ name, owner, waiting, term, position }: ThreadView): string {
  const stuck = term.redex === '' ? 'cannot move' : `is stuck at ${term.redex}`;
  const actor = owner === null ? name : `${owner}/${name}`;
  return `${actor} ${waiting ?? stuck}${atLineOf(position)}`;
}

function waits(execution: Execution): string[] {
  const blocked = execution.threads().filter(({ status }) => status === 'blocked');
  return blocked.map(waitText);
}

export function explainDeadlock(execution: Execution): Explanation {
  const all = waits(execution);
  const shown = all.length > MOST_LISTED ? [...all.slice(0, MOST_LISTED), '…'] : all;
  const evidence: Evidence[] = all.length > MOST_LISTED ? all.map((text) => ({ text })) : [];
  return { anomaly: 'deadlock', summary: `No thread can move: ${shown.join('; ')}.`, evidence };
}

function repetitions(steps: readonly TraceStep[]): string[] {
  const byThread = new Map<string, { readonly lines: Set<number>; readonly rules: Set<string> }>();
  for (const { thread, line, rule } of steps) {
    const repeated = byThread.get(thread) ?? { lines: new Set(), rules: new Set() };
    byThread.set(thread, repeated);
    repeated.rules.add(rule);
    if (line !== null) repeated.lines.add(line);
  }
  return [...byThread].map(([thread, { lines, rules }]) => {
    const numbers = [...lines].sort((left, right) => left - right).map(String);
    const place = lines.size === 0 ? '' : ` at ${lines.size === 1 ? 'line' : 'lines'} ${listed(numbers)}`;
    return `${thread} repeats ${listed([...rules])}${place}`;
  });
}

/** Says who does what in the steps from `start` on. */
export function loopSentence(execution: Execution, start: number): string {
  const repeated = execution.steps.slice(start);
  const range =
    repeated.length === 1 ? `Step ${start + 1}` : `Steps ${start + 1} to ${execution.steps.length}`;
  return `${range} can be taken again for ever: ${repetitions(repeated).slice(0, MOST_LISTED).join('; ')}.`;
}

export function explainLoop(execution: Execution, { start, isLivelock }: Loop): Explanation {
  const loop = loopSentence(execution, start);
  if (isLivelock) {
    const evidence = waits(execution).map((text) => ({ text }));
    return { anomaly: 'livelock', summary: `${loop} From there no schedule ends the program.`, evidence };
  }
  const looping = new Set(execution.steps.slice(start).map(({ thread }) => thread));
  const passedOver = new Set(execution.enabled().map(({ thread }) => thread));
  const starved = [...passedOver].filter((thread) => !looping.has(thread));
  const unfair = starved.length === 0 ? '' : ` This schedule never gives ${listed(starved)} a turn.`;
  return { anomaly: 'infinite execution', summary: loop + unfair };
}
