import { finish } from '../search/budget.js';
import { EXIT, StateGraph } from '../search/state-graph.js';
import { FIRST_OUTCOME } from './ends.js';
import { KeptEdges } from './kept-edges.js';
import { findLoss } from './losses.js';

/** What one rule does for one key, in the unreduced runs of an invariant. */
export interface RunMove {
  readonly rule: string;
  readonly isSafe: boolean;
  /** The numbers of the states that it leads to without an error. */
  readonly targets: readonly number[];
}

/** A safe step after which the runs can no longer come to rest in some state. */
export interface LostRun {
  readonly rule: string;
  /** The number of the state in which it would be taken. */
  readonly state: number;
  /** The rules of the steps from there to the state of rest. */
  readonly missed: readonly string[];
}

/** `movesFrom` has the moves of each state, by its number. Gives the number of claims too. */
export function auditRuns(movesFrom: readonly (readonly RunMove[])[]): {
  claims: number;
  lost: LostRun | null;
} {
  const safeIn = (moves: readonly RunMove[] = []): RunMove[] =>
    moves.length < 2 ? [] : moves.filter(({ isSafe }) => isSafe);
  if (movesFrom.every((moves) => safeIn(moves).length === 0)) return { claims: 0, lost: null };
  const graph = new StateGraph();
  const kept = new KeptEdges();
  for (const [state, moves] of movesFrom.entries()) {
    const targets = moves.flatMap((move) => move.targets);
    if (targets.length === 0) targets.push(moves.length === 0 ? FIRST_OUTCOME - state : EXIT);
    graph.setEdges(state, targets, targets.length);
    kept.add(safeIn(moves).map((move) => move.targets));
  }
  const loss = finish(findLoss(graph, kept, false));
  if (loss === null) return { claims: kept.count, lost: null };
  const { state, choice, path } = loss;
  const missed = path.flatMap((target, index) => {
    const moves = movesFrom[path[index - 1] ?? state];
    return moves?.find(({ targets }) => targets.includes(target))?.rule ?? [];
  });
  const { rule } = safeIn(movesFrom[state])[choice] as RunMove;
  return { claims: kept.count, lost: { rule, state, missed } };
}
