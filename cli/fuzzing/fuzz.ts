import { randomInt } from 'node:crypto';
import { lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { refuse } from '../../core/bad-input.js';
import { duration, grouped } from '../../core/wording.js';
import { runCampaign } from '../../workbench/campaign/campaign.js';
import type { Counterexample } from '../../workbench/campaign/counterexample.js';
import { Fuzzer } from '../../workbench/campaign/fuzzer.js';
import type { Tally } from '../../workbench/campaign/jobs.js';
import { type FuzzReport, fuzzReport } from '../../workbench/campaign/report.js';
import { codeOf, reasonOf } from '../files.js';
import { interruption } from '../interruption.js';
import { withCampaignExecutor } from '../jobs/executors.js';
import type { JobFlags } from '../jobs/options.js';
import { loadCalculi } from '../loading.js';
import type { AgainstFlags, JsonFlag, ProgramFlags, SearchFlags } from '../options.js';
import { budgetedOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { present, showStatus, warn } from '../terminal.js';
import { fuzzLines } from '../text/fuzz.js';
import { isStream, writeStream } from '../writing.js';

function isSavedAt(path: string, text: string): boolean {
  try {
    writeFileSync(path, text, { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    const existing = lstatSync(path);
    return (
      existing.isFile() && existing.size === Buffer.byteLength(text) && readFileSync(path, 'utf8') === text
    );
  }
}

/** A name that another file has gets a number. */
function saveBeside(wanted: string, text: string): string {
  const { dir, name, ext } = parse(wanted);
  mkdirSync(dirname(wanted), { recursive: true });
  let path = wanted;
  for (let number = 2; !isSavedAt(path, text); number++) path = join(dir, `${name}-${number}${ext}`);
  return path;
}

/** Gives the path, or `null` if it cannot be written; the report shows the program all the same. */
async function saveCounterexample(
  calculus: string,
  { property, program }: Counterexample,
  output: string | undefined,
): Promise<string | null> {
  const name = `${`${calculus}-${property}`.replace(/[^\p{L}\p{N}_-]/gu, '_')}.ilv`;
  const wanted = output ?? name;
  try {
    if (output === undefined || !isStream(output)) return saveBeside(wanted, program);
    await writeStream(output, program);
    return output;
  } catch (error) {
    warn(`interleave: Cannot write ${wanted}: ${reasonOf(error)}.`);
    return null;
  }
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface CampaignFlags
  extends Pick<ProgramFlags, 'variant'>,
    Omit<SearchFlags, 'maxMemory' | 'sample'>,
    JobFlags,
    JsonFlag {
  readonly property?: readonly string[];
}

export interface FuzzFlags extends CampaignFlags, AgainstFlags {
  readonly runs: number;
  readonly output?: string;
}

const statuses: Readonly<Record<FuzzReport['verdict'], Status>> = {
  passed: Status.done,
  failed: Status.failed,
  inconclusive: Status.inconclusive,
};

export function signalOf({ timeout }: CampaignFlags): AbortSignal {
  const stopping = new AbortController();
  const stop = (): void => stopping.abort();
  interruption().addEventListener('abort', stop);
  if (timeout !== undefined) setTimeout(stop, Math.min(timeout * 1000, LONGEST_TIMER_MS)).unref();
  return stopping.signal;
}

function progressText({ programs, undecided, breach }: Tally, runs: number, ms: number): string {
  if (breach !== null) return `program ${grouped(programs)} fails; shrinking it`;
  return `${grouped(programs)} of ${grouped(runs)} programs, ${grouped(undecided)} undecided, ${duration(ms)}`;
}

export async function fuzz(calculus: string, flags: FuzzFlags): Promise<Status> {
  const started = performance.now();
  const signal = signalOf(flags);
  const { budget } = budgetedOptionsOf({ calculus: flags.calculus, timeout: flags.timeout });
  const { runs, seed = randomInt(2 ** 31), variant: variants, property: properties } = flags;
  const { against, refines, reduction, maxStates, maxSteps } = flags;
  if (flags.output === '' || flags.output === '-') refuse('--output needs the name of a file to write.');
  const calculi = await loadCalculi(flags);
  const plan = { calculus, seed, variants, properties, against, refines, reduction, maxStates, maxSteps };
  const fuzzer = new Fuzzer(calculi, plan);
  const onProgress = (tally: Tally): void =>
    showStatus(`seed ${seed}: ${progressText(tally, runs, performance.now() - started)} (Ctrl-C stops)`);
  const campaign = { plan, runs, theorems: fuzzer.theoremCount(), onProgress };
  const findings = await withCampaignExecutor({ flags, signal }, seed, (executor) =>
    runCampaign(campaign, executor),
  );
  const report = fuzzReport(fuzzer, runs, findings, budget);
  const file = report.failure && (await saveCounterexample(report.calculus, report.failure, flags.output));
  for (const warning of report.failure?.warnings ?? []) warn(`interleave: On a smaller program, ${warning}`);
  const result = { ...report, file, ms: Math.round(performance.now() - started) };
  const lines = report.failure?.program.trimEnd().split('\n') ?? [];
  present(result, flags, (shown, style) => fuzzLines(shown, lines, style));
  return statuses[report.verdict];
}
