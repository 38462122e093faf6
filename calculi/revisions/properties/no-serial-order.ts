import {
  atLine,
  certain,
  cycleAnomaly,
  type Dependency,
  type Edge,
  type Evidence,
  type Explanation,
  explainCycle,
  type Story,
  shortestCycle,
} from '../../../core/index.js';
import { mergeFunctions } from '../state.js';
import {
  clause,
  type History,
  historyOf,
  type Read,
  readFact,
  type Segment,
  type Write,
  writeFact,
} from './history.js';
import { isSatisfiable, type Order, precedes, withEdge, withSegment } from './polygraph.js';

/** A read of another segment's write. */
export interface Flow {
  readonly read: Read;
  readonly source: Write;
}

/** A third segment wrote the location too, so it has to come before the source or after the read. */
export interface Conflict extends Flow {
  readonly rival: Write;
}

/** Why one segment comes before another in any serial order. */
export type Link = Edge<Segment> &
  (
    | { readonly kind: 'diagram' }
    | ({ readonly kind: 'write-read' } & Flow)
    | ({ readonly kind: 'read-write' | 'write-write' } & Conflict)
  );

/** The first read of each write by each other segment. */
function flowsOf({ reads }: History): Flow[] {
  const flows: Flow[] = [];
  for (const read of reads) {
    const source = read.returned;
    if (source === undefined || source.segment === read.segment) continue;
    const isRepeated = flows.some((flow) => flow.source === source && flow.read.segment === read.segment);
    if (!isRepeated) flows.push({ read, source });
  }
  return flows;
}

function conflictsOf({ writes }: History, flow: Flow): Conflict[] {
  const { read, source } = flow;
  const rivals = writes.filter(
    ({ location, segment }) =>
      location === read.location && ![read.segment, source.segment].includes(segment),
  );
  const lastOfSegments = new Map(rivals.map((rival) => [rival.segment, rival]));
  return [...lastOfSegments.values()].map((rival) => ({ ...flow, rival }));
}

/** What a whole history forces on a serial order, with the reason for each edge. */
export class Dependencies {
  /** In the order in which they were derived: each rests on earlier ones only. */
  readonly links: Link[] = [];
  /** The conflicts that could still go either way. */
  open: readonly Conflict[];
  /** `undefined` if the links have a cycle. */
  order: Order | undefined;
  private readonly numbers: ReadonlyMap<Segment, number>;

  constructor(history: History) {
    this.numbers = new Map(history.segments.map((segment, number) => [segment, number]));
    const diagram = history.segments.reduce<Order>(
      (order, { parents }, number) => withSegment(order, number, parents.map(this.numberOf)),
      [],
    );
    this.order = diagram;
    const flows = flowsOf(history);
    this.open = flows.flatMap((flow) => conflictsOf(history, flow));
    this.add(
      flows.map((flow) => ({
        kind: 'write-read',
        from: flow.source.segment,
        to: flow.read.segment,
        ...flow,
      })),
    );
    // A path of the diagram counts as one link, so that the shortest cycle has the fewest reasons.
    const accesses = this.open.flatMap(({ rival }) => rival.segment);
    const involved = [...new Set([...this.links.flatMap(({ from, to }) => [from, to]), ...accesses])];
    for (const to of involved) {
      const earlier = involved.filter((from) => this.precedes(diagram, from, to));
      this.links.push(...earlier.map((from): Link => ({ kind: 'diagram', from, to })));
    }
    while (this.order !== undefined && this.derive(this.order));
  }

  readonly numberOf = (segment: Segment): number => certain(this.numbers.get(segment));

  /** The earlier links that rule out the other way of a `read-write` or `write-write` link. */
  groundsOf(link: Link): readonly Link[] {
    if (link.kind === 'diagram' || link.kind === 'write-read') return [];
    const { source, rival, read } = link;
    const [start, goal] = link.kind === 'read-write' ? [source, rival] : [rival, read];
    const paths = new Map<Segment, readonly Link[]>([[start.segment, []]]);
    const earlier = this.links.slice(0, this.links.indexOf(link));
    const direct = earlier.filter(({ kind }) => kind === 'diagram');
    for (const [segment, path] of paths) {
      for (const next of [...direct, ...earlier]) {
        if (next.from === segment && !paths.has(next.to)) paths.set(next.to, [...path, next]);
      }
    }
    return certain(paths.get(goal.segment));
  }

