// A serial order in which each revision runs as one block with its descendants, at its fork or at its join.
// Its rivals are its parent and its siblings, for as long as it is not joined. It has to be early, at its
// fork, if it reads what a rival writes. It has to be late, at its join or after the end, if it writes what
// a rival reads or writes. There is such an order unless some revision has to be both.
import {
  excluding,
  type Handle,
  type HandleSet,
  including,
  noHandles,
  type State,
  table,
  union,
} from '../../../core/index.js';
import type { ForkEvent, JoinEvent, ReadEvent, RevisionEvent, WriteEvent } from '../events.js';

type Place = 'early' | 'late';
type Accesses = Readonly<Record<'read' | 'write', HandleSet>>;
type Access = ReadEvent | WriteEvent;

/** A revision that is not joined, with its descendants. */
interface Block extends Accesses {
  readonly parent: Handle;
  readonly place: Place | null;
}

/** What a parent and the children that it joined did, from the fork of one unjoined child to that of the next. */
interface Epoch extends Accesses {
  readonly child: Handle;
  /** What was written by children that were early. */
  readonly early: HandleSet;
}

const untouched: Accesses = { read: noHandles, write: noHandles };
const forgetful = { isCollectable: () => true, retains: () => null };

function without<Part extends Accesses>(part: Part, dead: Handle): Part {
  return { ...part, read: excluding(part.read, dead), write: excluding(part.write, dead) };
}

const blocks = table<Block>('blocks', { ...forgetful, forget: without });

/** Oldest first. They are `lost` once a child can never be joined, since its accesses would count for ever. */
const epochs = table<readonly Epoch[] | 'lost'>('epochs', {
  ...forgetful,
  forget(all, dead) {
    if (all === 'lost' || all.some(({ child }) => child === dead)) return 'lost';
    return all.map((epoch) => ({ ...without(epoch, dead), early: excluding(epoch.early, dead) }));
  },
});

export const placementTables = [blocks, epochs];

function epochsOf(state: State, parent: Handle): readonly Epoch[] | undefined {
  const all = state.get(epochs, parent) ?? [];
  return all === 'lost' ? undefined : all;
}

function placed(state: State | undefined, revision: Handle, place: Place): State | undefined {
  const block = state?.need(blocks, revision);
  if (block?.place === null) return state?.set(blocks, revision, { ...block, place });
  return block?.place === place ? state : undefined;
}

/** Places the children for which the access is that of a rival. */
function placeAgainst(
  state: State,
  children: readonly Handle[],
  { type, location }: Access,
): State | undefined {
  let next: State | undefined = state;
  for (const child of children) {
    const { read, write } = state.need(blocks, child);
    if (write.includes(location)) next = placed(next, child, 'late');
    if (type === 'write' && read.includes(location)) next = placed(next, child, 'early');
  }
  return next;
}

function accessAsParent(state: State, access: Access): State | undefined {
  const { revision, type, location } = access;
  const all = epochsOf(state, revision);
  if (all === undefined) return undefined;
  const last = all.at(-1);
  if (last === undefined || last[type].includes(location)) return state;
  const noted = state.set(
    epochs,
    revision,
    all.with(-1, { ...last, [type]: including(last[type], location) }),
  );
  const children = all.map(({ child }) => child);
  return placeAgainst(noted, children, access);
}

/** For an access by the revision or one of its descendants. */
function accessInBlock(state: State, revision: Handle, access: Access): State | undefined {
  const { type, location } = access;
  const block = state.need(blocks, revision);
  const all = epochsOf(state, block.parent) ?? [];
  const start = all.findIndex(({ child }) => child === revision);
  const since = all.slice(start);
  if (start < 0 || (type === 'read' && since.some(({ early }) => early.includes(location)))) return undefined;
  const siblings = all.map(({ child }) => child).filter((child) => child !== revision);
  const rivals: Accesses[] = [...since, ...siblings.map((sibling) => state.need(blocks, sibling))];
  const hasConflict = rivals.some(
    ({ read, write }) => write.includes(location) || (type === 'write' && read.includes(location)),
  );
  const noted = state.set(blocks, revision, { ...block, [type]: including(block[type], location) });
  if (!hasConflict) return noted;
  return placed(placeAgainst(noted, siblings, access), revision, type === 'read' ? 'early' : 'late');
}

function followAccess(state: State, access: Access): State | undefined {
  let next = accessAsParent(state, access);
  for (let revision = access.revision; next !== undefined && revision !== state.main; ) {
    const block = next.get(blocks, revision);
    if (block === undefined) return undefined;
    // Its ancestors' blocks then have the access too.
    if (block[access.type].includes(access.location)) break;
    next = accessInBlock(next, revision, access);
    revision = block.parent;
  }
  return next;
}

function fork(state: State, { revision, child }: ForkEvent): State | undefined {
  const all = epochsOf(state, revision);
  if (all === undefined || state.has(blocks, child)) return undefined;
  return state
    .set(epochs, revision, [...all, { ...untouched, child, early: noHandles }])
    .set(blocks, child, { ...untouched, parent: revision, place: null });
}

function merged(epoch: Epoch, later: Omit<Epoch, 'child'>): Epoch {
  return {
    child: epoch.child,
    read: union(epoch.read, later.read),
    write: union(epoch.write, later.write),
    early: union(epoch.early, later.early),
  };
}

function join(state: State, { revision, joinee }: JoinEvent): State | undefined {
  const all = epochsOf(state, revision) ?? [];
  const at = all.findIndex(({ child }) => child === joinee);
  const [previous, ended] = [all[at - 1], all[at]];
  if (ended === undefined || state.has(epochs, joinee)) return undefined;
  const rest = previous === undefined ? all.slice(1) : all.toSpliced(at - 1, 2, merged(previous, ended));
  const { read, write, place } = state.need(blocks, joinee);
  const joined = state.remove(blocks, joinee);
  const last = rest.at(-1);
  if (last === undefined) return joined.remove(epochs, revision);
  const early = place === 'early' ? write : noHandles;
  return joined.set(epochs, revision, rest.with(-1, merged(last, { read, write, early })));
}

export function followPlacement(state: State, event: RevisionEvent): State | undefined {
  if (event.type === 'fork') return fork(state, event);
  return event.type === 'join' ? join(state, event) : followAccess(state, event);
}

/** The closing segment reads all that main sees, so a revision that is never joined has to come after it. */
export function acceptsClosing(state: State): boolean {
  return (
    epochsOf(state, state.main)?.every(({ child }) => state.need(blocks, child).place !== 'early') ?? false
  );
}
