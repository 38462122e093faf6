import { Option } from 'commander';
import { refuse } from '../../core/bad-input.js';
import type { Model } from '../../core/model.js';
import { historyOf, type RunResult, runReport } from '../../workbench/running/run-report.js';
import { fileArgument, type Subcommand } from '../command.js';
import { interruption } from '../interruption.js';
import { type JsonFlag, wholeNumber, withOptions } from '../options.js';
import { loadRunnableModel, type RuntimeFlags, withRuntimeOptions, workerCount } from '../running.js';
import { Status } from '../status.js';
import { jsonLines, present, print, style, warn } from '../terminal.js';
import { runDiagnostics, runLines, timingLines } from '../text/run.js';
import { checkOutput, writeOutput } from '../writing.js';

interface RunFlags extends RuntimeFlags, JsonFlag {
  readonly workers?: readonly number[];
  readonly repeat?: number;
  readonly stress?: boolean;
  readonly seed?: number;
  readonly timeout?: number;
  readonly emit?: boolean;
  readonly history?: string;
}

async function emit(model: Model, flags: RunFlags): Promise<Status> {
  const { compiled } = await import('../../workbench/running/api.js');
  const code = compiled(model, flags.switch);
  print(flags.json ? jsonLines({ code }) : code.trimEnd().split('\n'));
  return Status.done;
}

function statusOf({ outcome }: RunResult): Status {
  if (outcome === null) return Status.inconclusive;
  return outcome.status === 'done' ? Status.done : Status.failed;
}

async function saveHistory(path: string, result: RunResult): Promise<void> {
  const text = historyOf(result);
  if (text === undefined)
    warn('interleave: No history was saved, since a worker did not live to report its part.');
  else await writeOutput(path, '--history', text);
}

async function execute(model: Model, flags: RunFlags): Promise<Status> {
  const { randomSeed, runInDetail } = await import('../../workbench/running/api.js');
  const { stress, seed = randomSeed(), timeout, switch: switches, json } = flags;
  const onLines = json
    ? undefined
    : (lines: readonly string[]) => print(lines.flatMap((line) => line.split('\n')));
  const options = {
    stress,
    seed,
    timeout,
    switches,
    onLines,
    signal: interruption(),
    history: flags.history !== undefined,
  };
  const result = await runInDetail(model, { ...flags, workers: flags.workers?.[0] }, options);
  if (json) {
    print(jsonLines(runReport(model, { ...result, recorded: null }, seed)));
  } else {
    for (const diagnostic of runDiagnostics(result)) warn(diagnostic);
    print(runLines(result, stress ? seed : null, style));
  }
  if (flags.history !== undefined) await saveHistory(flags.history, result);
  return statusOf(result);
}

async function time(model: Model, flags: RunFlags): Promise<Status> {
  if (flags.history !== undefined)
    refuse('--history is for one run, so it cannot go with --repeat or several counts of workers.');
  const { timeRuns } = await import('../../workbench/running/api.js');
  const report = await timeRuns(model, {
    ...flags,
    history: false,
    switches: flags.switch,
    signal: interruption(),
  });
  present(report, flags, timingLines);
  if (report.outcomes.some(({ status }) => status !== 'done')) return Status.failed;
  return report.cut === null ? Status.done : Status.inconclusive;
}

function workerCounts(text: string): number[] {
  return [...new Set(text.split(',').map((count) => workerCount(count.trim())))];
}

export const runCommand: Subcommand<RunFlags> = {
  name: 'run',
  summary: 'compile the program and run it once, on worker threads',
  declare(command) {
    const workers = new Option(
      '--workers <n,n>',
      'how many threads to run on; several counts are timed (default: one for each core)',
    );
    const repeat = new Option('--repeat <n>', 'time this many runs for each count of workers');
    withRuntimeOptions(command.argument(...fileArgument), workers.argParser(workerCounts))
      .addOption(repeat.argParser(wholeNumber(1)).conflicts('emit'))
      .option('--stress', 'shake the schedule, so that even a small program interleaves')
      .addOption(new Option('--history <file>', 'save what each thread saw, for conform').conflicts('emit'))
      .option('--emit', 'print the generated JavaScript instead');
    withOptions(command, 'seed', 'timeout', 'json');
  },
  async run([file = ''], flags) {
    const model = await loadRunnableModel(file, flags);
    checkOutput(flags.history, '--history');
    if (flags.emit) return emit(model, flags);
    const isTimed = flags.repeat !== undefined || (flags.workers?.length ?? 0) > 1;
    return isTimed ? time(model, flags) : execute(model, flags);
  },
};
