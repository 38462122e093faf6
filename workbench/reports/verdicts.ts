import { statedKind } from '../../core/calculus/standard-properties.js';
import type { Proviso } from '../../core/calculus/theorem.js';
import type { Model } from '../../core/model.js';
import type { PropertyKind } from '../../core/syntax/expression.js';
import type { CheckReport, Counterexample, Cut, Stats, Verdict } from '../../explorer/results.js';
import { type Budget, EXPLAINING } from '../../explorer/search/budget.js';
import { type Audited, audited } from './audit.js';
import { type PromiseReport, promiseReport } from './calculus.js';
import { type Emptiness, emptinessOf } from './emptiness.js';
import { type ErrorReport, errorReports } from './errors.js';
import { type CutReport, cutReport, type SearchSubject, searchSubjectOf, statsReport } from './search.js';
import { type WitnessReport, witnessReport } from './trace.js';

/** It has the fields of a witness when the property fails, unless a limit cut that short. */
export interface VerdictReport
  extends Pick<Verdict, 'name' | 'summary' | 'verdict' | 'note'>,
    Partial<WitnessReport> {
  /** The kind of a property that the program states. */
  readonly stated?: PropertyKind;
  readonly promise: PromiseReport | null;
  /** Whether the promise has no premise, or one that this program is known to meet. */
  readonly promised: boolean;
  /** Whether the verdict counts towards `verdict` of the whole report. */
  readonly required: boolean;
  /** Why the verdict is `unknown`, or why one that fails has no witness. */
  readonly cut: CutReport | null;
  /** When `error-freedom` fails, those that the search met before it stopped. */
  readonly errors?: readonly ErrorReport[];
}

export interface VerdictsReport extends SearchSubject, Emptiness, Audited {
  readonly complete: boolean;
  /** That of the required properties together. */
  readonly verdict: Verdict['verdict'];
  readonly properties: readonly VerdictReport[];
  readonly stats: Stats;
  /** The seed that repeats a sampled search. */
  readonly seed: number | null;
}

export interface Request {
  /** Properties that were asked for by name are all required. */
  readonly isByName: boolean;
  readonly seed?: number;
}

const alwaysRequired = ['error-freedom', 'deadlock-freedom'];

function isKnownToMeet(
  { avoids = [], holds = [] }: Proviso,
  model: Model,
  verdicts: readonly Verdict[],
): boolean {
  const holding = verdicts.filter(({ verdict }) => verdict === 'holds').map(({ name }) => name);
  return (
    avoids.length + holds.length > 0 &&
    avoids.every((operation) => model.program.operations.get(operation.name) !== operation) &&
    holds.every((property) => holding.includes(typeof property === 'string' ? property : property.name))
  );
}

function together(properties: readonly VerdictReport[]): Verdict['verdict'] {
  const verdicts = properties.filter(({ required }) => required).map(({ verdict }) => verdict);
  if (verdicts.includes('fails')) return 'fails';
  return verdicts.includes('unknown') ? 'unknown' : 'holds';
}

function witnessWithin(
  budget: Budget,
  counterexample: () => Counterexample,
): WitnessReport | Pick<VerdictReport, 'cut'> {
  const witness = budget.windUp(EXPLAINING, () => witnessReport(counterexample()));
  return witness._tag === 'Right' ? witness.right : { cut: cutReport(witness.left) };
}

/** The verdicts alone, for when their executions cannot be printed within the limits. */
export function withoutWitnesses(report: VerdictsReport, why: Cut): VerdictsReport {
  const properties = report.properties.map(
    ({ name, verdict, summary, promise, promised, required, cut, ...rest }) => {
      const { stated, note } = rest;
      const reason = verdict === 'fails' && stated !== 'reachable' ? cutReport(why) : cut;
      return { name, verdict, summary, promise, promised, required, cut: reason, stated, note };
    },
  );
  return { ...report, properties };
}

export function verdictsReport(
  model: Model,
  checked: CheckReport,
  { isByName, seed }: Request,
): VerdictsReport {
  const properties = checked.properties.map(
    ({ name, summary, verdict, theorem, cut, counterexample, note, errors }) => {
      const stated = statedKind(model.program, name);
      const premise = theorem?.premise;
      const isUnconditional = theorem !== null && premise === undefined;
      return {
        name,
        verdict,
        summary,
        promise: promiseReport(theorem),
        promised: premise === undefined ? isUnconditional : isKnownToMeet(premise, model, checked.properties),
        required: isByName || stated !== null || isUnconditional || alwaysRequired.includes(name),
        cut: cutReport(cut),
        ...(stated && { stated }),
        ...(note && { note }),
        ...(counterexample && witnessWithin(checked.budget, counterexample)),
        ...(errors && { errors: errorReports(errors, checked.budget) }),
      };
    },
  );
  return {
    ...searchSubjectOf(model),
    complete: checked.complete,
    verdict: together(properties),
    properties,
    ...emptinessOf(model.program, checked.reached),
    stats: statsReport(checked.stats),
    seed: seed ?? null,
    ...audited(checked.audit),
  };
}
