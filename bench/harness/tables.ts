import { grouped } from '../../core/wording.js';
import type { Headline, Lookup, Measurement, Result, Target } from './benchmark.js';
import { median } from './statistics.js';

class NotMeasured extends Error {}

export function rounded(number: number): string {
  return Math.abs(number) >= 100 ? grouped(number) : String(Number(number.toPrecision(3)));
}

export function timeText(ms: number): string {
  return ms < 1000 ? `${rounded(ms)} ms` : `${rounded(ms / 1000)} s`;
}

function row(cells: readonly string[]): string {
  return `| ${cells.join(' | ')} |`;
}

function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  return [heads, heads.map(() => '---'), ...rows].map(row).join('\n');
}

function cellsOf(measurement: Measurement, first: Measurement): string[] {
  const { contender, runs, medianMs, fastestMs, slowestMs, peakMb, counts } = measurement;
  const spread = runs === 1 ? 'one run' : `±${Math.round((50 * (slowestMs - fastestMs)) / medianMs)}%`;
  const counted = Object.entries(counts).map(([name, count]) => `${grouped(count)} ${name}`);
  const memory = peakMb === null ? '' : `${grouped(peakMb)} MB`;
  return [
    contender,
    timeText(medianMs),
    spread,
    rounded(medianMs / first.medianMs),
    memory,
    counted.join(', '),
  ];
}

function rowsOf({ benchmark, measurements, skipped }: Result): string[][] {
  const rows = [
    ...measurements.map((measurement) => cellsOf(measurement, measurements[0] as Measurement)),
    ...Object.entries(skipped).map(([contender, reason]) => [contender, 'skipped', '', '', '', reason]),
  ];
  return rows.map((cells, index) => [index === 0 ? benchmark : '', ...cells]);
}

export function resultsTable(results: readonly Result[]): string {
  return table(
    ['benchmark', 'contender', 'median', 'spread', 'ratio', 'peak', 'notes'],
    results.flatMap(rowsOf),
  );
}

function lookupIn(results: readonly Result[]): Lookup {
  return (name, contender) => {
    const result = results.find(({ benchmark }) => benchmark === name);
    const found = result?.measurements.find((measurement) => measurement.contender === contender);
    if (found === undefined) throw new NotMeasured();
    return found;
  };
}

function boundText({ bound }: Target): string {
  if (bound === undefined) return '';
  return 'atLeast' in bound ? `≥ ${rounded(bound.atLeast)}` : `≤ ${rounded(bound.atMost)}`;
}

function verdictOf({ bound }: Target, measured: number): string {
  if (bound === undefined) return '';
  const isMet = 'atLeast' in bound ? measured >= bound.atLeast : measured <= bound.atMost;
  return isMet ? 'met' : '**missed**';
}

function targetCells(target: Target, find: Lookup): string[] {
  const named = [target.figure, boundText(target)];
  try {
    const measured = target.measure(find);
    if (Number.isNaN(measured)) throw new NotMeasured();
    const figure = measured === Infinity ? 'unfinished' : rounded(measured);
    const aside = target.aside === undefined ? '' : ` (${target.aside(find)})`;
    return [...named, figure + aside, verdictOf(target, measured)];
  } catch (error) {
    if (error instanceof NotMeasured) return [...named, '', 'not measured'];
    throw error;
  }
}

export function targetsTable(targets: readonly Target[], results: readonly Result[]): string {
  const citesPaper = targets.some(({ paper }) => paper !== undefined);
  const withPaper = (cells: string[], paper = ''): string[] => (citesPaper ? [...cells, paper] : cells);
  const rows = targets.map((target) => withPaper(targetCells(target, lookupIn(results)), target.paper));
  return table(withPaper(['figure', 'target', 'measured', ''], 'the paper'), rows);
}

function headlineCells({ figure, ratioIn }: Headline, results: readonly Result[]): string[] {
  const cases = results
    .map((result) => ({ name: result.benchmark, ratio: ratioIn(result) }))
    .filter(({ ratio }) => !Number.isNaN(ratio))
    .sort((left, right) => left.ratio - right.ratio);
  const roughly = (ratio: number): string => rounded(Number(ratio.toPrecision(2)));
  const extremes = [cases.at(-1), cases[0]].map((end) => (end ? `${roughly(end.ratio)} (${end.name})` : ''));
  // Nothing is typical of two programs.
  const typical = cases.length > 2 ? roughly(median(cases.map(({ ratio }) => ratio))) : '';
  return [figure, String(cases.length), typical, ...extremes];
}

export function headlinesTable(headlines: readonly Headline[], results: readonly Result[]): string {
  const rows = headlines.map((headline) => headlineCells(headline, results));
  return table(['time of', 'programs', 'median', 'worst', 'best'], rows);
}
