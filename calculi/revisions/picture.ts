import {
  blamedSteps,
  numbered,
  type Painter,
  type PictureEdge,
  type PictureNode,
  printsOf,
  type Show,
  type Story,
  type StoryStep,
  type Tone,
} from '../../core/index.js';
import { type History, historyOf, type Segment } from './properties/history.js';
import { Dependencies } from './properties/no-serial-order.js';

interface Deed {
  readonly segment: Segment | undefined;
  readonly text: string;
  readonly step?: StoryStep;
}

/** In the order of the execution. */
function deedsOf({ segments, reads, writes }: History, { steps, show }: Story): Deed[] {
  const segmentAt = ({ thread, number }: StoryStep): Segment | undefined =>
    segments.findLast(({ revision, step, number: place }) => {
      return revision === thread && (step === undefined ? place === 1 : step.number <= number);
    });
  const deeds: Deed[] = [
    ...reads.map(({ segment, location, value, step }) => {
      return { segment, step, text: `${step ? 'get' : 'finally'} ${show(location)} = ${show(value)}` };
    }),
    ...writes.map(({ segment, location, value, cause, step }) => {
      return { segment, step, text: `${cause} ${show(location)} = ${show(value)}` };
    }),
    ...steps.flatMap((step) =>
      printsOf(step, show).map((text) => ({ segment: segmentAt(step), step, text })),
    ),
  ];
  return deeds.sort((left, right) => (left.step?.number ?? 0) - (right.step?.number ?? 0));
}

function idOf({ revision, number }: Segment, show: Show): string {
  return `${show(revision)} ${number}`;
}

function segmentNode(segment: Segment, deeds: readonly Deed[], tone: Tone, show: Show): PictureNode {
  const lane = show(segment.revision);
  const node = { id: idOf(segment, show), lane, tone };
  const text = deeds.map((deed) => numbered(deed.text, deed.step)).join('\n');
  if (segment.number === 1) return { ...node, label: lane, rows: text === '' ? undefined : [text] };
  return text === '' ? { ...node, shape: 'dot' } : { ...node, label: text };
}

function edgesInto(segment: Segment, tone: Tone, show: Show): PictureEdge[] {
  return segment.parents.map((parent) => {
    const edge = { from: idOf(parent, show), to: idOf(segment, show) };
    if (parent.revision === segment.revision) return { ...edge, line: 'bold', tone };
    return { ...edge, label: segment.number === 1 ? 'fork' : 'join' };
  });
}

function cycleEdges(history: History, show: Show): PictureEdge[] {
  const links = new Dependencies(history).cycle() ?? [];
  const look = { line: 'dashed', tone: 'bad', isAside: true } as const;
  return links
    .filter(({ kind }) => kind !== 'diagram')
    .map(({ from, to, kind }) => ({ from: idOf(from, show), to: idOf(to, show), label: kind, ...look }));
}

/** Section 2.1.1: a line for each revision, with arrows for forks and joins. */
export const picture: Painter = (story, explanation) => {
  const { show, state } = story;
  const history = historyOf(story, state.control(state.main).result !== undefined);
  const { segments } = history;
  const deeds = deedsOf(history, story);
  const blamed = blamedSteps(explanation);
  const revisions = [...new Set(segments.map(({ revision }) => revision))];
  const toneOf = ({ revision }: Segment): Tone => revisions.indexOf(revision);
  const nodes = segments.map((segment) => {
    const own = deeds.filter((deed) => deed.segment === segment);
    const isBlamed = own.some(({ step }) => step !== undefined && blamed.has(step.number));
    return segmentNode(segment, own, isBlamed ? 'bad' : toneOf(segment), show);
  });
  const cycle = explanation?.cycle === undefined ? [] : cycleEdges(history, show);
  const order = cycle.length > 0 ? ' A red arrow says which segment must come first in a serial order.' : '';
  return {
    layout: 'down',
    nodes,
    edges: [...segments.flatMap((segment) => edgesInto(segment, toneOf(segment), show)), ...cycle],
    legend: `Each line is a revision, and each box or dot one of its segments.${order}`,
  };
};
