import { edgesBy, type Move, type StateSpace } from '../../../explorer/graph/state-space.js';
import { livelock, type Outcome } from '../../../explorer/stepping.js';

interface Fates {
  /** For each state, the only outcome that can still come; `null` while there are several. */
  readonly decided: ReadonlyMap<number, Outcome | null>;
  /** The states by which an execution enters a livelock. */
  readonly traps: readonly number[];
}

function fatesOf({ size, moves, ends }: StateSpace): Fates {
  const incoming = edgesBy('to', size, moves);
  const decided = new Map<number, Outcome | null>();
  function spreadBackFrom(sources: Iterable<readonly [number, Outcome | null]>): void {
    const pending = [...sources];
    for (const [state, outcome] of pending) {
      const known = decided.get(state);
      if (known === null || (known !== undefined && known.text === outcome?.text)) continue;
      const fate = known === undefined ? outcome : null;
      decided.set(state, fate);
      for (const { from } of incoming[state] ?? []) pending.push([from, fate]);
    }
  }
  spreadBackFrom(ends);
  const endless = [...incoming.keys()].filter((state) => !decided.has(state));
  const traps = endless.filter(
    (state) => state === 0 || incoming[state]?.some(({ from }) => decided.has(from)),
  );
  spreadBackFrom(endless.map((state) => [state, livelock]));
  return { decided, traps };
}

/** Up to this many states, every one is drawn. */
const FEW_STATES = 12;
/** With more arrows than this, what follows a decided state is left out. */
const MANY_ARROWS = 60;

/** Moves that follow each other with no choice between them, drawn as one arrow. */
export interface Chain {
  readonly from: number;
  readonly to: number;
  readonly moves: readonly Move[];
}

/** What is drawn of a state space. */
export interface Outline {
  readonly space: StateSpace;
  readonly decided: Fates['decided'];
  readonly chains: readonly Chain[];
  /** The states that point straight at the only outcome that they can have. */
  readonly shortcuts: readonly number[];
  /** Whether what follows a decided state is left out. */
  readonly isPruned: boolean;
  /** Where only paths are drawn: the moves that leave them, by state. */
  readonly branches: ReadonlyMap<number, readonly Move[]>;
}

/** Passes over every state with one way in and one way out, but for the first and those that are kept. */
function chainsOf(size: number, moves: readonly Move[], isKept: (state: number) => boolean): Chain[] {
  const outgoing = edgesBy('from', size, moves);
  const incoming = edgesBy('to', size, moves);
  const onlyWayOn = (state: number): Move | undefined => {
    const isLink = state !== 0 && incoming[state]?.length === 1 && outgoing[state]?.length === 1;
    return isLink && !isKept(state) ? outgoing[state]?.[0] : undefined;
  };
  return moves
    .filter(({ from }) => onlyWayOn(from) === undefined)
    .map((first) => {
      const links = [first];
      let { to } = first;
      for (let next = onlyWayOn(to); next !== undefined; next = onlyWayOn(to)) {
        links.push(next);
        to = next.to;
      }
      return { from: first.from, to, moves: links };
    });
}

/** Keeps the marked paths, and the moves from states that can still have several outcomes. */
function pruned(whole: Outline, pathEnds: readonly number[]): Outline {
  const { space, decided } = whole;
  const marked = new Set(space.paths.flat());
  const moves = space.moves.filter((move) => decided.get(move.from) === null || marked.has(move));
  const goingOn = new Set(moves.map(({ from }) => from));
  const stops = [...moves.map(({ to }) => to).filter((state) => !goingOn.has(state)), ...pathEnds];
  const shortcuts = [...new Set(stops)].filter((state) => decided.get(state) && !space.ends.has(state));
  const chains = chainsOf(space.size, moves, (state) => pathEnds.includes(state));
  return { ...whole, chains, shortcuts, isPruned: true };
}

/** Nothing is known of what a branch leads to, unless that is an error. */
function pathOutline(space: StateSpace, pathEnds: readonly number[]): Outline {
  const marked = new Set(space.paths.flat());
  const isFollowed = (move: Move): boolean => marked.has(move) || space.ends.has(move.to);
  const leaving = edgesBy(
    'from',
    space.size,
    space.moves.filter((move) => !isFollowed(move)),
  );
  const branches = new Map([...leaving.entries()].filter(([, moves]) => moves.length > 0));
  const isKept = (state: number): boolean => branches.has(state) || pathEnds.includes(state);
  const chains = chainsOf(space.size, space.moves.filter(isFollowed), isKept);
  return { space, decided: space.ends, chains, shortcuts: [], isPruned: false, branches };
}

export function outlineOf(space: StateSpace): Outline {
  const pathEnds = space.paths.map((path) => path.at(-1)?.to ?? 0);
  if (space.stored === null) return pathOutline(space, pathEnds);
  const { decided, traps } = fatesOf(space);
  const kept = new Set([...traps, ...pathEnds]);
  const chains = chainsOf(space.size, space.moves, (state) => space.size <= FEW_STATES || kept.has(state));
  const whole = { space, decided, chains, shortcuts: traps, isPruned: false, branches: new Map() };
  // Of a program with one outcome nothing would be left.
  return chains.length > MANY_ARROWS && decided.get(0) === null ? pruned(whole, pathEnds) : whole;
}
