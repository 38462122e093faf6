import type { Picture, PictureEdge, PictureGroup, PictureNode } from '../../../core/calculus/picture.js';
import { certain } from '../../../core/errors.js';
import { maskUnprintable } from '../../../core/syntax/diagnostic.js';
import {
  clipped,
  coloursOf,
  labelLines,
  NORMAL,
  nodeFields,
  nodeSize,
  type Size,
  SMALL,
  wrapped,
} from './looks.js';
import { type Box, layOutTimeline, type Point } from './timeline-layout.js';

/** Its strings go into DOT as they are, so a picture's text must come through this module. */
type Attributes = Readonly<Record<string, string | number | undefined>>;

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
function roomyText(lines: readonly string[]): string {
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

function nodeAttributes(node: PictureNode): Attributes {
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

function edgeAttributes(edge: PictureEdge): Attributes {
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

function groupAttributes(group: PictureGroup): Attributes {
  const { ink, wash } = coloursOf(group.tone);
  const label = roomyText(labelLines(group));
  return { label, fontsize: SMALL, fontcolor: ink, color: ink, fillcolor: wash, style: 'rounded,filled' };
}

const TYPE = { fontname: 'Helvetica', fontcolor: '#0f172a', fontsize: NORMAL };
const LIFELINE = { label: '', style: 'filled', fillcolor: '#cbd5e1', penwidth: 0, fixedsize: 'true' };
const FRAME = { labelloc: 't', margin: 0.06 };
const CAPTION_WIDTH = 84;
const LEGEND_DROP = 24;
const LONGEST_PARAGRAPH = 900;

function paragraphLines(paragraph: string): string[] {
  return wrapped(clipped(paragraph, LONGEST_PARAGRAPH), CAPTION_WIDTH);
}

function legendAttributes({ legend = '' }: Picture): Attributes {
  const label = roomyText(['', ...paragraphLines(legend)]);
  return { label, shape: 'plaintext', style: 'solid', fontsize: SMALL - 1, fontcolor: '#64748b' };
}

/** Nodes and lanes go by numbers in DOT. */
function numbering(prefix: string): (id: string) => string {
  const numbers = new Map<string, number>();
  return (id) => {
    if (!numbers.has(id)) numbers.set(id, numbers.size);
    return `${prefix}${numbers.get(id)}`;
  };
}

function layeredStatements(picture: Picture): string[] {
  const { layout, nodes, edges, groups = [] } = picture;
  const nameOf = numbering('n');
  const laneOf = numbering('lane');
  const lanes = new Map(nodes.map(({ id, lane }) => [id, lane && laneOf(lane)]));
  const weightOf = ({ from, to, line }: PictureEdge): number | undefined => {
    if (lanes.get(from) !== undefined && lanes.get(from) === lanes.get(to)) return 20;
    return line === 'bold' ? 4 : undefined;
  };
  const endsOf = (some: readonly PictureEdge[]): string[] => some.flatMap(({ from, to }) => [from, to]);
  const tied = new Set([...endsOf(edges), ...groups.flatMap((group) => group.nodes)]);
  const loose = nodes.filter(({ id }) => !tied.has(id));
  // Graphviz loses an edge between two tables of one rank.
  const besides = new Set(endsOf(edges.filter(({ isAside }) => isAside)));
  const statement = (node: PictureNode): string => {
    const { id, label = '', rows = [] } = node;
    const drawn = besides.has(id) ? { ...node, label: [label, ...rows].join('\n'), rows: undefined } : node;
    return `${nameOf(id)} ${listOf({ ...nodeAttributes(drawn), group: lanes.get(id) })}`;
  };
  const cluster = (group: PictureGroup, index: number): string => {
    const attributes = listOf({
      ...groupAttributes(group),
      labelloc: layout === 'up' ? 'b' : 't',
      margin: 12,
    });
    return `subgraph cluster${index} { graph ${attributes} ${group.nodes.map(nameOf).join(' ')} }`;
  };
  return [
    `graph ${listOf({ rankdir: layout === 'up' ? 'BT' : 'TB', nodesep: 0.35, ranksep: 0.35 })}`,
    ...nodes.map(statement),
    `{ rank=${layout === 'up' ? 'max' : 'min'} ${loose.map(({ id }) => nameOf(id)).join(' ')} }`,
    ...groups.map(cluster),
    `{ rank=${layout === 'up' ? 'source' : 'sink'} legend ${listOf(legendAttributes(picture))} }`,
    ...edges.map((edge) => {
      const attributes = listOf({ ...edgeAttributes(edge), weight: weightOf(edge) });
      return `${nameOf(edge.from)} -> ${nameOf(edge.to)} ${attributes}`;
    }),
  ];
}

function at({ x, y }: Point): string {
  return `${x.toFixed(1)},${(-y).toFixed(1)}`;
}

function placed(box: Box): Attributes {
  return { pos: at(box), ...sized(box) };
}

/** The engine `nop2` takes the places as given. It draws in the order of the statements, so backgrounds come first. */
function timelineStatements(picture: Picture): string[] {
  const { lanes, boxes, frames, routes, bottom } = layOutTimeline(picture);
  const nameOf = numbering('n');
  const middle = ((lanes[0]?.box.x ?? 0) + (lanes.at(-1)?.box.x ?? 0)) / 2;
  const statement = (name: string, ...attributes: readonly Attributes[]): string =>
    `${name} ${listOf(Object.assign({}, ...attributes))}`;
  const lifelines = lanes.flatMap(({ heading, box }, index) => [
    statement(`line${index}`, LIFELINE, placed({ x: box.x, y: bottom / 2, width: 1, height: bottom })),
    statement(`lane${index}`, nodeAttributes(heading), placed(box)),
  ]);
  return [
    statement('graph', { layout: 'nop2', outputorder: 'nodesfirst' }),
    statement('legend', legendAttributes(picture), { pos: at({ x: middle, y: bottom + LEGEND_DROP }) }),
    ...lifelines,
    ...[...frames].map(([group, box], index) =>
      statement(`frame${index}`, groupAttributes(group), placed(box), FRAME),
    ),
    ...picture.nodes.map((node) =>
      statement(nameOf(node.id), nodeAttributes(node), placed(certain(boxes.get(node.id)))),
    ),
    ...[...routes].map(([edge, { points, tip, label }]) => {
      const pos = `e,${at(tip)} ${points.map(at).join(' ')}`;
      const attributes = listOf({ ...edgeAttributes(edge), pos, lp: edge.label && at(label) });
      return `${nameOf(edge.from)} -> ${nameOf(edge.to)} ${attributes}`;
    }),
  ];
}

/** The paragraphs of `caption` stand over the picture. */
export function dotOf(picture: Picture, caption: readonly string[]): string {
  const label = roomyText([...caption.flatMap(paragraphLines), '']);
  const statements = [
    `graph ${listOf({ label, labelloc: 't', labeljust: 'l', pad: 0.2, ...TYPE })}`,
    `node ${listOf({ shape: 'box', style: 'rounded,filled', margin: 0, ...TYPE })}`,
    `edge ${listOf({ arrowsize: 0.7, ...TYPE, fontsize: SMALL })}`,
    ...(picture.layout === 'timeline' ? timelineStatements(picture) : layeredStatements(picture)),
  ];
  return `digraph picture {\n${statements.map((statement) => `  ${statement}\n`).join('')}}\n`;
}

/** Graphviz titles each shape with its name in the DOT, which a browser would show as a tooltip. */
export function withoutTitles(svg: string): string {
  return svg.replace(/<title>[^<]*<\/title>\n?/g, '');
}
