// Fig. 19. Its rules `apply`, `if-true` and `if-false` are the base language.
import {
  certain,
  entryOf,
  type Failure,
  type Handle,
  helper,
  ProgramError,
  type PureResult,
  premise,
  type Rule,
  rule,
  type Show,
  type State,
  type Value,
} from '../../core/index.js';
import type { ForkEvent, JoinEvent, ReadEvent } from './events.js';
import {
  hasFinished,
  isPresent,
  localStores,
  lookUp,
  mattersInStore,
  mergeFunctions,
  newLocation,
  passOn,
  putLocal,
  snapshots,
  viewOf,
  withoutRevision,
  withStores,
  writeLocal,
} from './state.js';
import { cumulative, deref, ref, refSet, rfork, rjoin, versioned } from './syntax.js';

const newRule = rule<[Value] | [Value, Value]>({
  name: 'new',
  source: 'Fig. 19',
  summary: 'Makes a location, versioned or cumulative, and writes its first value to the local store.',
  at: [ref, versioned, cumulative],
  uses: [mattersInStore],
  premises: ['l ∉ s'],
  conclusion: 's(r: ⟨σ, τ, E[(ref v)]⟩) → s[r ↦ ⟨σ, τ[l ↦ v], E[l]⟩]',
  apply(state, revision, [value, f]) {
    const [location, next] = newLocation(state, revision, f);
    return writeLocal(next, { revision, location, value, cause: 'new' }).resume(revision, location);
  },
});

export const inView = premise<[Handle]>(
  'in-view',
  'l ∈ dom σ::τ',
  (state, revision, [location]) => lookUp(state, revision, location) !== undefined,
);

const getRule = rule<[Handle]>({
  name: 'get',
  source: 'Fig. 19',
  summary: "Reads a location in the revision's view: its local store over its snapshot.",
  at: deref,
  premises: [inView],
  conclusion: 's(r: ⟨σ, τ, E[@l]⟩) → s[r ↦ ⟨σ, τ, E[(σ::τ)(l)]⟩]',
  apply(state, revision, [location]) {
    const value = certain(lookUp(state, revision, location), 'a value in the view');
    return state.emit<ReadEvent>({ type: 'read', revision, location, value }).resume(revision, value);
  },
  waiting: (_state, _revision, [location], show) =>
    `cannot read ${show(location)}, which is in neither its snapshot nor its local store`,
});

const setRule = rule<[Handle, Value]>({
  name: 'set',
  source: 'Fig. 19, which gives unit and not v',
  summary: 'Writes a location in the local store, even with the value that it held.',
  at: refSet,
  uses: [mattersInStore],
  conclusion: 's(r: ⟨σ, τ, E[(ref-set l v)]⟩) → s[r ↦ ⟨σ, τ[l ↦ v], E[v]⟩]',
  apply: (state, revision, [location, value]) =>
    writeLocal(state, { revision, location, value, cause: 'set' }).resume(revision, value),
});

/** The identifiers that a fork may give the new revision, each with the state in which it is taken. */
export const identifiers = helper(
  'identifiers',
  (state: State, parent: Handle): readonly (readonly [Handle, State])[] => [state.fresh(parent, 'revision')],
  'identifiers(s) = {r′ | r′ has never been used}',
);

/** `s[r ↦ ⟨·, ·, E[r′]⟩][r′ ↦ ⟨·, ·, e⟩]` */
export function startChild(state: State, revision: Handle, child: Handle, body: Value): State {
  return passOn(state, body)
    .emit<ForkEvent>({ type: 'fork', revision, child })
    .start(child, body, [], undefined, state.control(revision).site)
    .resume(revision, child);
}

const forkRule = rule<[Value]>({
  name: 'fork',
  source: 'Fig. 19, repaired',
  summary: "Starts a revision whose snapshot is the parent's view and whose local store is empty.",
  at: rfork,
  uses: [identifiers],
  premises: ['r′ ∈ identifiers(s)'],
  conclusion: 's(r: ⟨σ, τ, E[(rfork e)]⟩) → s[r ↦ ⟨σ, τ, E[r′]⟩][r′ ↦ ⟨σ::τ, ε, e⟩]',
  apply(state, revision, [body]) {
    const snapshot = viewOf(state, revision);
    const choices = state.use(identifiers)(state, revision);
    return choices.map(([child, next]) =>
      startChild(withStores(next, child, snapshot), revision, child, body),
    );
  },
});

/** The first two arguments of a merge function. One is `undefined` if its store lacks the location. */
export interface MergeArguments {
  readonly original?: Value;
  readonly master?: Value;
}

/** For a cumulative location of τ′: what `f` is called with, or `undefined` if τ′(l) is taken as it is. */
export const merge = helper(
  'merge',
  (state: State, joiner: Handle, joinee: Handle, location: Handle): MergeArguments | undefined => {
    const original = entryOf(state.need(snapshots, joinee), location);
    return original === undefined ? undefined : { original, master: lookUp(state, joiner, location) };
  },
  [
    'merge(σ′, σ, τ, τ′)(l) = τ(l) if l ∉ dom τ′',
    'merge(σ′, σ, τ, τ′)(l) = τ′(l) if l ∈ dom τ′, and l is versioned or l ∉ dom σ′',
    'merge(σ′, σ, τ, τ′)(l) = f(σ′(l), (σ::τ)(l), τ′(l)) otherwise, where f is the merge function of l',
  ],
);

