import { counted, listed } from '../../core/wording.js';
import { type CalculusReport, promiseText } from '../../workbench/reports/calculus.js';
import {
  authorText,
  changeText,
  type DefinitionReport,
  placeDefinitions,
  type RuleReport,
} from '../../workbench/reports/rules.js';
import { columns, glossary, indent, paragraphs, wrap } from './layout.js';
import type { Style } from './style.js';

export function catalogueLines(
  { calculi }: { readonly calculi: readonly CalculusReport[] },
  style: Style,
): string[] {
  const rows = calculi.map(({ name, title, rules, variants }) => [
    style.strong(name),
    counted(rules.filter(({ isShared }) => !isShared).length, 'rule'),
    counted(variants.length, 'variant'),
    title ?? '',
  ]);
  return paragraphs(columns(rows), [
    'interleave rules NAME shows the rules, variants and properties of one.',
  ]);
}

const CHANGED = '*';
const WIDEST_BAR = 94;

function marked(text: string, isChanged: boolean, style: Style): string {
  return isChanged ? style.doubtful(`${CHANGED} ${text}`) : `  ${text}`;
}

function definitionLines({ name, formula, changedBy }: DefinitionReport, style: Style): string[] {
  const lines = formula ?? [`${name}: its text is unknown`];
  const note = changedBy.length === 0 ? '' : `  (changed by ${changedBy.map(authorText).join(', ')})`;
  return lines.map((line, at) => marked(line, note !== '', style) + (at === 0 ? style.faint(note) : ''));
}

function inferenceLines({ lines, conclusion, change }: RuleReport, style: Style): string[] {
  const unknown = (part: string): string[] =>
    change?.unknown.some((it) => it === part)
      ? [marked(`the text of the ${part} is unknown`, true, style)]
      : [];
  const above = lines.map(
    ({ name, text, isChanged }) =>
      marked(text, isChanged, style) + (name === null ? '' : style.faint(`  (${name})`)),
  );
  above.push(...unknown('premises'));
  const below =
    conclusion === null ? unknown('conclusion') : [marked(conclusion, !!change?.isConclusionChanged, style)];
  const width = Math.max(30, conclusion?.length ?? 0, ...lines.map(({ text }) => text.length));
  const bar = above.length === 0 ? [] : [`  ${'─'.repeat(Math.min(width, WIDEST_BAR))}`];
  return [...above, ...bar, ...below];
}

function ruleLines(rule: RuleReport, definitions: readonly DefinitionReport[], style: Style): string[] {
  const { name, source, summary, change } = rule;
  const heading = [
    style.rule(name),
    ...(source === null ? [] : [style.faint(`[${source}]`)]),
    ...(change === null ? [] : [style.doubtful(changeText(change))]),
  ];
  const where = definitions.flatMap((definition) => definitionLines(definition, style));
  return [
    heading.join('  '),
    ...indent(wrap(summary ?? '', 96)),
    ...indent(inferenceLines(rule, style)),
    ...(where.length === 0 ? [] : indent([style.faint('where'), ...where])),
  ];
}

export function calculusLines(report: CalculusReport, style: Style, hasShared = false): string[] {
  const { name, title, paper, variantsOn, rules, definitions, removed, variants, properties } = report;
  const section = (heading: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : [style.strong(heading), ...indent(lines)];
  const shared = rules.filter(({ isShared }) => isShared).map((rule) => rule.name);
  const { beside, others } = placeDefinitions(rules, definitions);
  const inferences = (isShared: boolean): string[] =>
    paragraphs(
      ...rules.map((rule, at) =>
        rule.isShared === isShared ? ruleLines(rule, beside[at] ?? [], style) : [],
      ),
    );
  return paragraphs(
    [style.strong(title === null ? name : `${name}: ${title}`), ...wrap(paper ?? '')],
    section(variantsOn.length === 0 ? 'Rules' : `Rules with ${variantsOn.join(', ')}`, inferences(false)),
    section(
      'Other definitions',
      others.flatMap((definition) => definitionLines(definition, style)),
    ),
    section(
      'Removed',
      removed.map((rule) => `${rule.name}, by ${authorText(rule.by)}`),
    ),
    section(
      'Rules of every calculus',
      hasShared ? inferences(true) : [`${listed(shared)}; --shared prints them.`],
    ),
    section('Variants', glossary(variants.map((variant) => [variant.name, variant.summary]))),
    section(
      'Properties',
      glossary(properties.map((it) => [it.name, `Holds when ${it.summary}; ${promiseText(it.promise)}.`])),
    ),
  );
}
