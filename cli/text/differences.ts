// The answers of `diff` and `mutate`.
import { counted, duration, grouped, listed } from '../../core/wording.js';
import type { MutationReport, PremiseReport } from '../../workbench/campaign/mutation.js';
import { type DiffReport, type Side, sideText } from '../../workbench/differences.js';
import { cutText, type Outcome } from '../../workbench/reports/search.js';
import { outcomeText } from './exploration.js';
import { listing } from './fuzz.js';
import { columns, indent, paragraphs, wrap } from './layout.js';
import type { Style } from './style.js';
import { witnessLines } from './trace.js';

const MOST_OUTCOMES = 20;
const MOST_STEPS = 40;

function sideNames({ variants, against }: DiffReport): Record<Side, string> {
  return { left: sideText(variants), right: sideText(against) };
}

function outcomeLines(side: string, outcomes: readonly Outcome[], style: Style): string[] {
  if (outcomes.length === 0) return [];
  const shown = outcomes.slice(0, MOST_OUTCOMES).map((outcome) => outcomeText(outcome, style));
  const more = outcomes.length - shown.length;
  return [`Only under ${side}:`, ...indent([...shown, ...(more > 0 ? [`and ${grouped(more)} more`] : [])])];
}

function verdictLines(report: DiffReport, style: Style): string[] {
  const { left, right } = sideNames(report);
  const rows = report.verdicts.map((pair) => [pair.name, pair.left, pair.right]);
  return rows.length === 0 ? [] : columns([['property', left, right].map(style.faint), ...rows]);
}

function conclusion(report: DiffReport): string {
  const { left, right } = sideNames(report);
  const shared = counted(report.shared.length, 'outcome');
  if (report.verdict === 'inconclusive')
    return `Inconclusive: no difference is certain, with ${shared} on both sides.`;
  if (!report.refines) {
    return report.verdict === 'agrees'
      ? `The same ${shared} on both sides.`
      : `The outcomes differ; both sides have ${shared}.`;
  }
  if (report.verdict === 'agrees') return `Refines: every outcome under ${left} is also one under ${right}.`;
  return `Does not refine: not every outcome under ${left} is one under ${right}.`;
}

export function diffLines(report: DiffReport, style: Style): string[] {
  const names = sideNames(report);
  const { onlyLeft, onlyRight, witness, cuts, verdict } = report;
  const doubts = (['left', 'right'] as const).flatMap((side) => {
    const cut = cuts[side];
    return cut === null ? [] : wrap(`Under ${names[side]}, ${cutText(cut)}.`).map(style.doubtful);
  });
  const steps =
    witness === null || verdict === 'agrees'
      ? []
      : witnessLines({ ...witness, other: null }, style, MOST_STEPS);
  const paint = { agrees: style.good, differs: style.bad, inconclusive: style.doubtful }[verdict];
  return paragraphs(
    [...outcomeLines(names.left, onlyLeft, style), ...outcomeLines(names.right, onlyRight, style)],
    steps.length === 0 ? [] : [`One execution under ${names[witness?.side ?? 'left']}:`, ...indent(steps)],
    verdictLines(report, style),
    report.hasFalseClaim ? ['The audit found a false claim; explore --reduction audit shows it.'] : [],
    [...doubts, ...wrap(conclusion(report)).map(paint)],
  );
}

function findingText({ status, theorem, decided, exercised }: PremiseReport): string {
  if (theorem !== null)
    return `breaks ${theorem.property}${theorem.source === null ? '' : ` (${theorem.source})`}`;
  if (status === 'differs') return 'changes outcomes, and broke no theorem';
  if (status === 'undefined') return 'the rule makes no sense without it';
  if (status === 'unknown') return 'stopped before it was tried';
  return `${counted(decided ?? 0, 'program')} decided; it alone stopped the rule in ${grouped(exercised)}`;
}

/** The lines keep their numbers, which the explanation cites. */
function evidenceLines(
  { variant, explanation }: PremiseReport,
  program: readonly string[],
  style: Style,
): string[] {
  if (explanation === null) return [];
  const code = listing(program, style).filter((_, at) => !/^(#lang|;;)/.test(program[at] ?? ''));
  return [style.strong(variant), ...indent([...code, ...wrap(explanation, 94)])];
}

/** `listings` are the lines of each premise's program. */
export function mutationLines(
  report: MutationReport & { readonly ms: number },
  listings: readonly (readonly string[])[],
  style: Style,
): string[] {
  const { premises, programs, tooLarge, seed, ms } = report;
  const statuses = ['killed', 'differs', 'undefined', 'survived', 'unknown'] as const;
  const counts = statuses.flatMap((status) => {
    const { length } = premises.filter((premise) => premise.status === status);
    return length === 0 ? [] : `${grouped(length)} ${status}`;
  });
  const rows = premises.map((premise) => [
    style.rule(premise.rule),
    premise.premise,
    ['survived', 'unknown'].includes(premise.status) ? style.doubtful(premise.status) : premise.status,
    findingText(premise),
  ]);
  const size = `${counted(programs, 'program')}, ${grouped(tooLarge)} too large`;
  return paragraphs(
    ...premises.map((premise, at) => evidenceLines(premise, listings[at] ?? [], style)),
    columns([['rule', 'premise', 'status', 'without it'].map(style.faint), ...rows]),
    [
      `${counted(premises.length, 'premise')}: ${listed(counts)}.`,
      style.faint(`${size}, seed ${seed}, ${duration(ms)}`),
    ],
  );
}
