import {
  controls,
  type Effect,
  entryOf,
  type Handle,
  handleSet,
  premise,
  type Rule,
  replace,
  revise,
  rule,
  type State,
  type Table,
  type Value,
  type Variant,
} from '../../core/index.js';
import type { ReadEvent, WriteEvent } from './events.js';
import { unlessMovingRevisions, withSharedStore, withTransactions } from './independence.js';
import { finished, identifiers, merge, present, removeJoinee, startChild, whyJoinWaits } from './rules.js';
import {
  currentValue,
  holdsRevision,
  isAtEndOfSegment,
  isPresent,
  lastUser,
  localStores,
  mattersInStore,
  mergeFunctions,
  noteStored,
  ownerOf,
  pinned,
  revisionsIn,
  sharedCells,
  snapshots,
} from './state.js';
import { cumulative, deref, ref, refSet, rfork, rjoin, versioned } from './syntax.js';

/** For a rule whose repair the variant undoes. */
function unrepaired(repaired: Rule): Rule {
  return { ...repaired, source: repaired.source?.replace(', repaired', '') };
}

const printedMerge: typeof merge.standard = (state, joiner, joinee, location) => ({
  original: entryOf(state.need(snapshots, joinee), location),
  master: entryOf(state.need(localStores, joiner), location),
});

const partialMerge: Variant = {
  name: 'partial-merge',
  summary:
    "Fig. 19's merge, which needs the joiner to have written each cumulative location and the joinee's snapshot to have it. Innocent programs deadlock.",
  helpers: [
    replace(merge, () => printedMerge, [
      'merge(σ′, σ, τ, τ′)(l) = τ(l) if l ∉ dom τ′',
      'merge(σ′, σ, τ, τ′)(l) = τ′(l) if l ∈ dom τ′, and l is versioned',
      'merge(σ′, σ, τ, τ′)(l) = f(σ′(l), τ(l), τ′(l)) otherwise, where f is the merge function of l',
    ]),
  ],
  amends: { join: unrepaired },
  keeps: 'all',
};

const stuckRejoin: Variant = {
  name: 'stuck-rejoin',
  summary: 'As in Fig. 19, a second join of a revision waits for ever. Determinacy breaks.',
  removes: ['join-error'],
  keeps: 'all',
};

function revisionsInTables(state: State, tables: readonly Table[]): Handle[] {
  return revisionsIn(tables.map((table) => state.keys(table).map((key) => state.get(table, key))));
}

/**
 * The joined revisions that pass Fig. 19's test `r′ ∉ s`. One that no expression or merge function holds
 * either is as good as new, so it is left out.
 */
function reusableIdentifiers(state: State): readonly Handle[] {
  const held = handleSet(revisionsInTables(state, [controls, mergeFunctions]));
  const joined = held.filter((revision) => !isPresent(state, revision));
  if (joined.length === 0) return [];
  const stored = revisionsInTables(state, [snapshots, localStores, sharedCells]);
  return joined.filter((revision) => !stored.includes(revision));
}

/** A revision is pinned, since its stores count even when nobody can join it any more. */
function withReuse(unused: typeof identifiers.standard): typeof identifiers.standard {
  return (state, parent) => {
    const reused = reusableIdentifiers(state).map((revision) => [revision, state] as const);
    return [...unused(state, parent), ...reused].map(([child, next]) => [
      child,
      next.set(pinned, child, child),
    ]);
  };
}

const reuseIds: Variant = {
  name: 'reuse-ids',
  summary:
    "Fig. 19's fork, which may give out the identifier of a joined revision that only an expression still holds. Determinacy breaks.",
  helpers: [
    replace(identifiers, withReuse, 'identifiers(s) = {r′ | r′ ∉ dom s, and no store holds r′}'),
    replace(mattersInStore, () => holdsRevision),
  ],
  amends: { fork: unrepaired },
  keeps: ['get', 'println', 'choose', 'error', 'spin'],
  claims: { new: unlessMovingRevisions, set: unlessMovingRevisions },
};

const asPrinted: Variant = {
  name: 'as-printed',
  summary: 'Fig. 19 with none of its repairs: partial-merge, stuck-rejoin and reuse-ids.',
  includes: [partialMerge.name, stuckRejoin.name, reuseIds.name],
};

function writeShared(state: State, write: Omit<WriteEvent, 'type' | 'isShared'>): State {
  const { location, value } = write;
  const written = noteStored(state.set(sharedCells, location, value), location, value);
  return written.emit<WriteEvent>({ type: 'write', ...write, isShared: true });
}

const source = 'after the program of Fig. 1, left';

const sharedNew = rule<[Value]>({
  name: 'new',
  source,
  summary: 'Makes a location in the shared store. A merge function is never called.',
  at: [ref, versioned, cumulative],
  uses: [mattersInStore],
  premises: ['l ∉ dom μ'],
  conclusion: '⟨μ, s(r: E[(ref v)])⟩ → ⟨μ[l ↦ v], s[r ↦ E[l]]⟩',
  apply(state, revision, [value]) {
    const [location, next] = state.fresh(revision, 'ref');
    return writeShared(next, { revision, location, value, cause: 'new' }).resume(revision, location);
  },
});

