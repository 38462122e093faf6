import { Option } from 'commander';
import type { Model } from '../../core/model.js';
import { historyOf, type RunResult, runReport } from '../../workbench/running/run-report.js';
import { fileArgument, type Subcommand } from '../command.js';
import { interruption } from '../interruption.js';
import { type JsonFlag, withOptions } from '../options.js';
import { loadRunnableModel, type RuntimeFlags, withRuntimeOptions } from '../running.js';
import { Status } from '../status.js';
import { jsonLines, print, style, warn } from '../terminal.js';
import { runDiagnostics, runLines } from '../text/run.js';
import { checkOutput, writeOutput } from '../writing.js';

interface RunFlags extends RuntimeFlags, JsonFlag {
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
  const result = await runInDetail(model, flags, options);
  if (json) {
    print(jsonLines(runReport(model, { ...result, recorded: null }, seed)));
  } else {
    for (const diagnostic of runDiagnostics(result)) warn(diagnostic);
    print(runLines(result, stress ? seed : null, style));
  }
  if (flags.history !== undefined) await saveHistory(flags.history, result);
  return statusOf(result);
}

export const runCommand: Subcommand<RunFlags> = {
  name: 'run',
  summary: 'compile the program and run it once, on worker threads',
  declare(command) {
    withRuntimeOptions(command.argument(...fileArgument))
      .option('--stress', 'shake the schedule, so that even a small program interleaves')
      .addOption(new Option('--history <file>', 'save what each thread saw, for conform').conflicts('emit'))
      .option('--emit', 'print the generated JavaScript instead');
    withOptions(command, 'seed', 'timeout', 'json');
  },
  async run([file = ''], flags) {
    const model = await loadRunnableModel(file, flags);
    checkOutput(flags.history, '--history');
    return flags.emit ? emit(model, flags) : execute(model, flags);
  },
};
