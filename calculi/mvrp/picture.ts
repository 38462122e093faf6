import {
  blamedSteps,
  eventsOf,
  type Handle,
  numbered,
  type Painter,
  type PictureEdge,
  type PictureNode,
  redexOf,
  type Show,
  type Story,
  type StoryStep,
} from '../../core/index.js';
import type { FinishEvent, MvrpEvent, ReadEvent, WriteEvent } from './events.js';
import { isInput, isValued, type Node, nodes } from './state.js';

/** All the versions that one node has had. The rules drop a version when its transaction completes. */
class Chronicle {
  /** Each node that it has depended on, with the transaction that found that out. */
  readonly sources = new Map<Handle, Handle>();
  dependencies: readonly Handle[] = [];
  /** The value that it was created with. */
  first: string | null = null;
  isBlamed = false;
  private readonly order: Handle[] = [];
  private readonly deeds = new Map<Handle, string[]>();
  private pending: readonly Handle[] = [];

  constructor(
    readonly node: Handle,
    readonly creator: Handle | undefined,
    private readonly show: Show,
  ) {}

  /** The versions in which something happened, in the node's order. */
  versions(): { readonly transaction: Handle; readonly text: string }[] {
    return this.order.flatMap((transaction) => {
      const said = [
        ...(this.deeds.get(transaction) ?? []),
        ...(this.pending.includes(transaction) ? ['placeholder'] : []),
      ];
      return said.length === 0 ? [] : [{ transaction, text: said.join(', ') }];
    });
  }

  noteCell({ base, history }: Node): void {
    const { order } = this;
    if (base !== null) this.first ??= this.show(base.value);
    this.pending = history.filter(({ kind }) => kind === 'placeholder').map(({ transaction }) => transaction);
    let place = order.length;
    for (const { transaction } of history.toReversed()) {
      if (order.includes(transaction)) place = order.indexOf(transaction);
      else order.splice(place, 0, transaction);
    }
  }

  noteRead({ transaction, value }: ReadEvent, step: StoryStep): void {
    this.note(transaction, `read ${this.show(value)}`, step);
  }

  noteWrite({ transaction, value }: WriteEvent, step: StoryStep): void {
    const { node, show } = this;
    const isFirst = transaction === this.creator && !isInput(node) && isValued(node) && this.deeds.size === 0;
    if (isFirst) this.first = show(value);
    else this.note(transaction, `${isValued(node) ? 'wrote' : 'emitted'} ${show(value)}`, step);
  }

  noteFinish({ transaction, dependencies }: FinishEvent, step: StoryStep): void {
    const hasWritten = step.events.some(({ type }) => type === 'write');
    for (const source of dependencies) if (!this.sources.has(source)) this.sources.set(source, transaction);
    this.dependencies = dependencies;
    if (!hasWritten && transaction !== this.creator) this.note(transaction, 'no change', step);
  }

  noteAbort(transaction: Handle): void {
    this.deeds.get(transaction)?.push('aborted');
  }

  private note(transaction: Handle, deed: string, step: StoryStep): void {
    const earlier = this.deeds.get(transaction) ?? [];
    if (!earlier.at(-1)?.endsWith(`. ${deed}`))
      this.deeds.set(transaction, [...earlier, numbered(deed, step)]);
    if (!this.order.includes(transaction)) this.order.push(transaction);
  }
}

/** Of the reads, it keeps those by the body of a transaction and those in the `blamed` steps. */
function chroniclesOf({ steps, show }: Story, blamed: ReadonlySet<number>): Chronicle[] {
  const chronicles = new Map<Handle, Chronicle>();
  function chronicleOf(node: Handle, creator?: Handle): Chronicle {
    const chronicle = chronicles.get(node) ?? new Chronicle(node, creator, show);
    chronicles.set(node, chronicle);
    return chronicle;
  }
  function noteEvent(event: MvrpEvent, step: StoryStep): void {
    if (event.type === 'abort') for (const each of chronicles.values()) each.noteAbort(event.transaction);
    if (!('node' in event)) return;
    const chronicle = chronicleOf(event.node, event.transaction);
    const isBlamed = blamed.has(step.number);
    chronicle.isBlamed ||= isBlamed;
    if (event.type === 'write') chronicle.noteWrite(event, step);
    else if (event.type === 'finish') chronicle.noteFinish(event, step);
    else if (event.type === 'read' && step.rule.name === 'read' && (isBlamed || event.reader === null))
      chronicle.noteRead(event, step);
  }
  for (const step of steps) {
    for (const node of step.after.keys(nodes)) {
      const cell = step.after.need(nodes, node);
      if (cell !== step.before.get(nodes, node))
        chronicleOf(node, cell.history[0]?.transaction).noteCell(cell);
    }
    for (const event of step.events as readonly MvrpEvent[]) noteEvent(event, step);
  }
  return [...chronicles.values()];
}