const sharedGet = rule<[Handle]>({
  name: 'get',
  source,
  summary: 'Reads a location in the shared store.',
  at: deref,
  conclusion: '⟨μ, s(r: E[@l])⟩ → ⟨μ, s[r ↦ E[μ(l)]]⟩',
  apply(state, revision, [location]) {
    const value = state.need(sharedCells, location);
    return state.emit<ReadEvent>({ type: 'read', revision, location, value }).resume(revision, value);
  },
});

const sharedSet = rule<[Handle, Value]>({
  name: 'set',
  source,
  summary: 'Writes a location in the shared store.',
  at: refSet,
  uses: [mattersInStore],
  conclusion: '⟨μ, s(r: E[(ref-set l v)])⟩ → ⟨μ[l ↦ v], s[r ↦ E[v]]⟩',
  apply: (state, revision, [location, value]) =>
    writeShared(state, { revision, location, value, cause: 'set' }).resume(revision, value),
});

const sharedFork = rule<[Value]>({
  name: 'fork',
  source,
  summary: 'Starts a task, and copies nothing.',
  at: rfork,
  uses: [identifiers],
  premises: ['r′ ∈ identifiers(s)'],
  conclusion: '⟨μ, s(r: E[(rfork e)])⟩ → ⟨μ, s[r ↦ E[r′]][r′ ↦ e]⟩',
  apply(state, revision, [body]) {
    const choices = state.use(identifiers)(state, revision);
    return choices.map(([child, next]) => startChild(next, revision, child, body));
  },
});

const sharedJoin = rule<[Handle]>({
  name: 'join',
  source,
  summary: 'Removes a finished task, and merges nothing.',
  at: rjoin,
  premises: [present, 's(r′) = e′', finished],
  conclusion: '⟨μ, s(r: E[(rjoin r′)])⟩ → ⟨μ, s[r ↦ E[nil]][r′ ↦ ⊥]⟩',
  apply: (state, revision, [joinee]) => removeJoinee(state, revision, joinee).resume(revision, null),
  waiting: whyJoinWaits,
});

const sharedValue: typeof currentValue.standard = (state, _revision, location) =>
  state.get(sharedCells, location);

const sharedStore: Variant = {
  name: 'shared-store',
  summary:
    'Classic tasks, which read and write one store. Determinacy, snapshot isolation, the semilattice and deadlock-freedom break.',
  rules: [sharedNew, sharedGet, sharedSet, sharedFork, sharedJoin],
  amends: { 'join-error': revise({ conclusion: '⟨μ, s(r: E[(rjoin r′)])⟩ → error:rejoin' }) },
  helpers: [replace(currentValue, () => sharedValue, 'l prints as μ(l) in the result')],
  keeps: 'all',
  claims: withSharedStore,
};

const noOtherOwner = premise(
  'no-other-owner',
  'no other revision is in a segment that has used μ',
  (state, revision) => (ownerOf(state) ?? revision) === revision,
);

function owningStore(access: Effect): Effect {
  return (state, revision, args) =>
    [access(state, revision, args) ?? []]
      .flat()
      .map((next) =>
        isAtEndOfSegment(next, revision)
          ? next.remove(lastUser, state.main)
          : next.set(lastUser, state.main, revision),
      );
}

/** A revision that reached the end of its segment by `println`, say, must not own its next one too. */
function releasingStore(boundary: Effect): Effect {
  return (state, revision, args) => {
    const user = state.get(lastUser, state.main);
    const involvesUser = user === revision || user === args[0];
    return boundary(involvesUser ? state.remove(lastUser, state.main) : state, revision, args);
  };
}

// The new effects only keep the record that the premise reads, so the conclusions stay.
const unchanged = (text: string): string => text;

const asAccess = revise({
  source: 'after the program of Fig. 7',
  summary: (summary) => `${summary} No other revision uses the store until this segment ends.`,
  adds: [noOtherOwner],
  effect: owningStore,
  conclusion: unchanged,
  waiting: (state, _revision, _args, show) => `waits for ${show(ownerOf(state))} to end its segment`,
});

const asBoundary = revise({
  summary: (summary) => `${summary} It ends the segment.`,
  effect: releasingStore,
  conclusion: unchanged,
});

const transactions: Variant = {
  name: 'transactions',
  summary:
    'A shared store on which every segment is atomic. All that shared-store breaks still breaks, but serializability holds.',
  includes: ['shared-store'],
  amends: { new: asAccess, get: asAccess, set: asAccess, fork: asBoundary, join: asBoundary },
  keeps: 'all',
  claims: withTransactions,
  theorems: [{ property: 'serializability', source: 'section 3.2' }],
};

/** Each builds on those after it: `transactions` on the rules of `shared-store`, and `reuse-ids` on any. */
export const variants: readonly Variant[] = [
  asPrinted,
  stuckRejoin,
  reuseIds,
  transactions,
  sharedStore,
  partialMerge,
];
