import type { Name } from '../../core/calculus/name.js';
import type { ScheduledStep } from '../schedule.js';
import type { Outcome } from '../stepping.js';

/** One step. States are numbers, and the first is 0. */
export interface Move {
  readonly from: number;
  readonly to: number;
  readonly step: ScheduledStep;
}

export interface StateSpace {
  readonly size: number;
  readonly moves: readonly Move[];
  /** The states in which an execution has ended. */
  readonly ends: ReadonlyMap<number, Outcome>;
  /** The moves of each execution that had to be included, in order. */
  readonly paths: readonly (readonly Move[])[];
  /** Where the moves of the first of those stand in its trace. */
  readonly stepNumbers: ReadonlyMap<Move, number>;
  /** How many of the states a search stores; the others lie between them. `null` if nothing was searched. */
  readonly stored: number | null;
  /** Whether some step was left out of some state. */
  readonly isReduced: boolean;
  /** `main`, and the other names that the first state took. */
  readonly firstNames: readonly Name[];
}

/** For each state, the edges that leave it or that enter it. */
export function edgesBy<Edge extends Pick<Move, 'from' | 'to'>>(
  side: 'from' | 'to',
  size: number,
  edges: readonly Edge[],
): Edge[][] {
  const lists = Array.from({ length: size }, (): Edge[] => []);
  for (const edge of edges) lists[edge[side]]?.push(edge);
  return lists;
}
