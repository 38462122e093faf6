import type { Value } from '../../../core/index.js';
import {
  type Address,
  currentSite,
  defineHandle,
  defineRecord,
  type RecordHandle,
  SharedHandle,
} from '../../../runtime/toolkit.js';
import { type Edges, settled } from './edges.js';

// The state in shared memory. Of the tasks of one transaction only one runs at a time, so what belongs
// to a transaction needs no lock.

export const Sort = { var: 0, evt: 1, signal: 2, signalWith: 3, event: 4 } as const;
export type Sort = (typeof Sort)[keyof typeof Sort];

export const Kind = { mark: 0, placeholder: 1, write: 2 } as const;
export const Phase = { framing: 0, executing: 1, complete: 2 } as const;

/** A value that can be passed on without decoding it. */
const Box = defineRecord('box', (field) => ({ value: field.value() }));

export function boxOf(value: Value): Address<'box'> {
  const box = Box.create();
  Box.value.set(box, value);
  return box;
}

export function unbox(box: Address<'box'> | null): Value {
  return box === null ? null : Box.value.get(box);
}

export const Node = defineRecord(
  'node',
  (field) => ({
    sort: field.integer(),
    computation: field.value(),
    site: field.integer(),
    /** Only of a node whose computation is given it. */
    handle: field.value(),
    wasEvaluated: field.integer(),
    /** Guards the rest. */
    lock: field.lock(),
    /** `null` for an evt or an event. */
    base: field.link<'box'>(),
    dependencies: field.link<'edge'>(),
    dependents: field.link<'edge' | 'change'>(),
    /** The start of its history. */
    oldest: field.link<'version'>(),
    /** Under `stm`, what takes the place of the four fields before it. */
    committed: field.atomicLink<'committed'>(),
    number: field.atomicInteger(),
    /** Of an input, under `input-locks`. */
    mutex: field.atomicLink<'mutex'>(),
  }),
  (node) => collectVersions(node),
);

/** What one transaction has to do with one node. */
export const Version = defineRecord('version', (field) => ({
  owner: field.link<'transaction'>(),
  node: field.link<'node'>(),
  kind: field.integer(),
  /** The value of a write. In the placeholder of an input, the value that the update gave. */
  written: field.link<'box'>(),
  later: field.link<'version'>(),
  /** The tasks of later transactions that wait for this placeholder to be cleared. */
  waiters: field.link<'waiter'>(),
  /** Once the owner has seen the node stable, the next two fields are good, and it needs no lock to read. */
  isStable: field.integer(),
  old: field.link<'box'>(),
  dependencies: field.link<'edge'>(),
  /** The dependents that framing has yet to visit. */
  unframed: field.link<'edge'>(),
  nextHeld: field.link<'version'>(),
  evaluation: field.link<'evaluation'>(),
  /** The last evaluation to depend on it, and the last to have it on its path. */
  dependedOnBy: field.weakLink<'evaluation'>(),
  soughtBy: field.weakLink<'evaluation'>(),
}));

/** An evaluation under way or, with no version, the body of a transaction. */
export const Evaluation = defineRecord('evaluation', (field) => ({
  version: field.link<'version'>(),
  /** What goes on when this one ends or gives way. */
  outer: field.link<'evaluation'>(),
  /** The placeholder at whose new read it stands, and the way from there to what must be cleared first. */
  awaited: field.link<'version'>(),
  path: field.link<'path'>(),
  /** The old dependencies that it has not yet called `depend` on in their order, and the calls out of order. */
  expected: field.link<'edge'>(),
  unexpected: field.link<'edge'>(),
  /** Whether it has a task of its own, and the ticket of its task while another of the transaction runs. */
  isApart: field.integer(),
  ticket: field.integer(),
}));

export const Transaction = defineRecord('transaction', (field) => ({
  current: field.link<'evaluation'>(),
  hasUpdated: field.integer(),
  /** The placeholders that it has yet to work off, dependencies first. */
  held: field.link<'version'>(),
  /** More of them, which its predecessors have given it. */
  retrofitted: field.atomicLink<'version'>(),
  /** Its place in the stored serialization graph, whose lock guards these. */
  phase: field.integer(),
  predecessors: field.link<'predecessor'>(),
  lastFollowed: field.link<'transaction'>(),
  lastSearch: field.integer(),
  waiters: field.link<'waiter'>(),
  /** Only under `stm`. */
  attempt: field.link<'attempt'>(),
  /** Only under `input-locks`: the inputs, the one version for its reads, and 1 more than the worker's number. */
  locked: field.link<'edge'>(),
  reading: field.link<'version'>(),
  completedOn: field.integer(),
}));

/** The context of a task inside a transaction. Its `info` numbers the scheme. */
export type Running = RecordHandle<'transaction', number>;
export const runningType = defineHandle<'transaction', number>('transaction');

export function isHeld(version: Address<'version'>): boolean {
  return Version.kind.get(version) === Kind.placeholder;
}

export function newVersion(owner: Address<'transaction'>, node: Address<'node'>): Address<'version'> {
  const version = Version.create();
  Version.owner.set(version, owner);
  Version.node.set(version, node);
  return version;
}

/** What a node keeps of this version, given what it kept before. */
export function valueAfter(
  version: Address<'version'>,
  before: Address<'box'> | null,
): Address<'box'> | null {
  return before !== null && Version.kind.get(version) === Kind.write ? Version.written.get(version) : before;
}

/** Section 4.5. A transaction completes without visiting its nodes: the next visitor, or the collector, tidies up. */
export function collectVersions(node: Address<'node'>): void {
  for (let version = Node.oldest.get(node); version !== null; version = Version.later.get(version)) {
    if (Transaction.phase.get(Version.owner.follow(version)) !== Phase.complete) return;
    Node.base.set(node, valueAfter(version, Node.base.get(node)));
    Node.oldest.set(node, Version.later.get(version));
  }
}

/** Its `info` is the node's sort. */
export type NodeHandle = RecordHandle<'node', Sort>;

const signalType = defineHandle<'node', Sort>('signal');

const handleTypes = {
  [Sort.var]: defineHandle<'node', Sort>('var'),
  [Sort.evt]: defineHandle<'node', Sort>('evt'),
  [Sort.signal]: signalType,
  [Sort.signalWith]: signalType,
  [Sort.event]: defineHandle<'node', Sort>('event'),
};

export function isNode(value: unknown): value is NodeHandle {
  return value instanceof SharedHandle && value.info !== null;
}

export function isInput(sort: number): boolean {
  return sort === Sort.var || sort === Sort.evt;
}

export function isValued(sort: number): boolean {
  return sort !== Sort.evt && sort !== Sort.event;
}

/** A node without edges. Nobody else can reach it yet. */
export function newNode(sort: Sort, initial: Value, computation: Value): NodeHandle {
  const node = Node.create();
  const handle = handleTypes[sort].create(node, sort);
  Node.sort.set(node, sort);
  Node.computation.set(node, computation);
  Node.site.set(node, currentSite());
  if (isValued(sort)) Node.base.set(node, boxOf(initial));
  if (sort === Sort.signalWith) Node.handle.set(node, handle);
  return handle;
}

/** The caller has the node to itself. */
export function dependentsOf(node: Address<'node'>): Edges {
  const dependents = settled(Node.dependents.get(node));
  Node.dependents.set(node, dependents);
  return dependents;
}

const NO_ARGUMENTS: readonly Value[] = [];

export function argumentsOf(node: Address<'node'>): readonly Value[] {
  return Node.sort.get(node) === Sort.signalWith ? [Node.handle.get(node)] : NO_ARGUMENTS;
}
