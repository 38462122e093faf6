import { exploring } from '../../workbench/searches.js';
import { fileArgument, type Subcommand } from '../command.js';
import { type JobFlags, withSampleJobOptions } from '../jobs/options.js';
import { loadModel } from '../loading.js';
import {
  type JsonFlag,
  type ProgramFlags,
  programOptions,
  type SearchFlags,
  searchOptions,
  withOptions,
} from '../options.js';
import { searchWith } from '../sampling.js';
import { budgetedOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { present } from '../terminal.js';
import { auditedStatus, withAudit } from '../text/audit.js';
import { explorationLines } from '../text/exploration.js';
import { withProfile } from '../text/profile.js';

export const exploreCommand: Subcommand<ProgramFlags & SearchFlags & JobFlags & JsonFlag> = {
  name: 'explore',
  summary: 'list every outcome, and say whether the program is determinate',
  declare(command) {
    withOptions(command.argument(...fileArgument), ...programOptions, ...searchOptions, 'profile', 'json');
    withSampleJobOptions(command);
  },
  async run([file = ''], flags) {
    const model = await loadModel(file, flags);
    const { report } = await searchWith(flags, budgetedOptionsOf(flags), (options) =>
      exploring(model, options),
    );
    present(report, flags, withProfile(withAudit(explorationLines)));
    return auditedStatus(report, report.complete ? Status.done : Status.inconclusive);
  },
};
