import type { CalculusReport } from '../calculus.js';
import {
  authorText,
  changeText,
  type DefinitionReport,
  type LineReport,
  placeDefinitions,
  type RuleReport,
} from '../rules.js';
import { latexMath, latexText } from './math.js';
import { declarationsOf, glyphOf } from './symbols.js';

/** About as many characters of notation as fit across the page. */
const pageLength = 90;
const gapLength = 6;

/** Fills lines with whole pieces. */
function linesOf<Piece extends { readonly length: number }>(
  pieces: readonly Piece[],
  gap: number,
  lineLength: number,
): Piece[][] {
  const lines: Piece[][] = [];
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

/** Breaks a long formula before an arrow, a part that is still too long after a comma, and then anywhere. */
function broken(formula: string, lineLength: number): string[] {
  const sides = formula.split(/ (?=[→⟶⇒↪])/u);
  const clauses = sides.flatMap((side) => (side.length > lineLength ? side.split(/(?<=[,;]) /) : [side]));
  const pieces = clauses.flatMap((clause) => (clause.length > lineLength ? clause.split(' ') : [clause]));
  return linesOf(pieces, 1, lineLength).map((line) => line.join(' '));
}

function stacked(lines: readonly string[], alignment = 'c'): string {
  if (lines.length === 1) return lines.join('');
  // The braces keep a line that starts with [ or * from being read as an option of \\.
  return `\\begin{array}{${alignment}} ${lines.map((line) => `{${line}}`).join(' \\\\ ')} \\end{array}`;
}

interface Piece {
  readonly latex: string;
  /** In characters of notation. */
  readonly length: number;
}

function piecesOf(formula: string, isChanged: boolean, lineLength: number): Piece[] {
  return broken(formula, lineLength).map((line) => ({
    latex: isChanged ? `\\changed{${latexMath(line)}}` : latexMath(line),
    length: line.length,
  }));
}

function unknownPiece(what: string): Piece {
  return { latex: `\\changed{\\text{${latexText(what)}: changed, text unknown}}`, length: 40 };
}

export interface Typesetting {
  /** In characters of notation. */
  readonly lineLength?: number;
  /** Wraps each piece of a line above the bar. */
  readonly mark?: (latex: string, line: LineReport) => string;
}

/** The premises over the conclusion, in math mode, with `\changed{…}` round changed parts; `null` for a rule that has neither. */
export function latexInference(
  { lines, conclusion, change }: RuleReport,
  { lineLength = pageLength, mark = (latex) => latex }: Typesetting = {},
): string | null {
  const unknown = (part: 'premises' | 'conclusion'): Piece[] =>
    change?.unknown.includes(part) ? [unknownPiece(part)] : [];
  const premises = [
    ...lines.flatMap((line) =>
      piecesOf(line.text, line.isChanged, lineLength).map((piece) => ({
        ...piece,
        latex: mark(piece.latex, line),
      })),
    ),
    ...unknown('premises'),
  ];
  const result = conclusion
    ? piecesOf(conclusion, change?.isConclusionChanged ?? false, lineLength)
    : unknown('conclusion');
  if (premises.length + result.length === 0) return null;
  const below = stacked(result.map(({ latex }) => latex));
  if (premises.length === 0) return below;
  const above = linesOf(premises, gapLength, lineLength).map((line) =>
    line.map(({ latex }) => latex).join(' \\qquad '),
  );
  return `\\dfrac{${stacked(above)}}{${below}}`;
}

/** In math mode. */
export function latexDefinition(
  { name, formula, changedBy }: DefinitionReport,
  lineLength = pageLength,
): string {
  const pieces = formula?.flatMap((line) => piecesOf(line, changedBy.length > 0, lineLength)) ?? [
    unknownPiece(name),
  ];
  return stacked(
    pieces.map(({ latex }) => latex),
    'l',
  );
}

function definitionBlock(definition: DefinitionReport, lead: string): string {
  const authors = definition.changedBy.map(authorText).join(', ');
  const words = authors === '' ? lead : `${lead}, under ${authors}`;
  return `\\definition{${latexText(words)}}{${latexDefinition(definition)}}`;
}

function ruleBlock(rule: RuleReport, definitions: readonly DefinitionReport[]): string[] {
  const notes = [
    ...(rule.source === null ? [] : [rule.source]),
    ...(rule.change === null ? [] : [changeText(rule.change)]),
  ];
  const source = notes.length === 0 ? '' : ` [${latexText(notes.join('; '))}]`;
  const inference = latexInference(rule);
  return [
    `\\rulehead{${latexText(rule.name)}}{${source}}{${latexText(rule.summary ?? '')}}`,
    ...(inference === null ? [] : [`\\[ ${inference} \\]`]),
    ...definitions.map((definition, at) => definitionBlock(definition, at === 0 ? 'where' : 'and')),
    '',
  ];
}

const preamble = String.raw`\documentclass{article}
\usepackage{amsmath,amssymb,color}
\setlength{\textwidth}{17cm}
\setlength{\oddsidemargin}{-0.4cm}
\setlength{\textheight}{23cm}
\setlength{\topmargin}{-1.5cm}
\setlength{\parindent}{0pt}
\definecolor{changed}{gray}{0.87}
\newcommand{\changed}[1]{\colorbox{changed}{$\displaystyle #1$}}
\newcommand{\rulehead}[3]{\par\medskip\textbf{#1}#2\quad{\small #3}}
\newcommand{\definition}[2]{\par{\small\raggedright #1\quad\mbox{$#2$}\par}\smallskip}`;

function bodyOf(report: CalculusReport, hasShared: boolean): string[] {
  const { name, title, paper, variantsOn, removed } = report;
  const rules = report.rules.filter(({ isShared }) => hasShared || !isShared);
  const { beside, others } = placeDefinitions(rules, report.definitions);
  const under = variantsOn.length === 0 ? '' : ` with ${variantsOn.join(', ')}`;
  const removals = removed.map((rule) => `${rule.name}, by ${authorText(rule.by)}`);
  return [
    `\\section*{${latexText((title ?? name) + under)}}`,
    ...(paper === null ? [] : [`After ${latexText(paper)}`]),
    '',
    ...rules.flatMap((rule, at) => ruleBlock(rule, beside[at] ?? [])),
    ...others.map((definition) => definitionBlock(definition, 'Also')),
    ...(removed.length === 0 ? [] : [`\\par\\medskip Removed: ${latexText(removals.join('; '))}.`]),
  ];
}

export interface LatexDocument {
  readonly lines: readonly string[];
  /** Letters that no standard font of pdflatex has. The preamble has a line for each, which prints its code. */
  readonly missingLetters: readonly string[];
}

/** A document for pdflatex, with the rules in force; with `hasShared`, also those of every calculus. */
export function latexDocument(report: CalculusReport, hasShared = false): LatexDocument {
  const body = bodyOf(report, hasShared);
  const letters = [...new Set(body.join('').match(/[^ -~]/gu))];
  return {
    lines: [
      ...preamble.split('\n'),
      ...declarationsOf(letters),
      '\\begin{document}',
      ...body,
      '\\end{document}',
    ],
    missingLetters: letters.filter((letter) => glyphOf(letter) === undefined),
  };
}
