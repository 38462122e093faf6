import {
  eventsOf,
  type Frame,
  type Handle,
  type Painter,
  type PictureNode,
  printsOf,
  Sketch,
  type Story,
  type StoryStep,
  type Tone,
  transactionCycle,
} from '../../core/index.js';
import type { ChocolaEvent, EventOf } from './events.js';
import { taskName } from './properties/names.js';
import { tasks } from './state.js';

interface Letter {
  readonly node: string;
  readonly isTentative: boolean;
}

/** A lane for each task and actor, with a frame round what it does in an attempt. */
class Timeline {
  private readonly frames = new Map<string, Frame>();
  private readonly tones = new Map<Handle, Tone>();
  private readonly inboxes = new Map<Handle, Letter[]>();
  private readonly aborted: ReadonlySet<Handle>;

  constructor(
    private readonly story: Story,
    private readonly sketch: Sketch,
  ) {
    this.aborted = new Set(eventsOf<ChocolaEvent, 'abort'>(story, 'abort').map(({ event }) => event.attempt));
  }

  draw(step: StoryStep): void {
    for (const event of step.events as readonly ChocolaEvent[]) this.drawEvent(event, step);
    for (const label of printsOf(step, this.story.show)) this.add(step, { label });
    if (step.rule.name === 'become') this.add(step, { label: 'become' });
  }

  private drawEvent(event: ChocolaEvent, step: StoryStep): void {
    const { show } = this.story;
    switch (event.type) {
      case 'new-ref':
        this.add(step, { label: `new ${show(event.ref)} = ${show(event.value)}`, shape: 'text' });
        break;
      case 'read':
      case 'write':
        this.add(step, { label: `${event.type} ${show(event.ref)} = ${show(event.value)}` });
        break;
      case 'begin':
        this.add(step, { label: 'begin' }, event.attempt);
        break;
      case 'commit':
        this.add(step, { label: 'commit', tone: 'good' }, event.attempt);
        break;
      case 'abort':
        this.add(step, { label: 'abort', tone: 'warning' }, event.attempt);
        break;
      case 'spawn':
        this.add(step, { label: `spawn ${show(event.actor)}`, shape: 'text' });
        break;
      case 'fork':
      case 'join':
        this.drawFuture(event, step);
        break;
      case 'send':
        this.drawSend(event, step);
        break;
      case 'receive':
        this.drawReceive(event, step);
        break;
      case 'turn-over':
        if (event.how !== 'end') this.add(step, { label: 'turn is undone', tone: 'warning' });
    }
  }

  private drawFuture({ type, child }: EventOf<'fork' | 'join'>, step: StoryStep): void {
    const { sketch } = this;
    const lane = taskName(this.story, child);
    const own = (): string => this.add(step, { label: `${type} ${lane}` });
    const childs = (): string => sketch.add(lane, { shape: 'dot', tone: 'faint' });
    if (type === 'fork') sketch.link(own(), childs(), { tone: 'faint' });
    else sketch.link(childs(), own(), { tone: 'faint' });
  }

  private drawSend({ to, values }: EventOf<'send'>, step: StoryStep): void {
    const { show } = this.story;
    const task = step.before.get(tasks, step.thread);
    const isTentative = (task?.context ?? task?.turn.dependency ?? null) !== null;
    const node = this.add(step, { label: `send ${show(values)} to ${taskName(this.story, to)}` });
    this.inboxes.set(to, [...(this.inboxes.get(to) ?? []), { node, isTentative }]);
  }

  private drawReceive({ actor }: EventOf<'receive'>, step: StoryStep): void {
    const letter = this.inboxes.get(actor)?.shift();
    const node = this.add(step, { label: letter?.isTentative ? 'tentative turn' : 'turn' });
    this.sketch.link(letter?.node, node, { line: letter?.isTentative ? 'dashed' : 'solid', tone: 0 });
  }

  private add(
    step: StoryStep,
    node: Omit<PictureNode, 'id'>,
    attempt = step.before.get(tasks, step.thread)?.context?.attempt,
  ): string {
    const lane = taskName(this.story, step.thread);
    const id = this.sketch.add(lane, node, step);
    if (attempt !== undefined) this.frameOf(attempt, lane).nodes.push(id);
    return id;
  }

  private frameOf(attempt: Handle, lane: string): Frame {
    const name = this.story.show(attempt);
    const tone = this.tones.get(attempt) ?? (this.aborted.has(attempt) ? 'faint' : this.tones.size);
    this.tones.set(attempt, tone);
    const frame = this.frames.get(`${name} ${lane}`) ?? this.sketch.frame(name, tone);
    this.frames.set(`${name} ${lane}`, frame);
    return frame;
  }
}

/** Gives false if the committed attempts have a serial order. */
function drawCycle(story: Story, sketch: Sketch): boolean {
  const cycle = transactionCycle(story);
  for (const { kind, evidence } of cycle ?? []) sketch.blame(evidence?.[0]?.step, evidence?.[1]?.step, kind);
  return cycle !== undefined;
}

/** A timeline of transactions and messages, with a cycle of dependencies if there is one. */
export const picture: Painter = (story, explanation) => {
  const sketch = new Sketch(explanation);
  const timeline = new Timeline(story, sketch);
  for (const step of story.steps) timeline.draw(step);
  const hasCycle = drawCycle(story, sketch);
  const { nodes, edges, groups } = sketch;
  const legend = [
    'Time runs downwards.',
    groups.length > 0 && 'A frame is one attempt of a transaction.',
    edges.some(({ line }) => line === 'dashed') && 'A dashed message counts only if its attempt commits.',
    hasCycle && 'A red arrow says which attempt must come first in a serial order.',
  ];
  return { layout: 'timeline', nodes, edges, groups, legend: legend.filter(Boolean).join(' ') };
};
