import {
  type Frame,
  type Handle,
  type Painter,
  type PictureNode,
  printsOf,
  Sketch,
  type State,
  type Story,
  type StoryStep,
} from '../../core/index.js';
import { type EventOf, requestText, type ScoopEvent } from './events.js';
import { conflictCycle } from './properties/conflict-graph.js';
import { describeQueue, type Entry, listAt, listOf, queues } from './state.js';

const BLOCK_VERBS = { reserve: 'separate', leave: 'leave', retry: 'give up' } as const;

/** A lane for each handler, with a frame round what it does for one private queue. */
class Timeline {
  private readonly logged = new Map<Entry, string>();
  private readonly serving = new Map<Handle, { readonly client: Handle; readonly frame: Frame }>();
  private readonly clients: Handle[] = [];

  constructor(
    private readonly story: Story,
    private readonly sketch: Sketch,
  ) {}

  draw(step: StoryStep): void {
    for (const event of step.events as readonly ScoopEvent[]) this.drawEvent(event, step);
    for (const label of printsOf(step, this.story.show)) this.add(step.thread, { label }, step);
  }

  /** Draws nothing if it has fewer than `least` private queues. */
  drawQueues(handler: Handle, state: State, least: number): void {
    const { show } = this.story;
    const rows = listAt(state, queues, handler).map((queue) => describeQueue(queue, show));
    if (rows.length >= least)
      this.sketch.add(show(handler), { label: `queue of ${show(handler)}`, rows, tone: 'faint' });
  }

  private drawEvent(event: ScoopEvent, step: StoryStep): void {
    const { show } = this.story;
    switch (event.type) {
      case 'create':
        this.add(event.thread, { label: `create ${show(event.object)}`, shape: 'text' }, step);
        break;
      case 'read':
      case 'write': {
        const label = `${event.type} ${show(event.object)} ${show(event.key)} = ${show(event.value)}`;
        this.add(event.thread, { label }, step);
        break;
      }
      case 'reserve':
      case 'leave':
      case 'retry': {
        if (event.fresh.length === 0) break;
        const label = `${BLOCK_VERBS[event.type]} ${listOf(event.fresh, show)}`;
        this.add(event.thread, { label, tone: this.toneOf(event.client) }, step);
        break;
      }
      case 'log':
        this.drawLog(event, step);
        break;
      case 'take':
        this.drawTake(event, step);
        break;
      case 'end':
        this.serving.delete(event.handler);
        break;
      case 'sync':
        this.drawAnswer(event.handler, event.thread, `synced with ${show(event.handler)}`, step);
        break;
      case 'wake':
        this.drawAnswer(event.thread, event.sleeper, 'woken', step);
    }
  }

  /** The release that follows a query is part of that query's box. */
  private drawLog({ thread, handler, request }: EventOf<'log'>, step: StoryStep): void {
    const { show } = this.story;
    const isAlone = step.events.filter(({ type }) => type === 'log').length === 1;
    if (request.kind === 'release' && !isAlone) return;
    const label = request.kind === 'release' ? `sync ${show(handler)}` : requestText(request, show);
    this.logged.set(request, this.add(thread, { label }, step));
  }

  private drawTake({ handler, client, request }: EventOf<'take'>, step: StoryStep): void {
    const { show } = this.story;
    const source = this.logged.get(request);
    if (source === undefined) return;
    const tone = this.toneOf(client);
    if (this.serving.get(handler)?.client !== client) {
      this.drawQueues(handler, step.before, 2);
      this.serving.set(handler, { client, frame: this.sketch.frame(`serves ${show(client)}`, tone) });
    }
    const label = 'callee' in request ? `run ${show(request.callee)}` : 'release';
    this.sketch.link(source, this.add(handler, { label }, step), { tone });
  }

  private drawAnswer(from: Handle, to: Handle, label: string, step: StoryStep): void {
    const source = this.sketch.last(this.story.show(from));
    this.sketch.link(source, this.add(to, { label }, step), { line: 'dashed' });
  }

  private add(handler: Handle, node: Omit<PictureNode, 'id'>, step: StoryStep): string {
    const id = this.sketch.add(this.story.show(handler), node, step);
    this.serving.get(handler)?.frame.nodes.push(id);
    return id;
  }

  private toneOf(client: Handle): number {
    if (!this.clients.includes(client)) this.clients.push(client);
    return this.clients.indexOf(client);
  }
}

/** Handlers, the requests between them, and their queues of queues. */
export const picture: Painter = (story, explanation) => {
  const sketch = new Sketch(explanation);
  const timeline = new Timeline(story, sketch);
  for (const step of story.steps) timeline.draw(step);
  for (const handler of story.state.keys(queues)) timeline.drawQueues(handler, story.state, 1);
  const cycle = explanation?.cycle === undefined ? [] : (conflictCycle(story) ?? []);
  for (const { first, second } of cycle)
    sketch.blame(first.step, second.step, `${first.type}-${second.type}`);
  const { nodes, edges, groups } = sketch;
  const legend =
    'Time runs downwards, and each client has a colour. An arrow leads from where a request is logged to where ' +
    'it runs. A queue is shown when its handler turns to one of several clients, and what is left at the end.';
  return { layout: 'timeline', nodes, edges, groups, legend };
};
