import { Option } from 'commander';
import { counted } from '../../core/wording.js';
import { fileArgument, type Subcommand } from '../command.js';
import { type JsonFlag, type SearchFlags, searchOptions, wholeNumber, withOptions } from '../options.js';
import { loadRunnableModel, type RuntimeFlags, withRuntimeOptions, workerCount } from '../running.js';
import { searchOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { present, showStatus } from '../terminal.js';
import { auditedStatus, withAudit } from '../text/audit.js';
import { comparisonLines } from '../text/comparison.js';
import { checkOutput, writeOutput } from '../writing.js';

interface CompareFlags extends RuntimeFlags, SearchFlags, JsonFlag {
  readonly runs?: number;
  readonly workers?: number;
  readonly history?: string;
}

const RUNS_PER_STATUS = 50;

function showRuns(done: number): void {
  if (done % RUNS_PER_STATUS === 1) showStatus(`${counted(done, 'run')} (Ctrl-C stops)`);
}

export const compareCommand: Subcommand<CompareFlags> = {
  name: 'compare',
  summary: 'run the program many times, and hold each outcome and history against the rules',
  declare(command) {
    const runs = new Option('--runs <n>', 'how many stressed runs (default: 1,000)').argParser(
      wholeNumber(1),
    );
    const workers = new Option('--workers <n>', 'how many threads to run on (default: one for each core)');
    withRuntimeOptions(command.argument(...fileArgument).addOption(runs), workers.argParser(workerCount));
    command.option('--history <file>', 'save the history that the rules do not allow, if there is one');
    withOptions(command, ...searchOptions, 'json');
  },
  async run([file = ''], flags) {
    const model = await loadRunnableModel(file, flags);
    checkOutput(flags.history, '--history');
    const { compare } = await import('../../workbench/running/api.js');
    const { runs, seed, workers, sharedMemory, workerMemory, switch: switches } = flags;
    const search = searchOptionsOf({ ...flags, seed: undefined });
    const runtime = { runs, seed, workers, sharedMemory, workerMemory, switches, onRun: showRuns };
    const report = await compare(model, { ...search, ...runtime });
    present(report, flags, withAudit(comparisonLines));
    const { rejected } = report.histories;
    if (rejected && flags.history !== undefined)
      await writeOutput(flags.history, '--history', rejected.history);
    if (report.agrees === false) return Status.failed;
    return auditedStatus(report, report.agrees ? Status.done : Status.inconclusive);
  },
};
