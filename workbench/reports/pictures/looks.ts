import { eastAsianWidth } from 'get-east-asian-width';
import type { PictureNode, Tone } from '../../../core/calculus/picture.js';

const LONGEST_LINE = 60;
/** In ems. They are on the wide side, because the viewer chooses the font. */
const NARROW = 0.36;
const USUAL = 0.62;
const BROAD = 1;

export function clipped(text: string, longest = LONGEST_LINE): string {
  const characters = [...text.slice(0, 2 * longest + 1)];
  return characters.length <= longest ? text : `${characters.slice(0, longest - 1).join('')}…`;
}

/** Breaks at spaces, and clips a word that is longer than a line. */
export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(clipped(word, Math.max(width, LONGEST_LINE)));
  }
  return lines;
}

/** `3` or `3–7`, for step numbers in order. */
export function rangeText(numbers: readonly number[]): string {
  const [first, last] = [numbers[0], numbers.at(-1)];
  return first === last ? `${first}` : `${first}–${last}`;
}

/** `step 3` or `steps 3–7`. */
export function stepsText(numbers: readonly number[]): string {
  return `${numbers[0] === numbers.at(-1) ? 'step' : 'steps'} ${rangeText(numbers)}`;
}

function emsOf(character: string): number {
  if (/[ .,:;'()[\]ijlftr-]/.test(character)) return NARROW;
  const isBroad = /[mwMW@%→⊥⊤…]/.test(character) || eastAsianWidth(character.codePointAt(0) ?? 0) === 2;
  return isBroad ? BROAD : USUAL;
}

/** In points. Graphviz, having no fonts, measures only ASCII. */
export function widthOf(text: string, fontSize: number): number {
  return Math.ceil([...text].reduce((sum, character) => sum + emsOf(character), 0) * fontSize);
}

export interface Colours {
  readonly ink: string;
  readonly fill: string;
  /** For a frame that has nodes on it. */
  readonly wash: string;
}

const named: Readonly<Record<Exclude<Tone, number>, Colours>> = {
  plain: { ink: '#475569', fill: '#ffffff', wash: '#f8fafc' },
  faint: { ink: '#94a3b8', fill: '#f1f5f9', wash: '#f8fafc' },
  good: { ink: '#15803d', fill: '#dcfce7', wash: '#f0fdf4' },
  warning: { ink: '#b45309', fill: '#fde68a', wash: '#fffbeb' },
  bad: { ink: '#dc2626', fill: '#fee2e2', wash: '#fef2f2' },
};

/** None is red or amber, which mean trouble. */
const numbered: readonly Colours[] = [
  { ink: '#1d4ed8', fill: '#bfdbfe', wash: '#eff6ff' },
  { ink: '#15803d', fill: '#bbf7d0', wash: '#f0fdf4' },
  { ink: '#7e22ce', fill: '#e9d5ff', wash: '#faf5ff' },
  { ink: '#0e7490', fill: '#a5f3fc', wash: '#ecfeff' },
  { ink: '#be185d', fill: '#fbcfe8', wash: '#fdf2f8' },
  { ink: '#4d7c0f', fill: '#d9f99d', wash: '#f7fee7' },
  { ink: '#57534e', fill: '#d6d3d1', wash: '#fafaf9' },
];

export function coloursOf(tone: Tone = 'plain'): Colours {
  return (typeof tone === 'number' ? numbered[tone % numbered.length] : named[tone]) ?? named.plain;
}

/** Sizes of type, in points. */
export const NORMAL = 12;
export const SMALL = 11;
const LEADING = 1.2;
const BOLD_WIDENING = 1.12;
const NODE_WIDTH = 48;
const MOST_LINES = 16;
const LONGEST_NODE_LINE = 3 * NODE_WIDTH;

export interface Size {
  readonly width: number;
  readonly height: number;
}

function shortened(lines: readonly string[]): readonly string[] {
  if (lines.length <= MOST_LINES) return lines;
  const kept = MOST_LINES / 2 - 1;
  return [...lines.slice(0, kept), `… ${lines.length - 2 * kept} more …`, ...lines.slice(-kept)];
}

/** The lines of the label, and then those of each row. */
export function nodeFields({ label = '', rows = [] }: PictureNode): (readonly string[])[] {
  return [label, ...shortened(rows)].map((field) =>
    shortened(field.split('\n')).flatMap((line) => wrapped(clipped(line, LONGEST_NODE_LINE), NODE_WIDTH)),
  );
}

/** For an edge or a group. */
export function labelLines({ label }: { readonly label?: string }): string[] {
  return label?.split('\n').map((line) => clipped(line)) ?? [];
}

function sizeOf(lines: readonly string[], fontSize: number): Size {
  const width = Math.max(0, ...lines.map((line) => widthOf(line, fontSize)));
  return { width, height: lines.length * fontSize * LEADING };
}

export function labelSize(labelled: { readonly label?: string }): Size {
  return sizeOf(labelLines(labelled), SMALL);
}

export function nodeSize(node: PictureNode): Size {
  if (node.shape === 'dot') return { width: 13, height: 13 };
  const fields = nodeFields(node);
  const { width, height } = sizeOf(fields.flat(), NORMAL);
  return {
    width: width * (node.shape === 'heading' ? BOLD_WIDENING : 1) + 16,
    height: height + 9 * fields.length,
  };
}
