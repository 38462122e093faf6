import { counted, duration, grouped } from '../../core/wording.js';
import { type Cost, obstacleTexts, type Profiled } from '../../workbench/reports/search.js';
import { columns, glossary, indent, paragraphs, wrap } from './layout.js';
import type { Style } from './style.js';

/** --json has them all. */
const MOST_ROWS = 8;
const LONGEST_EXCERPT = 64;

function excerpt(text: string): string {
  return text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT - 1)}…` : text;
}

function costTable(heading: string, rows: readonly [string, Cost, string?][], style: Style): string[] {
  if (rows.length === 0) return [];
  const cells = rows
    .slice(0, MOST_ROWS)
    .map(([name, { states, ms }, text = '']) => [name, grouped(states), duration(ms), excerpt(text)]);
  return indent(columns([[heading, 'states', 'time', ''].map(style.faint), ...cells]));
}

function profileLines({ profile }: Profiled, style: Style): string[] {
  if (profile === undefined) return [];
  const { searches, surveyed, rules, lines, obstacles } = profile;
  const reasons = obstacles
    .slice(0, MOST_ROWS)
    .map(
      ({ obstacle, rule, states }) =>
        [grouped(states), `a step by the rule ${rule} ${obstacleTexts[obstacle]}`] as const,
    );
  const method = `Each state is shared out among the steps that are followed from it, going by ${counted(surveyed, 'state')}.`;
  return paragraphs(
    [
      style.strong('Profile'),
      ...costTable(
        'search',
        searches.map((cost) => [
          cost.subject,
          cost,
          cost.alike === 0 ? 'no threads alike' : `${cost.alike} threads alike`,
        ]),
        style,
      ),
    ],
    costTable(
      'rule',
      rules.map((cost) => [cost.rule, cost]),
      style,
    ),
    costTable(
      'line',
      lines.map((cost) => [String(cost.line), cost, cost.text]),
      style,
    ),
    reasons.length === 0
      ? []
      : indent([style.faint('states, by what kept them from being fewer'), ...glossary(reasons)]),
    surveyed === 0 ? [] : indent(wrap(method, 98)).map(style.faint),
  );
}

/** Puts the profile under a command's own lines. */
export function withProfile<Report>(
  toLines: (report: Report, style: Style) => readonly string[],
): (report: Report & Profiled, style: Style) => string[] {
  return (report, style) => paragraphs([...toLines(report, style)], profileLines(report, style));
}
