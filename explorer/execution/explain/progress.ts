import type { Evidence, Explanation } from '../../../core/calculus/story.js';
import type { Execution, Loop, ThreadView, TraceStep } from '../execution.js';
import { atLineOf, listed, MOST_LISTED } from './wording.js';

function actorOf({ name, owner }: ThreadView): string {
  return owner === null ? name : `${owner}/${name}`;
}

function waitText(thread: ThreadView): string {
  const { waiting, term, position } = thread;
  const stuck = term.redex === '' ? 'cannot move' : `is stuck at ${term.redex}`;
  return `${actorOf(thread)} ${waiting ?? stuck}${atLineOf(position)}`;
}

/** For the threads of whose wait no rule has better words. Those that lack the same are named together. */
function unmetPremises(threads: readonly ThreadView[]): Evidence[] {
  const lacking = new Map<string, string[]>();
  for (const thread of threads.filter(({ waiting }) => waiting === null)) {
    for (const { rule, text } of thread.stopped) {
      if (text === null) continue;
      const need = `the rule ${rule}, which needs ${text}`;
      lacking.set(need, [...(lacking.get(need) ?? []), actorOf(thread)]);
    }
  }
  return [...lacking].map(([need, names]) => ({ text: `${listed(names)} cannot take ${need}` }));
}

function blockedIn(execution: Execution): ThreadView[] {
  return execution.threads().filter(({ status }) => status === 'blocked');
}

export function explainDeadlock(execution: Execution): Explanation {
  const blocked = blockedIn(execution);
  const all = blocked.map(waitText);
  const shown = all.length > MOST_LISTED ? [...all.slice(0, MOST_LISTED), '…'] : all;
  const waits = all.length > MOST_LISTED ? all.map((text) => ({ text })) : [];
  const evidence = [...waits, ...unmetPremises(blocked)];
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
    const blocked = blockedIn(execution);
    const evidence = [...blocked.map((thread) => ({ text: waitText(thread) })), ...unmetPremises(blocked)];
    return { anomaly: 'livelock', summary: `${loop} From there no schedule ends the program.`, evidence };
  }
  const looping = new Set(execution.steps.slice(start).map(({ thread }) => thread));
  const passedOver = new Set(execution.enabled().map(({ thread }) => thread));
  const starved = [...passedOver].filter((thread) => !looping.has(thread));
  const unfair = starved.length === 0 ? '' : ` This schedule never gives ${listed(starved)} a turn.`;
  return { anomaly: 'infinite execution', summary: loop + unfair };
}