  cycle(): readonly Link[] | undefined {
    const kinds = ['read-write', 'write-read', 'write-write', 'diagram'];
    return shortestCycle(kinds.flatMap((kind) => this.links.filter((link) => link.kind === kind)));
  }

  private precedes(order: Order, earlier: Segment, later: Segment): boolean {
    return precedes(order, this.numberOf(earlier), this.numberOf(later));
  }

  private add(links: readonly Link[]): void {
    for (const link of links) {
      this.links.push(link);
      this.order &&= withEdge(this.order, this.numberOf(link.from), this.numberOf(link.to));
    }
  }

  /** Settles the conflicts that `order` leaves one way, and tells whether there were any. */
  private derive(order: Order): boolean {
    const forced: Link[] = [];
    const open: Conflict[] = [];
    for (const conflict of this.open) {
      const [source, rival, reader] = [
        conflict.source.segment,
        conflict.rival.segment,
        conflict.read.segment,
      ];
      if (this.precedes(order, rival, source) || this.precedes(order, reader, rival)) continue;
      if (this.precedes(order, source, rival)) {
        forced.push({ kind: 'read-write', from: reader, to: rival, ...conflict });
      } else if (this.precedes(order, rival, reader)) {
        forced.push({ kind: 'write-write', from: rival, to: source, ...conflict });
      } else open.push(conflict);
    }
    this.open = open;
    this.add(forced);
    return forced.length > 0;
  }
}

/** Words for reads and writes. A segment goes by its revision's name unless `among` has it and another of that name. */
class Wording {
  constructor(
    private readonly story: Story,
    private readonly among: readonly Segment[],
  ) {}

  readonly name = (segment: Segment): string => {
    const { revision, number, step } = segment;
    if (step === undefined && number > 1) return 'the end of the program';
    const namesakes = this.among.filter((other) => other.revision === revision);
    const isAmbiguous = namesakes.includes(segment) && namesakes.some((other) => other !== segment);
    const name = this.story.show(revision);
    return isAmbiguous ? `segment ${number} of ${name}` : name;
  };

  read(read: Read): Evidence {
    return readFact(read, this.name(read.segment), this.story.show);
  }

  write(write: Write): Evidence {
    return writeFact(write, this.name(write.segment), this.story.show);
  }

  /** `from r (line 4)` */
  origin({ segment, step }: Write): string {
    return `from ${this.name(segment)}${atLine(step)}`;
  }

  reason(link: Link): string {
    switch (link.kind) {
      case 'diagram':
        return `${this.name(link.from)} comes before ${this.name(link.to)} in the revision diagram`;
      case 'write-read':
        return `${clause(this.read(link.read))} ${this.origin(link.source)}`;
      case 'read-write': {
        const { segment, value, step } = link.rival;
        if (link.read.step === undefined) {
          const final = `${clause(this.read(link.read))} ${this.origin(link.source)}`;
          return `${final}, though after that write ${clause(this.write(link.rival))}`;
        }
        const overwrite = `${this.name(segment)} overwrote with ${this.story.show(value)}${atLine(step)}`;
        return `${clause(this.read(link.read))}, which ${overwrite}`;
      }
      case 'write-write':
        return `${clause(this.write(link.rival))}, yet later ${clause(this.read(link.read))} ${this.origin(link.source)}`;
    }
  }

  facts(link: Link): Evidence[] {
    if (link.kind === 'diagram') return [];
    const writes = link.kind === 'write-read' ? [link.source] : [link.source, link.rival];
    const reads = link.read.step === undefined ? [] : [this.read(link.read)];
    return [...writes.map((write) => this.write(write)), ...reads];
  }
}

function anomalyOf(cycle: readonly Link[], story: Story): string {
  const links = cycle.filter((link) => link.kind !== 'diagram');
  if (links.some(({ kind, read }) => kind === 'read-write' && read.step === undefined)) return 'lost write';
  const anomaly = cycleAnomaly(links.map(({ kind, read }) => ({ kind, place: read.location })));
  // The join keeps both updates of a cumulative location, so neither is lost.
  const isCumulative = links.every(({ read }) => story.state.has(mergeFunctions, read.location));
  return anomaly === 'lost update' && isCumulative ? 'concurrent update' : anomaly;
}

