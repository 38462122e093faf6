import { extname } from 'node:path';
import { Option } from 'commander';
import { refuse } from '../../core/bad-input.js';
import { LimitReached } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import { type Budgeted, CutShort, unlessCut } from '../../workbench/limits.js';
import type { Audited } from '../../workbench/reports/audit.js';
import { type Found, isShownToHold } from '../../workbench/reports/found-trace.js';
import {
  DRAWING,
  drawingStates,
  executionDrawing,
  type PictureReport,
  pictureDot,
  withoutTitles,
} from '../../workbench/reports/pictures/index.js';
import { subjectOf } from '../../workbench/reports/search.js';
import { exploring, finishAsync, propertyOf } from '../../workbench/searches.js';
import { fileArgument, type Subcommand } from '../command.js';
import { interruption } from '../interruption.js';
import { withSampleJobOptions } from '../jobs/options.js';
import { loadModel } from '../loading.js';
import { programOptions, searchOptions, withOptions } from '../options.js';
import { checkSampleFlags } from '../sampling.js';
import { budgetedOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { svgOf } from '../svg.js';
import { present, warn } from '../terminal.js';
import { auditedStatus, auditLines } from '../text/audit.js';
import { inconclusiveLines } from '../text/exploration.js';
import { plain } from '../text/style.js';
import { checkOutput, writeOutput } from '../writing.js';
import { searchForTrace, statusOfSearch, type TraceFlags } from './trace.js';

interface Flags extends TraceFlags {
  readonly view: PictureReport['view'];
}

function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}

function checkFlags({ view, output, sample }: Flags): void {
  checkOutput(output, '-o');
  if (output !== undefined && !['.svg', '.dot', '.gv'].includes(extensionOf(output))) {
    refuse(`-o needs a name that ends in .svg or .dot, and ${output} does not.`);
  }
  if (view === 'states' && sample !== undefined)
    refuse('--sample is for --view path or execution; a graph needs every state.');
}

async function deliver(picture: PictureReport, flags: Flags, { budget }: Budgeted): Promise<void> {
  const { output } = flags;
  const dot = pictureDot(picture);
  if (picture.view !== flags.view) warn(`interleave: ${picture.caption.at(-1)}`);
  if (output !== undefined) {
    const isSvg = extensionOf(output) === '.svg';
    await writeOutput(
      output,
      '-o',
      isSvg ? withoutTitles(await svgOf(dot, interruption(), budget.msToWindUp)) : dot,
    );
  }
  present(picture, flags, () => (output === undefined ? dot.trimEnd().split('\n') : [`Wrote ${output}.`]));
}

async function foundPicture(
  model: Model,
  found: Found,
  { view }: Flags,
  options: Budgeted,
): Promise<PictureReport> {
  if (view !== 'execution') {
    return finishAsync(
      drawingStates(model, { ...options, marked: found, isPathOnly: view === 'path' }, true),
    );
  }
  return unlessCut(
    options.budget.windUp(DRAWING, () => executionDrawing(found.execution, found.explanation)),
  );
}

async function drawUnmarked(model: Model, flags: Flags, options: Budgeted): Promise<void> {
  await deliver(await finishAsync(drawingStates(model, options, true)), flags, options);
}

/** Standard output may be taken by the picture. */
function warnOfAudit(report: Audited): void {
  if (report.audit !== undefined) warn(auditLines(report, plain).join('\n'));
}

async function auditOutcomes(model: Model, options: Budgeted): Promise<Status> {
  const { report } = await finishAsync(exploring(model, options));
  warnOfAudit(report);
  return auditedStatus(report, Status.done);
}

/** A property that fails decides the status even if its picture is too large. */
async function drawFound(model: Model, found: Found, flags: Flags, options: Budgeted): Promise<void> {
  try {
    await deliver(await foundPicture(model, found, flags, options), flags, options);
  } catch (error) {
    const isFailure = found.property !== null && !isShownToHold(model, found.property);
    if (!isFailure || !(error instanceof LimitReached || error instanceof CutShort)) throw error;
    const why = error instanceof CutShort ? `: ${error.message}.` : `. ${error.message}`;
    const message = `${found.property} fails, but nothing was drawn${why}`;
    warn(`interleave: ${message}`);
    if (flags.json) present({ ...subjectOf(model), found: false, omitted: true, message }, flags, () => []);
  }
}

// The pictures are not imported lazily: the extra chunks would slow every start more than their code does.
export const graphCommand: Subcommand<Flags> = {
  name: 'graph',
  summary: "draw the state graph, or one execution in its calculus's own picture",
  declare(command) {
    const view = new Option('--view <view>', 'what to draw').choices(['states', 'path', 'execution']);
    const outcome = new Option('--outcome <text>', 'show a way to this outcome');
    command.argument(...fileArgument).addOption(view.default('states'));
    command.addOption(outcome.conflicts('property'));
    command.option('--property <p>', 'show a counterexample to this property');
    command.option('-o, --output <file>', 'an .svg or .dot file (default: DOT on standard output)');
    withOptions(command, ...programOptions, ...searchOptions, 'json');
    withSampleJobOptions(command);
  },
  async run([file = ''], flags) {
    const model = await loadModel(file, flags);
    checkFlags(flags);
    checkSampleFlags(flags);
    if (flags.property !== undefined) propertyOf(model, flags.property);
    const options = budgetedOptionsOf(flags);
    if (flags.view === 'states' && flags.outcome === undefined && flags.property === undefined) {
      await drawUnmarked(model, flags, options);
      return flags.reduction === 'audit' ? auditOutcomes(model, options) : Status.done;
    }
    const result = await searchForTrace(model, flags, options);
    const status = statusOfSearch(model, result, flags);
    warnOfAudit(result);
    if (!('found' in result)) {
      await drawFound(model, result, flags, options);
      return status;
    }
    warn([result.message, ...inconclusiveLines(result.cut, plain)].join('\n'));
    if (flags.view === 'states' && status === Status.done) await drawUnmarked(model, flags, options);
    else if (flags.json) present(result, flags, () => []);
    else warn('Nothing was drawn.');
    return status;
  },
};
