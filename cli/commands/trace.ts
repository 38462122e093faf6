import { Option } from 'commander';
import type { Model } from '../../core/model.js';
import type { Budgeted } from '../../workbench/limits.js';
import {
  type Found,
  isShownToHold,
  type NoTraceReport,
  showWithin,
  traceReport,
} from '../../workbench/reports/found-trace.js';
import { tracing } from '../../workbench/searches.js';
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
import { writeTrace } from '../saving.js';
import { budgetedOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { linesOf, present, print } from '../terminal.js';
import { auditedStatus, withAudit } from '../text/audit.js';
import { inconclusiveLines } from '../text/exploration.js';
import { traceLines } from '../text/trace.js';
import { checkOutput } from '../writing.js';

export interface TraceFlags extends ProgramFlags, SearchFlags, JobFlags, JsonFlag {
  readonly outcome?: string;
  readonly property?: string;
  readonly output?: string;
}

export function searchForTrace(
  model: Model,
  flags: TraceFlags,
  options: Budgeted,
): Promise<Found | NoTraceReport> {
  const { outcome, property } = flags;
  return searchWith(flags, options, (lent) => tracing(model, { ...lent, outcome, property }));
}

/** Finding an outcome or a `reachable` state is a success, and finding a counterexample a failure. */
function statusOfFinding(result: Found | NoTraceReport, isWanted: boolean): Status {
  if (!('found' in result)) return isWanted ? Status.done : Status.failed;
  if (result.omitted && !isWanted) return Status.failed;
  if (!result.complete) return Status.inconclusive;
  return isWanted ? Status.failed : Status.done;
}

export function statusOfSearch(
  model: Model,
  result: Found | NoTraceReport,
  { property }: TraceFlags,
): Status {
  return auditedStatus(
    result,
    statusOfFinding(result, property === undefined || isShownToHold(model, property)),
  );
}

function reportNoTrace(model: Model, result: NoTraceReport, flags: TraceFlags): Status {
  present(
    result,
    flags,
    withAudit<NoTraceReport>(({ message, cut }, style) => [message, ...inconclusiveLines(cut, style)]),
  );
  return statusOfSearch(model, result, flags);
}

export const traceCommand: Subcommand<TraceFlags> = {
  name: 'trace',
  summary: 'show one execution that reaches an outcome or breaks a property',
  declare(command) {
    const outcome = new Option('--outcome <text>', 'an outcome as explore prints it (default: any)');
    command.argument(...fileArgument).addOption(outcome.conflicts('property'));
    command.option('--property <p>', 'the property to break, or the reachable to reach');
    command.option('-o, --output <file>', 'also save the execution, for replay');
    withOptions(command, ...programOptions, ...searchOptions, 'json');
    withSampleJobOptions(command);
  },
  async run([file = ''], flags) {
    const model = await loadModel(file, flags);
    checkOutput(flags.output, '-o');
    const options = budgetedOptionsOf(flags);
    const result = await searchForTrace(model, flags, options);
    if ('found' in result) return reportNoTrace(model, result, flags);
    const lines = showWithin(options.budget, model, () =>
      linesOf(traceReport(result), flags, withAudit(traceLines)),
    );
    if ('found' in lines) return reportNoTrace(model, { ...lines, audit: result.audit }, flags);
    print(lines);
    if (flags.output !== undefined) await writeTrace(flags.output, '-o', result.execution, result);
    return statusOfSearch(model, result, flags);
  },
};
