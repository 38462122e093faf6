import { listed } from '../../core/wording.js';
import { standingText } from '../../workbench/reports/phrases.js';
import { cutText } from '../../workbench/reports/search.js';
import type { WitnessReport } from '../../workbench/reports/trace.js';
import type { VerdictReport, VerdictsReport } from '../../workbench/reports/verdicts.js';
import { inconclusiveLines, statsLines } from './exploration.js';
import { columns, glossary, paragraphs, wrap } from './layout.js';
import type { Style } from './style.js';
import { failureLines } from './trace.js';

/** `trace` shows them all. */
const mostSteps = { required: 60, other: 20 };

type Failure = VerdictReport & WitnessReport;

function isFailure(property: VerdictReport): property is Failure {
  return property.trace !== undefined;
}

function hasSameExecutions(first: Failure, second: Failure): boolean {
  if (first.trace.length !== second.trace.length) return false;
  return JSON.stringify([first.trace, first.other]) === JSON.stringify([second.trace, second.other]);
}

function counterexampleLines(failure: Failure, earlier: readonly Failure[], style: Style): string[] {
  const twin = earlier.find((it) => it.required === failure.required && hasSameExecutions(it, failure));
  const most = failure.required ? mostSteps.required : mostSteps.other;
  if (twin === undefined) return failureLines(failure.name, failure, style, most);
  const withoutSteps = { ...failure, trace: [], other: null, outcome: null, repeatsFrom: null };
  const explained = twin.anomaly === failure.anomaly ? { ...withoutSteps, explanation: '' } : withoutSteps;
  return [...failureLines(failure.name, explained, style), `  The steps are those shown for ${twin.name}.`];
}

function tableLines(properties: readonly VerdictReport[], style: Style): string[] {
  const paints = { holds: style.good, fails: style.bad, unknown: style.doubtful };
  const isMixed = properties.some(({ required }) => !required);
  const terms = columns(
    properties.map(({ name, verdict, required }) => [
      name,
      paints[verdict](verdict),
      isMixed && required ? 'required' : '',
    ]),
  );
  return glossary(properties.map((property, at) => [terms[at] ?? '', standingText(property)]));
}

function cutLines(properties: readonly VerdictReport[], style: Style): string[] {
  const notices = properties.map(({ name, verdict, cut }) =>
    verdict === 'fails' && cut !== null
      ? wrap(`${name} fails, but ${cutText(cut)}.`)
      : inconclusiveLines(cut, style),
  );
  return [...new Map(notices.map((lines) => [lines.join(), lines])).values()].flat();
}

function conclusion({ verdict, properties, audit }: VerdictsReport): string {
  const failing = (isRequired: boolean): string[] =>
    properties.filter((it) => it.verdict === 'fails' && it.required === isRequired).map(({ name }) => name);
  if (verdict === 'fails') return `Failed: ${listed(failing(true))}.`;
  if (verdict === 'unknown' || (audit !== undefined && audit.verdict !== 'clean')) return '';
  if (properties.every((property) => property.verdict === 'holds')) return 'Passed.';
  return 'Passed: every required property holds. To require another, name it with --property.';
}

export function verdictsLines(report: VerdictsReport, style: Style): string[] {
  const { properties } = report;
  const failures = properties.filter(isFailure);
  return paragraphs(
    ...failures.map((failure, at) => counterexampleLines(failure, failures.slice(0, at), style)),
    tableLines(properties, style),
    [...cutLines(properties, style), ...wrap(conclusion(report)), ...statsLines(report, style)],
  );
}
