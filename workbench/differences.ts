// Where two sets of rules differ on one program.
import { accept } from '../core/bad-input.js';
import type { Calculus } from '../core/calculus/calculus.js';
import { type Model, underVariants } from '../core/model.js';
import type { Work } from '../explorer/search/budget.js';
import type { Outcome } from '../explorer/stepping.js';
import type { Budgeted } from './limits.js';
import { showWithin } from './reports/found-trace.js';
import { type CutReport, type ExplorationReport, type Subject, subjectOf } from './reports/search.js';
import { type ExecutionReport, executionReport } from './reports/trace.js';
import type { VerdictReport } from './reports/verdicts.js';
import { type Answer, type CheckRequest, checking, exploring } from './searches.js';

export type Side = 'left' | 'right';

/** What a search has found. Unless it is complete, there may be more. */
export interface Outcomes {
  readonly outcomes: readonly Outcome[];
  readonly complete: boolean;
}

export interface OutcomeDifference {
  /** With `refines`, outcomes that only the right side has are no difference. */
  readonly verdict: 'agrees' | 'differs' | 'inconclusive';
  /** Those that the other side is known to lack. */
  readonly onlyLeft: readonly Outcome[];
  readonly onlyRight: readonly Outcome[];
  readonly shared: readonly Outcome[];
}

export interface DiffRequest {
  /** The variants of the right side; none, or `default`, for the default rules. */
  readonly against: readonly string[];
  /** Asks only whether the right side has every outcome of the left. */
  readonly refines?: boolean;
  /** The properties whose verdicts are compared; all by default, and none with `[]`. */
  readonly properties?: CheckRequest['properties'];
}

export interface DiffReport extends Subject, OutcomeDifference {
  readonly against: readonly string[];
  readonly refines: boolean;
  /** Why a side's search of outcomes was cut short. */
  readonly cuts: Readonly<Record<Side, CutReport | null>>;
  /** An execution that ends in an outcome of one side only. */
  readonly witness: (ExecutionReport & { readonly side: Side }) | null;
  /** The properties whose verdicts differ, or are not known on both sides. */
  readonly verdicts: readonly ({ readonly name: string } & Record<Side, VerdictReport['verdict']>)[];
  /** Whether an audit found a false claim, on which the answer did not rest. */
  readonly hasFalseClaim?: boolean;
}

/** The variants that these names ask for, where `default` stands for none. */
export function withoutDefault({ variants = [] }: Calculus, names: readonly string[]): string[] {
  return names.filter((name) => name !== 'default' || variants.some((variant) => variant.name === name));
}

/** `the default rules`, or `lock-based, mailbox`. */
export function sideText(variants: readonly string[]): string {
  return variants.length === 0 ? 'the default rules' : variants.join(', ');
}

function unmatched(side: Outcomes, other: Outcomes): Outcome[] {
  const known = new Set(other.outcomes.map(({ text }) => text));
  return side.outcomes.filter(({ text }) => !known.has(text)).map(({ text, status }) => ({ text, status }));
}

/** A side that was cut short leaves it inconclusive, unless what it has found settles the matter. */
export function outcomeDifference(left: Outcomes, right: Outcomes, refines: boolean): OutcomeDifference {
  const extra = unmatched(left, right);
  const onlyLeft = right.complete ? extra : [];
  const onlyRight = left.complete ? unmatched(right, left) : [];
  const shared = unmatched(left, { outcomes: extra, complete: true });
  const lists = { onlyLeft, onlyRight, shared };
  if (onlyLeft.length > 0 || (!refines && onlyRight.length > 0)) return { verdict: 'differs', ...lists };
  const isSettled = left.complete && (right.complete || (refines && extra.length === 0));
  return { verdict: isSettled ? 'agrees' : 'inconclusive', ...lists };
}

function witnessOf(
  model: Model,
  { onlyLeft, onlyRight }: OutcomeDifference,
  answers: Record<Side, Answer<ExplorationReport>>,
  options: Budgeted,
): DiffReport['witness'] {
  const side: Side = onlyLeft.length > 0 ? 'left' : 'right';
  const outcome = onlyLeft[0] ?? onlyRight[0];
  const found = outcome && answers[side].find(outcome.text, options);
  if (found === undefined || 'found' in found) return null;
  const shown = showWithin(options.budget, model, () => executionReport(found.execution));
  return 'found' in shown ? null : { side, ...shown };
}

function* differingVerdicts(
  left: Model,
  right: Model,
  options: Budgeted & CheckRequest,
): Work<DiffReport['verdicts']> {
  if (options.properties?.length === 0) return [];
  const ours = (yield* checking(left, options, false)).report.properties;
  const theirs = (yield* checking(right, options, false)).report.properties;
  return ours
    .map(({ name, verdict }, at) => ({ name, left: verdict, right: theirs[at]?.verdict ?? 'unknown' }))
    .filter((pair) => pair.left !== pair.right || pair.left === 'unknown');
}

/** `model` is the left side. */
export function* differing(
  model: Model,
  { against, refines = false, properties, ...options }: Budgeted & DiffRequest,
): Work<DiffReport> {
  const other = accept(underVariants(model, withoutDefault(model.semantics.base, against)));
  const left = yield* exploring(model, options);
  const right = yield* exploring(other, options);
  const difference = outcomeDifference(left.report, right.report, refines);
  const audits = [left, right].flatMap(({ report }) => report.audit ?? []);
  return {
    ...subjectOf(model),
    against: other.semantics.variants,
    refines,
    ...difference,
    cuts: { left: left.report.cut, right: right.report.cut },
    witness: witnessOf(model, difference, { left, right }, options),
    verdicts: yield* differingVerdicts(model, other, { ...options, properties }),
    ...(audits.length > 0 && { hasFalseClaim: audits.some(({ verdict }) => verdict === 'false-claim') }),
  };
}

/** Whole sentences on the outcomes that only one side has. */
export function differenceText(
  { onlyLeft, onlyRight }: Pick<OutcomeDifference, 'onlyLeft' | 'onlyRight'>,
  sides: Record<Side, readonly string[]>,
): string {
  const MOST_LISTED = 4;
  const sentence = (outcomes: readonly Outcome[], variants: readonly string[]): string[] => {
    const texts = outcomes.slice(0, MOST_LISTED).map(({ text }) => text);
    const more = outcomes.length > MOST_LISTED ? ` and ${outcomes.length - MOST_LISTED} more` : '';
    return outcomes.length === 0 ? [] : [`Only under ${sideText(variants)}: ${texts.join(' | ')}${more}.`];
  };
  return [...sentence(onlyLeft, sides.left), ...sentence(onlyRight, sides.right)].join(' ');
}
