import {
  assumption,
  controls,
  entryOf,
  everyHandleIn,
  finished,
  type Handle,
  type HandleMap,
  type HandleSet,
  handleMap,
  helper,
  including,
  noEntries,
  noHandles,
  type Show,
  type State,
  type Table,
  table,
  type Value,
  withEntry,
  withoutEntry,
} from '../../core/index.js';
import type { WriteEvent } from './events.js';
import { rfork, rjoin } from './syntax.js';

/** A partial function from locations to values. */
export type Store = HandleMap<Value>;

/** A store does not keep its locations alive, so a loop that makes refs can come back to where it was. */
function storeTable(name: string, describe: Table<Store>['describe']): Table<Store> {
  return table<Store>(name, {
    isCollectable: () => true,
    retains: (store) => store.map(([, value]) => value),
    forget: withoutEntry,
    describe,
  });
}

function describeSnapshot(store: Store, show: Show): Record<string, string> {
  const entries = store.map(([location, value]) => `${show(location)} = ${show(value)}`);
  return entries.length === 0 ? {} : { snapshot: `{${entries.join(', ')}}` };
}

function describeWrites(store: Store, show: Show): Record<string, string> {
  return Object.fromEntries(store.map(([location, value]) => [show(location), show(value)]));
}

/** σ of each revision: its parent's view at the fork. */
export const snapshots = storeTable('snapshots', describeSnapshot);

/** τ of each revision: what it has written, itself or through joins. */
export const localStores = storeTable('local stores', describeWrites);

/** The `f` of each cumulative location. A versioned location has no cell. */
export const mergeFunctions = table<Value>('merge functions', {
  isCollectable: () => true,
  describe: () => ({ type: 'cumulative' }),
});

/** μ, the one store of classic tasks. It is empty unless `shared-store` is on. */
export const sharedCells = table<Value>('shared store', {
  isCollectable: () => true,
  describe: (value, show) => ({ '': show(value) }),
});

/** Under `transactions` and the key `main`: who last used μ, until its segment is known to be over. */
export const lastUser = table<Handle>('last user', { exposes: () => null, describe: () => ({}) });

// No rule's result depends on the next three tables. They tell the search what it may skip and forget.

/** The revisions whose handle has been in a store or in a fork's body. */
const passedOn = table<true>('passed on', { isCollectable: () => true, describe: () => ({}) });

/** The cumulative locations in a revision's τ. Their merge can fail even if nothing else mentions them. */
const awaitingMerge = table<HandleSet>('awaiting merge', { isCollectable: () => true, describe: () => ({}) });

/** Handles that stay in the state although the program can no longer mention them. */
export const pinned = table<Handle>('pinned', { exposes: () => null, describe: () => ({}) });

/** Whether a value matters to some rule just by lying in a store, so that its location has to be pinned. */
export const mattersInStore = assumption<(value: Value) => boolean>('matters-in-store', () => false);

/** `(σ::τ)(l)`, which is `undefined` for a location that the view lacks. */
export function lookUp(state: State, revision: Handle, location: Handle): Value | undefined {
  const written = entryOf(state.need(localStores, revision), location);
  return written === undefined ? entryOf(state.need(snapshots, revision), location) : written;
}

/** What `get` would give, for the program's result and the closing segment. */
export const currentValue = helper('current-value', lookUp, 'l prints as (σ::τ)(l) of main in the result');

/** `σ::τ` */
export function viewOf(state: State, revision: Handle): Store {
  return handleMap([...state.need(snapshots, revision), ...state.need(localStores, revision)]);
}

/** The revisions inside values, controls and cells. A function holds the values of its free variables. */
export function revisionsIn(structure: unknown): Handle[] {
  return everyHandleIn(structure).filter(({ kind }) => kind === 'revision');
}

export function holdsRevision(structure: unknown): boolean {
  return revisionsIn(structure).length > 0;
}

/** Notes that other revisions can get at `value`, and so at the handles inside it. */
export function passOn(state: State, value: Value): State {
  return revisionsIn(value).reduce((next, revision) => next.set(passedOn, revision, true), state);
}

/** Whether only the revision's parent has ever had its handle, so that no other can join it. */
export function isPrivate(state: State, revision: Handle): boolean {
  return !state.has(passedOn, revision);
}

/** What the search has to know of a value that a location now holds, as its contents or merge function. */
export function noteStored(state: State, location: Handle, value: Value): State {
  const noted = passOn(state, value);
  return state.use(mattersInStore)(value) ? noted.set(pinned, location, location) : noted;
}

function awaitMerge(state: State, revision: Handle, location: Handle): State {
  if (revision === state.main || !state.has(mergeFunctions, location)) return state;
  return state.set(
    awaitingMerge,
    revision,
    including(state.get(awaitingMerge, revision) ?? noHandles, location),
  );
}

/** `τ[l ↦ v]` */
export function putLocal(state: State, revision: Handle, location: Handle, value: Value): State {
  const store = withEntry(state.need(localStores, revision), location, value);
  const written = noteStored(state.set(localStores, revision, store), location, value);
  return awaitMerge(written, revision, location);
}

/** `τ[l ↦ v]`, as a write of the history. */
export function writeLocal(state: State, write: Omit<WriteEvent, 'type' | 'isShared'>): State {
  const written = putLocal(state, write.revision, write.location, write.value);
  return written.emit<WriteEvent>({ type: 'write', ...write, isShared: false });
}

/** `l ∉ s`: a new location, which is cumulative if it has a merge function. */
export function newLocation(state: State, revision: Handle, f: Value | undefined): readonly [Handle, State] {
  const [location, next] = state.fresh(revision, 'ref');
  if (f === undefined) return [location, next];
  return [location, noteStored(next.set(mergeFunctions, location, f), location, f)];
}

/** `⟨σ, ε, ·⟩` */
export function withStores(state: State, revision: Handle, snapshot: Store): State {
  return state.set(snapshots, revision, snapshot).set(localStores, revision, noEntries);
}

/** `r ∈ dom s` */
export function isPresent(state: State, revision: Handle): boolean {
  return state.has(controls, revision);
}

export function hasFinished(state: State, revision: Handle): boolean {
  return state.get(controls, revision)?.result !== undefined;
}

export function isAtEndOfSegment(state: State, revision: Handle): boolean {
  return [rfork, rjoin, finished].includes(state.control(revision).operation);
}

/** Under `transactions`, the revision that has used μ and has not yet reached the end of its segment. */
export function ownerOf(state: State): Handle | undefined {
  const user = state.get(lastUser, state.main);
  return user === undefined || isAtEndOfSegment(state, user) ? undefined : user;
}

/** `s[r ↦ ⊥]` */
export function withoutRevision(state: State, revision: Handle): State {
  const tables: readonly Table[] = [controls, snapshots, localStores, awaitingMerge, pinned];
  return tables.reduce((rest, cells) => rest.remove(cells, revision), state);
}
