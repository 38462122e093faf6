import { counted, listed } from '../../core/wording.js';
import type { StepReport } from '../../workbench/reports/trace.js';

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
 * How many steps the first thread begins with that do no more than make handles and give them to it. In
 * some calculi, making one takes several steps of a task.
 */
function setUpLengthOf(steps: readonly StepReport[]): number {
  const [first] = steps;
  const unclaimed = new Set<string>();
  let length = 0;
  for (const [at, { thread, task, creates, result }] of steps.entries()) {
    if (first?.number !== 1 || thread !== first.thread) break;
    for (const name of creates) unclaimed.add(name);
    if (task !== null || (result === null && creates.length > 0)) continue;
    if (result === null || !unclaimed.delete(result)) break;
    length = at + 1;
  }
  return length;
}

/** Bookkeeping is the steps that have no line in the program. The last step, like a cited one, is never folded. */
export function folded(steps: readonly StepReport[], { most, cited = [] }: Folding): (StepReport | Fold)[] {
  const kept = new Set([...cited, steps.at(-1)?.number]);
  const setUpLength = setUpLengthOf(steps);
  const parts = gathered(steps, (step, at) => {
    if (kept.has(step.number)) return null;
    if (at < setUpLength) return 'set-up';
    return step.line === null ? 'bookkeeping' : null;
  });
  const isInMiddle = (at: number): boolean => at >= most / 2 && at < parts.length - most / 2;
  return gathered(parts, (step, at) => (isInMiddle(at) && !kept.has(step.number) ? 'left out' : null));
}

/** Each handle that is made, as `x = 0` if it has simple contents. */
function setUpText(steps: readonly StepReport[]): string {
  const changes = steps.flatMap((step) => step.changes).filter(({ facet }) => facet === '');
  const contents = new Map(changes.map(({ subject, after }) => [subject, after]));
  const made = steps.flatMap(({ task, result }) => (task === null && result !== null ? [result] : []));
  const texts = made.map((name) => (contents.get(name) ? `${name} = ${contents.get(name)}` : name));
  return texts.length === 0 ? 'set-up' : `set-up: ${listed(texts, MOST_LISTED)}`;
}

export function foldText({ kind, steps }: Fold): string {
  if (kind === 'set-up') return setUpText(steps);
  if (kind === 'left out') return `${counted(steps.length, 'step')} left out`;
  return `bookkeeping: ${listed([...new Set(steps.map(({ rule }) => rule))], MOST_LISTED)}`;
}
