import { accept } from '../../core/bad-input.js';
import { findProperty, propertiesOf } from '../../core/calculus/standard-properties.js';
import { checkAsync } from '../../explorer/check.js';
import { EXPLAINING } from '../../explorer/search/budget.js';
import { verdictsReport, withoutWitnesses } from '../../workbench/reports/verdicts.js';
import { fileArgument, type Subcommand } from '../command.js';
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
import { searchOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { linesOf, present, print } from '../terminal.js';
import { auditedStatus, withAudit } from '../text/audit.js';
import { verdictsLines } from '../text/verdicts.js';

interface Flags extends ProgramFlags, SearchFlags, JsonFlag {
  readonly property?: readonly string[];
}

export const checkCommand: Subcommand<Flags> = {
  name: 'check',
  summary: 'give a verdict on each property, with a counterexample for each failure',
  declare(command) {
    command.argument(...fileArgument).option('--property <p,q>', 'check and require only these', names);
    withOptions(command, ...programOptions, ...searchOptions, 'json');
  },
  async run([file = ''], flags) {
    const model = await loadModel(file, flags);
    const { calculus } = model.semantics;
    const named = flags.property?.map((name) => accept(findProperty(calculus, name)));
    const options = searchOptionsOf(flags);
    const checked = await checkAsync(model, { ...options, properties: named ?? propertiesOf(calculus) });
    const report = verdictsReport(model, checked, { isByName: named !== undefined, seed: options.seed });
    const layout = withAudit(verdictsLines);
    const lines = checked.budget.windUp(EXPLAINING, () => linesOf(report, flags, layout));
    if (lines._tag === 'Right') print(lines.right);
    else present(withoutWitnesses(report, lines.left), flags, layout);
    if (report.verdict === 'fails') return Status.failed;
    const wasInterrupted = report.properties.some(({ cut }) => cut?.reason === 'interrupted');
    const isOpen = report.verdict === 'unknown' || wasInterrupted;
    return auditedStatus(report, isOpen ? Status.inconclusive : Status.done);
  },
};
