import {
  type Explanation,
  entryOf,
  excluding,
  type Handle,
  type HandleMap,
  type HandleSet,
  handleMap,
  including,
  monitor,
  noEntries,
  noHandles,
  type Story,
  Violation,
  withEntry,
  withoutEntry,
} from '../../../core/index.js';
import type { CreateEvent, MvrpEvent, ReadEvent } from '../events.js';
import { isValued } from '../state.js';
import { conflictOrder } from './conflict-order.js';
import { listSources, noSources, type Sources, withSource } from './log.js';
import { evidenceOf, Narrator, told } from './narrator.js';

/** A new read, with the transaction whose write it got. */
export interface Sight {
  readonly node: Handle;
  readonly source: Handle | null;
}

/** The evaluation of `reader` by `transaction` missed a write by `writer`. */
export interface Glitch {
  readonly transaction: Handle;
  readonly reader: Handle;
  readonly writer: Handle;
  /** The read that missed it. */
  readonly stale: Sight;
  /** A read that got another write of the same writer. */
  readonly fresh: Sight | null;
  /** The writers of the stale node that the log has. */
  readonly known: readonly Handle[];
}

function explainGlitch(glitch: Glitch, story: Story): Explanation {
  const { transaction, reader, writer, stale, fresh, known } = glitch;
  const { show } = story;
  const narrator = new Narrator(story);
  const old = narrator.read(transaction, { ...stale, reader, age: 'new' }, known);
  const missed = narrator.write(writer, stale.node);
  const got = fresh && narrator.read(transaction, { ...fresh, reader, age: 'new' }, [writer]);
  const who = writer === transaction ? 'the same transaction' : show(writer);
  const write = `${missed.verb} ${missed.object}${missed.place}`;
  const facts =
    got === null
      ? `${told(old)}, although ${who} ${write}`
      : `${told(got)}, which is from ${who}, but also ${old.object}${old.place}, from before ${who} ${write}`;
  const moral = got === null ? 'ran before the update had reached what it reads' : 'saw half of an update';
  const likeness =
    old.object === missed.object
      ? ` The two values of ${show(stale.node)} are equal, but the read in step ${old.step?.number} got ` +
        `${narrator.origin(old, stale.node)}, and not the write in step ${missed.step?.number}.`
      : '';
  return {
    anomaly: 'glitch',
    summary: `Glitch: ${facts}. So ${show(reader)} ${moral}.${likeness} ${narrator.introduce([transaction, writer])}`,
    evidence: evidenceOf(old, missed, ...(got === null ? [] : [got])),
  };
}

/** The new reads of one evaluation. */
interface View {
  readonly transaction: Handle;
  readonly reader: Handle;
  readonly isFinished: boolean;
  readonly sights: HandleMap<Sources>;
}

interface Memory {
  readonly underWay: HandleSet;
  /** For each node, its writers in the order of their writes, since no transaction was under way. */
  readonly writers: HandleMap<readonly Handle[]>;
  /** By transaction and by reader. */
  readonly views: HandleMap<HandleMap<readonly View[]>>;
}

type Watched = Exclude<MvrpEvent, CreateEvent>;

const EMPTY: Memory = { underWay: noHandles, writers: noEntries, views: noEntries };

function viewsOf({ views }: Memory): View[] {
  return views.flatMap(([, byReader]) => byReader.flatMap(([, each]) => each));
}

function withViews(memory: Memory, all: readonly View[]): Memory {
  let views: Memory['views'] = noEntries;
  for (const view of all) {
    const byReader = entryOf(views, view.transaction) ?? noEntries;
    const earlier = entryOf(byReader, view.reader) ?? [];
    views = withEntry(views, view.transaction, withEntry(byReader, view.reader, [...earlier, view]));
  }
  return { ...memory, views };
}

function sightsOf({ sights }: View): Sight[] {
  return sights.flatMap(([node, sources]) => listSources(sources).map((source) => ({ node, source })));
}

function seenIn({ transaction, sights }: View): Handle[] {
  return [transaction, ...sights.flatMap(([, { logged }]) => logged)];
}

