// What lets the explorer skip orders of steps. None of it changes what a rule does.
import {
  type Claims,
  entryOf,
  type Footprint,
  Handle,
  type Independence,
  noEntries,
  type State,
  type Value,
} from '../../core/index.js';
import {
  hasFinished,
  holdsRevision,
  isPresent,
  isPrivate,
  localStores,
  ownerOf,
  sharedCells,
} from './state.js';
import { deref, refSet, rfork, rjoin } from './syntax.js';

const alone: Claims = { safe: true, footprint: () => [] };

/** Only the joinee can enable a join, and only another join of it can disable one. */
function joinFootprint(state: State, _revision: Handle, [joinee]: [Handle]): Footprint {
  if (!isPresent(state, joinee)) return [];
  return hasFinished(state, joinee) ? [{ holding: joinee, calling: [rjoin] }] : [joinee];
}

const joinClaims: Claims<[Handle]> = {
  safe: (state, _revision, [joinee]) => isPrivate(state, joinee),
  footprint: joinFootprint,
};

const joinErrorClaims: Claims<[Handle]> = { footprint: joinFootprint };

export const independence: Independence = {
  // These three touch the stores of one revision, which no other reads until it has finished.
  new: alone,
  get: alone,
  set: alone,
  fork: { ...alone, needs: [rfork] },
  join: joinClaims,
  'join-error': joinErrorClaims,
};

const sharedGetClaims: Claims<[Handle]> = {
  footprint: (_state, _revision, [location]) => [{ holding: location, calling: [refSet] }],
};

const sharedSetClaims: Claims<[Handle, Value]> = {
  footprint: (_state, _revision, [location]) => [{ holding: location, calling: [deref, refSet] }],
};

export const withSharedStore: Independence = { ...independence, get: sharedGetClaims, set: sharedSetClaims };

/** No other access can come before one by the owner. A first access shuts out all the others. */
const atomicAccess: Claims = {
  safe: (state, revision) => ownerOf(state) === revision,
  footprint: () => undefined,
};

export const withTransactions: Independence = { new: atomicAccess, get: atomicAccess, set: atomicAccess };

/** Whether a `new` or `set` puts a revision into a store, or takes one out. */
function movesRevision(state: State, revision: Handle, args: readonly Value[]): boolean {
  const [target] = args;
  if (holdsRevision(args)) return true;
  if (!(target instanceof Handle)) return false;
  return holdsRevision([
    entryOf(state.get(localStores, revision) ?? noEntries, target),
    state.get(sharedCells, target),
  ]);
}

/** For `reuse-ids`, where such a write changes what any revision's fork may do. */
export function unlessMovingRevisions({ safe = false, footprint }: Claims): Claims {
  return {
    safe: (state, revision, args) =>
      !movesRevision(state, revision, args) &&
      (typeof safe === 'boolean' ? safe : safe(state, revision, args)),
    footprint: (state, revision, args) =>
      movesRevision(state, revision, args) ? undefined : footprint?.(state, revision, args),
  };
}
