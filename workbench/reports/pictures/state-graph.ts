import type { Picture, PictureEdge, PictureNode, Tone } from '../../../core/calculus/picture.js';
import { certain } from '../../../core/errors.js';
import { counted } from '../../../core/wording.js';
import type { MoveName } from '../../../explorer/graph/move-names.js';
import type { Move } from '../../../explorer/graph/state-space.js';
import { byText } from '../../../explorer/outcome-properties.js';
import type { Outcome } from '../../../explorer/stepping.js';
import { wrapped } from './looks.js';
import type { Chain, Outline } from './outline.js';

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
function chainLabel(moves: readonly Move[], names: ReadonlyMap<Move, MoveName>): string {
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

function legendOf({ space, chains, isPruned }: Outline): string {
  const sentences = [
    `${counted(space.size, 'state')} and ${counted(space.moves.length, 'step')}.`,
    space.isReduced && 'Some orders of independent steps are left out.',
    chains.some(({ moves }) => moves.length > 1) && 'Steps with no choice between them share an arrow.',
    'A state takes the colour of an outcome once no other can come.',
    isPruned && 'A dashed arrow stands for all that follows.',
  ];
  return sentences.filter(Boolean).join(' ');
}

function outcomeId({ text }: Outcome): string {
  return `outcome ${text}`;
}

function outcomesOf({ decided }: Outline): Outcome[] {
  const fates = [...decided.values()].filter((fate) => fate !== null);
  return [...new Map(fates.map((fate) => [fate.text, fate])).values()].sort(byText);
}

/** The space's paths are red if they are `inRed`, and otherwise have the colours of their outcomes. */
export function stateGraphPicture(
  outline: Outline,
  names: ReadonlyMap<Move, MoveName>,
  inRed: boolean,
): Picture {
  const { space, chains, decided, shortcuts } = outline;
  const outcomes = outcomesOf(outline);
  const values = outcomes.filter(({ status }) => status === 'done').map(({ text }) => text);
  const marked = space.paths.map((path) => ({
    moves: new Set(path),
    fate: decided.get(path.at(-1)?.to ?? 0),
  }));

  function toneOf(outcome: Outcome | null | undefined): Tone {
    if (!outcome) return 'plain';
    if (outcome.status === 'done') return values.indexOf(outcome.text);
    return outcome.status === 'error' ? 'bad' : 'warning';
  }
  function idOf(state: number): string {
    const outcome = space.ends.get(state);
    return outcome === undefined ? `state ${state}` : outcomeId(outcome);
  }
  function stateNode(state: number): PictureNode {
    const node = { id: idOf(state), tone: toneOf(decided.get(state)) };
    return state === 0 ? { ...node, label: 'start' } : { ...node, shape: 'dot' };
  }
  function outcomeNode(outcome: Outcome): PictureNode {
    return { id: outcomeId(outcome), label: outcome.text, shape: 'heading', tone: toneOf(outcome) };
  }
  function chainEdge({ from, to, moves }: Chain): PictureEdge {
    const edge = { from: idOf(from), to: idOf(to), label: chainLabel(moves, names) };
    const [path, other] = marked.filter((each) => moves.some((move) => each.moves.has(move)));
    if (path === undefined) return edge;
    return { ...edge, line: 'bold', tone: inRed ? 'bad' : toneOf(other === undefined ? path.fate : null) };
  }
  function shortcutEdge(state: number): PictureEdge {
    const fate = certain(decided.get(state) ?? undefined);
    return { from: idOf(state), to: outcomeId(fate), line: 'dashed', tone: toneOf(fate) };
  }

  const states = new Set([...chains.map(({ from }) => from), ...shortcuts]);
  return {
    layout: 'down',
    nodes: [...[...states].map(stateNode), ...outcomes.map(outcomeNode)],
    edges: [...chains.map(chainEdge), ...shortcuts.map(shortcutEdge)],
    legend: legendOf(outline),
  };
}
