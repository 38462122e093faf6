import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import type { Headline, Result, Suite } from './benchmark.js';
import { chart } from './chart.js';
import { projectPath } from './process.js';
import { headlinesTable, targetsTable } from './tables.js';

const PAGE = projectPath('docs/performance.md');
const FOLDER = projectPath('docs/performance');

function resultsOf(suite: Suite, results: readonly Result[]): Result[] {
  return results.filter((result) => result.suite === suite.name);
}

/** Writes `results.json`, and a chart for each suite. */
export function save(folder: string, suites: readonly Suite[], results: readonly Result[]): void {
  mkdirSync(folder, { recursive: true });
  const machine = { processor: cpus()[0]?.model, cores: availableParallelism(), node: process.version };
  writeFileSync(join(folder, 'results.json'), `${JSON.stringify({ machine, results }, null, 2)}\n`);
  for (const suite of suites) {
    const own = resultsOf(suite, results);
    if (own.length > 0) writeFileSync(join(folder, `${suite.name}.svg`), chart(own));
  }
}

function published(): readonly Result[] {
  const file = join(FOLDER, 'results.json');
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as { results: Result[] }).results : [];
}

function section(suite: Suite, results: readonly Result[]): string {
  return `${targetsTable(suite.targets, results)}\n\n[Chart of the times](performance/${suite.name}.svg)`;
}

/** Puts fresh results into the manual's `results.json` and charts, in place of earlier ones of the same benchmarks. */
export function publish(suites: readonly Suite[], fresh: readonly Result[]): void {
  const known = [...fresh, ...published()];
  const results = suites.flatMap((suite) =>
    suite
      .benchmarks(false)
      .flatMap(({ name }) => resultsOf(suite, known).find(({ benchmark }) => benchmark === name) ?? []),
  );
  save(FOLDER, suites, results);
}

function fillIn(path: string, marker: string, text: string): void {
  const marked = new RegExp(`(<!-- bench: ${marker} -->\\n)[^]*?(<!-- /bench -->)`);
  const page = readFileSync(path, 'utf8');
  writeFileSync(
    path,
    page.replace(marked, (_all, start: string, end: string) => `${start}${text}\n${end}`),
  );
}

/** Writes the tables of the manual and the README from the published results. */
export function writeTables(suites: readonly Suite[], headlines: readonly Headline[]): void {
  const results = published();
  for (const suite of suites) fillIn(PAGE, suite.name, section(suite, resultsOf(suite, results)));
  fillIn(projectPath('README.md'), 'headlines', headlinesTable(headlines, results));
}
