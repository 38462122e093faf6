import type { Draft } from '../core/calculus/draft.js';
import { compareHandles } from '../core/calculus/name.js';
import type { InvariantTools, PartialRun } from '../core/calculus/property.js';
import type { Rule } from '../core/calculus/rule.js';
import type { Semantics } from '../core/calculus/semantics.js';
import type { Event, State } from '../core/calculus/state.js';
import { controls } from '../core/calculus/table.js';
import { LimitReached } from '../core/errors.js';
import { poll } from '../core/polling.js';
import { Interner } from '../core/structure/interner.js';
import type { Handle } from '../core/values/handle.js';
import { grouped } from '../core/wording.js';
import { applyRule, claimsSafety, isTried } from './stepping.js';

export interface PartialSearchOptions {
  readonly isReduced: boolean;
  /** For each call of `runsFrom`, which throws `LimitReached` past it. */
  readonly maxStates: number;
}

interface Path {
  readonly state: Draft;
  readonly step: { readonly thread: Handle; readonly rule: string } | null;
  readonly earlier: Path | null;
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

function movesOf(rules: readonly Rule[], state: Draft, mayMove: MayMove, isReduced: boolean): Move[] {
  const moves: Move[] = [];
  const threads = state.keys(controls).filter((thread) => mayMove(state, thread));
  for (const rule of rules) {
    const keys =
      rule.each === undefined ? threads : state.keys(rule.each).filter((key) => mayMove(state, key));
    for (const thread of keys.filter((key) => isTried(rule, state, key))) {
      const successors = applyRule(rule, state, thread);
      if (successors.length === 0) continue;
      const move = { thread, rule, successors };
      const isSound = successors.every((successor) => successor.failure === null);
      if (isReduced && isSound && claimsSafety(rule, state, thread)) return [move];
      moves.push(move);
    }
  }
  return moves;
}

function runsFrom(
  rules: readonly Rule[],
  start: Draft,
  mayMove: MayMove,
  { isReduced, maxStates }: PartialSearchOptions,
): PartialRun[] {
  const seen = new Interner<unknown>();
  const paths: Path[] = [{ state: start, step: null, earlier: null }];
  const runs: PartialRun[] = [];
  seen.intern(changesOf(start));
  for (const path of paths) {
    poll();
    if (paths.length > maxStates) {
      throw new LimitReached(`a search inside the property passed ${grouped(maxStates)} states`);
    }
    const moves = movesOf(rules, path.state, mayMove, isReduced);
    if (moves.length === 0) runs.push(runOf(path));
    for (const { thread, rule, successors } of moves) {
      for (const state of successors) {
        if (state.failure !== null || seen.intern(changesOf(state)) < paths.length) continue;
        paths.push({ state: state.compacted(), step: { thread, rule: rule.name }, earlier: path });
      }
    }
  }
  return runs;
}

/** What an invariant may use to look beyond the state that it is given. */
export function invariantTools(
  { rules }: Semantics,
  event: Event | undefined,
  options: PartialSearchOptions,
): InvariantTools {
  return {
    event,
    runsFrom: (state, mayMove) => runsFrom(rules, state as Draft, mayMove, options),
    successors(state, thread, name) {
      const rule = rules.find((candidate) => candidate.name === name);
      if (rule === undefined || !isTried(rule, state, thread)) return [];
      return applyRule(rule, state as Draft, thread).filter((successor) => successor.failure === null);
    },
  };
}
