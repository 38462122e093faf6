import type { Picture, PictureEdge, PictureGroup, PictureNode } from '../../../core/calculus/picture.js';
import { certain } from '../../../core/errors.js';
import { labelSize, nodeSize, type Size } from './looks.js';

// Graphviz cannot keep lanes straight and rows in order at once, so a timeline is placed here.
// All measures are in points, and y grows downwards.

const ROW_GAP = 9;
const STAGGER = 14;
/** The width in which an edge changes rows. */
const TURN = 36;
/** An edge leaves a node below its middle, and enters above it. */
const PORT_OFFSET = 4;
const FRAME_MARGIN = 8;
const FRAME_HEADING = 22;
const ARROWHEAD = 8;

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** By its centre. */
export interface Box extends Point, Size {}

export interface Route {
  /** The control points of a cubic spline. */
  readonly points: readonly Point[];
  readonly tip: Point;
  readonly label: Point;
}

export interface TimelineLayout {
  readonly lanes: readonly { readonly heading: PictureNode; readonly box: Box }[];
  readonly boxes: ReadonlyMap<string, Box>;
  readonly frames: ReadonlyMap<PictureGroup, Box>;
  readonly routes: ReadonlyMap<PictureEdge, Route>;
  readonly bottom: number;
}

/** Each box is as wide as the widest node of its lane. */
function placeLanes({ nodes, groups = [] }: Picture, gutter: number): TimelineLayout['lanes'] {
  const framed = new Map(groups.map((group) => [group.nodes[0], labelSize(group).width]));
  const widths = new Map<string, number>();
  for (const node of nodes) {
    const { lane = '', id } = node;
    widths.set(lane, Math.max(widths.get(lane) ?? 0, nodeSize(node).width, framed.get(id) ?? 0));
  }
  let left = 0;
  return [...widths].map(([lane, widest]) => {
    const heading: PictureNode = { id: lane, label: lane, shape: 'heading', tone: 'faint' };
    const { width: least, height } = nodeSize(heading);
    const width = Math.max(widest, least);
    const box = { x: left + width / 2, y: -height / 2, width, height };
    left += width + gutter + 2 * FRAME_MARGIN;
    return { heading, box };
  });
}

function frameOf(members: readonly Box[], width: number): Box {
  const top = Math.min(...members.map(({ y, height }) => y - height / 2)) - FRAME_HEADING;
  const bottom = Math.max(...members.map(({ y, height }) => y + height / 2)) + FRAME_MARGIN;
  return {
    x: certain(members[0]).x,
    y: (top + bottom) / 2,
    width: width + 2 * FRAME_MARGIN,
    height: bottom - top,
  };
}

/** An edge's end: a node, and the lane that it stands in. */
interface End {
  readonly node: Box;
  readonly lane: Box;
}

function straightTo(from: Point, to: Point): Point[] {
  return [from, to, to];
}

/** Runs along the source's own row, which is kept empty, and turns in the gutter beside the target's lane. */
function routeOf(source: End, target: End, gutter: number, label: Size): Route {
  const isLoop = source.lane === target.lane;
  const direction = target.lane.x < source.lane.x ? -1 : 1;
  const side = isLoop ? 1 : -direction;
  const start = { x: source.node.x + (direction * source.node.width) / 2, y: source.node.y + PORT_OFFSET };
  const tip = { x: target.node.x + (side * target.node.width) / 2, y: target.node.y - PORT_OFFSET };
  const end = { x: tip.x + side * ARROWHEAD, y: tip.y };
  const rim = ({ x, width }: Box, towards: number): number => x + towards * (width / 2 + FRAME_MARGIN);
  const bend = rim(target.lane, side) + (side * (isLoop ? TURN : gutter)) / 2;
  const arrival = { x: bend - (side * TURN) / 2, y: end.y };
  const departure = { x: bend - (direction * TURN) / 2, y: start.y };
  const curve = [{ x: bend, y: start.y }, { x: bend, y: end.y }, arrival];
  const besideSource = {
    x: rim(source.lane, direction) + direction * (label.width / 2 + 4),
    y: start.y + (tip.y < start.y ? 1 : -1) * (label.height / 2 + 2),
  };
  return {
    points: [start, ...straightTo(start, departure), ...curve, ...straightTo(arrival, end)],
    tip,
    label: isLoop ? { x: bend + label.width / 2, y: (start.y + end.y) / 2 } : besideSource,
  };
}

/** Each node starts lower than the one before it. One that an edge leaves has its row to itself. */
function placeNodes({ nodes, edges, groups = [] }: Picture, laneOf: (id: string) => Box): Map<string, Box> {
  const opening = new Set(groups.map((group) => group.nodes[0]));
  const closing = new Set(groups.map((group) => group.nodes.at(-1)));
  const sources = new Set(edges.map(({ from }) => from));
  const boxes = new Map<string, Box>();
  const filledTo = new Map<Box, number>();
  let earliest = 0;
  let cleared = 0;
  for (const node of nodes) {
    const { id } = node;
    const lane = laneOf(id);
    const size = nodeSize(node);
    const heading = opening.has(id) ? FRAME_HEADING : 0;
    const others = sources.has(id) ? Math.max(0, ...filledTo.values()) : 0;
    const top = Math.max(earliest, others, Math.max(cleared, (filledTo.get(lane) ?? 0) + ROW_GAP) + heading);
    boxes.set(id, { x: lane.x, y: top + size.height / 2, ...size });
    filledTo.set(lane, top + size.height + (closing.has(id) ? FRAME_MARGIN : 0));
    earliest = top + STAGGER;
    if (sources.has(id)) cleared = top + size.height;
  }
  return boxes;
}

export function layOutTimeline(picture: Picture): TimelineLayout {
  const { nodes, edges, groups = [] } = picture;
  const laneNames = new Map(nodes.map(({ id, lane = '' }) => [id, lane]));
  const room = (edge: PictureEdge): number =>
    labelSize(edge).width * (laneNames.get(edge.from) === laneNames.get(edge.to) ? 1 : 2);
  const gutter = TURN + Math.max(2 * ARROWHEAD, ...edges.map(room));
  const lanes = placeLanes(picture, edges.length > 0 ? gutter : 0);
  const laneBoxes = new Map(lanes.map(({ heading, box }) => [heading.id, box]));
  const laneOf = (id = ''): Box => certain(laneBoxes.get(certain(laneNames.get(id))));
  const boxes = placeNodes(picture, laneOf);
  const boxOf = (id: string): Box => certain(boxes.get(id));
  const endAt = (id: string): End => ({ node: boxOf(id), lane: laneOf(id) });
  const frame = (group: PictureGroup): Box => frameOf(group.nodes.map(boxOf), laneOf(group.nodes[0]).width);
  const route = (edge: PictureEdge): Route =>
    routeOf(endAt(edge.from), endAt(edge.to), gutter, labelSize(edge));
  return {
    lanes,
    boxes,
    frames: new Map(groups.map((group) => [group, frame(group)])),
    routes: new Map(edges.map((edge) => [edge, route(edge)])),
    bottom: Math.max(...[...boxes.values()].map(({ y, height }) => y + height / 2)) + 2 * ROW_GAP,
  };
}
