import { listed } from '../../core/wording.js';
import { remarkText } from '../../workbench/reports/phrases.js';
import { type CutReport, cutText } from '../../workbench/reports/search.js';
import type { WitnessReport } from '../../workbench/reports/trace.js';
import type { VerdictReport, VerdictsReport } from '../../workbench/reports/verdicts.js';
import { errorLines, inconclusiveLines, statsLines } from './exploration.js';
import { columns, glossary, hanging, indent, paragraphs, wrap } from './layout.js';
import type { Style } from './style.js';
import { failureLines } from './trace.js';

/** `trace` shows them all. */
const MOST_STEPS = 40;

type Failure = VerdictReport & WitnessReport;

function isFailure(property: VerdictReport): property is Failure {
  return property.trace !== undefined;
}

function hasSameExecutions(first: Failure, second: Failure): boolean {
  if (first.trace.length !== second.trace.length) return false;
  const shown = ({ trace, other, cited }: Failure): string => JSON.stringify([trace, other, cited]);
  return shown(first) === shown(second);
}

function counterexampleLines(failure: Failure, earlier: readonly Failure[], style: Style): string[] {
  const twin = earlier.find((it) => hasSameExecutions(it, failure));
  if (twin === undefined) return failureLines(failure.name, failure, style, MOST_STEPS);
  const withoutSteps = { ...failure, trace: [], other: null, outcome: null, repeatsFrom: null };
  const isSame = twin.anomaly === failure.anomaly;
  const explained = isSame ? { ...withoutSteps, explanation: '', evidence: [] } : withoutSteps;
  return [...failureLines(failure.name, explained, style), `  The steps are those shown for ${twin.name}.`];
}

/** The counterexample shows one of them. */
function everyErrorLines({ errors = [] }: VerdictReport, style: Style): string[] {
  return errors.length < 2 ? [] : ['The errors that the search met:', ...indent(errorLines(errors, style))];
}

/** The rows of the properties that are required, and those of the others, in the same columns. */
function tables(properties: readonly VerdictReport[], style: Style): string[][] {
  const paints = { holds: style.good, fails: style.bad, unknown: style.doubtful };
  const terms = columns(properties.map(({ name, verdict }) => [name, paints[verdict](verdict), '|']));
  const rows = properties.map((property, at) => {
    const term = (terms[at] ?? '').slice(0, -'  |'.length);
    return { property, lines: indent(glossary([[term, remarkText(property)]])) };
  });
  return [true, false].map((isRequired) =>
    rows.flatMap(({ property, lines }) => (property.required === isRequired ? lines : [])),
  );
}

/** Searches that meet the same limit differ only in their advice. */
function causeOf(cut: CutReport): string {
  return cut.reason === 'undecided' || cut.reason === 'evaluation' ? cutText(cut) : cut.reason;
}

function cutLines(properties: readonly VerdictReport[], style: Style): string[] {
  const unexplained: string[] = [];
  const causes = new Map<string, { readonly cut: CutReport; readonly names: string[] }>();
  for (const { name, verdict, cut } of properties) {
    if (cut === null) continue;
    if (verdict === 'fails') unexplained.push(...wrap(`${name} fails, but ${cutText(cut)}.`));
    else {
      const cause = causes.get(causeOf(cut)) ?? { cut, names: [] };
      cause.names.push(name);
      causes.set(causeOf(cut), cause);
    }
  }
  const [first, ...others] = causes.values();
  const further = others.flatMap(({ cut, names }) =>
    wrap(`For ${listed(names)}, ${cutText(cut).replace(/\.$/, '')}.`).map(style.doubtful),
  );
  return [...unexplained, ...inconclusiveLines(first?.cut ?? null, style), ...further];
}

function conclusionLines({ verdict, properties, audit }: VerdictsReport, style: Style): string[] {
  const required = properties.filter((property) => property.required);
  const names = listed(required.filter((it) => it.verdict === verdict).map(({ name }) => name));
  if (verdict === 'fails') return wrap(`Failed: ${names}.`).map(style.bad);
  if (verdict === 'unknown') return wrap(`Not decided: ${names}.`).map(style.doubtful);
  if (audit !== undefined && audit.verdict !== 'clean') return [];
  if (required.every(({ note }) => note !== undefined))
    return [style.doubtful('Passed, with nothing to judge.')];
  return [
    style.good(required.length === properties.length ? 'Passed.' : 'Passed: every required property holds.'),
  ];
}

export function verdictsLines(report: VerdictsReport, style: Style): string[] {
  const { properties } = report;
  const [required = [], others = []] = tables(properties, style);
  const failures = properties.filter(isFailure).filter((failure) => failure.required);
  const notes = report.verdict === 'fails' ? [] : report.notes;
  const opening = [
    ...conclusionLines(report, style),
    ...notes.flatMap((note) => hanging('Note: ', note)).map(style.doubtful),
    ...(others.length === 0 ? [] : ['Required:']),
    ...required,
  ];
  const closing = [
    ...(others.length === 0 ? [] : ['Not required (--property NAME requires one, and shows why it fails):']),
    ...others,
    ...cutLines(properties, style),
    ...statsLines(report, style),
  ];
  if (failures.length === 0) return [...opening, ...closing];
  const explained = failures.flatMap((failure, at) => [
    counterexampleLines(failure, failures.slice(0, at), style),
    everyErrorLines(failure, style),
  ]);
  return paragraphs(opening, ...explained, closing);
}
