import { Option } from 'commander';
import { refuse } from '../../core/bad-input.js';
import type { Source } from '../../core/syntax/source.js';
import { inOrder } from '../../workbench/campaign/in-order.js';
import { junitDocument } from '../../workbench/reports/testing/junit.js';
import { type TestResult, type TestsReport, testsReport } from '../../workbench/reports/testing/results.js';
import type { Subcommand } from '../command.js';
import { identityOf, readProgram } from '../files.js';
import { interruption } from '../interruption.js';
import { type JobFlags, withJobOptions } from '../jobs/options.js';
import { loadCalculi, modelOptionsOf } from '../loading.js';
import {
  type JsonFlag,
  names,
  type ProgramFlags,
  programOptions,
  type SearchFlags,
  searchOptions,
  withOptions,
} from '../options.js';
import { searchOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { present, print, showStatus, style, warn } from '../terminal.js';
import { findPrograms } from '../testing/find.js';
import type { TestSetup } from '../testing/test-file.js';
import { summaryLines, testLines } from '../text/tests.js';
import { checkOutput, writeOutput } from '../writing.js';

interface Flags extends ProgramFlags, SearchFlags, JobFlags, JsonFlag {
  readonly update?: boolean;
  readonly property?: readonly string[];
  readonly junit?: string;
  readonly spec?: string;
}

/** A mistake in it is reported once, and not for each program. */
async function readSpec(path: string): Promise<Source> {
  const { sectionsOfSpec } = await import('../../workbench/reports/testing/sections.js');
  const spec = await readProgram(path);
  sectionsOfSpec(spec);
  return spec;
}

/** A specification that lies among the programs is not one of them, unless it is the only one. */
function programsOf(paths: readonly string[], { spec }: Flags): string[] {
  const files = findPrograms(paths);
  const others = files.filter((file) => spec === undefined || identityOf(file) !== identityOf(spec));
  return others.length === 0 ? files : others;
}

async function setupOf(flags: Flags): Promise<TestSetup> {
  const spec = flags.spec === undefined ? undefined : await readSpec(flags.spec);
  const { reduction, maxStates, maxMemory, maxSteps, timeout, sample, seed } = searchOptionsOf(flags);
  return {
    program: { ...modelOptionsOf(flags), fillsEmpty: flags.update, records: flags.property, spec },
    search: { reduction, maxStates, maxMemory, maxSteps, timeout, sample, seed },
    update: flags.update ?? false,
  };
}

async function testAll(files: readonly string[], flags: Flags): Promise<TestsReport> {
  const { withExecutor } = await import('../jobs/executors.js');
  const { testFile } = await import('../testing/test-file.js');
  const setup = await setupOf(flags);
  const smallJobs = { count: files.length, calculi: await loadCalculi(flags) };
  const site = { flags, signal: interruption(), smallJobs };
  checkOutput(flags.junit, '--junit');
  const start = performance.now();
  const results: TestResult[][] = [];
  await withExecutor(site, async (executor) => {
    for await (const ofFile of inOrder(files, (file) => testFile(file, setup, executor), executor)) {
      if (!flags.json) print(ofFile.flatMap((result) => testLines(result, style, flags.spec !== undefined)));
      results.push(ofFile);
      showStatus(`${results.length} of ${files.length} files done (Ctrl-C stops)`);
    }
  });
  return testsReport(results.flat(), performance.now() - start);
}

function statusOf({ counts, tests }: TestsReport): Status {
  if (counts.skipped === tests.length) {
    warn('interleave: Nothing was tested, since no file has expectations.');
    return Status.badInput;
  }
  if (counts.error > 0) return Status.badInput;
  if (counts.failed > 0) return Status.failed;
  return counts.inconclusive > 0 ? Status.inconclusive : Status.done;
}

export const testCommand: Subcommand<Flags> = {
  name: 'test',
  summary: 'check the ;;> expectations of files and folders',
  declare(command) {
    const update = new Option('--update', 'rewrite the expectations to say what the programs do');
    command.argument('<paths...>', '.ilv files, folders of them, or - for standard input');
    command.addOption(update.conflicts(['variant', 'set', 'sample', 'spec']));
    command.option('--spec <file>', "hold each program to this file's properties and expectations");
    command.option('--property <p,q>', 'with --update, also record whether these hold or fail', names);
    command.option('--junit <file>', 'also write the results as JUnit XML');
    withOptions(command, ...programOptions, ...searchOptions, 'json');
    withJobOptions(command);
  },
  async run(paths, flags) {
    if (flags.update && paths.includes('-'))
      refuse('--update needs files; it cannot rewrite standard input.');
    if (flags.property !== undefined && !flags.update)
      refuse('--property says what --update is to record. To check a property once, use interleave check.');
    if (flags.spec === '-' && paths.includes('-'))
      refuse('Standard input can be the specification or a program, not both.');
    const report = await testAll(programsOf(paths, flags), flags);
    present(report, flags, summaryLines);
    if (flags.junit !== undefined) await writeOutput(flags.junit, '--junit', junitDocument(report));
    return statusOf(report);
  },
};
