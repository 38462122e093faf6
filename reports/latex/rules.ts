import type { CalculusReport } from '../calculus.js';
import type { RuleReport } from '../rules.js';
import { latexMath } from './math.js';
import { latexText } from './text.js';

/** About as many characters of notation as fit across the page. */
const lineLength = 90;
const gapLength = 6;

/** Fills lines with whole pieces. */
function linesOf(pieces: readonly string[], gap: number): string[][] {
  const lines: string[][] = [];
  let room = 0;
  for (const piece of pieces) {
    if (piece.length > room || lines.length === 0) {
      lines.push([]);
      room = lineLength;
    }
    lines.at(-1)?.push(piece);
    room -= piece.length + gap;
  }
  return lines;
}

/** Breaks a long formula before an arrow, and a part that is still too long after a comma. */
function broken(formula: string): string[] {
  const sides = formula.split(/ (?=[→⟶⇒↪])/u);
  const pieces = sides.flatMap((side) => (side.length > lineLength ? side.split(/(?<=,) /) : [side]));
  return linesOf(pieces, 1).map((line) => line.join(' '));
}

function stacked(lines: readonly string[]): string {
  if (lines.length === 1) return lines.join('');
  // The braces keep a line that starts with [ or * from being read as an option of \\.
  return `\\begin{array}{c} ${lines.map((line) => `{${line}}`).join(' \\\\ ')} \\end{array}`;
}

/** The premises over the conclusion, in math mode; `null` for a rule that has no conclusion. */
export function latexInference({
  premises = [],
  conclusion,
}: Partial<Pick<RuleReport, 'premises' | 'conclusion'>>): string | null {
  if (!conclusion) return null;
  const below = stacked(broken(conclusion).map(latexMath));
  if (premises.length === 0) return below;
  const above = linesOf(premises.flatMap(broken), gapLength).map((line) =>
    line.map(latexMath).join(' \\qquad '),
  );
  return `\\dfrac{${stacked(above)}}{${below}}`;
}

function ruleBlock(rule: RuleReport): string[] {
  const source = rule.source === null ? '' : ` [${latexText(rule.source)}]`;
  const inference = latexInference(rule);
  return [
    `\\rulehead{${latexText(rule.name)}}{${source}}{${latexText(rule.summary ?? '')}}`,
    ...(inference === null ? [] : [`\\[ ${inference} \\]`]),
    '',
  ];
}

const preamble = String.raw`\documentclass{article}
\usepackage{amsmath,amssymb}
\setlength{\textwidth}{17cm}
\setlength{\oddsidemargin}{-0.4cm}
\setlength{\textheight}{23cm}
\setlength{\topmargin}{-1.5cm}
\setlength{\parindent}{0pt}
\newcommand{\rulehead}[3]{\par\medskip\textbf{#1}#2\quad{\small #3}}
\begin{document}`;

/** A document for pdflatex, with the rules in force. */
export function latexDocument({ name, title, paper, variantsOn, rules }: CalculusReport): string[] {
  const under = variantsOn.length === 0 ? '' : ` with ${variantsOn.join(', ')}`;
  return [
    ...preamble.split('\n'),
    `\\section*{${latexText((title ?? name) + under)}}`,
    ...(paper === null ? [] : [`After ${latexText(paper)}`]),
    '',
    ...rules.flatMap(ruleBlock),
    '\\end{document}',
  ];
}
