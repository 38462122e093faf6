import { exploring, finishAsync } from '../../workbench/searches.js';
import { fileArgument, type Subcommand } from '../command.js';
import { loadModel } from '../loading.js';
import {
  type JsonFlag,
  type ProgramFlags,
  programOptions,
  type SearchFlags,
  searchOptions,
  withOptions,
} from '../options.js';
import { budgetedOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { present } from '../terminal.js';
import { auditedStatus, withAudit } from '../text/audit.js';
import { explorationLines } from '../text/exploration.js';
import { withProfile } from '../text/profile.js';

export const exploreCommand: Subcommand<ProgramFlags & SearchFlags & JsonFlag> = {
  name: 'explore',
  summary: 'list every outcome, and say whether the program is determinate',
  declare(command) {
    withOptions(command.argument(...fileArgument), ...programOptions, ...searchOptions, 'profile', 'json');
  },
  async run([file = ''], flags) {
    const model = await loadModel(file, flags);
    const { report } = await finishAsync(exploring(model, budgetedOptionsOf(flags)));
    present(report, flags, withProfile(withAudit(explorationLines)));
    return auditedStatus(report, report.complete ? Status.done : Status.inconclusive);
  },
};
