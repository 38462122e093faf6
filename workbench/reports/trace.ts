import type { CycleEdge, Evidence, Explanation } from '../../core/calculus/story.js';
import { poll } from '../../core/polling.js';
import type { Change, Execution, PlainStep, TraceStep } from '../../explorer/execution/execution.js';
import type { Counterexample } from '../../explorer/results.js';
import type { Outcome } from '../../explorer/stepping.js';
import { type Place, placeOf } from './search.js';

export interface StepReport extends PlainStep {
  readonly place: Place | null;
  /** The names of the handles that it makes. */
  readonly creates: readonly string[];
  /** The error with which the step ends the program. */
  readonly raises: { readonly kind: string; readonly message: string } | null;
}

export interface ExecutionReport {
  readonly trace: readonly StepReport[];
  /** `null` for an execution that can go on. */
  readonly outcome: Outcome | null;
  /** The number of the step from which the rest can be repeated for ever. */
  readonly repeatsFrom: number | null;
  /** The numbers of the steps that an explanation speaks of, which a shortened table has to show. */
  readonly cited: readonly number[];
}

export interface EvidenceReport {
  readonly text: string;
  readonly step: number | null;
  readonly line: number | null;
}

export interface ExplanationReport {
  readonly anomaly: string;
  readonly explanation: string;
  readonly evidence: readonly EvidenceReport[];
  readonly cycle: readonly CycleEdge[];
}

/** An execution, with what it shows if it breaks a property. */
export interface WitnessReport extends ExecutionReport, Partial<ExplanationReport> {
  /** For the two kinds of determinacy, an execution with another outcome. */
  readonly other: ExecutionReport | null;
}

export interface Witness extends Pick<Counterexample, 'execution' | 'other'> {
  readonly explanation: Explanation | null;
}

export function stepReport(step: TraceStep): StepReport {
  poll();
  const { raises } = step;
  const place = placeOf(raises?.position ?? step.position);
  return {
    ...step.toJSON(),
    line: place?.line ?? null,
    place,
    creates: step.creates,
    raises: raises && { kind: raises.kind, message: raises.message },
  };
}

/** Of a longer loop, only the two ends are cited. */
const LONGEST_CITED_LOOP = 60;

function citedInLoop({ steps, loop }: Execution): number[] {
  if (loop === null) return [];
  const isLong = steps.length - loop.start > LONGEST_CITED_LOOP;
  return isLong ? [loop.start + 1, steps.length] : steps.slice(loop.start).map(({ number }) => number);
}

export function executionReport(execution: Execution, cited: readonly number[] = []): ExecutionReport {
  const { steps, loop } = execution;
  const all = new Set([...cited, ...citedInLoop(execution)]);
  return {
    trace: steps.map(stepReport),
    outcome: execution.outcome(),
    repeatsFrom: loop && loop.start + 1,
    cited: [...all].sort((left, right) => left - right),
  };
}

export function evidenceReport({ text, step }: Evidence): EvidenceReport {
  return { text, step: step?.number ?? null, line: placeOf(step?.position)?.line ?? null };
}

/** A calculus's summary may also give a step's number in its own words. */
function citedBy({ summary, evidence = [], steps = [] }: Explanation, length: number): number[] {
  const written = [...summary.matchAll(/\bstep (\d+)/gi)].map(([, number]) => Number(number));
  const all = [...steps, ...written, ...evidence.flatMap(({ step }) => step?.number ?? [])];
  return all.filter((number) => number >= 1 && number <= length);
}

function explanationReport({ anomaly, summary, evidence = [], cycle = [] }: Explanation): ExplanationReport {
  return {
    anomaly,
    explanation: summary,
    evidence: evidence.map(evidenceReport),
    cycle,
  };
}

export function witnessReport({ execution, other, explanation }: Witness): WitnessReport {
  return {
    ...(explanation && explanationReport(explanation)),
    ...executionReport(execution, explanation === null ? [] : citedBy(explanation, execution.steps.length)),
    other: other && executionReport(other, explanation?.otherSteps),
  };
}

/** Beyond this, an arrow between two values is hard to find. */
const longestEarlierValue = 12;

function labelOf({ subject, facet }: Change): string {
  return facet === '' ? subject : `${subject} ${facet}`;
}

/** `x: 0 → 1`, or `x = 1` for what is new or was long. Of a very long one, both excerpts are shown. */
export function changeText(change: Change): string {
  const { before, after } = change;
  const name = labelOf(change);
  if (before === null && name === 'output') return `prints ${after}`;
  const isPlain =
    before !== null && before.length <= longestEarlierValue && !/[→↦]/.test(`${before}${after}`);
  const isExcerpt = before !== null && /^… | …$/.test(before);
  return isPlain || isExcerpt ? `${name}: ${before} → ${after}` : `${name} = ${after}`;
}

/** One text for each change, but one for all that the step removed. */
export function changeTexts(changes: readonly Change[]): string[] {
  const removed = changes.filter(({ after }) => after === null).map(labelOf);
  const texts = changes.filter(({ after }) => after !== null).map(changeText);
  return removed.length === 0 ? texts : [...texts, `gone: ${removed.join(', ')}`];
}

/** `@x → 0`, or the redex alone when the step gives it no value. */
export function reductionText({ redex, result, raises }: StepReport): string {
  const reduct = raises === null ? result : `error:${raises.kind}`;
  if (redex === '') return raises === null ? '' : `${reduct}`;
  return reduct === null ? redex : `${redex} → ${reduct}`;
}

export function actorText({ thread, task }: StepReport): string {
  return task === null ? thread : `${thread}/${task}`;
}

/** How many steps two traces have in common at their start. */
export function commonSteps(first: readonly StepReport[], second: readonly StepReport[]): number {
  const parting = first.findIndex((step, at) => {
    const other = second[at];
    return step.rule !== other?.rule || step.choice !== other.choice || actorText(step) !== actorText(other);
  });
  return parting < 0 ? first.length : parting;
}
