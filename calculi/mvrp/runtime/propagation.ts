import { ProgramError } from '../../../core/index.js';
import {
  type Address,
  andThen,
  defineRecord,
  defineStep,
  type Pending,
  setSite,
} from '../../../runtime/toolkit.js';
import { Edge, nodesOf } from './edges.js';
import { evaluateApart, evaluateHere, giveWay, isChange, resume } from './evaluation.js';
import {
  Evaluation,
  isHeld,
  isInput,
  isValued,
  Kind,
  Node,
  type Running,
  Transaction,
  unbox,
  Version,
} from './records.js';
import { schemeOf } from './schemes/index.js';
import type { Scheme } from './schemes/scheme.js';

// Which of its placeholders a transaction has to turn to, so that a given one can be cleared.

type Held = Address<'version'>;

const Path = defineRecord('path', (field) => ({
  version: field.link<'version'>(),
  back: field.link<'path'>(),
}));

/** The transaction's first version of this kind on a dependency of a stable node. */
function onDependency(scheme: Scheme, version: Held, kind: number): Held | null {
  const transaction = Version.owner.follow(version);
  for (let edge = Version.dependencies.get(version); edge !== null; edge = Edge.next.get(edge)) {
    const found = scheme.find(transaction, Edge.node.follow(edge));
    if (found !== null && Version.kind.get(found) === kind) return found;
  }
  return null;
}

/** A node that has just been created counts as dirty. */
export function isDirty(scheme: Scheme, version: Held): boolean {
  if (Node.wasEvaluated.get(Version.node.follow(version)) === 0) return true;
  return onDependency(scheme, version, Kind.write) !== null;
}

function firstAwaited(scheme: Scheme, version: Held): Held | null {
  if (Version.isStable.get(version) === 0) return null;
  const evaluation = Version.evaluation.get(version);
  if (evaluation === null) return onDependency(scheme, version, Kind.placeholder);
  const awaited = Evaluation.awaited.follow(evaluation);
  return isHeld(awaited) ? awaited : null;
}

function allAwaited(scheme: Scheme, version: Held): Held[] {
  const first = firstAwaited(scheme, version);
  if (first === null) return [];
  if (Version.evaluation.get(version) !== null) return [first];
  return nodesOf(Version.dependencies.get(version))
    .map((node) => scheme.find(Version.owner.follow(version), node))
    .filter((found): found is Held => found !== null && isHeld(found));
}

function awaitedIndirectly(scheme: Scheme, version: Held): Set<Held> {
  const reached = new Set(allAwaited(scheme, version));
  for (const awaited of reached) for (const further of allAwaited(scheme, awaited)) reached.add(further);
  return reached;
}

/** For a node whose waiting leads into a circle: one that does not wait, or else `reev-early`, or else `cycle`. */
function untangle(scheme: Scheme, goal: Held): Held {
  const involved = [goal, ...awaitedIndirectly(scheme, goal)];
  const mayStartEarly = (version: Held): boolean =>
    Version.evaluation.get(version) === null &&
    isDirty(scheme, version) &&
    awaitedIndirectly(scheme, version).has(version);
  const next =
    involved.find((version) => firstAwaited(scheme, version) === null) ?? involved.find(mayStartEarly);
  if (next !== undefined) return next;
  const caught = involved.find((version) => awaitedIndirectly(scheme, version).has(version)) ?? goal;
  const node = Version.node.follow(caught);
  const kind = isValued(Node.sort.get(node)) ? 'signal' : 'event';
  setSite(Node.site.get(node));
  throw new ProgramError('cycle', `this ${kind} needs its own new value; a cycle has to go through before`);
}

/**
 * A placeholder on which there is something to do, on the way to the one that `seeker` awaits: to wait
 * until it is stable, to resume its evaluation, or to take it up.
 */
function nextToWorkOn(scheme: Scheme, seeker: Address<'evaluation'>, goal: Held): Held {
  let path = Evaluation.path.get(seeker);
  while (path !== null && !isHeld(Path.version.follow(path))) path = Path.back.get(path);
  for (;;) {
    Evaluation.path.set(seeker, path);
    const version = path === null ? goal : Path.version.follow(path);
    const awaited = firstAwaited(scheme, version);
    if (awaited === null) return version;
    if (Version.soughtBy.get(awaited) === seeker) return untangle(scheme, goal);
    Version.soughtBy.set(awaited, seeker);
    const longer = Path.create();
    Path.version.set(longer, awaited);
    Path.back.set(longer, path);
    path = longer;
  }
}

/** The rules `admit`, `skip` and `reev`, or the wait that comes before them. */
function workOn(running: Running, version: Address<'version'>, mayUseStack: boolean): Pending<null> {
  const scheme = schemeOf(running);
  if (Version.isStable.get(version) === 0) return scheme.awaitStable(version);
  const evaluation = Version.evaluation.get(version);
  if (evaluation !== null) return resume(running, evaluation);
  if (isInput(Node.sort.get(Version.node.follow(version)))) {
    const given = Version.written.get(version);
    scheme.clear(version, given !== null && isChange(version, unbox(given)) ? Kind.write : Kind.mark);
    return null;
  }
  if (isDirty(scheme, version)) return (mayUseStack ? evaluateHere : evaluateApart)(running, version);
  scheme.clear(version, Kind.mark);
  return null;
}

function pursue(_: null, running: Running): Pending<null> {
  for (;;) {
    const seeker = Transaction.current.follow(running.record);
    const goal = Evaluation.awaited.follow(seeker);
    if (!isHeld(goal)) {
      Evaluation.awaited.set(seeker, null);
      Evaluation.path.set(seeker, null);
      return null;
    }
    const next = nextToWorkOn(schemeOf(running), seeker, goal);
    const mayUseStack = next === goal || Evaluation.version.get(seeker) === null;
    if (workOn(running, next, mayUseStack) === undefined) return andThen(undefined, pursueAgain, running);
  }
}

const pursueAgain = defineStep(pursue);

/** Returns when the transaction has cleared this placeholder of its own. */
export function workOff(running: Running, version: Address<'version'>): Pending<null> {
  const seeker = Transaction.current.follow(running.record);
  Evaluation.awaited.set(seeker, version);
  return Evaluation.isApart.get(seeker) === 1 ? giveWay(running) : pursue(null, running);
}

/** Returns when the transaction holds no node. Only its body calls it. */
export function propagate(_: unknown, running: Running): Pending<null> {
  for (;;) {
    const { record } = running;
    const version = Transaction.held.get(record) ?? Transaction.retrofitted.exchange(record, null);
    if (version === null) return null;
    Transaction.held.set(record, Version.nextHeld.get(version));
    Version.nextHeld.set(version, null);
    if (workOff(running, version) === undefined) return andThen(undefined, propagateAgain, running);
  }
}

const propagateAgain = defineStep<null, Running, null>(propagate);
