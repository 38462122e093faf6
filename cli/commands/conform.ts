import { Option } from 'commander';
import { refuse } from '../../core/bad-input.js';
import { reductions } from '../../workbench/limits.js';
import { fileArgument, type Subcommand } from '../command.js';
import { nameOf, readSaved } from '../files.js';
import { loadModel } from '../loading.js';
import {
  type JsonFlag,
  type ProgramFlags,
  programOptions,
  type SearchFlags,
  withOptions,
} from '../options.js';
import { writeTrace } from '../saving.js';
import { budgetedOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { present } from '../terminal.js';
import { conformanceLines } from '../text/conformance.js';
import { checkOutput } from '../writing.js';

interface ConformFlags extends ProgramFlags, SearchFlags, JsonFlag {
  readonly output?: string;
}

export const conformCommand: Subcommand<ConformFlags> = {
  name: 'conform',
  summary: 'say whether the rules have an execution in which each thread saw what a history says',
  declare(command) {
    const reduction = new Option('--reduction <kind>', 'none trusts no claim of independence');
    command
      .argument(...fileArgument)
      .argument('<history>', 'a file of JSON lines, such as run --history saves, or - for standard input')
      .option('-o, --output <file>', 'save the execution that was found, for replay');
    withOptions(command, ...programOptions, 'maxStates', 'maxMemory', 'maxSteps', 'timeout', 'json');
    command.addOption(reduction.choices(reductions.filter((kind) => kind !== 'audit')));
  },
  async run([file = '', path = ''], flags) {
    if (file === '-' && path === '-')
      refuse('The program and the history cannot both come from standard input.');
    const model = await loadModel(file, flags);
    const text = await readSaved(path, 'a history');
    checkOutput(flags.output, '-o');
    const { conforming } = await import('../../workbench/histories.js');
    const { report, execution } = conforming(model, text, nameOf(path), budgetedOptionsOf(flags));
    if (execution !== null && flags.output !== undefined) await writeTrace(flags.output, '-o', execution);
    present(report, flags, conformanceLines);
    if (report.conforms === null) return Status.inconclusive;
    return report.conforms ? Status.done : Status.failed;
  },
};
