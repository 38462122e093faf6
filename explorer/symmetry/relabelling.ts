// A path of a search with symmetry has renamings between its steps. A schedule of the plain rules has none.
import { handleSet } from '../../core/calculus/handle-collections.js';
import type { Name } from '../../core/calculus/name.js';
import { pollSometimes } from '../../core/polling.js';
import type { ScheduledStep } from '../schedule.js';
import { composed, inverseOf, type Permutation, renamedName } from './permutation.js';
import type { Pool } from './pools.js';

/** What a search does to a state besides taking steps. */
export class Relabelling {
  constructor(
    /** Of names that main does not hold, and within pools. Main's control stays as it is. */
    readonly permutation: Permutation,
    /** The pools that it is made in. */
    readonly pools: readonly Pool[] = [],
    readonly formed: readonly Pool[] = [],
  ) {}
}

export type Move = ScheduledStep | Relabelling;

const IDENTITY: Permutation = new Map();

/** A loop may come back with its threads in other places. Some number of rounds puts them all back. */
export function wholeRounds(loop: readonly Move[]): Move[] {
  const permutations = loop.filter((move) => move instanceof Relabelling).map((move) => move.permutation);
  const round = permutations.reduce(composed, IDENTITY);
  const moves = [...loop];
  for (let net = round; net.size > 0; net = composed(net, round)) {
    pollSometimes();
    for (const move of loop) moves.push(move);
  }
  return moves;
}

/**
 * For each pool that forms, all that later moves do within it. Its members were twins then, so the schedule
 * can deal them out at that point in the way that will turn out to suit main's handles.
 */
function netPermutations(moves: readonly Move[]): Map<Pool, Permutation> {
  const formedIn = new Map<Name, Pool>();
  const nets = new Map<Pool, Permutation>();
  for (const move of moves.filter((each) => each instanceof Relabelling)) {
    for (const pool of move.pools) {
      const first = formedIn.get(pool[0] as Name) as Pool;
      const within = new Map([...move.permutation].filter(([from]) => pool.includes(from)));
      nets.set(first, composed(nets.get(first) ?? IDENTITY, within));
    }
    for (const pool of move.formed) {
      for (const name of pool) formedIn.set(name, pool);
    }
  }
  return nets;
}

export function plainSteps(moves: readonly Move[]): ScheduledStep[] {
  const nets = netPermutations(moves);
  const steps: ScheduledStep[] = [];
  // From the names of the search at each point to those of the schedule.
  let naming = IDENTITY;
  const rename = (name: Name): Name => renamedName(name, naming);
  for (const move of moves) {
    pollSometimes();
    if (move instanceof Relabelling) {
      naming = composed(inverseOf(move.permutation), naming);
      for (const pool of move.formed) naming = composed(nets.get(pool) ?? IDENTITY, naming);
    } else if (naming.size === 0) {
      steps.push(move);
    } else {
      const { key, rule, created } = move;
      const among = move.among?.map(rename);
      const choice = among === undefined ? move.choice : handleSet(among).indexOf(among[move.choice] as Name);
      steps.push({ key: rename(key), rule, choice, created: created.map(rename) });
    }
  }
  return steps;
}
