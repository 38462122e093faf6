import { containsFunction, equals, type Value } from '../../../core/index.js';
import {
  type Address,
  andThen,
  call,
  defineStep,
  type Pending,
  spawn,
  suspend,
  wake,
} from '../../../runtime/toolkit.js';
import { Edge, edgesTo, nodesOf, withEdge } from './edges.js';
import {
  argumentsOf,
  boxOf,
  Evaluation,
  Kind,
  Node,
  type Running,
  Transaction,
  unbox,
  Version,
} from './records.js';
import { schemeOf } from './schemes/index.js';
import type { Scheme } from './schemes/scheme.js';

/** Most evaluations depend on the same nodes in the same order as the last one, which allocates nothing. */
export function noteDependency(evaluation: Address<'evaluation'>, read: Address<'version'>): void {
  if (Version.dependedOnBy.get(read) === evaluation) return;
  Version.dependedOnBy.set(read, evaluation);
  const node = Version.node.follow(read);
  const expected = Evaluation.expected.get(evaluation);
  if (expected !== null && Edge.node.get(expected) === node) {
    Evaluation.expected.set(evaluation, Edge.next.get(expected));
  } else {
    Evaluation.unexpected.set(evaluation, withEdge(Evaluation.unexpected.get(evaluation), node));
  }
}

/** The rules `discover` and `drop`, for an evaluation that has its result. */
function changeEdges(scheme: Scheme, evaluation: Address<'evaluation'>): void {
  const expected = Evaluation.expected.get(evaluation);
  const unexpected = Evaluation.unexpected.get(evaluation);
  if (expected === null && unexpected === null) return;
  const version = Evaluation.version.follow(evaluation);
  const kept = new Set(nodesOf(Version.dependencies.get(version), expected));
  const dropped = new Set(nodesOf(expected));
  let hasDiscovered = false;
  for (const source of nodesOf(unexpected).reverse()) {
    if (kept.has(source)) continue;
    kept.add(source);
    if (dropped.delete(source)) continue;
    scheme.discover(version, source);
    hasDiscovered = true;
  }
  for (const source of dropped) scheme.drop(version, source);
  if (hasDiscovered || dropped.size > 0) scheme.setDependencies(version, edgesTo([...kept]));
}

// An evaluation runs on the stack of its transaction's thread if all that is below it needs its result.
// Any other may have to outlast those below it, so it runs apart: in a task that takes turns with the thread.

export function isChange(version: Address<'version'>, value: Value): boolean {
  const old = Version.old.get(version);
  if (old === null) return value !== null;
  return containsFunction(value) || !equals(value, unbox(old));
}

function enter({ record }: Running, evaluation: Address<'evaluation'>): void {
  Evaluation.outer.set(evaluation, Transaction.current.get(record));
  Transaction.current.set(record, evaluation);
}

function leave({ record }: Running, evaluation: Address<'evaluation'>): void {
  const outer = Evaluation.outer.follow(evaluation);
  Transaction.current.set(record, outer);
  if (Evaluation.isApart.get(evaluation) === 1) wake(Evaluation.ticket.get(outer), null);
}

function pause({ record }: Running): void {
  Evaluation.ticket.set(Transaction.current.follow(record), suspend());
}

function start(running: Running, version: Address<'version'>): Address<'evaluation'> {
  const evaluation = Evaluation.create();
  Evaluation.version.set(evaluation, version);
  Evaluation.expected.set(evaluation, Version.dependencies.get(version));
  Version.evaluation.set(version, evaluation);
  Node.wasEvaluated.set(Version.node.follow(version), 1);
  enter(running, evaluation);
  return evaluation;
}

const finish = defineStep((result: Value, running: Running) => {
  const scheme = schemeOf(running);
  const evaluation = Transaction.current.follow(running.record);
  const version = Evaluation.version.follow(evaluation);
  changeEdges(scheme, evaluation);
  const isWrite = isChange(version, result);
  if (isWrite) Version.written.set(version, boxOf(result));
  Version.evaluation.set(version, null);
  scheme.clear(version, isWrite ? Kind.write : Kind.mark);
  leave(running, evaluation);
  return null;
});

const compute = defineStep((_: null, running: Running) => {
  const node = Version.node.follow(Evaluation.version.follow(Transaction.current.follow(running.record)));
  return andThen(call(Node.computation.get(node), argumentsOf(node)), finish, running);
});

export function evaluateHere(running: Running, version: Address<'version'>): Pending<null> {
  start(running, version);
  return compute.run(null, running);
}

/** The thread goes on when the evaluation has ended or given way. */
export function evaluateApart(running: Running, version: Address<'version'>): undefined {
  pause(running);
  Evaluation.isApart.set(start(running, version), 1);
  spawn(compute, null, running);
}

/** Lets the thread clear the node that the current evaluation, which runs apart, awaits. */
export function giveWay(running: Running): undefined {
  pause(running);
  leave(running, Transaction.current.follow(running.record));
}

export function resume(running: Running, evaluation: Address<'evaluation'>): undefined {
  pause(running);
  enter(running, evaluation);
  wake(Evaluation.ticket.get(evaluation), null);
}
