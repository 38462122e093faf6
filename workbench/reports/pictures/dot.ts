import type { Picture, PictureEdge, PictureGroup, PictureNode } from '../../../core/calculus/picture.js';
import { certain } from '../../../core/errors.js';
import {
  type Attributes,
  edgeAttributes,
  groupAttributes,
  listOf,
  nodeAttributes,
  roomyText,
  sized,
} from './attributes.js';
import { NORMAL, SMALL } from './looks.js';
import { clipped, wrapped } from './text.js';
import { type Box, layOutTimeline, type Point } from './timeline-layout.js';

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
