// One batch of a sample's random schedules. What it finds is plain data, which can come from another machine.
import type { AnyProperty } from '../../core/calculus/standard-properties.js';
import type { Model } from '../../core/model.js';
import { checking } from '../../explorer/check.js';
import type { Execution } from '../../explorer/execution/execution.js';
import { saveRun } from '../../explorer/execution/replay-run.js';
import { needsTwoExecutions } from '../../explorer/execution/violations.js';
import { exploring } from '../../explorer/explore.js';
import type { CheckReport, Cut, Exploration, FoundOutcome, Verdict } from '../../explorer/results.js';
import { type Budget, EXPLAINING, type Work } from '../../explorer/search/budget.js';
import { MESSAGES_PER_PLACE } from '../../explorer/search/findings.js';
import type { Batch, BatchFindings, Known, SampledError, Shown } from '../campaign/jobs.js';
import type { Budgeted } from '../limits.js';
import { isOutcome } from '../reports/found-trace.js';
import { placeOf } from '../reports/search.js';

/** With neither field, all outcomes are wanted. */
export interface Inquiry {
  readonly properties?: readonly AnyProperty[];
  /** Ends the sample at this outcome, or at any if it has no text. */
  readonly until?: { readonly text?: string };
}

/**
 * A schedule depends on the order in which its engine has met things. So each batch gets a new engine, and
 * goes the same way wherever and whenever it is followed.
 */
export function searchBatch(
  model: Model,
  { properties, until }: Inquiry,
  { index, size }: Batch,
  options: Budgeted,
): Work<Exploration | CheckReport> {
  const own = { ...options, sample: size, seed: (options.seed ?? 0) + index * 2 ** 32 };
  const { yields } = options.budget;
  if (properties !== undefined) return checking(model, { ...own, properties }, yields);
  return exploring(model, { ...own, until: until && isOutcome(until.text) }, yields);
}

export function isNewError(
  known: Known['errors'],
  { outcome, message, place }: Known['errors'][number],
): boolean {
  const alike = known.filter((error) => error.outcome === outcome && error.place?.start === place?.start);
  return alike.length < MESSAGES_PER_PLACE && alike.every((error) => error.message !== message);
}

function shown(budget: Budget, show: () => { execution: Execution; other?: Execution | null }): Shown {
  const saved = budget.windUp(EXPLAINING, () => {
    const { execution, other } = show();
    return { run: saveRun(execution), other: other ? saveRun(other) : null };
  });
  if (saved._tag === 'Right') return saved.right;
  return { cut: { reason: saved.left.reason, message: saved.left.message } };
}

function newErrors(outcomes: readonly FoundOutcome[], known: Known, budget: Budget): SampledError[] {
  return outcomes
    .flatMap(({ errors }) => errors)
    .flatMap(({ outcome, message, position, execution }) => {
      const error = { outcome, message, place: placeOf(position) };
      if (!isNewError(known.errors, error)) return [];
      return [{ ...error, shown: shown(budget, () => ({ execution: execution() })) }];
    });
}

function decidedAmong(verdicts: readonly Verdict[], budget: Budget): BatchFindings['decided'] {
  return verdicts.flatMap(({ name, counterexample, example }) => {
    const show = counterexample ?? example;
    return show === undefined ? [] : [{ name, shown: shown(budget, show) }];
  });
}

/** The outcomes that need an execution: the one that is sought, or those that a later batch may differ from. */
function wantedOutcomes({ properties = [], until }: Inquiry, verdicts: readonly Verdict[]) {
  if (until !== undefined) return isOutcome(until.text);
  const open = properties.filter((_, at) => verdicts[at]?.verdict === 'unknown');
  return (): boolean => open.some(needsTwoExecutions);
}

/** What a search of a batch has found, without what is `known`. */
export function findingsOf(
  searched: Exploration | CheckReport,
  inquiry: Inquiry,
  known: Known,
  budget: Budget,
): BatchFindings {
  const { outcomes = [], stats, coverage } = searched;
  const verdicts = 'properties' in searched ? searched.properties : [];
  const searches: readonly { name?: string; cut: Cut | null }[] =
    'properties' in searched ? verdicts : [searched];
  const stop = searches.find(({ cut }) => cut !== null && cut.reason !== 'sampled')?.cut;
  const isWanted = wantedOutcomes(inquiry, verdicts);
  const knownTexts = new Set(known.outcomes);
  return {
    decided: decidedAmong(verdicts, budget),
    outcomes: outcomes
      .filter(({ text }) => !knownTexts.has(text))
      .map(({ text, status, witness }) => ({
        text,
        status,
        shown: isWanted({ text, status }) ? shown(budget, () => ({ execution: witness() })) : null,
      })),
    errors: inquiry.until === undefined ? newErrors(outcomes, known, budget) : [],
    unended: searches.flatMap(({ name = null, cut }) => (cut?.unended ? [{ name, ...cut.unended }] : [])),
    stop: stop ? { reason: stop.reason, message: stop.message } : null,
    states: stats.states,
    transitions: stats.transitions,
    fired: coverage.fired,
  };
}
