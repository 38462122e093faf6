import type { Draft } from '../core/calculus/draft.js';
import { handleSet } from '../core/calculus/handle-collections.js';
import { compareHandles } from '../core/calculus/name.js';
import type { InvariantTools, PartialRun } from '../core/calculus/property.js';
import type { Rule } from '../core/calculus/rule.js';
import type { Semantics } from '../core/calculus/semantics.js';
import type { Event, State } from '../core/calculus/state.js';
import type { Table } from '../core/calculus/table.js';
import { LimitReached } from '../core/errors.js';
import { poll } from '../core/polling.js';
import { Interner } from '../core/structure/interner.js';
import type { Handle } from '../core/values/handle.js';
import { grouped } from '../core/wording.js';
import type { RunMove } from './audit/own-runs.js';
import { withoutNewGarbage } from './execution/live-cells.js';
import { applyRule, claimsSafety, isTried, triedRules } from './stepping.js';

export interface PartialSearchOptions {
  readonly isReduced: boolean;
  /** For each call of `runsFrom`, which throws `LimitReached` past it. */
  readonly maxStates: number;
  /** Is given the moves of each state of a search that has ended, and the rules on the way to a state. */
  readonly audit?: (movesFrom: readonly (readonly RunMove[])[], wayTo: (state: number) => string[]) => void;
}

/** A run that has taken more names may be in a loop, which closes only if its garbage is collected from then on. */
const FEW_NAMES = 16;

interface Path {
  readonly state: Draft;
  readonly step: { readonly thread: Handle; readonly rule: string } | null;
  readonly earlier: Path | null;
  readonly isCollected: boolean;
}

interface Move {
  readonly thread: Handle;
  readonly rule: Rule;
  readonly successors: readonly Draft[];
}

type MayMove = (state: State, thread: Handle) => boolean;

/** What tells apart two states over the same store. */
function changesOf(state: Draft): unknown {
  const sorted = state
    .writes()
    .sort(
      (left, right) => compareHandles(left.key, right.key) || (left.table.name < right.table.name ? -1 : 1),
    );
  return sorted.map(({ table, key, cell }) => [table.name, key, cell]);
}

function runOf(path: Path): PartialRun {
  const steps: PartialRun['steps'][number][] = [];
  for (let at: Path | null = path; at?.step; at = at.earlier) steps.push(at.step);
  return { state: path.state, steps: steps.reverse() };
}

/** The keys of a table that may move. */
type Movers = (state: Draft, table: Table) => readonly Handle[];

function moversOf(start: Draft, mayMove: MayMove, among?: readonly Handle[]): Movers {
  if (among === undefined) return (state, table) => state.keys(table).filter((key) => mayMove(state, key));
  return (state, table) => {
    const written = state.writes().filter((write) => write.table === table);
    const made = written.map(({ key }) => key).filter((key) => !start.has(table, key));
    return handleSet([...among, ...made]).filter((key) => state.has(table, key) && mayMove(state, key));
  };
}

function* movesOf(state: Draft, movers: Movers): Iterable<Move> {
  for (const { rule, key } of triedRules(state, (table) => movers(state, table))) {
    const successors = applyRule(rule, state, key);
    if (successors.length > 0) yield { thread: key, rule, successors };
  }
}

function isSafe({ thread, rule, successors }: Move, state: Draft): boolean {
  return successors.every(({ failure }) => failure === null) && claimsSafety(rule, state, thread);
}

/** A breadth-first search for the states in which some of the threads come to rest. */
class PartialSearch {
  private readonly seen = new Interner<unknown>();
  private readonly paths: Path[];

  constructor(
    private readonly start: Draft,
    private readonly movers: Movers,
    private readonly options: PartialSearchOptions,
  ) {
    this.paths = [{ state: start, step: null, earlier: null, isCollected: false }];
    this.seen.intern(changesOf(start));
  }

  runs(): PartialRun[] {
    const { paths } = this;
    const { maxStates, audit } = this.options;
    const runs: PartialRun[] = [];
    const movesFrom: RunMove[][] = [];
    for (const [number, path] of paths.entries()) {
      poll();
      if (paths.length > maxStates) {
        throw new LimitReached(`a search inside the property passed ${grouped(maxStates)} states`);
      }
      const moves = this.expand(path, number);
      if (moves.length === 0) runs.push(runOf(path));
      if (audit !== undefined) movesFrom.push(moves);
    }
    audit?.(movesFrom, (number) => runOf(paths[number] as Path).steps.map(({ rule }) => rule));
    return runs;
  }

  /** A safe move is taken alone unless it only leads back, which could put the others off for ever. */
  private expand(path: Path, number: number): RunMove[] {
    const { isReduced, audit } = this.options;
    const moves: Move[] = [];
    for (const move of movesOf(path.state, this.movers)) {
      if (isReduced && isSafe(move, path.state)) {
        const targets = this.follow(path, move);
        if (targets.some((target) => target > number))
          return [{ rule: move.rule.name, isSafe: true, targets }];
      }
      moves.push(move);
    }
    return moves.map((move) => ({
      rule: move.rule.name,
      isSafe: audit !== undefined && isSafe(move, path.state),
      targets: this.follow(path, move),
    }));
  }

  private follow(earlier: Path, { thread, rule, successors }: Move): number[] {
    const { paths } = this;
    return successors
      .filter(({ failure }) => failure === null)
      .map((successor) => {
        const isCollected = earlier.isCollected || successor.created().length > FEW_NAMES;
        const state = isCollected ? withoutNewGarbage(successor, this.start) : successor;
        const number = this.seen.intern(changesOf(state));
        const step = { thread, rule: rule.name };
        if (number === paths.length) paths.push({ state: state.compacted(), step, earlier, isCollected });
        return number;
      });
  }
}

/** What an invariant may use to look beyond the state that it is given. */
export function invariantTools(
  { rules }: Semantics,
  event: Event | undefined,
  options: PartialSearchOptions,
): InvariantTools {
  return {
    event,
    runsFrom(state, mayMove, among) {
      const start = state as Draft;
      return new PartialSearch(start, moversOf(start, mayMove, among), options).runs();
    },
    successors(state, thread, name) {
      const rule = rules.find((candidate) => candidate.name === name);
      if (rule === undefined || !isTried(rule, state, thread)) return [];
      return applyRule(rule, state as Draft, thread).filter((successor) => successor.failure === null);
    },
  };
}
