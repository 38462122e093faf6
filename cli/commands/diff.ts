import { differing, withoutDefault } from '../../workbench/differences.js';
import { finishAsync } from '../../workbench/searches.js';
import { fileArgument, type Subcommand } from '../command.js';
import { loadModel } from '../loading.js';
import {
  type AgainstFlags,
  type JsonFlag,
  limitOptions,
  names,
  option,
  type ProgramFlags,
  programOptions,
  type SearchFlags,
  withOptions,
} from '../options.js';
import { budgetedOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { present } from '../terminal.js';
import { diffLines } from '../text/differences.js';

interface Flags extends ProgramFlags, SearchFlags, AgainstFlags, JsonFlag {
  readonly property?: readonly string[];
}

const statuses = { agrees: Status.done, differs: Status.failed, inconclusive: Status.inconclusive };

export const diffCommand: Subcommand<Flags> = {
  name: 'diff',
  summary: 'list the outcomes and verdicts on which two sets of variants differ',
  declare(command) {
    command.argument(...fileArgument).addOption(option.against().makeOptionMandatory());
    withOptions(command, 'refines').option('--property <p,q>', 'compare the verdicts of these only', names);
    withOptions(command, ...programOptions, ...limitOptions, 'json');
  },
  async run([file = ''], flags) {
    const { against = [], refines, property: properties } = flags;
    const model = await loadModel(file, flags, (calculus) => withoutDefault(calculus, flags.variant ?? []));
    const report = await finishAsync(
      differing(model, { ...budgetedOptionsOf(flags), against, refines, properties }),
    );
    present(report, flags, diffLines);
    return report.hasFalseClaim ? Status.failed : statuses[report.verdict];
  },
};