function findGlitch(memory: Memory): Glitch | undefined {
  for (const view of viewsOf(memory)) {
    const { transaction, reader } = view;
    const sights = sightsOf(view);
    for (const stale of sights) {
      const order = entryOf(memory.writers, stale.node) ?? [];
      const unread = stale.source === null ? order : order.slice(order.indexOf(stale.source) + 1);
      const seen = isValued(stale.node) ? seenIn(view) : [transaction];
      const writer = seen.find((other) => unread.includes(other));
      if (writer === undefined) continue;
      const fresh = sights.find(({ source }) => source === writer) ?? null;
      return { transaction, reader, stale, fresh, writer, known: order };
    }
  }
  return undefined;
}

function isOpenView(view: View, transaction: Handle, reader: Handle): boolean {
  return !view.isFinished && view.transaction === transaction && view.reader === reader;
}

function withSight(memory: Memory, { transaction, node, source }: ReadEvent, reader: Handle): Memory {
  const isLogged = source !== null && entryOf(memory.writers, node)?.includes(source);
  const views = viewsOf(memory);
  const open = views.find((view) => isOpenView(view, transaction, reader));
  const known = open?.sights ?? noEntries;
  const sights = withEntry(
    known,
    node,
    withSource(entryOf(known, node) ?? noSources, isLogged ? source : null),
  );
  const others = views.filter((view) => view !== open);
  return withViews(memory, [...others, { transaction, reader, isFinished: false, sights }]);
}

/** An evaluation can no longer miss a write once all that it sees have completed. */
function afterCompletion(memory: Memory, transaction: Handle): Memory {
  const underWay = excluding(memory.underWay, transaction);
  if (underWay.length === 0) return EMPTY;
  const views = viewsOf(memory).filter((view) => seenIn(view).some((seen) => underWay.includes(seen)));
  return withViews({ ...memory, underWay }, views);
}

function withoutAttempt(memory: Memory, transaction: Handle): Memory {
  const writers = memory.writers
    .map(([node, order]) => [node, order.filter((writer) => writer !== transaction)] as const)
    .filter(([, order]) => order.length > 0);
  return { ...memory, writers: handleMap(writers), views: withoutEntry(memory.views, transaction) };
}

function record(memory: Memory, event: Watched): Memory {
  const { transaction } = event;
  switch (event.type) {
    case 'begin':
      return { ...memory, underWay: including(memory.underWay, transaction) };
    case 'read':
      return event.age === 'new' && event.reader !== null ? withSight(memory, event, event.reader) : memory;
    case 'write': {
      const order = [...(entryOf(memory.writers, event.node) ?? []), transaction];
      return { ...memory, writers: withEntry(memory.writers, event.node, order) };
    }
    case 'finish': {
      const close = (view: View): View =>
        isOpenView(view, transaction, event.node) ? { ...view, isFinished: true } : view;
      return withViews(memory, viewsOf(memory).map(close));
    }
    case 'abort':
      return withoutAttempt(memory, transaction);
    case 'complete':
      return afterCompletion(memory, transaction);
  }
}

/** A glitch is reported as soon as it is in the log, so an error or an endless loop that it causes cannot hide it. */
export const glitchFreedom = monitor<Memory, Watched, Glitch>({
  name: 'glitch-freedom',
  summary:
    'no evaluation misses a write of its own transaction, or of one from which it reads something else',
  impliedBy: conflictOrder,
  initial: EMPTY,
  // Two writes of one node are never independent, so their order is kept without asking for it.
  watches: {
    begin: 'ordered',
    complete: 'ordered',
    read: 'unordered',
    write: 'unordered',
    finish: 'unordered',
    abort: 'unordered',
  },
  observe(memory, event) {
    const next = record(memory, event);
    const glitch = event.type === 'read' || event.type === 'write' ? findGlitch(next) : undefined;
    return glitch === undefined ? next : new Violation(glitch);
  },
  retains: ({ writers }) => writers.map(([, order]) => order),
  explain: explainGlitch,
});
