import { Command, InvalidArgumentError } from 'commander';
import type { Result, Suite } from './harness/benchmark.js';
import { measure } from './harness/measure.js';
import { projectPath } from './harness/process.js';
import { publish, save, writeTables } from './harness/publish.js';
import { resultsTable, targetsTable } from './harness/tables.js';
import { headlines } from './headlines.js';
import { suites } from './suites.js';

interface Options {
  readonly runs: number;
  readonly quick?: true;
  readonly publish?: true;
  readonly tables?: true;
}

function positiveInteger(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number above 0.');
}

function runSuite(suite: Suite, filters: readonly string[], { runs, quick }: Options): Result[] {
  const results: Result[] = [];
  for (const benchmark of suite.benchmarks(quick === true)) {
    const path = `${suite.name}/${benchmark.name}`;
    if (filters.length > 0 && !filters.some((filter) => path.includes(filter))) continue;
    console.error(path);
    try {
      results.push(measure(suite.name, benchmark, quick ? 1 : runs));
    } catch (error) {
      console.error(`${path} failed: ${error instanceof Error ? error.message : String(error)}`);
      process.exitCode = 1;
    }
  }
  if (results.length > 0) console.log(`\n## ${suite.name}\n\n${resultsTable(results)}\n`);
  if (results.length > 0 && !quick) console.log(`${targetsTable(suite.targets, results)}\n`);
  return results;
}

const command = new Command('npm run bench --')
  .argument('[filter...]', 'run only the benchmarks whose suite/name contains one of these')
  .option('--runs <n>', 'runs of each contender', positiveInteger, 3)
  .option('--quick', 'one run at the smallest sizes, to check that all contenders agree')
  .option('--publish', 'write the results into docs/performance.md and the README')
  .option('--tables', 'measure nothing, and write the tables again from the published results')
  .parse();

function runSuites(options: Options): void {
  if (options.quick && options.publish) command.error('The results of --quick are not worth publishing.');
  const results = suites.flatMap((suite) => runSuite(suite, command.args, options));
  if (results.length === 0 && process.exitCode !== 1) command.error('No benchmark has such a name.');
  save(projectPath('bench/results'), suites, results);
  if (options.publish) publish(suites, results);
}

const options = command.opts<Options>();
if (!options.tables) runSuites(options);
if (options.tables || options.publish) writeTables(suites, headlines);
