import type { CalculusReport } from './calculus.js';
import type { RuleReport } from './rules.js';

/** Prose for a table's cell. Backquotes keep their meaning, and what is between them stays as it is. */
function prose(text: string): string {
  const escaped = text.replace(
    /(`[^`]*`)|[\\*_<>[\]&$~]/g,
    (special, code?: string) => code ?? `\\${special}`,
  );
  return escaped.replace(/\s+/g, ' ').replaceAll('|', '\\|');
}

function code(text: string): string {
  const longestRun = Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length));
  const fence = '`'.repeat(longestRun + 1);
  const gap = longestRun === 0 ? '' : ' ';
  return [fence, text.replace(/\s+/g, ' ').replaceAll('|', '\\|'), fence].join(gap);
}

function ruleRow({ name, source, summary, premises, conclusion }: RuleReport): string {
  const conditions = premises.map((premise, at) => `${at === 0 ? 'if' : 'and'} ${code(premise)}`);
  const inference = conclusion === null ? [] : [code(conclusion), ...conditions];
  return `| ${[code(name), prose(source ?? ''), prose(summary ?? ''), inference.join('<br>')].join(' | ')} |`;
}

/** The calculus's own rules, as a table in GitHub's Markdown. */
export function markdownTable({ rules }: CalculusReport): string[] {
  const own = rules.filter(({ isShared }) => !isShared);
  return ['| rule | source | what it does | formally |', '| --- | --- | --- | --- |', ...own.map(ruleRow)];
}
