import type { CalculusReport } from './calculus.js';
import { authorText, changeText, type DefinitionReport, placeDefinitions, type RuleReport } from './rules.js';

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

function marked(text: string, isChanged: boolean): string {
  return isChanged ? `**${code(text)}**` : code(text);
}

function definitionLines({ name, formula, changedBy }: DefinitionReport): string[] {
  if (formula === null) return [`where **${code(name)} is changed, and its text unknown**`];
  return formula.map((line, at) => `${at === 0 ? 'where ' : ''}${marked(line, changedBy.length > 0)}`);
}

function ruleRow(rule: RuleReport, definitions: readonly DefinitionReport[]): string {
  const { name, source, summary, lines, conclusion, change } = rule;
  const conditions = lines.map((line, at) => {
    const label = line.name === null ? '' : ` (${prose(line.name)})`;
    return `${at === 0 ? 'if' : 'and'} ${marked(line.text, line.isChanged)}${label}`;
  });
  const formally = [
    ...(conclusion === null ? [] : [marked(conclusion, change?.isConclusionChanged ?? false)]),
    ...conditions,
    ...(change?.unknown ?? []).map((part) => `**the text of the ${part} is unknown**`),
    ...definitions.flatMap(definitionLines),
  ];
  const origin = [...(source === null ? [] : [source]), ...(change === null ? [] : [changeText(change)])];
  return `| ${[code(name), prose(origin.join('; ')), prose(summary ?? ''), formally.join('<br>')].join(' | ')} |`;
}

/** The rules as a table in GitHub's Markdown, with changed parts in bold. */
export function markdownTable(report: CalculusReport, hasShared = false): string[] {
  const rules = report.rules.filter(({ isShared }) => hasShared || !isShared);
  const { beside, others } = placeDefinitions(rules, report.definitions);
  return [
    '| rule | source | what it does | formally |',
    '| --- | --- | --- | --- |',
    ...rules.map((rule, at) => ruleRow(rule, beside[at] ?? [])),
    ...others.map((definition) => `| | | | ${definitionLines(definition).join('<br>')} |`),
    ...report.removed.map(({ name, by }) => `| ${code(name)} | removed by ${prose(authorText(by))} | | |`),
  ];
}
