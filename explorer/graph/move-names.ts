import { computeRule } from '../../core/calculus/base-rules.js';
import type { Name } from '../../core/calculus/name.js';
import type { Model } from '../../core/model.js';
import { type Change, Execution, type TraceStep } from '../execution/execution.js';
import { ranksOf } from '../execution/follow.js';
import { NameMap } from '../execution/name-map.js';
import { edgesBy, type Move, type StateSpace } from './state-space.js';

/** A move in the words of a trace. */
export interface MoveName {
  readonly thread: string;
  /** The value that the thread was given, if the rule had a choice. */
  readonly chosen: string | null;
  readonly changes: readonly Change[];
}

/** A state on the way from the first to the current one. */
interface Visit {
  readonly untried: Move[];
  readonly length: number;
  readonly searched: readonly Name[];
  readonly own: readonly Name[];
}

function take(execution: Execution, names: NameMap, { step }: Move): TraceStep | undefined {
  const key = names.get(step.key);
  if (key === undefined) return undefined;
  const ranks = ranksOf(step.created);
  for (;;) {
    const same = execution.stepsOf(key, step.rule, ranks)[step.choice];
    if (same !== undefined) return execution.take(same, ranks);
    const [computation] = execution.stepsOf(key, computeRule);
    if (computation === undefined) return undefined;
    execution.take(computation);
  }
}

function namesAlong(path: readonly Visit[]): NameMap {
  const names = new NameMap();
  for (const { searched, own } of path) names.bind(searched, own);
  return names;
}

/** Takes each move once in an execution, depth first, since only an execution knows the program's names. */
export function nameMoves(model: Model, space: StateSpace, maxSteps?: number): ReadonlyMap<Move, MoveName> {
  const named = new Map<Move, MoveName>();
  const outgoing = edgesBy('from', space.size, space.moves);
  const execution = Execution.start(model, { maxSteps, ranks: ranksOf(space.firstNames.slice(1)) });
  const own = [execution.state.main as Name, ...execution.createdAtStart];
  const path: Visit[] = [
    { untried: outgoing[0]?.splice(0) ?? [], length: 0, searched: space.firstNames, own },
  ];
  let names: NameMap | null = null;
  for (let visit = path.at(-1); visit !== undefined; visit = path.at(-1)) {
    const move = visit.untried.shift();
    if (move === undefined) {
      path.pop();
      names = null;
      continue;
    }
    while (execution.steps.length > visit.length) execution.back();
    names ??= namesAlong(path);
    const step = take(execution, names, move);
    if (step !== undefined)
      named.set(move, {
        thread: step.thread,
        chosen: step.choices > 1 ? step.result : null,
        changes: step.changes,
      });
    else if (move.step.rule.name !== computeRule.name) continue;
    const created = { searched: move.step.created, own: step?.transition.after.created() ?? [] };
    names.bind(created.searched, created.own);
    path.push({ untried: outgoing[move.to]?.splice(0) ?? [], length: execution.steps.length, ...created });
  }
  return named;
}
