import {
  atLine,
  certain,
  type Evidence,
  entryOf,
  eventsOf,
  type Handle,
  type HandleMap,
  handleMap,
  mapEntries,
  noEntries,
  type Show,
  type Story,
  type StoryStep,
  type Value,
  withEntry,
  withoutEntry,
} from '../../../core/index.js';
import type { RevisionEvent, WriteEvent } from '../events.js';
import { currentValue } from '../state.js';

interface Sight<Write> {
  readonly write: Write;
  /** Whether the revision wrote the location, itself or through joins, so that its joiner will see this. */
  readonly isOwn: boolean;
}

/** The write to one location that each revision sees. It follows from the history alone. */
export type Sights<Write> = HandleMap<Sight<Write>>;

export function seenBy<Write>(sights: Sights<Write>, revision: Handle): Write | undefined {
  return entryOf(sights, revision)?.write;
}

export function afterWrite<Write>(sights: Sights<Write>, writer: Handle, write: Write): Sights<Write> {
  return withEntry(sights, writer, { write, isOwn: true });
}

export function afterFork<Write>(sights: Sights<Write>, parent: Handle, child: Handle): Sights<Write> {
  const sight = entryOf(sights, parent);
  return sight === undefined ? sights : withEntry(sights, child, { write: sight.write, isOwn: false });
}

export function afterJoin<Write>(sights: Sights<Write>, joiner: Handle, joinee: Handle): Sights<Write> {
  const sight = entryOf(sights, joinee);
  const others = withoutEntry(sights, joinee);
  return sight?.isOwn ? withEntry(others, joiner, sight) : others;
}

/** Those that main may see in the end: its own, and any that a join can still bring it. */
export function ownSights<Write>(sights: Sights<Write>): Sights<Write> {
  return handleMap(sights.filter(([, { isOwn }]) => isOwn));
}

export function mapWrites<Write>(sights: Sights<Write>, change: (write: Write) => Write): Sights<Write> {
  return mapEntries(sights, (sight) => {
    const write = change(sight.write);
    return write === sight.write ? sight : { write, isOwn: sight.isOwn };
  });
}

/** What a revision does between two of its forks or joins. */
export interface Segment {
  readonly revision: Handle;
  /** Counts the revision's segments from 1. */
  readonly number: number;
  /** The segments from which an edge leads to this one. */
  readonly parents: readonly Segment[];
  /** The fork or join that started it. Main's first segment and its closing one have none. */
  readonly step?: StoryStep;
}

export interface Write {
  readonly segment: Segment;
  readonly location: Handle;
  readonly value: Value;
  readonly cause: WriteEvent['cause'];
  readonly step: StoryStep;
}

export interface Read {
  readonly segment: Segment;
  readonly location: Handle;
  readonly value: Value;
  /** The closing segment's reads have none. */
  readonly step?: StoryStep;
  /** The write that the revision sees, and the one that the read returned. */
  readonly seen: Write | undefined;
  readonly returned: Write | undefined;
}

/** The revision diagram of one execution with its reads and writes, each in the order of the execution. */
export interface History {
  readonly segments: readonly Segment[];
  readonly writes: readonly Write[];
  readonly reads: readonly Read[];
}

class Recorder implements History {
  readonly segments: Segment[] = [];
  readonly writes: Write[] = [];
  readonly reads: Read[] = [];
  private readonly latest = new Map<Handle, Segment>();
  private readonly sights = new Map<Handle, Sights<Write>>();
  private readonly lastShared = new Map<Handle, Write>();

  constructor(private readonly main: Handle) {
    this.open(main, []);
  }

  record(event: RevisionEvent, step: StoryStep): void {
    const { revision } = event;
    const segment = certain(this.latest.get(revision));
    switch (event.type) {
      case 'read':
        this.read(segment, event.location, event.value, step);
        break;
      case 'write':
        this.write(segment, event, step);
        break;
      case 'fork':
        this.open(revision, [segment], step);
        this.open(event.child, [segment], step);
        this.changeSights((sights) => afterFork(sights, revision, event.child));
        break;
      case 'join':
        this.open(revision, [segment, certain(this.latest.get(event.joinee))], step);
        this.changeSights((sights) => afterJoin(sights, revision, event.joinee));
    }
  }

  close(finalValue: (location: Handle) => Value): void {
    const closing = this.open(this.main, [certain(this.latest.get(this.main))]);
    for (const [location, sights] of this.sights) {
      if (seenBy(sights, this.main) !== undefined) this.read(closing, location, finalValue(location));
    }
  }

  private open(revision: Handle, parents: readonly Segment[], step?: StoryStep): Segment {
    const segment = { revision, number: (this.latest.get(revision)?.number ?? 0) + 1, parents, step };
    this.segments.push(segment);
    this.latest.set(revision, segment);
    return segment;
  }

  private read(segment: Segment, location: Handle, value: Value, step?: StoryStep): void {
    const seen = seenBy(this.sights.get(location) ?? noEntries, segment.revision);
    this.reads.push({
      segment,
      location,
      value,
      step,
      seen,
      returned: this.lastShared.get(location) ?? seen,
    });
  }

  private write(segment: Segment, { location, value, cause, isShared }: WriteEvent, step: StoryStep): void {
    const write = { segment, location, value, cause, step };
    this.writes.push(write);
    this.sights.set(location, afterWrite(this.sights.get(location) ?? noEntries, segment.revision, write));
    if (isShared) this.lastShared.set(location, write);
  }

  private changeSights(change: (sights: Sights<Write>) => Sights<Write>): void {
    for (const [location, sights] of this.sights) this.sights.set(location, change(sights));
  }
}

/** `isClosed` adds main's closing segment, for a story that ends with a value. */
export function historyOf(story: Story, isClosed: boolean): History {
  const { state } = story;
  const recorder = new Recorder(state.main);
  for (const { event, step } of eventsOf<RevisionEvent>(story, 'read', 'write', 'fork', 'join')) {
    recorder.record(event, step);
  }
  if (isClosed) recorder.close((location) => state.use(currentValue)(state, state.main, location) ?? null);
  return recorder;
}

/** Itself and the segments with a path to it. */
export function ancestorsOf(segment: Segment): ReadonlySet<Segment> {
  // A set iterates over what is added meanwhile, so it is the queue of the walk too.
  const ancestors = new Set([segment]);
  for (const { parents } of ancestors) {
    for (const parent of parents) ancestors.add(parent);
  }
  return ancestors;
}

/** `r wrote x = 1`, where `writer` names the revision or its segment. */
export function writeFact({ location, value, cause, step }: Write, writer: string, show: Show): Evidence {
  const verb = { new: 'created', set: 'wrote', merge: 'merged' }[cause];
  return { text: `${writer} ${verb} ${show(location)} = ${show(value)}`, step };
}

/** `r read x = 0`, or for the closing segment `the program ended with x = 0`. */
export function readFact({ location, value, step }: Read, reader: string, show: Show): Evidence {
  const action = step === undefined ? 'the program ended with' : `${reader} read`;
  return { text: `${action} ${show(location)} = ${show(value)}`, step };
}

/** The fact with its line, for a summary. */
export function clause({ text, step }: Evidence): string {
  return text + atLine(step);
}
