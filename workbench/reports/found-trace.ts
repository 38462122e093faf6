import { statedKind } from '../../core/calculus/standard-properties.js';
import type { Model } from '../../core/model.js';
import { nearest } from '../../core/suggest.js';
import { counted } from '../../core/wording.js';
import type { Cut, Exploration, Verdict } from '../../explorer/results.js';
import { type Budget, EXPLAINING } from '../../explorer/search/budget.js';
import type { Outcome } from '../../explorer/stepping.js';
import type { Audited } from './audit.js';
import { type CutReport, cutReport, type Subject, subjectOf } from './search.js';
import { type Witness, type WitnessReport, witnessReport } from './trace.js';

/** One execution, found by a search or replayed from a file. */
export interface TraceReport extends Subject, WitnessReport, Audited {
  readonly found: true;
  /** The property that it breaks, if it is shown for that. */
  readonly property: string | null;
  /** Set when the property is a `reachable`, which the execution bears out. */
  readonly holds?: true;
}

/** A search that found no such execution. */
export interface NoTraceReport extends Subject, Audited {
  readonly found: false;
  /** Whether there is none. */
  readonly complete: boolean;
  readonly cut: CutReport | null;
  readonly message: string;
  /** Set when there is such an execution, but a limit cut short the work of showing it. */
  readonly omitted?: true;
}

export interface Found extends Witness, Audited {
  readonly property: string | null;
}

const longestList = 80;

/** Commas are white space, outside strings. */
function evenlySpaced(text: string): string {
  return text.replace(/("(?:\\.|[^"\\])*")|[\s,]+/g, (_, string?: string) => string ?? ' ').trim();
}

/** With no text, any outcome will do. */
export function isOutcome(wanted: string | undefined): (outcome: Outcome) => boolean {
  return ({ text }) => wanted === undefined || evenlySpaced(text) === evenlySpaced(wanted);
}

/** Whether an execution that is shown for the property shows that it holds. */
export function isShownToHold({ program }: Model, property: string | null | undefined): boolean {
  return statedKind(program, property ?? null) === 'reachable';
}

export function traceReport(found: Found): TraceReport {
  return {
    ...subjectOf(found.execution.model),
    found: true,
    property: found.property,
    ...(isShownToHold(found.execution.model, found.property) && { holds: true }),
    ...witnessReport(found),
    ...(found.audit && { audit: found.audit }),
  };
}

function otherOutcomes(texts: readonly string[], wanted: string): string {
  if (texts.join(' | ').length <= longestList)
    return texts.length === 0 ? '' : ` Found: ${texts.join(' | ')}`;
  return ` Found: ${counted(texts.length, 'other')}, such as ${nearest(wanted, texts) ?? texts[0]}`;
}

export function omittedTrace(model: Model, cut: Cut): NoTraceReport {
  const message = 'There is such an execution, but it cannot be shown within the limits.';
  return { ...subjectOf(model), found: false, complete: false, cut: cutReport(cut), message, omitted: true };
}

/** Does work on an execution that a search has found. */
export function showWithin<Shown>(budget: Budget, model: Model, show: () => Shown): Shown | NoTraceReport {
  const shown = budget.windUp(EXPLAINING, show);
  return shown._tag === 'Right' ? shown.right : omittedTrace(model, shown.left);
}

export function findOutcome(
  model: Model,
  exploration: Exploration,
  wanted: string | undefined,
  budget: Budget,
): Found | NoTraceReport {
  const { outcomes, complete, cut } = exploration;
  const outcome = outcomes.find(isOutcome(wanted));
  if (outcome !== undefined) {
    const found = (): Found => ({
      execution: outcome.witness(),
      other: null,
      explanation: null,
      property: null,
    });
    return showWithin(budget, model, found);
  }
  const texts = outcomes.map(({ text }) => text);
  const ends = wanted === undefined ? 'ends.' : `ends in ${wanted}.${otherOutcomes(texts, wanted)}`;
  const message = `No execution ${complete ? '' : 'so far '}${ends}`;
  return { ...subjectOf(model), found: false, complete, cut: cutReport(cut), message };
}

export function findFailure(
  model: Model,
  { name, verdict, cut, counterexample, example, note }: Verdict,
  budget: Budget,
): Found | NoTraceReport {
  const shown = counterexample ?? example;
  if (shown !== undefined) return showWithin(budget, model, () => ({ ...shown(), property: name }));
  const complete = verdict !== 'unknown';
  const sought = isShownToHold(model, name) ? 'bears out' : 'breaks';
  const message = complete
    ? `${name} ${verdict}: ${note ?? 'no execution breaks it'}.`
    : `No execution so far ${sought} ${name}.`;
  return { ...subjectOf(model), found: false, complete, cut: cutReport(cut), message };
}
