// The terms in which the rules speak of edges: what is dirty, what waits for what, and retrofitting.
import {
  certain,
  controls,
  type Handle,
  type HandleSet,
  handleSet,
  helper,
  noHandles,
  type Show,
  type State,
} from '../../../core/index.js';
import { evaluationKey, evaluations, type Job, nodeOf, withNode } from '../state.js';
import { after, creating, depend, deref, evaluated } from '../syntax.js';
import { hasWritten, hold, holds, isStable, release, takeOldValue, versionsAround } from './histories.js';
import { isProper } from './usage.js';

export function isEvaluating(state: State, job: Job): boolean {
  return state.has(evaluations, evaluationKey(state, job));
}

export const evaluating = helper(
  'evaluate',
  (state: State, job: Job): State => {
    const { transaction, node } = job;
    const { callee, args, site } = certain(nodeOf(state, transaction, node).computation ?? undefined);
    const [old, next] = takeOldValue(state, job);
    const task = evaluationKey(state, job);
    return next
      .set(evaluations, task, { transaction, node, depended: noHandles, old })
      .start(task, callee, args, { operation: evaluated }, site);
  },
  'evaluate(t, d) = ⟨t, d⟩: comp(d), depended(t, d) := ∅, and was(t, d) := old(t, d) for a signal',
);

export function evaluate(state: State, job: Job): State {
  return state.use(evaluating)(state, job);
}

/** The dirty nodes are the paper's queue of reevaluations. */
export const dirtiness = helper(
  'dirty',
  (state: State, { transaction, node }: Job): boolean =>
    nodeOf(state, transaction, node).dependencies.some((source) =>
      hasWritten(state, { transaction, node: source }),
    ),
  'dirty(t, d) ⇔ ∃ n ∈ in(d), v. n[t] = write v',
);

export function isDirty(state: State, job: Job): boolean {
  return state.use(dirtiness)(state, job);
}

export const needing = helper(
  'needs',
  (state: State, job: Job): readonly Handle[] => {
    const task = evaluationKey(state, job);
    const control = state.get(controls, task);
    if (control === undefined) return nodeOf(state, job.transaction, job.node).dependencies;
    const isNewRead = [after, depend, deref].includes(control.operation) && isProper(state, task);
    return isNewRead || control.operation === creating ? [control.args[0] as Handle] : [];
  },
  'needs(t, d) = in(d) if there is no ⟨t, d⟩, {n} if ⟨t, d⟩ stands at (created n) or at a new read of n, else ∅',
);

export const awaitedNodes = helper(
  'awaited',
  (state: State, job: Job): readonly Handle[] => {
    if (!isStable(state, job)) return [];
    const { transaction } = job;
    return state
      .use(needing)(state, job)
      .filter((node) => holds(state, { transaction, node }));
  },
  [
    'awaited(t, d) = needs(t, d) ∩ held(t) if stable(t, d), else ∅',
    'awaited⁺(t, d) = the nodes that d awaits, directly or through others',
  ],
);

function awaitedBy(state: State, job: Job): readonly Handle[] {
  return state.use(awaitedNodes)(state, job);
}

export function waits(state: State, job: Job): boolean {
  return awaitedBy(state, job).length > 0;
}

/** Whether `test` is true of a node for which this one waits, directly or not. It reads no more than it must. */
export function awaitsSome(state: State, { transaction, node }: Job, test: (job: Job) => boolean): boolean {
  const reached = new Set(awaitedBy(state, { transaction, node }));
  for (const awaited of reached) {
    const job = { transaction, node: awaited };
    if (test(job)) return true;
    for (const further of awaitedBy(state, job)) reached.add(further);
  }
  return false;
}

/** `b, which waits for its dependency a` */
export function describeHeld(state: State, job: Job, show: Show): string {
  const [awaited] = isEvaluating(state, job) ? [] : awaitedBy(state, job);
  if (awaited !== undefined) return `${show(job.node)}, which waits for its dependency ${show(awaited)}`;
  return `${show(job.node)}, which has no new value yet`;
}

/** The nodes on which an evaluation has called `depend`, and that are no dependencies of its node. */
export function discoveredBy(state: State, task: Handle): HandleSet {
  const { transaction, node, depended } = state.need(evaluations, task);
  const { dependencies } = nodeOf(state, transaction, node);
  return handleSet(depended.filter((source) => !dependencies.includes(source)));
}

/** The dependencies on which it has not. */
export function droppedBy(state: State, task: Handle): HandleSet {
  const { transaction, node, depended } = state.need(evaluations, task);
  return handleSet(
    nodeOf(state, transaction, node).dependencies.filter((source) => !depended.includes(source)),
  );
}

/** Changes both ends of the edge from `source` to the job's node. `change` is `including` or `excluding`. */
export function changeEdge(
  state: State,
  { transaction, node }: Job,
  source: Handle,
  change: (ends: HandleSet, end: Handle) => HandleSet,
): State {
  const dependents = change(nodeOf(state, transaction, source).dependents, node);
  const dependencies = change(nodeOf(state, transaction, node).dependencies, source);
  return withNode(withNode(state, transaction, source, { dependents }), transaction, node, { dependencies });
}

/** The transactions that went by the node's old edges although they come later. */
export const laterWriters = helper(
  'later',
  (state: State, job: Job): readonly Handle[] =>
    versionsAround(state, job)
      .later.filter(({ kind }) => kind !== 'mark')
      .map(({ transaction }) => transaction),
  'later(t, n) = each u, in order, with a placeholder or a write after n[t]',
);

/** The node, and all that are reachable from it. */
function downstream(state: State, { transaction, node }: Job): Job[] {
  const reached = new Set([node]);
  for (const next of reached) {
    for (const dependent of nodeOf(state, transaction, next).dependents) reached.add(dependent);
  }
  return [...reached].map((each) => ({ transaction, node: each }));
}

/** Gives a later transaction the placeholders that its framing would have made over a new edge to the node. */
export const retrofitting = helper(
  'retrofit',
  (state: State, job: Job): State => downstream(state, job).reduce(hold, state),
  'retrofit(u, d) = hold(u, m) for m = d and for each m that is reachable from d',
);

function isNeedless(state: State, job: Job): boolean {
  const { transaction, node } = job;
  if (!holds(state, job) || isEvaluating(state, job) || isDirty(state, job)) return false;
  return !nodeOf(state, transaction, node).dependencies.some((source) =>
    holds(state, { transaction, node: source }),
  );
}

/** Takes away those that it had only for an edge to the node that is gone. */
export const withdrawing = helper(
  'withdraw',
  (state: State, job: Job): State => {
    const candidates = downstream(state, job);
    let next = state;
    for (;;) {
      const needless = candidates.find((candidate) => isNeedless(next, candidate));
      if (needless === undefined) return next;
      next = release(next, needless);
    }
  },
  [
    'withdraw(u, d) = m[u] := mark, for as long as some m is d or is reachable from d, with',
    'm ∈ held(u), no ⟨u, m⟩, ¬dirty(u, m) and in(m) ∩ held(u) = ∅',
  ],
);