function explainLinks(cycle: readonly Link[], dependencies: Dependencies, story: Story): Explanation {
  // A set iterates over what is added meanwhile, so this gathers the grounds of grounds too.
  const needed = new Set(cycle);
  const grounds = new Set<Link>();
  for (const link of needed) {
    for (const ground of dependencies.groundsOf(link).filter(({ kind }) => kind !== 'diagram')) {
      if (!needed.has(ground)) grounds.add(ground);
      needed.add(ground);
    }
  }
  const wording = new Wording(
    story,
    [...needed].flatMap(({ from, to }) => [from, to]),
  );
  const further = [...grounds].flatMap((link) => wording.facts(link));
  const edges = cycle.map((link): Dependency<Segment> => {
    const { from, to, kind } = link;
    return { from, to, kind, reason: wording.reason(link), evidence: [...wording.facts(link), ...further] };
  });
  const explanation = explainCycle(anomalyOf(cycle, story), edges, wording.name);
  const premises = [...grounds].map(
    (link) => ` ${wording.name(link.from)} precedes ${wording.name(link.to)}, as ${wording.reason(link)}`,
  );
  if (premises.length === 0) return explanation;
  return {
    ...explanation,
    summary: `${explanation.summary} This is given that${premises.join('; and that')}.`,
  };
}

/** A read that no order of whole segments can give, because it came in the middle of one. */
function explainSplitSegment(history: History, story: Story): Explanation | undefined {
  const wording = new Wording(story, []);
  for (const { read, source } of flowsOf(history)) {
    const writes = history.writes.filter(({ location }) => location === read.location);
    const later = writes.slice(writes.indexOf(source) + 1).find(({ segment }) => segment === source.segment);
    const own = writes.slice(0, writes.indexOf(source)).findLast(({ segment }) => segment === read.segment);
    const [fact, origin] = [wording.read(read), wording.write(source)];
    const flow = `${clause(fact)} ${wording.origin(source)}`;
    if (later !== undefined) {
      const summary = `Intermediate read: ${flow}, and in that same segment ${clause(wording.write(later))}. If segments ran one after another, no other would see the first value.`;
      return { anomaly: 'intermediate read', summary, evidence: [origin, fact, wording.write(later)] };
    }
    if (own !== undefined) {
      const summary = `Interleaved write: ${clause(wording.write(own))}, and in that same segment ${flow}. If segments ran one after another, it would read its own write.`;
      return { anomaly: 'interleaved write', summary, evidence: [wording.write(own), origin, fact] };
    }
  }
  return undefined;
}

/** No edge is forced, yet every way of settling some conflicts closes a cycle. */
function explainConflicts({ open, order, numberOf }: Dependencies, story: Story): Explanation {
  const isPossible = (conflicts: readonly Conflict[]): boolean => {
    const choices = conflicts.map(({ rival, source, read }) => ({
      rival: numberOf(rival.segment),
      writer: numberOf(source.segment),
      reader: numberOf(read.segment),
    }));
    return isSatisfiable({ order: certain(order), choices });
  };
  let needed = open;
  for (const conflict of open) {
    const rest = needed.filter((other) => other !== conflict);
    if (!isPossible(rest)) needed = rest;
  }
  const wording = new Wording(
    story,
    needed.flatMap(({ read, source, rival }) => [read.segment, source.segment, rival.segment]),
  );
  const demands = needed.map(
    ({ read, source, rival }) =>
      `${clause(wording.read(read))} ${wording.origin(source)}, and ${clause(wording.write(rival))} before that write or after that read`,
  );
  return {
    anomaly: 'no serial order',
    summary: `No serial order: ${demands.join('; ')}. Every way of choosing closes a cycle.`,
    evidence: needed.flatMap(({ read, source, rival }) => [
      wording.write(source),
      wording.write(rival),
      wording.read(read),
    ]),
  };
}

export function explainNoSerialOrder(story: Story, isClosed: boolean): Explanation {
  const history = historyOf(story, isClosed);
  const split = explainSplitSegment(history, story);
  if (split !== undefined) return split;
  const dependencies = new Dependencies(history);
  const cycle = dependencies.cycle();
  return cycle === undefined
    ? explainConflicts(dependencies, story)
    : explainLinks(cycle, dependencies, story);
}
