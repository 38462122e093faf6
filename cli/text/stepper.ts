import { counted } from '../../core/wording.js';
import {
  actorText,
  changeText,
  changeTexts,
  reductionText,
  type StepReport,
} from '../../workbench/reports/trace.js';
import type { Fact, StateReport, ThreadReport } from '../../workbench/stepper.js';
import { outcomeText } from './exploration.js';
import { columns, indent } from './layout.js';
import type { Style } from './style.js';

function threadRows({ name, status, term, value, waiting }: ThreadReport, style: Style): string[][] {
  const marked = term.redex === '' ? '' : `${term.before}${style.redex(`⟦${term.redex}⟧`)}${term.after}`;
  if (status === 'finished') return [[name, style.faint(`finished with ${value}`)]];
  if (status === 'idle') return [[name, style.faint(waiting ?? 'idle')]];
  const reason = status === 'blocked' ? [['', style.doubtful(waiting ?? 'cannot move')]] : [];
  return [[name, marked], ...reason];
}

/** The ways of one rule may differ in nothing but what they change. */
function choiceRow(step: StepReport, index: number, all: readonly StepReport[], style: Style): string[] {
  const hasTwin = all.some((other) => other !== step && actorText(other) === actorText(step));
  const effects = hasTwin || step.redex === '' ? changeTexts(step.changes).join('; ') : '';
  const text = [reductionText(step), style.faint(effects)].filter(Boolean).join('  ');
  const line = step.line === null ? '' : `line ${step.line}`;
  return [style.strong(`${index + 1})`), actorText(step), style.rule(step.rule), line, text];
}

export function stateLines({ taken, threads, enabled, outcome }: StateReport, style: Style): string[] {
  const choices = columns(enabled.map((step, index) => choiceRow(step, index, enabled, style)));
  // An error has ended the threads too.
  if (outcome?.status === 'error') return [`Outcome: ${outcomeText(outcome, style)}`];
  return [
    taken === 0 ? 'At the start:' : `After ${counted(taken, 'step')}:`,
    ...indent(columns(threads.flatMap((thread) => threadRows(thread, style)))),
    ...(outcome === null ? ['Enabled:', ...indent(choices)] : [`Outcome: ${outcomeText(outcome, style)}`]),
  ];
}

export function stoppedLines(threads: readonly ThreadReport[], style: Style): string[] {
  const rows = threads.flatMap(({ name, stopped }) =>
    stopped.map(({ rule, premise, text }) => [
      name,
      style.rule(rule),
      text === null
        ? 'does not apply, and names no premise'
        : `needs ${text}  ${style.faint(`(${premise})`)}`,
    ]),
  );
  return rows.length === 0 ? ['No rule is stopped: each one that is tried applies.'] : columns(rows);
}

export function factLines(facts: readonly Fact[], style: Style): string[] {
  if (facts.length === 0) return ['The state holds nothing but its threads.'];
  return columns(
    facts.map(({ table, subject, facet, value }) => [
      style.faint(table),
      changeText({ subject, facet, before: null, after: value }),
    ]),
  );
}
