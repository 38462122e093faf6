import { EXPLAINING } from '../../workbench/limits.js';
import { withoutWitnesses } from '../../workbench/reports/verdicts.js';
import { checking } from '../../workbench/searches.js';
import { fileArgument, type Subcommand } from '../command.js';
import { type JobFlags, withSampleJobOptions } from '../jobs/options.js';
import { loadModel } from '../loading.js';
import {
  type JsonFlag,
  names,
  type ProgramFlags,
  programOptions,
  type SearchFlags,
  searchOptions,
  withOptions,
} from '../options.js';
import { searchWith } from '../sampling.js';
import { budgetedOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { linesOf, present, print } from '../terminal.js';
import { auditedStatus, withAudit } from '../text/audit.js';
import { withProfile } from '../text/profile.js';
import { verdictsLines } from '../text/verdicts.js';

interface Flags extends ProgramFlags, SearchFlags, JobFlags, JsonFlag {
  readonly property?: readonly string[];
}

export const checkCommand: Subcommand<Flags> = {
  name: 'check',
  summary: 'give a verdict on each property, with a counterexample for each failure',
  declare(command) {
    command.argument(...fileArgument).option('--property <p,q>', 'check and require only these', names);
    withOptions(command, ...programOptions, ...searchOptions, 'profile', 'json');
    withSampleJobOptions(command);
  },
  async run([file = ''], flags) {
    const model = await loadModel(file, flags);
    const options = budgetedOptionsOf(flags);
    const { report } = await searchWith(flags, options, (lent) =>
      checking(model, { ...lent, properties: flags.property }),
    );
    const layout = withProfile(withAudit(verdictsLines));
    const lines = options.budget.windUp(EXPLAINING, () => linesOf(report, flags, layout));
    if (lines._tag === 'Right') print(lines.right);
    else present(withoutWitnesses(report, lines.left), flags, layout);
    if (report.verdict === 'fails') return Status.failed;
    const wasInterrupted = report.properties.some(({ cut }) => cut?.reason === 'interrupted');
    const isOpen = report.verdict === 'unknown' || wasInterrupted;
    return auditedStatus(report, isOpen ? Status.inconclusive : Status.done);
  },
};
