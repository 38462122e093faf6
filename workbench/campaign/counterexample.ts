import { accept, refuse } from '../../core/bad-input.js';
import { findProperty } from '../../core/calculus/standard-properties.js';
import { certain } from '../../core/errors.js';
import { type Model, underVariants } from '../../core/model.js';
import { rewriteExpectations, type SectionUpdate } from '../../core/syntax/expectations.js';
import { check } from '../../explorer/check.js';
import { explore } from '../../explorer/explore.js';
import type { Cut, Verdict } from '../../explorer/results.js';
import { type Budget, EXPLAINING } from '../../explorer/search/budget.js';
import { type FalseClaimReport, falseClaimReport } from '../reports/audit.js';
import { type WitnessReport, witnessReport } from '../reports/trace.js';
import type { Breach } from './jobs.js';
import type { Judge } from './judge.js';

/** More would bury the program. */
const MOST_OUTCOMES = 12;

/** The lines that the witness speaks of are those of `program`. */
export interface Counterexample extends WitnessReport {
  readonly property: string;
  /** Which of the campaign's programs it came from, counting from 1. */
  readonly run: number;
  readonly shrunk: boolean;
  /** The text of an .ilv file, with expectations. */
  readonly program: string;
  /** In an audit, whose witness is the way to the state in which the claim is false. */
  readonly falseClaim?: FalseClaimReport;
}

function verdictOn(model: Model, name: string, { limits }: Judge): Verdict {
  const property = accept(findProperty(model.semantics.calculus, name));
  return certain(check(model, { ...limits, properties: [property] }).properties[0]);
}

function sectionOf(model: Model, verdicts: readonly Verdict[], { limits }: Judge): SectionUpdate {
  const { complete, outcomes } = explore(model, limits);
  const named = (wanted: string): string[] =>
    verdicts.filter(({ verdict }) => verdict === wanted).map(({ name }) => name);
  return {
    variants: model.semantics.variants,
    outcomes: complete && outcomes.length <= MOST_OUTCOMES ? outcomes.map(({ text }) => text) : [],
    holds: named('holds'),
    fails: named('fails'),
  };
}

/** Under variants, the expectations also say what the program does without them. */
function sectionsOf(model: Model, failed: Verdict, judge: Judge): SectionUpdate[] {
  const own = sectionOf(model, [failed], judge);
  if (own.variants.length === 0) return [own];
  const standard = underVariants(model, []);
  // The program uses an operation that only the variant has.
  if (standard._tag === 'Left') return [own];
  return [sectionOf(standard.right, [verdictOn(standard.right, failed.name, judge)], judge), own];
}

type Evidence = Omit<Counterexample, 'property' | 'run' | 'shrunk'>;

function refuseAsFickle(what: string, source: string): never {
  refuse(`${what} on this program once, but not again. Are the rules pure functions?\n${source}`);
}

function failureIn(source: string, property: string, judge: Judge): Evidence {
  const model = judge.modelOf(source);
  const failed = verdictOn(model, property, judge);
  if (failed.counterexample === null) refuseAsFickle(`${property} failed`, source);
  return {
    program: accept(rewriteExpectations(source, '<generated>', sectionsOf(model, failed, judge))),
    ...witnessReport(failed.counterexample()),
  };
}

function falseClaimIn(source: string, judge: Judge): Evidence {
  const model = judge.modelOf(source);
  const falseClaim = falseClaimReport(
    judge.audit(model).falseClaim ?? refuseAsFickle('A claim was false', source),
  );
  const verdict = verdictOn(model, falseClaim.property ?? 'termination', judge);
  return {
    program: accept(rewriteExpectations(source, '<generated>', [sectionOf(model, [verdict], judge)])),
    ...falseClaim.way,
    other: null,
    falseClaim,
  };
}

function programAlone(program: string, { message }: Cut): Evidence {
  const explanation = { anomaly: 'not explained', explanation: `No more is known: ${message}.` };
  return { program, ...explanation, trace: [], outcome: null, repeatsFrom: null, other: null };
}

export function counterexampleOf(
  judge: Judge,
  seed: number,
  { index, theorem, text }: Breach,
  shrunk: string | null,
  budget: Budget,
): Counterexample {
  const { property } = certain(judge.theorems[theorem]);
  const origin = `;; ${shrunk === null ? 'Program' : 'Shrunk from program'} ${index + 1} of fuzz --seed ${seed}.`;
  const source = `#lang ${judge.calculus.name}\n${origin}\n${(shrunk ?? text).trim()}\n`;
  const shown = budget.windUp(EXPLAINING, () =>
    judge.isAudit ? falseClaimIn(source, judge) : failureIn(source, property, judge),
  );
  const evidence = shown._tag === 'Right' ? shown.right : programAlone(source, shown.left);
  return { property, run: index + 1, shrunk: shrunk !== null, ...evidence };
}
