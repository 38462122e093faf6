import type { Picture, PictureNode } from '../../../core/calculus/picture.js';
import { blamedSteps } from '../../../core/calculus/sketch.js';
import type { Explanation } from '../../../core/calculus/story.js';
import type { Change, Execution, TraceStep } from '../../../explorer/execution/execution.js';
import { clipped } from './text.js';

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
export function plainTimeline(execution: Execution, explanation: Explanation | null): Picture {
  const blamed = blamedSteps(explanation);
  const nodes = execution.steps.map(
    (step): PictureNode => ({
      id: String(step.number),
      lane: step.thread,
      label: [`${step.number}. ${step.rule}`, ...notesOf(step)].join('\n'),
      tone: blamed.has(step.number) ? 'bad' : 'plain',
    }),
  );
  if (nodes.length === 0) nodes.push({ id: 'start', lane: 'main', label: 'no steps', shape: 'text' });
  return {
    layout: 'timeline',
    nodes,
    edges: [],
    legend: 'Time runs downwards. Each box is one step, by its rule.',
  };
}
