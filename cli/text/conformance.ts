import { counted, duration } from '../../core/wording.js';
import type { ConformanceReport, Unexplained } from '../../workbench/histories.js';
import { inconclusiveLines } from './exploration.js';
import { indent, wrap } from './layout.js';
import type { Style } from './style.js';

const LONGEST_SHOWN = 300;

function shortened(text: string): string {
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

export function unexplainedLines({ line, text, allowed }: Unexplained): string[] {
  const instead =
    allowed.length === 0
      ? ['The rules do not get that far: they wait, or have finished.']
      : ['The rules allow there:', ...indent(allowed.map(shortened))];
  return [
    `The first line that no execution explains is line ${line}:`,
    ...indent([shortened(text)]),
    ...instead,
  ];
}

function verdictLines(report: ConformanceReport, style: Style): string[] {
  const { calculus, variants, conforms, unexplained, observations, outcome, rules, cut } = report;
  const subject = `The rules of ${calculus}${variants.length > 0 ? ` under ${variants.join(', ')}` : ''}`;
  if (conforms === null) {
    const reached = unexplained === null ? [] : [`The lines before line ${unexplained.line} were explained.`];
    return [...inconclusiveLines(cut, style), ...reached];
  }
  if (unexplained !== null)
    return [style.bad(`${subject} do not allow this history.`), ...unexplainedLines(unexplained)];
  const steps = Object.values(rules).reduce((sum, uses) => sum + uses, 0);
  const end = outcome === null ? 'the history is a prefix' : `it ends in ${shortened(outcome)}`;
  return [
    style.good(`${subject} allow this history.`),
    ...wrap(
      `An execution of ${counted(steps, 'step')} explains ${counted(observations, 'observation')}; ${end}.`,
    ),
  ];
}

export function conformanceLines(report: ConformanceReport, style: Style): string[] {
  const { states, ms } = report.stats;
  return [...verdictLines(report, style), style.faint(`${counted(states, 'state')}, ${duration(ms)}`)];
}
