import { counted } from '../../core/wording.js';
import type { TraceReport } from '../../workbench/reports/found-trace.js';
import { cycleText, evidenceText, repetitionText } from '../../workbench/reports/phrases.js';
import {
  actorText,
  changeTexts,
  commonSteps,
  type ExecutionReport,
  reductionText,
  type StepReport,
  type WitnessReport,
} from '../../workbench/reports/trace.js';
import { outcomeText } from './exploration.js';
import { columns, hanging, indent, paragraphs, wrap } from './layout.js';
import type { Style } from './style.js';

const stepHeadings = ['step', 'thread', 'rule', 'line', 'redex, and what changed'];

/** A row for the step, and one under it for each thing that it changed. */
export function stepRows(step: StepReport, style: Style): string[][] {
  const effects = [...changeTexts(step.changes), ...(step.raises === null ? [] : [step.raises.message])];
  const details = [reductionText(step), ...effects.map((effect) => style.faint(`  ${effect}`))];
  const [first = '', ...rest] = details.filter((detail) => detail !== '');
  return [
    [String(step.number), actorText(step), style.rule(step.rule), String(step.line ?? ''), first],
    ...rest.map((detail) => ['', '', '', '', detail]),
  ];
}

/** A table of steps. Of more than `most`, the middle is left out. */
export function stepLines(steps: readonly StepReport[], style: Style, most = Infinity): string[] {
  if (steps.length === 0) return [];
  const rowsOf = (some: readonly StepReport[]): string[][] => some.flatMap((step) => stepRows(step, style));
  const headings = stepHeadings.map(style.faint);
  if (steps.length <= most) return columns([headings, ...rowsOf(steps)]);
  const gap = ['…', '', '', '', `${counted(steps.length - most, 'step')} left out`].map(style.faint);
  return columns([headings, ...rowsOf(steps.slice(0, most / 2)), gap, ...rowsOf(steps.slice(-most / 2))]);
}

export function endLines(execution: ExecutionReport, style: Style): string[] {
  const { outcome } = execution;
  const repetition = repetitionText(execution);
  return [
    ...(repetition === null ? [] : [repetition]),
    ...(outcome === null ? [] : [`Outcome: ${outcomeText(outcome, style)}`]),
  ];
}

function explanationLines({ explanation = '', evidence = [], cycle = [] }: WitnessReport): string[] {
  return [
    ...wrap(explanation),
    ...evidence.flatMap((fact) => hanging('- ', evidenceText(fact))),
    ...(cycle.length === 0 ? [] : hanging('Cycle: ', cycleText(cycle))),
  ];
}

function otherLines(first: ExecutionReport, other: ExecutionReport, style: Style, most: number): string[] {
  const shared = commonSteps(first.trace, other.trace);
  return [
    shared === 0 ? 'The other execution:' : `The other execution, after the same ${counted(shared, 'step')}:`,
    ...stepLines(other.trace.slice(shared), style, most),
    ...endLines(other, style),
  ];
}

export function witnessLines(witness: WitnessReport, style: Style, most = Infinity): string[] {
  const { trace, other } = witness;
  return paragraphs(
    explanationLines(witness),
    [...stepLines(trace, style, most), ...endLines(witness, style)],
    other === null ? [] : otherLines(witness, other, style, most),
  );
}

export function failureLines(
  property: string,
  witness: WitnessReport,
  style: Style,
  most?: number,
): string[] {
  const heading = style.bad(style.strong(`${property} fails: ${witness.anomaly}`));
  return [heading, ...indent(witnessLines(witness, style, most))];
}

export function traceLines(report: TraceReport, style: Style): string[] {
  if (report.holds)
    return [style.good(style.strong(`${report.property} holds`)), ...indent(witnessLines(report, style))];
  return report.property === null
    ? witnessLines(report, style)
    : failureLines(report.property, report, style);
}
