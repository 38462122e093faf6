// What is enough for each of the three properties, and true of most programs that have it.
import {
  entryOf,
  excluding,
  type Handle,
  type HandleSet,
  handleMap,
  including,
  type Lemma,
  lemma,
  noEntries,
  noHandles,
  type State,
  same,
  table,
  withEntry,
  withoutEntry,
} from '../../../core/index.js';
import type { ForkEvent, JoinEvent, RevisionEvent } from '../events.js';
import { currentValue, type Store } from '../state.js';
import { acceptsClosing, followPlacement, placementTables } from './placement.js';

const forgetful = { isCollectable: () => true, retains: () => null };

/** What each revision should see by the history: its parent's view at the fork, and its own writes. */
const inherited = table<Store>('inherited writes', { ...forgetful, forget: withoutEntry });
const own = table<Store>('own writes', { ...forgetful, forget: withoutEntry });

function overlaid(under: Store = noEntries, over: Store = noEntries): Store {
  if (under.length === 0 || over.length === 0) return under.length === 0 ? over : under;
  return handleMap([...under, ...over]);
}

function viewOf(state: State, revision: Handle): Store {
  return overlaid(state.get(inherited, revision), state.get(own, revision));
}

function followViews(state: State, event: RevisionEvent): State | undefined {
  const { revision } = event;
  const written = state.get(own, revision) ?? noEntries;
  switch (event.type) {
    case 'read': {
      const mine = entryOf(written, event.location);
      const due =
        mine === undefined ? entryOf(state.get(inherited, revision) ?? noEntries, event.location) : mine;
      return due !== undefined && same(due, event.value) ? state : undefined;
    }
    case 'write':
      return event.isShared
        ? undefined
        : state.set(own, revision, withEntry(written, event.location, event.value));
    case 'fork':
      if (state.has(own, event.child)) return undefined;
      return state.set(inherited, event.child, viewOf(state, revision)).set(own, event.child, noEntries);
    case 'join':
      return state
        .set(own, revision, overlaid(written, state.get(own, event.joinee)))
        .remove(own, event.joinee)
        .remove(inherited, event.joinee);
  }
}

function endsWithItsView(state: State): boolean {
  const { main } = state;
  const finalValue = state.use(currentValue);
  return viewOf(state, main).every(([location, value]) => same(value, finalValue(state, main, location)));
}

const watches = { read: 'unordered', write: 'unordered', fork: 'unordered', join: 'unordered' } as const;

/** Each read returns what it should, and each revision has its place at its fork or at its join. */
export const placedRevisions: Lemma = lemma<RevisionEvent>({
  name: 'placed-revisions',
  watches,
  tables: [inherited, own, ...placementTables],
  follow(state, event) {
    const seen = followViews(state, event);
    return seen && followPlacement(seen, event);
  },
  acceptsEnd: (state, status) => status !== 'done' || (endsWithItsView(state) && acceptsClosing(state)),
});

/** Without a shared store, a read that has the right value has the right write. */
export const privateViews: Lemma = lemma<RevisionEvent>({
  name: 'private-views',
  impliedBy: placedRevisions,
  watches,
  tables: [inherited, own],
  follow: followViews,
  acceptsEnd: (state, status) => status !== 'done' || endsWithItsView(state),
});

/** For each revision, those that it has forked and not joined. */
const children = table<HandleSet>('children', { ...forgetful, forget: excluding });

/** A diagram in which only parents join is a semilattice. */
export const joinedByParents: Lemma = lemma<ForkEvent | JoinEvent>({
  name: 'joined-by-parents',
  watches: { fork: 'unordered', join: 'unordered' },
  tables: [children],
  follow(state, event) {
    const { revision } = event;
    const forked = state.get(children, revision) ?? noHandles;
    if (event.type === 'fork') {
      if (state.has(children, event.child)) return undefined;
      return state
        .set(children, revision, including(forked, event.child))
        .set(children, event.child, noHandles);
    }
    if (!forked.includes(event.joinee)) return undefined;
    return state.set(children, revision, excluding(forked, event.joinee)).remove(children, event.joinee);
  },
});
