import { capitalised, counted, duration, grouped, listed } from '../../core/wording.js';
import type { FuzzReport, TheoremReport } from '../../workbench/campaign/report.js';
import { sideText } from '../../workbench/differences.js';
import { checkedText } from '../../workbench/reports/audit.js';
import { falseClaimLines } from './audit.js';
import { columns, indent, paragraphs, wrap } from './layout.js';
import type { Style } from './style.js';
import { failureLines, witnessLines } from './trace.js';

/** `trace` shows them all. */
const MOST_STEPS = 30;

interface ShownFuzzReport extends FuzzReport {
  /** Where the failure was saved. */
  readonly file: string | null;
  readonly ms: number;
}

function share(part: number, whole: number): string {
  return `${Math.floor((100 * part) / whole)}%`;
}

export function listing(lines: readonly string[], style: Style): string[] {
  const width = String(lines.length).length;
  return lines.map((line, at) => `${style.faint(String(at + 1).padStart(width))}  ${line}`);
}

function theoremRow(theorem: TheoremReport, style: Style): string[] {
  const { property, promise, verdict, held, unmet, undecided } = theorem;
  const paint = { held: style.good, broken: style.bad, vacuous: style.doubtful, undecided: style.doubtful };
  const source = promise === null ? 'not promised' : (promise.source ?? '');
  return [property, paint[verdict](verdict), ...[held, unmet, undecided].map(grouped), source];
}

function theoremLines({ theorems }: FuzzReport, style: Style): string[] {
  const heading = ['theorem', 'verdict', 'held on', 'premise unmet', 'undecided', 'source'].map(style.faint);
  return columns([heading, ...theorems.map((theorem) => theoremRow(theorem, style))]);
}

function coverageLines({ rules, programs }: FuzzReport, style: Style): string[] {
  const fired = rules.filter((rule) => rule.programs > 0);
  const unfired = rules.filter((rule) => rule.programs === 0).map(({ name }) => name);
  const rows = fired.map((rule) => [rule.name, grouped(rule.fired), grouped(rule.programs)]);
  return [
    ...columns([['rule', 'fired', `in programs, of ${grouped(programs)}`].map(style.faint), ...rows]),
    ...(unfired.length === 0 ? [] : wrap(`Never fired: ${listed(unfired)}.`)),
  ];
}

function doubtOf({ property, promise, verdict, held }: TheoremReport): string[] {
  if (verdict === 'undecided') return wrap(`${property} was hardly ever decided; raise --max-states.`);
  if (verdict !== 'vacuous') return [];
  const met = held === 0 ? 'no program' : `only ${counted(held, 'program')}`;
  return wrap(`${property} is vacuous: ${met} met its premise, that ${promise?.premise}.`);
}

function conclusion({ verdict, complete, programs, runs }: FuzzReport): string {
  if (verdict === 'passed') return 'Passed: no program broke a theorem.';
  if (complete) return 'Inconclusive: no program broke a theorem, but too few put it to the test.';
  return `Inconclusive: stopped after ${grouped(programs)} of ${counted(runs, 'program')}, with no theorem broken.`;
}

function auditConclusion(report: FuzzReport, audit: NonNullable<FuzzReport['audit']>): string[] {
  const { verdict, complete, programs, runs, undecided } = report;
  const decided = `${grouped(audit.decided)} of ${counted(programs, 'program')} decided; ${checkedText(audit)}`;
  const advice = undecided === 0 ? '' : ' A higher --max-states may decide more.';
  if (verdict === 'passed') return wrap(`Passed: no false claim, with ${decided}.${advice}`);
  if (complete) return wrap(`Inconclusive: no false claim, but only ${decided}.${advice}`);
  return wrap(`Inconclusive: stopped before ${counted(runs, 'program')}. No false claim, with ${decided}.`);
}

function comparisonConclusion(report: FuzzReport, against: readonly string[]): string[] {
  const { verdict, programs, runs, variants, theorems } = report;
  const [left, right] = [sideText(variants), sideText(against)];
  const decided = `${grouped(theorems[0]?.held ?? 0)} of ${counted(programs, 'program')} decided`;
  if (verdict !== 'passed')
    return wrap(`Inconclusive: no difference, but only ${decided}, of ${grouped(runs)} wanted.`);
  const isRefinement = theorems[0]?.property === 'refinement';
  const finding = isRefinement
    ? `every outcome under ${left} was one under ${right}`
    : `${left} and ${right} gave the same outcomes`;
  return wrap(`Passed: ${finding}, with ${decided}.`);
}

function summary({ programs, contended, undecided, seed, ms }: ShownFuzzReport): string {
  const contention = programs === 0 ? '' : `, ${share(contended, programs)} with contention`;
  return `${counted(programs, 'program')}${contention}, ${grouped(undecided)} undecided, seed ${seed}, ${duration(ms)}`;
}

function evidenceLines(
  { against }: FuzzReport,
  failure: NonNullable<FuzzReport['failure']>,
  style: Style,
): string[] {
  if (failure.falseClaim) return falseClaimLines(failure.falseClaim, style);
  if (against === undefined) return failureLines(failure.property, failure, style, MOST_STEPS);
  return [
    style.bad(style.strong(capitalised(failure.anomaly ?? ''))),
    ...indent(witnessLines(failure, style, MOST_STEPS)),
  ];
}

/** After a failure the counts cover too few programs to be worth showing; --json has them. */
export function fuzzLines(report: ShownFuzzReport, program: readonly string[], style: Style): string[] {
  const { failure, file, programs, theorems, audit } = report;
  const closing = style.faint(summary(report));
  if (failure !== null) {
    const saved = file === null ? '' : ` Saved ${failure.shrunk ? '' : 'unshrunk '}as ${file}.`;
    const { falseClaim, property } = failure;
    const breach = report.against === undefined ? `broke ${property}` : 'tells the two apart';
    const deed = falseClaim === undefined ? breach : 'shows a false claim';
    return paragraphs(indent(listing(program, style)), evidenceLines(report, failure, style), [
      ...wrap(`Failed: program ${grouped(failure.run)} ${deed}.${saved}`),
      closing,
    ]);
  }
  if (report.against !== undefined) return [...comparisonConclusion(report, report.against), closing];
  if (audit !== undefined) {
    const coverage = programs === 0 ? [] : coverageLines(report, style);
    return paragraphs(coverage, [...auditConclusion(report, audit), closing]);
  }
  if (programs === 0) return [conclusion(report), closing];
  return paragraphs(coverageLines(report, style), theoremLines(report, style), [
    ...theorems.flatMap(doubtOf),
    conclusion(report),
    closing,
  ]);
}
