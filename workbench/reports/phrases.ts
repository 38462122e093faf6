// Sentences that the terminal and the web page both show.
import type { CycleEdge } from '../../core/calculus/story.js';
import { escapeUnprintable } from '../../core/syntax/diagnostic.js';
import { counted, duration, grouped } from '../../core/wording.js';
import type { Progress } from '../../explorer/options.js';
import { promiseText } from './calculus.js';
import type { ErrorReport } from './errors.js';
import { type CutReport, cutText, type ExplorationReport } from './search.js';
import type { EvidenceReport, ExecutionReport } from './trace.js';
import type { VerdictReport } from './verdicts.js';

export function progressText({ subject, states, waiting, samples, outcomes, ms }: Progress): string {
  const work =
    samples > 0 ? counted(samples, 'schedule') : `${counted(states, 'state')}, ${grouped(waiting)} waiting`;
  return `${subject}: ${work}, ${counted(outcomes, 'outcome')}, ${duration(ms)}`;
}

/** The verdicts that a check has reached while it is still running. */
export function decidedLines({ decided = [] }: Progress): string[] {
  return decided.map(({ name, verdict }) => `${name} ${verdict}`);
}

export function outcomeCountText({ outcomes, complete }: ExplorationReport): string {
  return counted(outcomes.length, 'outcome') + (complete ? '' : ' so far');
}

export function determinacyText({ determinate, outcomes }: ExplorationReport): string | null {
  if (determinate === null) return null;
  if (!determinate) return 'The program is not determinate.';
  return `The program is determinate${outcomes.length > 1 ? ', all errors counting as one' : ''}.`;
}

export function inconclusiveText(cut: CutReport): string {
  return `Inconclusive: ${cutText(cut).replace(/\.$/, '')}.`;
}

/** What the calculus promises of a property for this program, or what the program states. */
export function standingText({ promise, promised, stated, summary, verdict, note }: VerdictReport): string {
  if (note !== undefined) return verdict === 'holds' ? `vacuous: ${note}` : note;
  if (stated !== undefined) return `says that ${summary}`;
  if (!promised || promise?.premise == null) return promiseText(promise);
  return promiseText(promise).replace(/^promised if/, 'promised, since');
}

/** Beyond this, two outcomes do not fit in the row of a table. */
const LONGEST_OUTCOMES = 40;

/** What stands beside a verdict: how it fails, why it is empty, or who promises it. */
export function remarkText(property: VerdictReport): string {
  const { anomaly, outcome, other, promise, promised, required, stated, note } = property;
  if (anomaly === undefined) {
    const hasStanding =
      promised || (required && promise !== null) || stated !== undefined || note !== undefined;
    return hasStanding ? standingText(property) : '';
  }
  const ends = outcome && other?.outcome ? `: ${outcome.text} or ${other.outcome.text}` : '';
  const failure = anomaly === 'error' && outcome ? outcome.text : anomaly;
  const source = promise?.source ? ` (${promise.source})` : '';
  return (
    failure + (ends.length <= LONGEST_OUTCOMES ? ends : '') + (promised ? `, although promised${source}` : '')
  );
}

/** `line 7: read too late`. */
export function errorText({ line, message }: ErrorReport): string {
  return escapeUnprintable(line === null ? message : `line ${line}: ${message}`);
}

/** What is said under an error's line and message. */
export function errorDetailTexts({ falsePart, evidence, advice }: ErrorReport): string[] {
  return [falsePart, ...evidence.map(evidenceText), advice].filter((text) => text !== null);
}

export function repetitionText({ trace, repeatsFrom }: ExecutionReport): string | null {
  if (repeatsFrom === null) return null;
  const range =
    repeatsFrom === trace.length ? `Step ${repeatsFrom}` : `Steps ${repeatsFrom} to ${trace.length}`;
  return `${range} can repeat for ever.`;
}

export function evidenceText({ text, step, line }: EvidenceReport): string {
  const places = [step === null ? '' : `step ${step}`, line === null ? '' : `line ${line}`].filter(Boolean);
  return places.length === 0 ? text : `${text} (${places.join(', ')})`;
}

/** `a ─read-write→ b ─read-write→ a`. */
export function cycleText(cycle: readonly CycleEdge[]): string {
  return [...cycle.map(({ from, kind }) => `${from} ─${kind}→`), cycle[0]?.from].join(' ');
}
