// What lets the explorer skip orders of steps. None of it changes what a rule does.
import {
  assumption,
  type Claims,
  type Footprint,
  type Handle,
  type Independence,
  type Interference,
  type Operation,
  type State,
} from '../../core/index.js';
import { hasPart } from './lattice.js';
import type { FreezingArgs, HandlerArgs } from './rules/handlers.js';
import { changesContents, type GetArgs, type PutArgs } from './rules/lvars.js';
import { freezeWhenQuiet, handlers, isRunning, lvars, pools, runningCallbacks } from './state.js';
import { addHandler, fork, freeze, freezeAfter, getState, par, put, quiesce } from './syntax.js';

/** Whether contents only grow, and a get or a handler learns nothing but that they have passed a mark. */
export const rulesAreMonotone = assumption('rules-are-monotone', true);

/** The operations besides `put` that make contents grow. None is taken to commute with a put. */
export const otherWrites = assumption<readonly Operation[]>('other-writes', []);

/**
 * Whether what a get or a handler has seen of the LVar stays true whatever is put later. A `:custom`
 * join may be lawless, so it is never trusted: each step on such an LVar is ordered with every other.
 */
function isMonotone(state: State, lvar: Handle): boolean {
  return state.use(rulesAreMonotone) && !hasPart(state.need(lvars, lvar).lattice, 'custom');
}

/** The footprint of a step on the LVar: `ifMonotone`, or else all who hold it. */
function footprintOn(state: State, lvar: Handle, ifMonotone: Footprint): Footprint {
  return isMonotone(state, lvar) ? ifMonotone : [lvar];
}

function writersOf(state: State, lvar: Handle): Interference {
  return { holding: lvar, calling: [put, ...state.use(otherWrites)] };
}

function freezersOf(lvar: Handle): Interference {
  return { holding: lvar, calling: [freeze, freezeAfter, freezeWhenQuiet] };
}

/**
 * The footprint of a step that makes the LVar grow, and commutes with all writes but `rivals`. Any `quiesce`
 * counts, since the step may wake a handler that is in its pool, or will be.
 */
export function writeFootprint(state: State, lvar: Handle, rivals: readonly Operation[]): Footprint {
  const writers = rivals.length === 0 ? [] : [{ holding: lvar, calling: rivals }];
  return [...footprintOn(state, lvar, [...writers, freezersOf(lvar)]), { calling: [quiesce] }];
}

/** For a step that needs these handlers quiet. While a callback runs, nobody else can enable it. */
function quietFootprint(state: State, awaited: readonly Handle[], others: Footprint): Footprint {
  const [running] = runningCallbacks(state, awaited);
  if (running !== undefined) return [running];
  const writers = awaited.map((handler) => writersOf(state, state.need(handlers, handler).lvar));
  return [...awaited, ...writers, ...others];
}

/** Two puts can conflict only at an `:ivar`. */
function rivalsOfPut(state: State, lvar: Handle): readonly Operation[] {
  const others = state.use(otherWrites);
  return hasPart(state.need(lvars, lvar).lattice, 'ivar') ? [put, ...others] : others;
}

const alone: Claims = { safe: true, footprint: () => [] };

const parJoinClaims: Claims<Handle[]> = {
  safe: true,
  footprint(state, _thread, branches) {
    const running = branches.find((branch) => isRunning(state, branch));
    return running === undefined ? [] : [running];
  },
  needs: [par],
};

const putErrClaims: Claims<PutArgs> = {
  footprint: (state, _thread, [lvar]) => writeFootprint(state, lvar, rivalsOfPut(state, lvar)),
};

const putClaims: Claims<PutArgs> = {
  ...putErrClaims,
  safe(state, _thread, args) {
    const [lvar] = args;
    if (!isMonotone(state, lvar)) return false;
    const observers = [freeze, freezeAfter, quiesce, ...rivalsOfPut(state, lvar)];
    // A put that adds nothing now will add nothing later.
    return !observers.some((operation) => state.uses(operation)) || !changesContents(state, args);
  },
};

const getClaims: Claims<GetArgs> = {
  safe: (state, _thread, [lvar]) => isMonotone(state, lvar),
  footprint(state, thread, [lvar]) {
    const freezers = state.control(thread).operation === getState ? [freezersOf(lvar)] : [];
    return footprintOn(state, lvar, [writersOf(state, lvar), ...freezers]);
  },
};

const addHandlerClaims: Claims<HandlerArgs> = {
  safe: (state, _thread, [lvar, , , pool]) =>
    isMonotone(state, lvar) && (pool === undefined || !state.uses(quiesce)),
  footprint(state, _thread, [lvar, , , pool]) {
    const waiters = pool === undefined ? [] : [{ holding: pool, calling: [quiesce] }];
    return [...footprintOn(state, lvar, []), ...waiters];
  },
};

const spawnHandlerClaims: Claims = {
  safe: (state, handler) => isMonotone(state, state.need(handlers, handler).lvar),
  anyOrder: true,
  footprint(state, handler) {
    const { lvar } = state.need(handlers, handler);
    return footprintOn(state, lvar, [writersOf(state, lvar)]);
  },
  needs: [addHandler, freezeAfter],
};

const freezeSimpleClaims: Claims<[Handle]> = {
  safe: (state, _thread, [lvar]) => state.need(lvars, lvar).isFrozen,
  footprint: (state, _thread, [lvar]) => footprintOn(state, lvar, [writersOf(state, lvar)]),
};

const freezeInitClaims: Claims<HandlerArgs> = {
  safe: (state, _thread, [lvar]) => isMonotone(state, lvar),
  footprint: (state, _thread, [lvar]) => footprintOn(state, lvar, []),
};

const freezeFinalClaims: Claims<FreezingArgs> = {
  footprint: (state, _thread, [lvar, handler]) =>
    quietFootprint(state, [handler], footprintOn(state, lvar, [])),
  needs: [freezeAfter],
};

const quiesceClaims: Claims<[Handle]> = {
  footprint: (state, _thread, [pool]) =>
    quietFootprint(state, state.need(pools, pool), [{ holding: pool, calling: [addHandler] }]),
};

export const lvarIndependence: Independence = {
  'par-fork': { ...alone, needs: [par] },
  'par-join': parJoinClaims,
  fork: { ...alone, needs: [fork] },
  new: alone,
  put: putClaims,
  'put-err': putErrClaims,
  get: getClaims,
  'get-err': { footprint: () => [] },
  'add-handler': addHandlerClaims,
  'spawn-handler': spawnHandlerClaims,
};

export const lvishIndependence: Independence = {
  ...lvarIndependence,
  'freeze-simple': freezeSimpleClaims,
  'freeze-init': freezeInitClaims,
  'freeze-final': freezeFinalClaims,
  'new-pool': alone,
  quiesce: quiesceClaims,
};
