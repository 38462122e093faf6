import {
  certain,
  controls,
  handleSet,
  premise,
  type Replacement,
  replace,
  revise,
  type Variant,
} from '../../core/index.js';
import { discoveredBy, droppedBy, needing } from './helpers/dependencies.js';
import {
  NEW_EMISSION,
  placing,
  stability,
  type Versioning,
  versioning,
  versionOf,
  withMark,
  withVersion,
} from './helpers/histories.js';
import { type Guarantees, guarantees } from './independence.js';
import { addEdge, removeEdge } from './rules/propagation.js';
import { evaluationKey, evaluations, nodeOf, nodeStore, transactions, withNode } from './state.js';
import { stm } from './stm.js';
import { reads } from './syntax.js';

// Every variant keeps the rules' claims of independence, because it tells them what they can rest on.
function guaranteeing(changes: Partial<Guarantees>): Replacement {
  return replace(guarantees, (previous) => ({ ...previous, ...changes }));
}

const globalLock: Variant = {
  name: 'global-lock',
  summary: 'G-Lock: one transaction at a time. No property breaks, but there is no parallelism.',
  amends: {
    begin: revise({
      source: 'section 5',
      summary:
        'Starts a transaction, once no other is under way. In a thread, a single operation is one too.',
      adds: [
        premise('lock-free', 'no transaction is under way', (state) => state.keys(transactions).length === 0),
      ],
      waiting: (state, thread, _args, show) =>
        thread.kind === 'thread'
          ? `waits for the global lock, which ${show(state.keys(transactions)[0])} has`
          : undefined,
    }),
  },
  helpers: [guaranteeing({ isolation: true })],
  keeps: 'all',
  claims: { begin: { safe: false, footprint: (_state, key) => (key.kind === 'thread' ? undefined : []) } },
};

const noRetrofit: Variant = {
  name: 'no-retrofit',
  summary: 'discover and drop do not retrofit, so a signal can stay stale. Serializability breaks.',
  amends: {
    discover: revise({
      source: 'section 4.2, without retrofitting',
      summary: 'Adds an edge.',
      conclusion: 'in(d) := in(d) ∪ {n}',
      uses: [nodeStore],
      effect: () => (state, task) =>
        discoveredBy(state, task).map((source) => addEdge(state, state.need(evaluations, task), source)),
    }),
    drop: revise({
      source: 'section 4.2, without retrofitting',
      summary: 'Removes an edge.',
      conclusion: 'place(t, n), in(d) := in(d) ∖ {n}',
      uses: [nodeStore, placing],
      effect: () => (state, task) =>
        droppedBy(state, task).map((source) => removeEdge(state, state.need(evaluations, task), source)),
    }),
  },
  helpers: [guaranteeing({ fixedPlaceholders: true })],
  keeps: 'all',
};

/** A write goes to the base value at once. */
const inPlace: Versioning = {
  read(state, job, age) {
    const own = versionOf(state, job);
    if (age === 'old' && own?.kind === 'write') return certain(own.replaced);
    return certain(nodeOf(state, job.transaction, job.node).base ?? undefined);
  },
  write(state, { transaction, node }, value, replaced) {
    const written = withVersion(state, node, { kind: 'write', transaction, value, replaced });
    return withNode(written, transaction, node, { base: { value, source: transaction } });
  },
  collect: (state) => state,
};

const singleVersion: Variant = {
  name: 'single-version',
  summary:
    'A read gets the most recent write, whoever made it, so it can see the future. Serializability breaks.',
  helpers: [
    replace(versioning, () => inPlace, [
      'old(t, n) = the value that t compared with if n[t] = write v, else base(n)',
      'new(t, n) = base(n), for a var or a signal',
      NEW_EMISSION,
      'store(t, n, v) = n[t] := write v, base(n) := v',
      'collect(n, v) does nothing',
    ]),
    guaranteeing({ stability: false }),
  ],
  keeps: 'all',
};

const noWait: Variant = {
  name: 'no-wait',
  summary:
    'switch does not wait for framing predecessors, so a read can miss a write. Serializability breaks.',
  amends: {
    switch: revise({
      drops: ['predecessors-executing'],
      summary: 'Ends the framing, even if a predecessor has not ended its own. Only now does the body start.',
    }),
  },
  helpers: [guaranteeing({ stability: false })],
  keeps: 'all',
};

/** The order of a history means nothing here, so it is the one that makes the fewest states. */
const unordered = replace(
  placing,
  () => (state, job) => {
    const others = nodeOf(state, job.transaction, job.node).history.map(({ transaction }) => transaction);
    return withMark(state, job, handleSet([...others, job.transaction]).indexOf(job.transaction));
  },
  'place(t, n) = n[t] := mark if t has no version on n; it orders no transactions',
);

const noSync: Variant = {
  name: 'no-sync',
  summary:
    'No scheduler: one version, no retrofitting, no order and no waiting for other transactions. The races of section 3.2 appear.',
  includes: [singleVersion.name, noRetrofit.name],
  amends: {
    'read-order': revise({ summary: 'Before its first read of a node, a transaction gets a mark there.' }),
    read: revise({
      summary: 'Gives the old or the new value of a node, whatever other transactions are doing.',
    }),
  },
  helpers: [unordered, replace(stability, () => () => true, 'stable(t, n) is always true')],
  keeps: 'all',
  // With no order to record, it does not matter when a transaction is placed or starts to execute.
  claims: { switch: { safe: true }, 'read-order': { safe: true } },
};

const readsNeedNothing = replace(
  needing,
  (previous) => (state, job) => {
    const control = state.get(controls, evaluationKey(state, job));
    return control !== undefined && reads.includes(control.operation) ? [] : previous(state, job);
  },
  'needs(t, d) = in(d) if there is no ⟨t, d⟩, {n} if ⟨t, d⟩ stands at (created n), else ∅',
);

const anyOrder: Variant = {
  name: 'any-order',
  summary:
    'reev and new reads do not wait for nodes that their own transaction holds. Glitch freedom breaks, even in one thread.',
  amends: {
    reev: revise({
      drops: ['not-waiting'],
      summary:
        'Starts to evaluate a node of which a dependency has changed, even if others can still change.',
    }),
    read: revise({
      drops: ['cleared'],
      summary:
        'Gives the old or the new value of a node. One that the transaction still holds has its old value.',
    }),
  },
  helpers: [readsNeedNothing, guaranteeing({ confluence: false })],
  keeps: 'all',
};

const asPrinted: Variant = {
  name: 'as-printed',
  summary: 'Without reev-early and cycle, as in the paper. A reversed edge or a cycle is a deadlock.',
  removes: ['reev-early', 'cycle'],
  keeps: 'all',
};

export const variants: readonly Variant[] = [
  globalLock,
  stm,
  noRetrofit,
  singleVersion,
  noWait,
  noSync,
  anyOrder,
  asPrinted,
];
