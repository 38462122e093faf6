import { determinacyText, inconclusiveText, outcomeCountText } from '../../workbench/reports/phrases.js';
import type { Outcome } from '../../workbench/reports/search.js';
import {
  type CutReport,
  type ExplorationReport,
  statsText,
  voidClaimsText,
} from '../../workbench/reports/search.js';
import { indent, wrap } from './layout.js';
import type { Style } from './style.js';

export function outcomeText({ text, status }: Outcome, style: Style): string {
  return status === 'done' ? style.strong(text) : style.bad(text);
}

export function inconclusiveLines(cut: CutReport | null, style: Style): string[] {
  return cut === null ? [] : wrap(inconclusiveText(cut)).map(style.doubtful);
}

export function statsLines(
  { stats, seed, voidClaims }: Pick<ExplorationReport, 'stats' | 'seed' | 'voidClaims'>,
  style: Style,
): string[] {
  const note = voidClaims === null ? [] : wrap(voidClaimsText(voidClaims));
  return [statsText(stats, seed), ...note].map(style.faint);
}

export function explorationLines(report: ExplorationReport, style: Style): string[] {
  const { outcomes, cut } = report;
  const found = outcomeCountText(report);
  const determinacy = determinacyText(report);
  return [
    outcomes.length === 0 ? `${found}.` : `${found}:`,
    ...indent(outcomes.map((outcome) => outcomeText(outcome, style))),
    ...(determinacy === null ? [] : [determinacy]),
    ...inconclusiveLines(cut, style),
    ...statsLines(report, style),
  ];
}
