import { refuse } from '../../core/bad-input.js';
import { didYouMean } from '../../core/suggest.js';
import { counted } from '../../core/wording.js';
import { stepReport } from '../../workbench/reports/trace.js';
import type { Execution, TraceStep } from '../../workbench/stepper.js';
import { runOn, stateReport } from '../../workbench/stepper.js';
import { writeTrace } from '../saving.js';
import { style } from '../terminal.js';
import { columns } from '../text/layout.js';
import { factLines, stateLines, stoppedLines } from '../text/stepper.js';
import { stepLines } from '../text/trace.js';

interface Action {
  readonly usage: string;
  readonly summary: string;
  perform(execution: Execution, argument: string): string[] | Promise<string[]>;
}

const defaultRun = 1000;
const longestRun = 100_000;
const mostRunMs = 5000;
const mostShown = 60;

export function currentLines(execution: Execution): string[] {
  return stateLines(stateReport(execution), style);
}

function afterTaking(execution: Execution, steps: readonly TraceStep[]): string[] {
  return [...stepLines(steps.map(stepReport), style, mostShown), ...currentLines(execution)];
}

function countOf(argument: string, otherwise: number): number {
  if (argument === '') return otherwise;
  return /^[1-9]\d*$/.test(argument) ? Number(argument) : refuse(`${argument} is no number of steps.`);
}

function enabledSteps(execution: Execution): readonly TraceStep[] {
  const enabled = execution.enabled();
  return enabled.length > 0 ? enabled : refuse('The execution has ended. back undoes a step.');
}

function run(execution: Execution, argument: string): string[] {
  enabledSteps(execution);
  const deadline = performance.now() + mostRunMs;
  const taken: TraceStep[] = [];
  for (const step of runOn(execution, Math.min(countOf(argument, defaultRun), longestRun))) {
    taken.push(step);
    if (performance.now() > deadline) break;
  }
  const isPaused = execution.outcome() === null && String(taken.length) !== argument;
  const notice = isPaused ? [`No end after ${counted(taken.length, 'step')}; run goes on.`] : [];
  return [...afterTaking(execution, taken), ...notice];
}

function back(execution: Execution, count: number): string[] {
  const length = Math.max(0, execution.steps.length - count);
  while (execution.steps.length > length) execution.back();
  return currentLines(execution);
}

async function save(execution: Execution, path: string): Promise<string[]> {
  if (path === '') refuse('save needs the name of a file, as in save trace.json.');
  await writeTrace(path, 'save', execution);
  return [`Saved ${counted(execution.steps.length, 'step')} in ${path}.`];
}

function why(execution: Execution, name: string): string[] {
  const { threads } = stateReport(execution);
  if (name === '') return stoppedLines(threads, style);
  const asked = threads.filter((thread) => name === thread.name || name === thread.owner);
  const names = threads.map((thread) => thread.name);
  if (asked.length === 0) refuse(`There is no thread named ${name}.${didYouMean(name, names)}`);
  return stoppedLines(asked, style);
}

function helpLines(): string[] {
  return columns([
    ['N', 'take the enabled step with that number; an empty line takes the first'],
    ['THREAD', 'take the step of the thread with that name'],
    ...[...actions.values()].map(({ usage, summary }) => [usage, summary]),
    ['quit', 'leave; Ctrl-D does too'],
  ]);
}

/** Of two that start with the same letter, the earlier has that letter as its short form. */
const list: readonly Action[] = [
  {
    usage: 'back [N]',
    summary: 'undo a step, or N',
    perform: (execution, argument) => back(execution, countOf(argument, 1)),
  },
  { usage: 'run [N]', summary: 'let the threads take turns to the end, or for N steps', perform: run },
  { usage: 'restart', summary: 'undo every step', perform: (execution) => back(execution, Infinity) },
  {
    usage: 'state',
    summary: 'show all that the state holds',
    perform: (execution) => [...factLines(execution.describeState(), style), ...currentLines(execution)],
  },
  {
    usage: 'why [THREAD]',
    summary: 'show the premise that stops each rule that does not apply',
    perform: why,
  },
  {
    usage: 'trace',
    summary: 'show the steps so far',
    perform: ({ steps }) =>
      steps.length === 0 ? ['No steps yet.'] : stepLines(steps.map(stepReport), style),
  },
  { usage: 'save FILE', summary: 'save the steps so far, for interleave replay', perform: save },
  { usage: 'help', summary: 'show this list', perform: helpLines },
];

const actions: ReadonlyMap<string, Action> = new Map(
  list.map((action) => [action.usage.split(' ')[0] ?? '', action]),
);

function stepNumbered(execution: Execution, number: number): TraceStep {
  const enabled = enabledSteps(execution);
  const range = enabled.length === 1 ? 'only 1 is enabled' : `choose from 1 to ${enabled.length}`;
  return enabled[number - 1] ?? refuse(`There is no step ${number}: ${range}.`);
}

function stepOfThread(execution: Execution, name: string): TraceStep | undefined {
  const steps = execution.enabled().filter(({ thread, task }) => name === thread || name === task);
  if (steps.length > 1) refuse(`${name} has ${steps.length} enabled steps; choose one by its number.`);
  return steps[0];
}

/** Carries out one line of input, and gives the lines to show. It throws `BadInput`. */
export function perform(execution: Execution, line: string): string[] | Promise<string[]> {
  const [, word = '', argument = ''] = /^(\S*)\s*(.*)$/s.exec(line) ?? [];
  const take = (step: TraceStep): string[] => afterTaking(execution, [execution.take(step)]);
  if (/^\d*$/.test(line)) return take(stepNumbered(execution, line === '' ? 1 : Number(line)));
  const step = actions.has(word) ? undefined : stepOfThread(execution, line);
  if (step !== undefined) return take(step);
  const action = actions.get(word === '?' ? 'help' : word) ?? list.find(({ usage }) => usage[0] === word);
  if (action !== undefined) return action.perform(execution, argument);
  const threads = execution.threads().map(({ name }) => name);
  if (threads.includes(line)) refuse(`${line} has no enabled step.`);
  const suggestion = didYouMean(word, [...actions.keys(), 'quit', ...threads]);
  return refuse(`${line} is no command, step or thread.${suggestion} help lists the commands.`);
}
