import type { ErrorReport } from '../../workbench/reports/errors.js';
import {
  determinacyText,
  errorDetailTexts,
  errorText,
  inconclusiveText,
  outcomeCountText,
} from '../../workbench/reports/phrases.js';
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

const MOST_ERRORS = 12;

export function errorLines(errors: readonly ErrorReport[], style: Style): string[] {
  const lines = errors.slice(0, MOST_ERRORS).flatMap((error) => {
    const [first = '', ...rest] = wrap(errorText(error), 92);
    const details = errorDetailTexts(error).flatMap((text) => wrap(text, 92));
    return [first, ...indent([...rest, ...details.map(style.faint)])];
  });
  return errors.length > MOST_ERRORS ? [...lines, `and ${errors.length - MOST_ERRORS} more`] : lines;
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
    ...indent(
      outcomes.flatMap((outcome) => [
        outcomeText(outcome, style),
        ...indent(errorLines(outcome.errors ?? [], style)),
      ]),
    ),
    ...(determinacy === null ? [] : [determinacy]),
    ...inconclusiveLines(cut, style),
    ...statsLines(report, style),
  ];
}
