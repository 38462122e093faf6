import type { BaseEvent } from './base-rules.js';
import type { PictureEdge, PictureGroup, PictureNode, Tone } from './picture.js';
import type { Explanation, Show, StoryStep } from './story.js';

/** The numbers of the steps that an explanation rests on. */
export function blamedSteps(explanation: Explanation | null): ReadonlySet<number> {
  return new Set(explanation?.evidence?.flatMap(({ step }) => (step === undefined ? [] : [step.number])));
}

/** `print "a"`, for a step that printed. */
export function printsOf(step: StoryStep, show: Show): string[] {
  return (step.events as readonly BaseEvent[]).flatMap((event) =>
    event.type === 'print' ? [`print ${show(event.line)}`] : [],
  );
}

/** `7. read x`: for a picture that is no timeline, and so must number its own lines. */
export function numbered(text: string, step: StoryStep | undefined): string {
  return step === undefined ? text : `${step.number}. ${text}`;
}

/** A frame that is still being filled. */
export interface Frame extends PictureGroup {
  readonly nodes: string[];
  tone?: Tone;
}

/** Collects a timeline, node by node in the order of time. */
export class Sketch {
  readonly nodes: PictureNode[] = [];
  readonly edges: PictureEdge[] = [];
  readonly groups: Frame[] = [];
  private readonly lastInLane = new Map<string, string>();
  private readonly lastOfStep = new Map<number | undefined, string>();
  private readonly blamed: ReadonlySet<number>;

  constructor(explanation: Explanation | null) {
    this.blamed = blamedSteps(explanation);
  }

  /** Gives the node's id. A node of a step that the explanation rests on is marked. */
  add(lane: string, node: Omit<PictureNode, 'id' | 'lane'>, step?: StoryStep): string {
    const id = String(this.nodes.length);
    const isBlamed = step !== undefined && this.blamed.has(step.number);
    this.nodes.push({ ...node, id, lane, step: step?.number, tone: isBlamed ? 'bad' : node.tone });
    this.lastInLane.set(lane, id);
    if (step !== undefined) this.lastOfStep.set(step.number, id);
    return id;
  }

  last(lane: string): string | undefined {
    return this.lastInLane.get(lane);
  }

  /** Draws nothing unless both ends are there. */
  link(from: string | undefined, to: string | undefined, look: Omit<PictureEdge, 'from' | 'to'> = {}): void {
    if (from !== undefined && to !== undefined) this.edges.push({ from, to, ...look });
  }

  /** One edge of an anomaly's cycle. */
  blame(from: StoryStep | undefined, to: StoryStep | undefined, label: string): void {
    const [source, target] = [from, to].map((step) => this.lastOfStep.get(step?.number));
    this.link(source, target, { label, line: 'bold', tone: 'bad' });
  }

  frame(label: string, tone: Tone): Frame {
    const frame = { label, tone, nodes: [] };
    this.groups.push(frame);
    return frame;
  }
}
