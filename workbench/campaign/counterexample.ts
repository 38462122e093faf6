import { accept, refuse } from '../../core/bad-input.js';
import { findProperty } from '../../core/calculus/standard-properties.js';
import { certain } from '../../core/errors.js';
import { type Model, underVariants } from '../../core/model.js';
import { rewriteExpectations, type SectionUpdate } from '../../core/syntax/expectations.js';
import { check } from '../../explorer/check.js';
import { explore } from '../../explorer/explore.js';
import type { Cut, Verdict } from '../../explorer/results.js';
import { type Budget, EXPLAINING } from '../../explorer/search/budget.js';
import { differenceText, differing, sideText } from '../differences.js';
import { budgeted } from '../limits.js';
import { type FalseClaimReport, falseClaimReport } from '../reports/audit.js';
import { type WitnessReport, witnessReport } from '../reports/trace.js';
import { finish } from '../searches.js';
import type { Breach, Shrunk } from './jobs.js';
import type { Judge } from './judge.js';

/** More would bury the program. */
const MOST_OUTCOMES = 12;

/** The lines that the witness speaks of are those of `program`. */
export interface Counterexample extends WitnessReport {
  readonly property: string;
  /** Which of the campaign's programs it came from, counting from 1. */
  readonly run: number;
  readonly shrunk: boolean;
  /** What the calculus's own code threw on smaller programs, which shrinking passed over. */
  readonly warnings: readonly string[];
  /** The text of an .ilv file, with expectations. */
  readonly program: string;
  /** In an audit, whose witness is the way to the state in which the claim is false. */
  readonly falseClaim?: FalseClaimReport;
}

function verdictOn(model: Model, name: string, { limits }: Judge): Verdict {
  const property = accept(findProperty(model.semantics.calculus, name));
  return certain(check(model, { ...limits, properties: [property] }).properties[0]);
}

function sectionOf(
  model: Model,
  verdicts: readonly Verdict[],
  { limits }: Judge,
  mostOutcomes = MOST_OUTCOMES,
): SectionUpdate {
  const { complete, outcomes } = explore(model, limits);
  const named = (wanted: string): string[] =>
    verdicts.filter(({ verdict }) => verdict === wanted).map(({ name }) => name);
  return {
    variants: model.semantics.variants,
    outcomes: complete && outcomes.length <= mostOutcomes ? outcomes.map(({ text }) => text) : [],
    holds: named('holds'),
    fails: named('fails'),
  };
}

/** The expectations also say what the program does under `variants`, which are some of its own. */
function sectionsOf(
  model: Model,
  failed: Verdict,
  judge: Judge,
  variants: readonly string[],
): SectionUpdate[] {
  const own = sectionOf(model, [failed], judge);
  if (own.variants.length === variants.length) return [own];
  const standard = underVariants(model, variants);
  // The program uses an operation that only the variant has.
  if (standard._tag === 'Left') return [own];
  return [sectionOf(standard.right, [verdictOn(standard.right, failed.name, judge)], judge), own];
}

type Evidence = Omit<Counterexample, 'property' | 'run' | 'shrunk' | 'warnings'>;

function refuseAsFickle(what: string, source: string): never {
  refuse(`${what} on this program once, but not again. Are the rules pure functions?\n${source}`);
}

export function failureIn(
  source: string,
  property: string,
  judge: Judge,
  standard: readonly string[] = [],
): Evidence {
  const model = judge.modelOf(source);
  const failed = verdictOn(model, property, judge);
  if (failed.counterexample === null) refuseAsFickle(`${property} failed`, source);
  return {
    program: accept(rewriteExpectations(source, '<generated>', sectionsOf(model, failed, judge, standard))),
    ...witnessReport(failed.counterexample()),
  };
}

/** The program with the outcomes of both sides as its expectations. */
export function differenceIn(source: string, judge: Judge): Evidence {
  const { against = [], refines, limits } = judge;
  const model = judge.modelOf(source);
  const sides = [accept(underVariants(model, against)), model];
  const sections = sides.map((side) => sectionOf(side, [], judge, Infinity));
  const report = finish(differing(model, budgeted({ ...limits, against, refines, properties: [] }, false)));
  if (report.witness === null) refuseAsFickle('The outcomes differed', source);
  const { side, ...execution } = report.witness;
  const variants = { left: report.variants, right: against };
  return {
    program: accept(rewriteExpectations(source, '<generated>', sections)),
    anomaly: `an outcome only under ${sideText(variants[side])}`,
    explanation: differenceText(report, variants),
    ...execution,
    other: null,
  };
}

function falseClaimIn(source: string, judge: Judge): Evidence {
  const model = judge.modelOf(source);
  const falseClaim = falseClaimReport(
    judge.audit(model).falseClaim ?? refuseAsFickle('A claim was false', source),
  );
  // A lemma has no name that an expectation could use.
  const property = findProperty(model.semantics.calculus, falseClaim.property ?? '');
  const verdict = verdictOn(model, property._tag === 'Right' ? property.right.name : 'termination', judge);
  return {
    program: accept(rewriteExpectations(source, '<generated>', [sectionOf(model, [verdict], judge)])),
    ...falseClaim.way,
    other: null,
    falseClaim,
  };
}

function programAlone(program: string, { message }: Cut): Evidence {
  const explanation = { anomaly: 'not explained', explanation: `No more is known: ${message}.` };
  return { program, ...explanation, trace: [], outcome: null, repeatsFrom: null, cited: [], other: null };
}

export function counterexampleOf(
  judge: Judge,
  seed: number,
  { index, theorem, text }: Breach,
  shrunk: Shrunk | null,
  budget: Budget,
): Counterexample {
  const { property } = certain(judge.theorems[theorem]);
  const origin = `;; ${shrunk === null ? 'Program' : 'Shrunk from program'} ${index + 1} of fuzz --seed ${seed}.`;
  const source = `#lang ${judge.calculus.name}\n${origin}\n${(shrunk?.text ?? text).trim()}\n`;
  const shown = budget.windUp(EXPLAINING, () => {
    if (judge.isAudit) return falseClaimIn(source, judge);
    return judge.against === undefined ? failureIn(source, property, judge) : differenceIn(source, judge);
  });
  const evidence = shown._tag === 'Right' ? shown.right : programAlone(source, shown.left);
  return { property, run: index + 1, shrunk: shrunk !== null, warnings: shrunk?.warnings ?? [], ...evidence };
}
