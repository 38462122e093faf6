import { certain } from '../../../core/errors.js';
import type { Expected } from '../../../core/syntax/expectations.js';
import { checkAsync } from '../../../explorer/check.js';
import { exploreAsync } from '../../../explorer/explore.js';
import type { SearchOptions } from '../../../explorer/options.js';
import type { Audit, Cut, Exploration, FoundOutcome, Verdict } from '../../../explorer/results.js';
import { Budget, EXPLAINING } from '../../../explorer/search/budget.js';
import { falseClaimText } from '../audit.js';
import { errorReports } from '../errors.js';
import { errorText } from '../phrases.js';
import { cutReport, cutText } from '../search.js';
import type { Problem, TestResult } from './results.js';
import type { ExpectedVerdict, SectionTest } from './sections.js';

const MOST_ERRORS = 5;

function unexpectedText({ text, errors }: FoundOutcome, budget: Budget): string {
  const reasons = errorReports(errors.slice(0, MOST_ERRORS), budget).map((error) =>
    error.falsePart === null ? errorText(error) : `${errorText(error)}; ${error.falsePart}`,
  );
  return [`unexpected outcome ${text}`, ...reasons].join('\n  ');
}

function outcomeProblems(
  expected: readonly Expected[],
  { outcomes, complete }: Exploration,
  budget: Budget,
): Problem[] {
  const found = new Set(outcomes.map(({ text }) => text));
  const wanted = new Set(expected.map(({ text }) => text));
  const missing = complete ? expected.filter(({ text }) => !found.has(text)) : [];
  const unexpected = outcomes.filter(({ text }) => !wanted.has(text));
  return [
    ...missing.map(({ text, position }) => ({
      line: position.line,
      message: `no execution ends in ${text}`,
    })),
    ...unexpected.map((outcome) => ({ line: null, message: unexpectedText(outcome, budget) })),
  ];
}

function verdictProblems(
  expected: ExpectedVerdict,
  { name, verdict, counterexample, note }: Verdict,
  budget: Budget,
): Problem[] {
  if (verdict === 'unknown' || verdict === expected.verdict) return [];
  const { line } = expected;
  if (verdict === 'holds') return [{ line, message: `${name} should fail, but it holds` }];
  if (counterexample === null) return [{ line, message: `${name} should hold, but ${note}` }];
  const summary = budget.windUp(EXPLAINING, () => counterexample().explanation.summary);
  const why = summary._tag === 'Right' ? summary.right : `No more is known: ${summary.left.message}.`;
  return [{ line, message: `${name} should hold, but it fails. ${why}` }];
}

function claimProblems(audits: readonly Audit[]): Problem[] {
  const falseClaims = audits.flatMap(({ falseClaim }) => falseClaim ?? []);
  return falseClaims.slice(0, 1).map((falseClaim) => {
    const command = falseClaim.property === null ? 'explore' : 'check';
    const advice = `${command} --reduction audit shows the steps.`;
    return {
      line: null,
      message: `false claim: ${falseClaim.claim}\n${falseClaimText(falseClaim)}\n${advice}`,
    };
  });
}

function vacuityOf({ name, verdict, note }: Verdict): Problem[] {
  return verdict === 'holds' && note !== undefined
    ? [{ line: null, message: `${name} is vacuous: ${note}` }]
    : [];
}

function doubtsOf(cuts: readonly (Cut | null)[]): Problem[] {
  const texts = cuts.flatMap((cut) => cutReport(cut) ?? []).map(cutText);
  return [...new Set(texts)].map((message) => ({ line: null, message }));
}

/** A search that is cut short can still fail a test, but it never passes the outcomes or a `holds`. */
export async function runTest(test: SectionTest, options: SearchOptions): Promise<TestResult> {
  const { model, variants, outcomes, verdicts, unrecorded } = test;
  const exploration = outcomes && (await exploreAsync(model, options));
  const properties = [...new Set(verdicts.map(({ property }) => property)), ...unrecorded];
  const budget = new Budget(options, true);
  const checked =
    properties.length === 0 ? null : await checkAsync(model, { ...options, properties, budget });
  const found = checked?.properties ?? [];
  const audits = [exploration?.audit ?? [], checked?.audit ?? []].flat();
  const problems = [
    ...claimProblems(audits),
    ...(exploration === null ? [] : outcomeProblems(outcomes ?? [], exploration, budget)),
    ...verdicts.flatMap((expected) =>
      verdictProblems(expected, certain(found.find(({ name }) => name === expected.property.name)), budget),
    ),
    ...found
      .filter(({ name, verdict }) => verdict !== 'unknown' && unrecorded.some((it) => it.name === name))
      .map(({ name, verdict }) => ({ line: null, message: `no line says that ${name} ${verdict}` })),
  ];
  const doubts = doubtsOf([exploration?.cut ?? null, ...[...found, ...audits].map(({ cut }) => cut)]);
  const isDecided =
    (exploration?.complete ?? true) &&
    found.every(({ verdict }) => verdict !== 'unknown') &&
    audits.every(({ verdict }) => verdict === 'clean');
  const named = (wanted: string): string[] =>
    found.filter(({ verdict }) => verdict === wanted).map(({ name }) => name);
  const texts = exploration?.outcomes.map(({ text }) => text) ?? [];
  const unlessFailed = isDecided ? 'passed' : 'inconclusive';
  const placed = problems.map((problem) => (model.spec ? { file: model.spec.name, ...problem } : problem));
  return {
    file: model.program.source.name,
    variants,
    status: problems.length > 0 ? 'failed' : unlessFailed,
    problems: [...placed, ...found.flatMap(vacuityOf), ...(isDecided ? [] : doubts)],
    actual: isDecided ? { variants, outcomes: texts, holds: named('holds'), fails: named('fails') } : null,
    ms: Math.round((exploration?.stats.ms ?? 0) + (checked?.stats.ms ?? 0)),
  };
}
