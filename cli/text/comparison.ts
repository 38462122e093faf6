import { escapeUnprintable } from '../../core/syntax/diagnostic.js';
import { counted, duration, grouped } from '../../core/wording.js';
import type { ComparisonReport } from '../../workbench/running/comparison.js';
import { unexplainedLines } from './conformance.js';
import { indent, wrap } from './layout.js';
import type { Style } from './style.js';

/** More outcomes that no run gave would bury those that one did. */
const MOST_UNSEEN = 20;

function countLines(
  { allowed, observed, unexplained, searchCut, runs }: ComparisonReport,
  style: Style,
): string[] {
  // `present` escapes the strings of a report, but not its keys.
  const counts = new Map(Object.entries(observed).map(([text, count]) => [escapeUnprintable(text), count]));
  const countOf = (text: string): string => grouped(counts.get(text) ?? 0).padStart(grouped(runs).length);
  const complaint = searchCut === null ? style.bad('not allowed') : style.doubtful('not found by the search');
  const seen = allowed.filter((text) => counts.has(text));
  const unseen = allowed.length - seen.length;
  const isFolded = unseen > MOST_UNSEEN;
  const fold = `${'0'.padStart(grouped(runs).length)}  … ${grouped(unseen)} more, which --json lists`;
  return [
    ...(isFolded ? seen : allowed).map(
      (text) => `${countOf(text)}  ${counts.has(text) ? style.strong(text) : style.faint(text)}`,
    ),
    ...(isFolded ? [style.faint(fold)] : []),
    ...unexplained.map(
      ({ text, seed }) => `${countOf(text)}  ${text}  ${complaint}; first with seed ${seed}`,
    ),
  ];
}

function verdictLines(report: ComparisonReport, style: Style): string[] {
  const { agrees, allowed, observed, searchCut, runsCut, histories } = report;
  const { rejected } = histories;
  if (agrees === false) {
    const isOutcomeWrong = searchCut === null && report.unexplained.length > 0;
    const outcome = isOutcomeWrong
      ? [style.bad('The runtime gave an outcome that the rules do not allow.')]
      : [];
    if (rejected === null) return outcome;
    const history = `The run with seed ${rejected.seed} has a history that the rules do not allow; --history FILE saves it.`;
    return [...outcome, style.bad(history), ...unexplainedLines(rejected)];
  }
  if (agrees === null) {
    const reasons = [report.unexplained.length > 0 ? searchCut : null, runsCut, histories.cut].filter(
      (cut) => cut !== null,
    );
    return reasons.flatMap(({ message }) => wrap(`Inconclusive: ${message}.`)).map(style.doubtful);
  }
  const total = `${searchCut === null ? '' : 'at least '}${counted(allowed.length, 'allowed outcome')}`;
  const seen = `it gave ${grouped(Object.keys(observed).length)} of ${total}`;
  return [`${style.good('The runtime agrees with the rules')}: ${seen}.`];
}

function coverageLines({ histories, searchCut, runs, agrees, unexplained }: ComparisonReport): string[] {
  const { accepted, exercised, unexercised } = histories;
  const isCutTold = agrees === null && unexplained.length > 0;
  const cut =
    searchCut === null || isCutTold ? [] : wrap(`The list of outcomes may lack some: ${searchCut.message}.`);
  if (accepted === 0) return cut;
  const which = accepted === runs ? 'every run' : `${grouped(accepted)} of the runs`;
  return [
    ...cut,
    `The rules allow the history of ${which}.`,
    ...wrap(`Rules exercised: ${exercised.join(', ') || 'none'}.`),
    ...(unexercised.length === 0 ? [] : wrap(`Not exercised: ${unexercised.join(', ')}.`)),
  ];
}

function shortDuration(ms: number): string {
  return ms < 10 ? `${ms.toFixed(2)} ms` : duration(ms);
}

function speedLines({ ms: { interpreter, runtime } }: ComparisonReport): string[] {
  if (interpreter === null || runtime === null) return [];
  const times = `${shortDuration(interpreter)} on the interpreter, ${shortDuration(runtime)} on the runtime`;
  const ratio = interpreter / Math.max(runtime, 0.001);
  return [`One execution: ${times}${ratio < 2 ? '' : `, ${grouped(ratio)} times as fast`}.`];
}

export function comparisonLines(report: ComparisonReport, style: Style): string[] {
  const { runs, workers, seed } = report;
  return [
    `${counted(runs, 'stressed run')} on ${counted(workers, 'worker')}, from seed ${seed}:`,
    ...indent(countLines(report, style)),
    ...verdictLines(report, style),
    ...coverageLines(report),
    ...speedLines(report).map(style.faint),
  ];
}
