import type { PictureEdge, PictureGroup, PictureNode } from '../../../core/calculus/picture.js';
import { maskUnprintable } from '../../../core/syntax/diagnostic.js';
import { coloursOf, labelLines, nodeFields, nodeSize, type Size, SMALL } from './looks.js';

/** Its strings go into DOT as they are, so a picture's text must come through this module. */
export type Attributes = Readonly<Record<string, string | number | undefined>>;

const POINTS_PER_INCH = 72;

/** Graphviz reads backslash codes and HTML entities in a label. XML allows neither U+FFFE nor U+FFFF. */
function escaped(line: string): string {
  return maskUnprintable(line)
    .replace(/[\ufffe\uffff]/g, '\ufffd')
    .replace(/["\\]/g, '\\$&')
    .replaceAll('&', '&amp;');
}

/** The inside of a quoted label. The Graphviz of graphviz-cli is built without HTML-like labels. */
function text(lines: readonly string[], align: 'left' | 'centre' = 'centre'): string {
  return align === 'left'
    ? lines.map((line) => `${escaped(line)}\\l`).join('')
    : lines.map(escaped).join('\\n');
}

/** The spaces leave room for a viewer whose font is wider than Helvetica. */
export function roomyText(lines: readonly string[]): string {
  const padded = lines.map((line) => `  ${line}${' '.repeat(1 + line.length / 3)}`);
  return text(padded, 'left');
}

function record([heading = [], ...rows]: readonly (readonly string[])[]): string {
  const fields = [text(heading), ...rows.map((row) => text(row, 'left'))];
  return `{${fields.map((field) => field.replace(/[{}|<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)).join('|')}}`;
}

export function listOf(attributes: Attributes): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `[${given.map(([name, value]) => `${name}="${value}"`).join(' ')}]`;
}

export function sized({ width, height }: Size): Attributes {
  return { width: (width / POINTS_PER_INCH).toFixed(3), height: (height / POINTS_PER_INCH).toFixed(3) };
}

export function nodeAttributes(node: PictureNode): Attributes {
  const { ink, fill } = coloursOf(node.tone);
  const common = { color: ink, fillcolor: fill, ...sized(nodeSize(node)) };
  const fields = nodeFields(node);
  const lines = fields.flat();
  if (node.rows !== undefined)
    return { label: record(fields), shape: 'record', margin: '0.1,0.06', ...common };
  switch (node.shape ?? 'box') {
    case 'box':
      return { label: text(lines), ...common };
    case 'heading':
      return { label: text(lines), fontname: 'Helvetica-Bold', penwidth: 1.6, ...common };
    case 'text':
      return { label: text(lines), ...common, penwidth: 0 };
    case 'dot':
      return { label: '', shape: 'circle', style: 'filled', ...common };
  }
}

export function edgeAttributes(edge: PictureEdge): Attributes {
  const { ink } = coloursOf(edge.tone);
  const lines = labelLines(edge);
  return {
    ...(lines.length > 0 && { label: roomyText(lines), fontcolor: ink }),
    color: ink,
    penwidth: edge.line === 'bold' ? 2.4 : undefined,
    style: edge.line === 'dashed' ? 'dashed' : undefined,
    constraint: edge.isAside ? 'false' : undefined,
    arrowhead: edge.line === 'rung' ? 'none' : undefined,
  };
}

export function groupAttributes(group: PictureGroup): Attributes {
  const { ink, wash } = coloursOf(group.tone);
  const label = roomyText(labelLines(group));
  return { label, fontsize: SMALL, fontcolor: ink, color: ink, fillcolor: wash, style: 'rounded,filled' };
}
