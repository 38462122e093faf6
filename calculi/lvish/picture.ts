import {
  blamedSteps,
  equals,
  eventsOf,
  type Handle,
  numbered,
  type Painter,
  type Picture,
  type PictureEdge,
  type PictureNode,
  ProgramError,
  type Story,
  type StoryStep,
} from '../../core/index.js';
import type { EventOf, LVishEvent } from './events.js';
import { caught, joinCaller } from './joins.js';
import { bottomOf, type Element, join, type Lattice, latticeText, top } from './lattice.js';
import { handlers } from './state.js';

/** With more elements than this, only those that the LVar held are drawn. */
const MOST_ELEMENTS = 12;

interface Point {
  readonly id: string;
  readonly element: Element;
  /** What happened while the LVar held it. */
  readonly notes: string[];
  tone: PictureNode['tone'];
}

/** One LVar's way up through its lattice. */
class Climb {
  private readonly points: Point[] = [];
  private readonly moves: PictureEdge[] = [];
  /** The elements that were put or waited for. */
  private readonly mentioned: Element[] = [];
  private current: Point;

  constructor(
    private readonly story: Story,
    private readonly blamed: ReadonlySet<number>,
    private readonly lvar: Handle,
    private readonly lattice: Lattice,
  ) {
    this.current = this.pointAt(bottomOf(lattice), 0);
  }

  follow(event: LVishEvent, step: StoryStep): void {
    const { show } = this.story;
    const thread = show(step.thread);
    if (event.type === 'put') this.put(event, step);
    else if (event.type === 'spawn') this.note(`${show(event.thread)} starts on ${show(event.event)}`, step);
    else if (event.type === 'listen') this.note(`${thread} adds a handler`, step);
    else if (event.type === 'get') {
      this.mentioned.push(...event.thresholds);
      this.note(`${thread} gets ${show(event.result)}`, step);
    } else if (event.type === 'change') this.change(event, step);
  }

  draw(): Required<Pick<Picture, 'nodes' | 'edges' | 'groups'>> {
    const { show } = this.story;
    const rungs = this.addSurroundings() ? this.rungs() : [];
    const nodes = this.points.map(({ id, element, notes, tone }, index): PictureNode => {
      const label = element === top ? '⊤' : `${index === 0 ? '⊥ = ' : ''}${show(element)}`;
      return { id, label, tone, ...(notes.length > 0 && { rows: [notes.join('\n')] }) };
    });
    const label = `${show(this.lvar)}, an LVar of ${latticeText(this.lattice)}`;
    return { nodes, edges: [...this.moves, ...rungs], groups: [{ label, nodes: nodes.map(({ id }) => id) }] };
  }

  private put({ element }: EventOf<'put'>, step: StoryStep): void {
    const text = `${this.story.show(step.thread)} puts ${this.story.show(element)}`;
    const change = (step.events as readonly LVishEvent[]).find((event) => event.type === 'change');
    this.mentioned.push(element);
    if (step.rule.name === 'put-err') {
      const refused = this.pointAt(this.joinOf(this.current.element, element) ?? top, 'bad');
      this.moves.push({
        from: this.current.id,
        to: refused.id,
        label: numbered(`${text}: error`, step),
        line: 'dashed',
        tone: 'bad',
      });
    } else if (change === undefined || equals(change.after.contents, this.current.element)) {
      this.note(`${text}, no change`, step);
    } else this.move(change.after.contents, text, step);
  }

  private change({ before, after }: EventOf<'change'>, step: StoryStep): void {
    const thread = this.story.show(step.thread);
    if (!equals(after.contents, this.current.element))
      this.move(after.contents, `${thread}: ${step.rule.name}`, step);
    if (after.isFrozen && !before.isFrozen) {
      this.current.tone = 3;
      this.note(`${thread} freezes it`, step);
    }
  }

  private move(element: Element, label: string, step: StoryStep): void {
    const from = this.current.id;
    this.current = this.pointAt(element, 0);
    this.moves.push({
      from,
      to: this.current.id,
      label: numbered(label, step),
      line: 'bold',
      tone: this.blamed.has(step.number) ? 'bad' : 0,
    });
  }

  private note(text: string, step: StoryStep): void {
    this.current.notes.push(numbered(text, step));
    if (this.blamed.has(step.number)) this.current.tone = 'bad';
  }

  private pointAt(element: Element, tone: Point['tone']): Point {
    const known = this.points.find((point) => equals(point.element, element));
    if (known !== undefined) return known;
    const point = { id: `${this.story.show(this.lvar)} ${this.points.length}`, element, notes: [], tone };
    this.points.push(point);
    return point;
  }

  /** `undefined` where a custom join fails. */
  private joinOf(left: Element, right: Element): Element | undefined {
    const joined = caught(() => join(this.lattice, left, right, joinCaller(this.story.state)));
    return joined instanceof ProgramError ? undefined : joined;
  }

  /** Adds the mentioned elements, their joins and ⊤. Gives false if they are too many. */
  private addSurroundings(): boolean {
    const elements = this.points.map(({ element }) => element);
    const pending: (Element | undefined)[] = [...this.mentioned, top];
    for (const element of pending) {
      if (element === undefined || elements.some((known) => equals(known, element))) continue;
      if (elements.length >= MOST_ELEMENTS) return false;
      pending.push(...elements.map((known) => this.joinOf(known, element)));
      elements.push(element);
    }
    for (const element of elements) this.pointAt(element, 'faint');
    return elements.length <= MOST_ELEMENTS;
  }

  /** The lines of the Hasse diagram, but for those that have an arrow. */
  private rungs(): PictureEdge[] {
    const { points, moves } = this;
    const isBelow = (lower: Point, upper: Point): boolean => {
      const joined = this.joinOf(lower.element, upper.element);
      return lower !== upper && joined !== undefined && equals(joined, upper.element);
    };
    const above = new Map(points.map((lower) => [lower, points.filter((upper) => isBelow(lower, upper))]));
    return [...above].flatMap(([lower, uppers]) =>
      uppers
        .filter((upper) => !uppers.some((between) => above.get(between)?.includes(upper)))
        .filter((upper) => !moves.some(({ from, to }) => from === lower.id && to === upper.id))
        .map((upper): PictureEdge => ({ from: lower.id, to: upper.id, line: 'rung', tone: 'faint' })),
    );
  }
}

/** Each LVar's climb through its lattice. */
export const picture: Painter = (story, explanation) => {
  const blamed = blamedSteps(explanation);
  const climbs = new Map<Handle | undefined, Climb>();
  for (const { event, step } of eventsOf<LVishEvent>(
    story,
    'new',
    'put',
    'change',
    'get',
    'listen',
    'spawn',
  )) {
    if (event.type === 'new') climbs.set(event.lvar, new Climb(story, blamed, event.lvar, event.lattice));
    else if (event.type === 'spawn')
      climbs.get(step.after.get(handlers, event.handler)?.lvar)?.follow(event, step);
    else if ('lvar' in event) climbs.get(event.lvar)?.follow(event, step);
  }
  const parts = [...climbs.values()].map((climb) => climb.draw());
  return {
    layout: 'up',
    nodes: parts.flatMap(({ nodes }) => nodes),
    edges: parts.flatMap(({ edges }) => edges),
    groups: parts.flatMap(({ groups }) => groups),
    legend:
      'An LVar climbs along the thick arrows. In grey are elements that it never held: those that were put or waited for, and their joins.',
  };
};