/** What a join does with one location of τ′. `revised` is τ′(l). */
interface Merge {
  readonly location: Handle;
  readonly revised: Value;
  readonly call: MergeArguments | undefined;
}

function mergesOf(state: State, joiner: Handle, joinee: Handle): Merge[] {
  return state.need(localStores, joinee).map(([location, revised]) => {
    const isCumulative = state.has(mergeFunctions, location);
    return {
      location,
      revised,
      call: isCumulative ? state.use(merge)(state, joiner, joinee, location) : undefined,
    };
  });
}

function lacksArgument({ call }: Merge): boolean {
  return call !== undefined && (call.original === undefined || call.master === undefined);
}

function failureOf(state: State, joiner: Handle, result: Exclude<PureResult, { kind: 'value' }>): Failure {
  const { site } = state.control(joiner);
  if (result.kind === 'error') return { ...result.failure, site: result.failure.site ?? site };
  const message = `a merge function may only compute, but this join runs one that calls ${result.operation.name}`;
  return { kind: 'impure', message, site };
}

/** The joiner with τ replaced by `merge(σ′, σ, τ, τ′)`, and the errors that merge functions raised. */
function applyMerges(
  state: State,
  joiner: Handle,
  merges: readonly Merge[],
): { readonly merged: State; readonly failures: readonly Failure[] } {
  let merged = state;
  const failures: Failure[] = [];
  for (const { location, revised, call } of merges) {
    if (call === undefined) {
      merged = putLocal(merged, joiner, location, revised);
      continue;
    }
    const f = state.need(mergeFunctions, location);
    const result = state.callPure(f, [call.original ?? null, call.master ?? null, revised]);
    if (result.kind !== 'value') failures.push(failureOf(state, joiner, result));
    else merged = writeLocal(merged, { revision: joiner, location, value: result.value, cause: 'merge' });
  }
  return { merged, failures };
}

/** `s[r′ ↦ ⊥]`, as a join of the history. */
export function removeJoinee(state: State, revision: Handle, joinee: Handle): State {
  return withoutRevision(state, joinee).emit<JoinEvent>({ type: 'join', revision, joinee });
}

export function whyJoinWaits(
  state: State,
  revision: Handle,
  [joinee]: [Handle],
  show: Show,
): string | undefined {
  if (!isPresent(state, joinee)) return `waits to join ${show(joinee)}, which has already been joined`;
  if (joinee === revision) return 'waits to join itself';
  if (!hasFinished(state, joinee)) return `waits for ${show(joinee)} to finish`;
  // With a shared store the joinee has no stores of its own.
  if (!state.has(localStores, joinee)) return undefined;
  const stuck = mergesOf(state, revision, joinee).find(lacksArgument);
  if (stuck === undefined) return undefined;
  const location = show(stuck.location);
  const reason =
    stuck.call?.original === undefined
      ? `no original, as ${location} is not in the snapshot of ${show(joinee)}`
      : `no master, as ${show(revision)} has not written ${location}`;
  return `cannot join ${show(joinee)}: the merge function of ${location} has ${reason}`;
}

export const present = premise<[Handle]>('present', 'r′ ∈ dom s', (state, _revision, [joinee]) =>
  isPresent(state, joinee),
);

export const finished = premise<[Handle]>(
  'finished',
  'e′ is a value',
  (state, _revision, [joinee]) => state.control(joinee).result !== undefined,
);

export const mergeDefined = premise<[Handle]>(
  'merge-defined',
  'each call of f in merge(σ′, σ, τ, τ′) has all its arguments',
  (state, revision, [joinee]) => !mergesOf(state, revision, joinee).some(lacksArgument),
);

const joinRule = rule<[Handle]>({
  name: 'join',
  source: 'Fig. 19, repaired',
  summary: "Merges a finished revision's writes into the joiner's local store, and removes the revision.",
  at: rjoin,
  uses: [merge, mattersInStore],
  premises: [present, 's(r′) = ⟨σ′, τ′, e′⟩', finished, mergeDefined],
  conclusion:
    's(r: ⟨σ, τ, E[(rjoin r′)]⟩) → s[r ↦ ⟨σ, merge(σ′, σ, τ, τ′), E[nil]⟩][r′ ↦ ⊥], or error:k if a call of f raises k',
  apply(state, revision, [joinee]) {
    const merges = mergesOf(state, revision, joinee);
    const { merged, failures } = applyMerges(removeJoinee(state, revision, joinee), revision, merges);
    if (failures.length > 0) return failures.map((failure) => state.raise(failure));
    return merged.resume(revision, null);
  },
  waiting: whyJoinWaits,
});

export const absent = premise<[Handle]>(
  'absent',
  'r′ ∉ dom s',
  (state, _revision, [joinee]) => !isPresent(state, joinee),
);

const joinErrorRule = rule<[Handle]>({
  name: 'join-error',
  source: 'not in Fig. 19 (erratum 3)',
  summary: 'A join of a revision that has already been joined is an error.',
  at: rjoin,
  premises: [absent],
  conclusion: 's(r: ⟨σ, τ, E[(rjoin r′)]⟩) → error:rejoin',
  apply() {
    throw new ProgramError('rejoin', 'rjoin got a revision that has already been joined');
  },
});

export const rules: readonly Rule[] = [newRule, getRule, setRule, forkRule, joinRule, joinErrorRule];
