import { type Calculus, noEntries, withClaims } from '../../core/index.js';
import { accesses } from './events.js';
import { generator, snippetPlaces } from './generator/index.js';
import { independence } from './independence.js';
import { picture } from './picture.js';
import { semilattice } from './properties/semilattice.js';
import { serializability } from './properties/serializability.js';
import { snapshotIsolation } from './properties/snapshot-isolation.js';
import {
  absent,
  finished,
  identifiers,
  inView,
  merge,
  mergeDefined,
  present,
  removeJoinee,
  rules,
  startChild,
} from './rules.js';
import {
  currentValue,
  localStores,
  lookUp,
  mergeFunctions,
  sharedCells,
  snapshots,
  viewOf,
  withStores,
  writeLocal,
} from './state.js';
import { operations, syntax } from './syntax.js';
import { theorems } from './theorems.js';
import { variants } from './variants.js';

export type { RevisionEvent as RevisionsEvent } from './events.js';
export type { Store as RevisionsStore } from './state.js';

export const revisions: Calculus = withClaims(
  {
    name: 'revisions',
    title: 'Concurrent revisions',
    paper: 'Burckhardt, Baldassin and Leijen, "Concurrent Programming with Revisions and Isolation Types"',
    syntax,
    rules,
    variants,
    properties: [snapshotIsolation, serializability, semilattice],
    picture,
    theorems,
    generator,
    snippetPlaces,
    accesses,
    mainKind: 'revision',
    start: (state, program) => withStores(state, state.main, noEntries).start(state.main, program, []),
    contents: (state, handle) =>
      handle.kind === 'ref' ? state.use(currentValue)(state, state.main, handle) : undefined,
  },
  independence,
  { symmetric: true },
);

/** What a variant or an extension of `revisions` builds on. docs/revisions.md describes each. */
export const revisionsParts = {
  tables: { snapshots, localStores, mergeFunctions, sharedCells },
  operations,
  helpers: { identifiers, merge, currentValue },
  premises: { inView, present, finished, mergeDefined, absent },
  lookUp,
  viewOf,
  writeLocal,
  withStores,
  startChild,
  removeJoinee,
};
