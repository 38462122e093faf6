// STM-RP of section 5: the same propagation, on private copies of the nodes.
import {
  type Claims,
  controls,
  entryOf,
  type Handle,
  type HandleMap,
  type HandleSet,
  handleMap,
  handleSet,
  noEntries,
  noHandles,
  premise,
  replace,
  revise,
  rule,
  type Show,
  type State,
  same,
  table,
  type Variant,
  withEntry,
} from '../../core/index.js';
import type { AbortEvent } from './events.js';
import { hasWritten, holding, visitedBy } from './helpers/histories.js';
import { guarantees } from './independence.js';
import { bodyEnded, holdsNothing } from './rules/propagation.js';
import { startFraming } from './rules/transactions.js';
import {
  describeNode,
  forgetSources,
  type Node,
  nodeOf,
  nodeStore,
  nodes,
  retainedBy,
  transactions,
  visited,
} from './state.js';
import { awaiting } from './syntax.js';

function describeCopies(copied: HandleMap<Node>, show: Show): Record<string, string> {
  const facets = copied.flatMap(([node, cell]) =>
    Object.entries(describeNode(cell, show)).map(([facet, text]) => [`${show(node)} ${facet}`.trim(), text]),
  );
  return Object.fromEntries(facets);
}

/** A transaction's private copy of all nodes, as far as it differs from the shared ones. */
const copies = table<HandleMap<Node>>('copies', {
  retains: (copied) => copied.map(([node, cell]) => [node, retainedBy(cell)]),
  forget: (copied, dead) => handleMap(copied.map(([node, cell]) => [node, forgetSources(cell, dead)])),
  describe: describeCopies,
});

/** The nodes that others have changed since the transaction took its copy. */
const outdated = table<HandleSet>('outdated', { describe: (stale, show) => ({ outdated: show(stale) }) });

function copiesOf(state: State, transaction: Handle): HandleMap<Node> {
  return state.get(copies, transaction) ?? noEntries;
}

function conflictsOf(state: State, transaction: Handle): HandleSet {
  const stale = state.get(outdated, transaction) ?? noHandles;
  return handleSet(stale.filter((node) => visitedBy(state, transaction).includes(node)));
}

/** The shared nodes that the transaction wrote, or at which it added or removed an edge, as they still are. */
function overwrittenBy(state: State, transaction: Handle): HandleMap<Node> {
  const overwritten = visitedBy(state, transaction).flatMap((node) => {
    const shared = state.get(nodes, node);
    if (shared === undefined) return [];
    const { dependencies, dependents } = nodeOf(state, transaction, node);
    const keepsEdges = same([dependencies, dependents], [shared.dependencies, shared.dependents]);
    return keepsEdges && !hasWritten(state, { transaction, node }) ? [] : [[node, shared] as const];
  });
  return handleMap(overwritten);
}

function keepOldCopies(state: State, other: Handle, old: HandleMap<Node>): State {
  if (old.length === 0) return state;
  const stale = [...(state.get(outdated, other) ?? []), ...old.map(([node]) => node)];
  return state
    .set(copies, other, handleMap([...old, ...copiesOf(state, other)]))
    .set(outdated, other, handleSet(stale));
}

function discardCopies(state: State, transaction: Handle): State {
  return state.remove(copies, transaction).remove(outdated, transaction);
}

function copyBack(before: State, completed: State, transaction: Handle): State {
  const old = overwrittenBy(before, transaction);
  let next = completed;
  for (const other of completed.keys(transactions)) next = keepOldCopies(next, other, old);
  for (const node of visitedBy(before, transaction)) {
    next = next.set(nodes, node, nodeOf(completed, transaction, node));
  }
  return discardCopies(next, transaction);
}

function hasConflict(state: State, _thread: Handle, [transaction]: [Handle]): boolean {
  return conflictsOf(state, transaction).length > 0;
}

const validated = revise<[Handle]>({
  source: 'section 5',
  summary: 'A transaction without a conflict copies back the nodes that it used.',
  adds: [
    premise<[Handle]>(
      'no-conflict',
      't has no version on any n ∈ outdated(t)',
      (...step) => !hasConflict(...step),
    ),
    'V has the nodes on which t has a version, and W those that it wrote or whose edges it changed',
  ],
  conclusion: (previous) => `${previous}, V is copied back, outdated(u) := outdated(u) ∪ W for u ≠ t`,
  effect:
    (previous) =>
    (state, thread, [transaction]) => {
      const completed = [previous(state, thread, [transaction]) ?? []].flat();
      return completed.map((next) => copyBack(state, next, transaction));
    },
});

const abortRule = rule<[Handle]>({
  name: 'abort',
  source: 'section 5',
  summary: 'A transaction with a conflict begins afresh, on a new copy. What it printed stays.',
  at: awaiting,
  premises: [
    premise('conflict', 't has a version on some n ∈ outdated(t)', hasConflict),
    bodyEnded,
    holdsNothing,
  ],
  conclusion: 'framing(t), todo(t) := I, outdated(t) := ∅, t has a new copy of all nodes',
  uses: [nodeStore, holding],
  apply(state, _thread, [transaction]) {
    const cleared = discardCopies(state, transaction)
      .remove(visited, transaction)
      .remove(controls, transaction);
    const restarted = startFraming(cleared, transaction, state.need(transactions, transaction));
    return restarted.emit<AbortEvent>({
      type: 'abort',
      transaction,
      conflicts: conflictsOf(state, transaction),
    });
  },
});

/** A completion changes what every other transaction copies, and whether it aborts. */
const unclaimed: Claims = { safe: false, footprint: () => undefined };

export const stm: Variant = {
  name: 'stm',
  summary:
    'STM-RP: a transaction runs on a private copy of the nodes, and begins afresh after a conflict. Side effects repeat.',
  rules: [abortRule],
  amends: {
    begin: revise({
      source: 'section 5',
      summary: 'Starts a transaction, with a private copy of all nodes.',
      conclusion: (previous) => `${previous}, outdated(t) := ∅, t has a copy of all nodes`,
    }),
    complete: validated,
  },
  helpers: [
    replace(
      nodeStore,
      (shared) => ({
        get: (state, transaction, node) =>
          entryOf(copiesOf(state, transaction), node) ?? shared.get(state, transaction, node),
        set: (state, transaction, node, cell) =>
          state.set(copies, transaction, withEntry(copiesOf(state, transaction), node, cell)),
      }),
      'in(n), out(n), base(n) and n[t] are those of the copy of n that t has',
    ),
    replace(guarantees, (previous) => ({ ...previous, isolation: true, sharedNodes: false })),
  ],
  keeps: 'all',
  claims: { begin: unclaimed, complete: unclaimed },
};
