import { randomInt } from 'node:crypto';
import { accept, refuse } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { calculusOf, modelOf } from '../../core/model.js';
import { duration } from '../../core/wording.js';
import { Fuzzer } from '../../workbench/campaign/fuzzer.js';
import { mutationDefaults } from '../../workbench/campaign/limits.js';
import { runMutation } from '../../workbench/campaign/mutation.js';
import { readProgram } from '../files.js';
import { withCampaignExecutor } from '../jobs/executors.js';
import { loadCalculi } from '../loading.js';
import { Status } from '../status.js';
import { present, showStatus } from '../terminal.js';
import { findPrograms } from '../testing/find.js';
import { mutationLines } from '../text/differences.js';
import { type CampaignFlags, signalOf } from './fuzz.js';

export interface MutateFlags extends CampaignFlags {
  readonly runs?: number;
  readonly rule?: readonly string[];
}

/** A folder may also hold programs of other calculi. */
async function examplesIn(
  paths: readonly string[],
  { judge }: Fuzzer,
  calculi: readonly Calculus[],
): Promise<string[]> {
  const { calculus, semantics } = judge;
  const texts: string[] = [];
  for (const path of findPrograms(paths)) {
    const source = await readProgram(path);
    const own = calculusOf(source, calculi);
    if (own._tag === 'Right' && own.right !== calculus) continue;
    accept(modelOf(source, calculi, { lang: calculus.name, variants: semantics.variants }));
    texts.push(source.text);
  }
  if (paths.length > 0 && texts.length === 0)
    refuse(`There is no program of ${calculus.name} in ${paths.join(', ')}.`);
  return texts;
}

export async function mutate(
  calculus: string,
  paths: readonly string[],
  flags: MutateFlags,
): Promise<Status> {
  const started = performance.now();
  const signal = signalOf(flags);
  const { seed = randomInt(2 ** 31), variant: variants, property: properties, maxSteps } = flags;
  const { maxStates = mutationDefaults.maxStates } = flags;
  const calculi = await loadCalculi(flags);
  const fuzzer = new Fuzzer(calculi, { calculus, seed, variants, properties, maxStates, maxSteps });
  const examples = await examplesIn(paths, fuzzer, calculi);
  const onProgress = (text: string): void =>
    showStatus(`seed ${seed}: ${text}, ${duration(performance.now() - started)} (Ctrl-C stops)`);
  const request = {
    runs: fuzzer.mutationRuns(flags.runs, examples),
    examples,
    rules: flags.rule,
    onProgress,
  };
  const report = await withCampaignExecutor({ flags, signal }, seed, (executor) =>
    runMutation(fuzzer, request, executor),
  );
  const listings = report.premises.map(({ program }) => program?.trimEnd().split('\n') ?? []);
  const result = { ...report, ms: Math.round(performance.now() - started) };
  present(result, flags, (shown, style) => mutationLines(shown, listings, style));
  return report.complete ? Status.done : Status.inconclusive;
}
