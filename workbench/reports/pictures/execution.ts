import type { Picture, PictureNode } from '../../../core/calculus/picture.js';
import { blamedSteps } from '../../../core/calculus/sketch.js';
import type { Explanation } from '../../../core/calculus/story.js';
import { counted } from '../../../core/wording.js';
import type { Change, Execution, TraceStep } from '../../../explorer/execution/execution.js';
import { blaming } from '../../../explorer/faults.js';
import { clipped, stepsText } from './looks.js';

const MOST_CHANGES = 3;
const LONGEST_TERM = 36;

function changeText({ subject, facet, after }: Change): string {
  const name = facet === '' ? subject : `${subject} ${facet}`;
  return after === null ? `${name} is gone` : `${name} = ${after}`;
}

function notesOf({ redex, result, changes }: TraceStep): string[] {
  const reduction = clipped(redex, LONGEST_TERM) + (result === null ? '' : ` → ${result}`);
  const changed = changes.slice(0, MOST_CHANGES).map(changeText);
  return [...(redex === '' ? [] : [reduction]), ...changed, ...(changes.length > MOST_CHANGES ? ['…'] : [])];
}

/** The picture of any execution: a lane for each thread, and a box for each step. */
function plainTimeline(execution: Execution, explanation: Explanation | null): Picture {
  const blamed = blamedSteps(explanation);
  const nodes = execution.steps.map(
    (step): PictureNode => ({
      id: String(step.number),
      lane: step.thread,
      step: step.number,
      label: [step.rule, ...notesOf(step)].join('\n'),
      tone: blamed.has(step.number) ? 'bad' : 'plain',
    }),
  );
  if (nodes.length === 0) nodes.push({ id: 'start', lane: 'main', label: 'no steps', shape: 'text' });
  return {
    layout: 'timeline',
    nodes,
    edges: [],
    legend: 'Time runs downwards. Each step is named by its rule.',
  };
}

function checked(picture: Picture): Picture {
  const ids = new Set(picture.nodes.map(({ id }) => id));
  const groups = picture.groups?.filter(({ nodes }) => nodes.length > 0) ?? [];
  const used = [
    ...picture.edges.flatMap(({ from, to }) => [from, to]),
    ...groups.flatMap(({ nodes }) => nodes),
  ];
  const unknown = used.filter((id) => !ids.has(id));
  if (unknown.length > 0) throw new Error(`no node has the id ${unknown[0]}`);
  if (ids.size < picture.nodes.length) throw new Error('two nodes have the same id');
  const labels = [...picture.nodes, ...picture.edges, ...groups].map(({ label = '' }) => label);
  const texts = [...labels, ...picture.nodes.flatMap(({ rows = [] }) => rows), picture.legend ?? ''];
  if (texts.some((text) => typeof text !== 'string'))
    throw new Error('a label, row or legend is not a string');
  return { ...picture, groups };
}

const LOOP = 'the loop';

/** A box for the thread that raised an error, for a loop, or for each thread that is stuck. */
function mishapsOf(execution: Execution): PictureNode[] {
  const { failure, steps, loop } = execution;
  const lane = steps.at(-1)?.thread;
  if (failure !== null) {
    const label = `error:${failure.kind}`;
    return [{ id: 'the error', lane, step: steps.length, label, shape: 'heading', tone: 'bad' }];
  }
  if (loop !== null) {
    const label = `${stepsText([loop.start + 1, steps.length])} again, for ever`;
    return [{ id: LOOP, lane, label, shape: 'heading', tone: 'warning' }];
  }
  if (execution.outcome()?.status !== 'deadlock') return [];
  return execution
    .threads()
    .filter(({ status }) => status === 'blocked')
    .map(({ name, owner, waiting, term }) => {
      const label = waiting ?? `is stuck at ${term.redex}`;
      return { id: `the wait of ${name}`, lane: owner ?? name, label, tone: 'warning' };
    });
}

/** The steps of a loop are amber, and an arrow leads back to the first. */
function withLoop(timeline: Picture, { loop }: Execution): Picture {
  const repeats = ({ step = 0 }: PictureNode): boolean => loop !== null && step > loop.start;
  const first = timeline.nodes.find(repeats);
  if (first === undefined) return timeline;
  return {
    ...timeline,
    nodes: timeline.nodes.map((node) =>
      repeats(node) && node.tone !== 'bad' ? { ...node, tone: 'warning' } : node,
    ),
    edges: [...timeline.edges, { from: LOOP, to: first.id, line: 'bold', tone: 'warning' }],
  };
}

/** A thread that came to grief says so at the end of its lane, or else in a box of its own. */
function withMishaps(picture: Picture, execution: Execution): Picture {
  const mishaps = mishapsOf(execution);
  if (picture.layout === 'timeline')
    return withLoop({ ...picture, nodes: [...picture.nodes, ...mishaps] }, execution);
  const nodes = [...picture.nodes];
  const edges = [...picture.edges];
  for (const mishap of mishaps) {
    const last = picture.nodes.findLast(({ lane }) => lane === mishap.lane);
    if (last !== undefined) {
      nodes.push(mishap);
      edges.push({ from: last.id, to: mishap.id, tone: mishap.tone });
    } else nodes.push({ ...mishap, label: `${mishap.lane}: ${mishap.label}` });
  }
  return { ...picture, nodes, edges };
}

export function executionPicture(execution: Execution, explanation: Explanation | null): Picture {
  const { name, picture } = execution.model.semantics.calculus;
  const own =
    picture && blaming(`the picture of ${name}`, () => checked(picture(execution.story(), explanation)));
  return withMishaps(own?.nodes.length ? own : plainTimeline(execution, explanation), execution);
}

export function endingOf(execution: Execution): string {
  const { loop, steps } = execution;
  const outcome = execution.outcome();
  if (outcome !== null) return `outcome ${outcome.text}`;
  if (loop !== null) return `the last ${counted(steps.length - loop.start, 'step')} can repeat for ever`;
  return `the first ${counted(steps.length, 'step')} of an execution`;
}