function historyNode(chronicle: Chronicle, show: Show): PictureNode {
  const { node, first, isBlamed } = chronicle;
  const versions = chronicle.versions().map(({ transaction, text }) => `${show(transaction)}: ${text}`);
  const rows = first === null ? versions : [`at first ${first}`, ...versions];
  const tone = isInput(node) ? 0 : 1;
  return { id: show(node), label: `${show(node)} (${node.kind})`, rows, tone: isBlamed ? 'bad' : tone };
}

function dependencyEdges({ node, sources, dependencies, creator }: Chronicle, show: Show): PictureEdge[] {
  return [...sources].map(([source, transaction]) => {
    const edge = { from: show(source), to: show(node) };
    if (!dependencies.includes(source)) return { ...edge, label: 'dropped', line: 'dashed' };
    return transaction === creator ? edge : { ...edge, label: `found by\n${show(transaction)}` };
  });
}

/** Says which operation each transaction is: in a table for the `listed`, and in boxes for those of a cycle. */
function transactionNodes(
  story: Story,
  listed: ReadonlySet<string>,
  cycle: ReadonlySet<string>,
): PictureNode[] {
  const { show } = story;
  const boxes = new Map<string, PictureNode>();
  const rows = new Map<string, string>();
  for (const { event, step } of eventsOf<MvrpEvent, 'begin'>(story, 'begin')) {
    const id = show(event.transaction);
    const label = `${id} in ${show(event.thread)}`;
    const operation = redexOf(step.before.control(event.thread), show);
    if (boxes.has(id) || rows.has(id)) continue;
    if (cycle.has(id)) boxes.set(id, { id, label, rows: [operation], tone: 'bad' });
    else if (listed.has(id)) rows.set(id, `${label}: ${operation}`);
  }
  const table = { id: 'the transactions', label: 'transactions', rows: [...rows.values()] };
  return [...boxes.values(), ...(rows.size > 0 ? [table] : [])];
}

/** What the thread that raised an error had last read: in one evaluation, or in one transaction's body. */
function readsBeforeError(story: Story): number[] {
  const failing = story.steps.at(-1)?.thread;
  const begun = eventsOf<MvrpEvent, 'begin'>(story, 'begin').filter(({ event }) => event.thread === failing);
  const reads = eventsOf<MvrpEvent, 'read'>(story, 'read').filter(
    ({ event, step }) =>
      step.rule.name === 'read' &&
      (step.thread === failing || begun.some((begin) => begin.event.transaction === event.transaction)),
  );
  const last = reads.at(-1)?.event;
  return reads
    .filter(({ event }) => event.transaction === last?.transaction && event.reader === last.reader)
    .map(({ step }) => step.number);
}

/** The node whose evaluation made the last of these reads, unless that has finished. */
function unfinishedReader(story: Story, reads: readonly number[]): Handle | null {
  const [read, ...later] = eventsOf<MvrpEvent, 'read' | 'finish'>(story, 'read', 'finish')
    .filter(({ step }) => step.number >= (reads.at(-1) ?? Infinity))
    .map(({ event }) => event);
  if (read?.type !== 'read') return null;
  const isItsEnd = ({ type, node, transaction }: ReadEvent | FinishEvent): boolean =>
    type === 'finish' && node === read.reader && transaction === read.transaction;
  return later.some(isItsEnd) ? null : read.reader;
}

/** The dependency graph, with each node's history of versions. */
export const picture: Painter = (story, explanation) => {
  const { show } = story;
  const cycle = explanation?.cycle ?? [];
  const suspects = explanation?.anomaly === 'error' ? readsBeforeError(story) : [];
  const chronicles = chroniclesOf(story, new Set([...blamedSteps(explanation), ...suspects]));
  const failing = unfinishedReader(story, suspects);
  for (const chronicle of chronicles) chronicle.isBlamed ||= chronicle.node === failing;
  const listed = chronicles.flatMap((chronicle) =>
    chronicle.versions().map(({ transaction }) => show(transaction)),
  );
  const transactions = transactionNodes(story, new Set(listed), new Set(cycle.map(({ from }) => from)));
  const isDrawn = (name: string): boolean => transactions.some(({ id }) => id === name);
  const cycleEdges = cycle
    .filter(({ from, to }) => isDrawn(from) && isDrawn(to))
    .map(({ from, to, kind }): PictureEdge => ({ from, to, label: kind, line: 'bold', tone: 'bad' }));
  const order =
    cycleEdges.length > 0 ? ' A red arrow says which transaction must come first in a serial order.' : '';
  const error =
    suspects.length > 0 ? ' In red is what the failing code last read, and its own node if it has one.' : '';
  return {
    layout: 'down',
    nodes: [...chronicles.map((chronicle) => historyNode(chronicle, show)), ...transactions],
    edges: [...chronicles.flatMap((chronicle) => dependencyEdges(chronicle, show)), ...cycleEdges],
    legend: `Changes flow along the arrows. Under the name of a node is its history of versions, with the numbers of the steps.${order}${error}`,
  };
};
