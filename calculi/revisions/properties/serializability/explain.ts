import { atLine, type Evidence, type Explanation, type Story } from '../../../../core/calculus/story.js';
import { certain } from '../../../../core/errors.js';
import { type Dependency, explainCycle } from '../../../../core/history/explain-cycle.js';
import { cycleAnomaly } from '../../../../core/index.js';
import { mergeFunctions } from '../../state.js';
import { type History, historyOf, type Read, type Segment, type Write } from '../history.js';
import { clause, readFact, writeFact } from '../phrases.js';
import { type Conflict, Dependencies, flowsOf, type Link } from './dependencies.js';
import { isSatisfiable } from './order.js';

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
