import { counted } from '../../../core/wording.js';
import type { MoveName } from '../../../explorer/graph/move-names.js';
import type { Move } from '../../../explorer/graph/state-space.js';
import { wrapped } from './text.js';

const WIDTH = 32;
const MOST_LINES = 4;

/** Neighbours with the same key, together. */
function runsOf<Item>(items: readonly Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  const runs: [string, Item[]][] = [];
  for (const item of items) {
    const key = keyOf(item);
    const last = runs.at(-1);
    if (last?.[0] === key) last[1].push(item);
    else runs.push([key, [item]]);
  }
  return runs;
}

/** `main: ref ×2, fork`, with a new line for each change of thread. A long one keeps its two ends. */
export function chainLabel(moves: readonly Move[], names: ReadonlyMap<Move, MoveName>): string {
  const ruleOf = (move: Move): string => `${move.step.rule.name} ${names.get(move)?.chosen ?? ''}`.trimEnd();
  const linesOf = (some: readonly Move[]): string[] =>
    runsOf(some, (move) => names.get(move)?.thread ?? '').flatMap(([thread, own]) => {
      const rules = runsOf(own, ruleOf).map(([rule, { length }]) =>
        length > 1 ? `${rule}\u00a0×${length}` : rule,
      );
      return wrapped(`${thread && `${thread}: `}${rules.join(', ')}`, WIDTH);
    });
  const lines = linesOf(moves);
  if (lines.length <= MOST_LINES || moves.length === 1) return lines.join('\n');
  const gap = `… ${counted(moves.length, 'step')} in all …`;
  return [...lines.slice(0, MOST_LINES - 2), gap, ...linesOf(moves.slice(-1))].join('\n');
}
