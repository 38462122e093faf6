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
import { type Fold, folded, foldText, isFold } from './folding.js';
import { columns, hanging, indent, paragraphs, wrap } from './layout.js';
import type { Style } from './style.js';

const stepHeadings = ['step', 'thread', 'rule', 'line', 'redex, and what changed'];

/** Up to this length, a folded table has a step's changes on one line. */
const LONGEST_JOINED = 64;

/** What a step removes is bookkeeping. */
function briefChanges({ changes }: StepReport): string[] {
  const texts = changeTexts(changes.filter(({ after }) => after !== null));
  const joined = texts.join('; ');
  return texts.length > 1 && joined.length <= LONGEST_JOINED ? [joined] : texts;
}

/** A row for the step, and one under it for each thing that it changed. */
export function stepRows(step: StepReport, style: Style, changes = changeTexts(step.changes)): string[][] {
  const effects = [...changes, ...(step.raises === null ? [] : [step.raises.message])];
  const details = [reductionText(step), ...effects.map((effect) => style.faint(`  ${effect}`))];
  const [first = '', ...rest] = details.filter((detail) => detail !== '');
  return [
    [String(step.number), actorText(step), style.rule(step.rule), String(step.line ?? ''), first],
    ...rest.map((detail) => ['', '', '', '', detail]),
  ];
}

function foldRow(fold: Fold, style: Style): string[] {
  const { steps } = fold;
  const [actor = '', ...others] = new Set(steps.map(({ thread }) => thread));
  const range = `${steps[0]?.number}-${steps.at(-1)?.number}`;
  return [range, others.length === 0 ? actor : '', '…', '', foldText(fold)].map(style.faint);
}

/** A table of steps. With a finite `most` it is folded, but shows every step that is `cited`. */
export function stepLines(
  steps: readonly StepReport[],
  style: Style,
  most = Infinity,
  cited: readonly number[] = [],
): string[] {
  if (steps.length === 0) return [];
  const rows =
    most === Infinity
      ? steps.flatMap((step) => stepRows(step, style))
      : folded(steps, { most, cited }).flatMap((part) =>
          isFold(part) ? [foldRow(part, style)] : stepRows(part, style, briefChanges(part)),
        );
  return columns([stepHeadings.map(style.faint), ...rows]);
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
    ...stepLines(other.trace.slice(shared), style, most, other.cited),
    ...endLines(other, style),
  ];
}

export function witnessLines(witness: WitnessReport, style: Style, most = Infinity): string[] {
  const { trace, other } = witness;
  // The steps that the two have in common are shown once.
  const shared = other === null ? 0 : commonSteps(trace, other.trace);
  const cited = [...witness.cited, ...(other?.cited ?? []).filter((number) => number <= shared)];
  return paragraphs(
    explanationLines(witness),
    [...stepLines(trace, style, most, cited), ...endLines(witness, style)],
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
