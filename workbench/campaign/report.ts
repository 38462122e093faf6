import { certain } from '../../core/errors.js';
import { Budget } from '../../explorer/search/budget.js';
import { type PromiseReport, promiseReport } from '../reports/calculus.js';
import { isShared } from '../reports/rules.js';
import type { Findings } from './campaign.js';
import { type Counterexample, counterexampleOf } from './counterexample.js';
import type { Fuzzer } from './fuzzer.js';
import type { Standing } from './judge.js';

/** A theorem that was put to the test on a smaller share of the programs has not been tested. */
const LEAST_TESTED_SHARE = 0.01;

type Counts = Readonly<Record<Standing, number>>;

/** The counts are of programs. */
export interface TheoremReport extends Counts {
  readonly property: string;
  /** `null` for a property that was asked for, and that the calculus does not promise. */
  readonly promise: PromiseReport | null;
  /** `vacuous` when hardly any program met the premise, and `undecided` when hardly any was decided. */
  readonly verdict: 'held' | 'broken' | 'vacuous' | 'undecided';
}

export interface FuzzReport {
  readonly calculus: string;
  readonly variants: readonly string[];
  /** Only when outcomes are compared: the variants of the other side. */
  readonly against?: readonly string[];
  readonly seed: number;
  /** `inconclusive` if it was stopped early, or did not test a property that was named, or tested none. */
  readonly verdict: 'passed' | 'failed' | 'inconclusive';
  readonly complete: boolean;
  /** The programs that were asked for, and those that were judged. */
  readonly runs: number;
  readonly programs: number;
  readonly contended: number;
  readonly undecided: number;
  readonly theorems: readonly TheoremReport[];
  /** The calculus's own rules: how often each fired, and in how many programs. */
  readonly rules: readonly { readonly name: string; readonly fired: number; readonly programs: number }[];
  readonly failure: Counterexample | null;
  /** Only with the reduction `audit`: the programs that it decided, and what it checked in all of them. */
  readonly audit?: { readonly decided: number; readonly states: number; readonly claims: number };
}

function verdictOn({ held, broken, unmet, undecided }: Counts): TheoremReport['verdict'] {
  if (broken > 0) return 'broken';
  if (held > 0 && held >= (held + unmet + undecided) * LEAST_TESTED_SHARE) return 'held';
  return unmet > undecided ? 'vacuous' : 'undecided';
}

function hasTested(theorems: readonly TheoremReport[], named: readonly string[] = []): boolean {
  const held = theorems.filter(({ verdict }) => verdict === 'held').map(({ property }) => property);
  return held.length > 0 && named.every((property) => held.includes(property));
}

export function fuzzReport(
  { judge, plan }: Fuzzer,
  runs: number,
  { tally, shrunk }: Findings,
  budget = new Budget({}, false),
): FuzzReport {
  const { programs, contended, undecided, breach } = tally;
  const { semantics } = judge;
  const theorems = judge.theorems.map((theorem, at): TheoremReport => {
    const counts = certain(tally.standings[at]);
    const promise = semantics.theorems.includes(theorem) ? promiseReport(theorem) : null;
    return { property: theorem.property, promise, verdict: verdictOn(counts), ...counts };
  });
  const rules = semantics.rules
    .filter((rule) => !isShared(rule))
    .map(({ name }) => ({ name, fired: tally.fired[name] ?? 0, programs: tally.firedIn[name] ?? 0 }));
  const named = judge.isAudit ? [] : plan.properties;
  const unlessFailed = programs === runs && hasTested(theorems, named) ? 'passed' : 'inconclusive';
  return {
    calculus: semantics.calculus.name,
    variants: semantics.variants,
    ...(judge.against && { against: judge.against }),
    seed: plan.seed,
    verdict: breach === null ? unlessFailed : 'failed',
    complete: breach === null ? programs === runs : shrunk !== null,
    runs,
    programs,
    contended,
    undecided,
    theorems,
    rules,
    failure: breach && counterexampleOf(judge, plan.seed, breach, shrunk, budget),
    ...(judge.isAudit && { audit: { decided: programs - undecided, ...tally.audited } }),
  };
}
