import {
  type Audited,
  checkedText,
  type FalseClaimReport,
  falseClaimText,
} from '../../workbench/reports/audit.js';
import { cutText } from '../../workbench/reports/search.js';
import { commonSteps } from '../../workbench/reports/trace.js';
import { Status } from '../status.js';
import { hanging, indent, paragraphs, wrap } from './layout.js';
import type { Style } from './style.js';
import { endLines, stepLines } from './trace.js';

/** --json has them all. */
const MOST_STEPS = 60;

function headingOf({ claim, rule, property }: FalseClaimReport): string {
  if (claim === 'reduction') return 'False claim: the reduction as a whole';
  if (claim === 'symmetric' && property === null) return 'False claim: symmetric, of the calculus';
  const isOfRule = claim === 'safe' || claim === 'anyOrder' || claim === 'footprint';
  return `False claim: ${claim}, of ${isOfRule ? `the rule ${rule}` : `the property ${property}`}`;
}

function wayLines({ way, taken }: FalseClaimReport, style: Style): string[] {
  if (way.trace.length === 0) return ['It is false in the first state.'];
  const steps = stepLines(way.trace, style, MOST_STEPS);
  return ['It is false after these steps:', ...steps, ...(taken.length === 0 ? endLines(way, style) : [])];
}

function takenLines({ taken }: FalseClaimReport, style: Style): string[] {
  if (taken.length === 0) return [];
  const which = taken.length === 1 ? 'this step' : 'one of these steps';
  return [`There the reduction would take only ${which}:`, ...stepLines(taken, style, MOST_STEPS)];
}

function lostLines({ way, taken, lost, loss }: FalseClaimReport, style: Style): string[] {
  if (lost === null) return taken.length === 0 ? [] : wrap(`It would pass over ${loss.text} in that state.`);
  const steps = lost.trace.slice(commonSteps(way.trace, lost.trace));
  const heading = wrap(`It would miss these steps from there, and with them ${loss.text}:`);
  return [...heading, ...stepLines(steps, style, MOST_STEPS), ...endLines(lost, style)];
}

export function falseClaimLines(report: FalseClaimReport, style: Style): string[] {
  const { alternatives } = report;
  const doubt = alternatives.flatMap((other) => hanging('- ', `Or else it is false that ${other}.`));
  const body = paragraphs(
    [...wrap(falseClaimText(report)), ...doubt],
    wayLines(report, style),
    takenLines(report, style),
    lostLines(report, style),
  );
  return [style.bad(style.strong(headingOf(report))), ...indent(body)];
}

/** None without an audit. */
export function auditLines({ audit }: Audited, style: Style): string[] {
  if (audit === undefined) return [];
  const { falseClaim, cut } = audit;
  if (falseClaim !== null) return falseClaimLines(falseClaim, style);
  if (cut === null) return [`${style.good('The audit is clean')}: ${checkedText(audit)}.`];
  if (audit.verdict === 'false-claim') return wrap(`The audit found a false claim, but ${cutText(cut)}.`);
  const text = `The audit is inconclusive after ${checkedText(audit)}: ${cutText(cut).replace(/\.$/, '')}.`;
  return wrap(text).map(style.doubtful);
}

/** Puts the audit under a command's own lines. */
export function withAudit<Report>(
  toLines: (report: Report, style: Style) => readonly string[],
): (report: Report & Audited, style: Style) => string[] {
  return (report, style) => paragraphs([...toLines(report, style)], auditLines(report, style));
}

/** A false claim fails the command, and an audit that was cut keeps it from succeeding. */
export function auditedStatus({ audit }: Audited, status: Status): Status {
  if (audit?.verdict === 'false-claim') return Status.failed;
  return audit?.verdict === 'inconclusive' && status === Status.done ? Status.inconclusive : status;
}
