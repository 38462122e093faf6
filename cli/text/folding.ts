import { counted, listed } from '../../core/wording.js';
import { actorText, changeText, type StepReport } from '../../workbench/reports/trace.js';

const FEWEST_FOLDED = { 'set-up': 2, bookkeeping: 3, 'left out': 2 };
const MOST_LISTED = 6;

type FoldKind = keyof typeof FEWEST_FOLDED;

/** Steps in a row that take one line. */
export interface Fold {
  readonly kind: FoldKind;
  readonly steps: StepReport[];
}

export interface Folding {
  /** Of more rows than this, the middle is left out. */
  readonly most: number;
  /** The numbers of the steps that are always shown. */
  readonly cited?: readonly number[];
}

export function isFold(part: StepReport | Fold): part is Fold {
  return 'steps' in part;
}

function gathered(
  parts: readonly (StepReport | Fold)[],
  kindOf: (step: StepReport, at: number) => FoldKind | null,
): (StepReport | Fold)[] {
  const runs: (StepReport | Fold)[] = [];
  for (const [at, part] of parts.entries()) {
    const steps = isFold(part) ? part.steps : [part];
    const kind = kindOf(steps[0] as StepReport, at) ?? (isFold(part) ? part.kind : null);
    const last = runs.at(-1);
    if (kind === null) runs.push(part);
    else if (last === undefined || !isFold(last) || last.kind !== kind)
      runs.push({ kind, steps: [...steps] });
    else for (const step of steps) last.steps.push(step);
  }
  return runs.flatMap((run) => (isFold(run) && run.steps.length < FEWEST_FOLDED[run.kind] ? run.steps : run));
}

/**
 * Set-up is the steps with which the first thread begins by making handles. Bookkeeping is the steps that
 * stand for nothing in the program's text. The last step, like a cited one, is never folded.
 */
export function folded(steps: readonly StepReport[], { most, cited = [] }: Folding): (StepReport | Fold)[] {
  const kept = new Set([...cited, steps.at(-1)?.number]);
  const [first] = steps;
  const isSetUp = (step: StepReport): boolean =>
    first?.number === 1 && actorText(step) === actorText(first) && step.creates.includes(step.result ?? '');
  const setUpLength = steps.findIndex((step) => !isSetUp(step));
  const parts = gathered(steps, (step, at) => {
    if (kept.has(step.number)) return null;
    if (at < setUpLength) return 'set-up';
    return step.line === null ? 'bookkeeping' : null;
  });
  const isInMiddle = (at: number): boolean => at >= most / 2 && at < parts.length - most / 2;
  return gathered(parts, (step, at) => (isInMiddle(at) && !kept.has(step.number) ? 'left out' : null));
}

function someOf(items: readonly string[]): string {
  const others = items.length - MOST_LISTED;
  return listed(others > 1 ? [...items.slice(0, MOST_LISTED), `${others} more`] : items);
}

/** `x = 0`, or the name alone of what has no simple contents. */
function creationText({ result, changes }: StepReport): string {
  const contents = changes.find(({ subject, facet }) => subject === result && facet === '');
  return contents === undefined ? `${result}` : changeText(contents);
}

export function foldText({ kind, steps }: Fold): string {
  if (kind === 'set-up') return `set-up: ${someOf(steps.map(creationText))}`;
  if (kind === 'left out') return `${counted(steps.length, 'step')} left out`;
  return `bookkeeping: ${someOf([...new Set(steps.map(({ rule }) => rule))])}`;
}
