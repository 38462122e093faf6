import type { Picture, PictureEdge, PictureNode, Tone } from '../../../core/calculus/picture.js';
import { certain } from '../../../core/errors.js';
import { counted, grouped } from '../../../core/wording.js';
import type { Change } from '../../../explorer/execution/execution.js';
import type { MoveName } from '../../../explorer/graph/move-names.js';
import type { Move } from '../../../explorer/graph/state-space.js';
import { byText } from '../../../explorer/outcome-properties.js';
import type { Outcome } from '../../../explorer/stepping.js';
import { changeText } from '../trace.js';
import { clipped, stepsText, wrapped } from './looks.js';
import type { Chain, Outline } from './outline.js';

const WIDTH = 32;
const MOST_LINES = 4;
const MOST_VALUES = 3;
const LONGEST_VALUE = 28;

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

/** What the program has named comes before the calculus's own records, such as `attempt-1`. */
function obscurityOf({ subject, facet }: Change): number {
  return (/-\d+$/.test(subject) ? 2 : 0) + (facet === '' ? 0 : 1);
}

/** A bare word, such as `running` or the name of a handle. */
function isBookkeeping({ after }: Change): boolean {
  return /^(?!nil$|true$|false$)[a-z]/i.test(after ?? '');
}

/** The values that differ after the moves from what they were before. */
function valuesLabel(moves: readonly Move[], names: ReadonlyMap<Move, MoveName>): string {
  const net = new Map<string, Change>();
  for (const change of moves.flatMap((move) => names.get(move)?.changes ?? [])) {
    const key = `${change.subject} ${change.facet}`;
    net.set(key, { ...(net.get(key) ?? change), after: change.after });
  }
  const changed = [...net.values()].filter(({ before, after }) => after !== null && after !== before);
  const values = changed.filter((change) => !isBookkeeping(change));
  return (values.length > 0 ? values : changed)
    .sort((left, right) => obscurityOf(left) - obscurityOf(right))
    .slice(0, MOST_VALUES)
    .map((change) => clipped(changeText({ ...change, before: null }), LONGEST_VALUE))
    .join('\n');
}

function branchesLabel(moves: readonly Move[], names: ReadonlyMap<Move, MoveName>): string {
  const shown = moves.length > MOST_LINES ? moves.slice(0, MOST_LINES - 1) : moves;
  const lines = shown.map((move) => `or ${chainLabel([move], names)}`);
  return [...lines, ...(shown === moves ? [] : [`or ${moves.length - shown.length} more`])].join('\n');
}

function scopeText({ size, stored, isReduced }: Outline['space']): string {
  if (stored === null)
    return 'One path with its branches: in grey are the steps that could be taken instead.';
  const share = stored < size ? `; a search stores ${grouped(stored)} of them` : '';
  if (!isReduced) return `The whole graph, of ${counted(size, 'state')}${share}.`;
  return `The reduced graph, of ${counted(stored, 'state')}: some orders of independent steps are left out.`;
}

function legendOf({ space, chains, isPruned }: Outline): string {
  const sentences = [
    scopeText(space),
    chains.some(({ moves }) => moves.length > 1) && 'Steps with no choice between them share an arrow.',
    `A state shows up to ${MOST_VALUES} values that changed on a way into it.`,
    space.stored !== null && 'It takes the colour of an outcome once no other can come.',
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
  const { space, chains, decided, shortcuts, branches } = outline;
  const outcomes = outcomesOf(outline);
  const values = outcomes.filter(({ status }) => status === 'done').map(({ text }) => text);
  const marked = space.paths.map((path) => ({
    moves: new Set(path),
    fate: decided.get(path.at(-1)?.to ?? 0),
  }));

  const isMarked = ({ moves }: Chain): boolean => moves.some((move) => space.stepNumbers.has(move));
  // Of several ways into a state, the marked one counts, and else the first.
  const waysIn = new Map(
    [...chains.toReversed(), ...chains.filter(isMarked)].map((chain) => [chain.to, chain]),
  );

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
    const label = state === 0 ? 'start' : valuesLabel(waysIn.get(state)?.moves ?? [], names);
    return label === '' ? { ...node, shape: 'dot' } : { ...node, label };
  }
  function outcomeNode(outcome: Outcome): PictureNode {
    return { id: outcomeId(outcome), label: outcome.text, shape: 'heading', tone: toneOf(outcome) };
  }
  function chainEdge({ from, to, moves }: Chain): PictureEdge {
    const numbers = moves.flatMap((move) => space.stepNumbers.get(move) ?? []);
    const label = [...(numbers.length > 0 ? [stepsText(numbers)] : []), chainLabel(moves, names)].join('\n');
    const edge = { from: idOf(from), to: idOf(to), label };
    const [path, other] = marked.filter((each) => moves.some((move) => each.moves.has(move)));
    if (path === undefined) return edge;
    return { ...edge, line: 'bold', tone: inRed ? 'bad' : toneOf(other === undefined ? path.fate : null) };
  }
  function shortcutEdge(state: number): PictureEdge {
    const fate = certain(decided.get(state) ?? undefined);
    return { from: idOf(state), to: outcomeId(fate), line: 'dashed', tone: toneOf(fate) };
  }

  const states = new Set([...chains.map(({ from }) => from), ...shortcuts, ...branches.keys()]);
  const sideNodes = [...branches].map(
    ([state, moves]): PictureNode => ({
      id: `branches ${state}`,
      label: branchesLabel(moves, names),
      shape: 'text',
      tone: 'faint',
    }),
  );
  const sideEdges = [...branches.keys()].map(
    (state): PictureEdge => ({ from: idOf(state), to: `branches ${state}`, line: 'dashed', tone: 'faint' }),
  );
  return {
    layout: 'down',
    nodes: [...[...states].map(stateNode), ...outcomes.map(outcomeNode), ...sideNodes],
    edges: [...chains.map(chainEdge), ...shortcuts.map(shortcutEdge), ...sideEdges],
    legend: legendOf(outline),
  };
}
