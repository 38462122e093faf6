import type { Picture, PictureNode } from '../../../core/calculus/picture.js';
import { rangeText } from './looks.js';

/** In characters. Short steps share a line up to this. */
const LINE_LENGTH = 38;
const MOST_STEPS = 12;

type Run = [PictureNode, ...PictureNode[]];

/** A line for each few steps, with their numbers in front. */
function labelOf(run: Run): string {
  const lines: { text: string; readonly numbers: number[] }[] = [];
  for (const { label = '', step = 0 } of run) {
    const last = lines.at(-1);
    const joined = `${last?.text}; ${label}`;
    if (last !== undefined && joined.length <= LINE_LENGTH && !joined.includes('\n')) {
      last.text = joined;
      last.numbers.push(step);
    } else lines.push({ text: label, numbers: [step] });
  }
  return lines.map(({ text, numbers }) => `${rangeText(numbers)}. ${text}`).join('\n');
}

function boxOf(run: Run): PictureNode {
  const [first] = run;
  if (first.step === undefined || first.shape === 'dot') return first;
  const shape = run.every((node) => node.shape === first.shape) ? first.shape : 'box';
  return { ...first, label: labelOf(run), shape, tone: run.findLast(({ tone }) => tone !== undefined)?.tone };
}

function isOrdinary({ step, rows, shape, tone }: PictureNode): boolean {
  return step !== undefined && rows === undefined && shape !== 'dot' && shape !== 'heading' && tone !== 'bad';
}

/**
 * Numbers a timeline's steps, and puts those that one thread takes in a row into one box. An arrow still enters
 * at a box's first step and leaves from its last, and a red step stays alone.
 */
export function folded(picture: Picture): Picture {
  if (picture.layout !== 'timeline') return picture;
  const { nodes, edges, groups = [] } = picture;
  const frames = new Map(groups.flatMap((group) => group.nodes.map((id) => [id, group])));
  const sources = new Set(edges.map(({ from }) => from));
  const targets = new Set(edges.map(({ to }) => to));
  const goesOn = (before: PictureNode, node: PictureNode): boolean =>
    isOrdinary(before) &&
    isOrdinary(node) &&
    before.lane === node.lane &&
    (before.tone === 'warning') === (node.tone === 'warning') &&
    frames.get(before.id) === frames.get(node.id) &&
    !sources.has(before.id) &&
    !targets.has(node.id);

  const runs: Run[] = [];
  for (const node of nodes) {
    const run = runs.at(-1);
    if (run !== undefined && run.length < MOST_STEPS && goesOn(run.at(-1) ?? run[0], node)) run.push(node);
    else runs.push([node]);
  }
  const boxes = new Map(runs.flatMap((run) => run.map(({ id }) => [id, run[0].id])));
  const boxIdOf = (id: string): string => boxes.get(id) ?? id;
  return {
    ...picture,
    nodes: runs.map(boxOf),
    edges: edges.map((edge) => ({ ...edge, from: boxIdOf(edge.from), to: boxIdOf(edge.to) })),
    groups: groups.map((group) => ({ ...group, nodes: [...new Set(group.nodes.map(boxIdOf))] })),
  };
}
