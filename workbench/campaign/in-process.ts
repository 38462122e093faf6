// The library's campaigns, which run on the caller's thread, since a calculus is no data to send to another.
import type { Calculus } from '../../core/calculus/calculus.js';
import { runCampaign } from './campaign.js';
import { Fuzzer } from './fuzzer.js';
import type { Executor, Job, Plan, ResultOf } from './jobs.js';
import { mutationDefaults } from './limits.js';
import { type MutationReport, type MutationRequest, runMutation } from './mutation.js';
import { perform } from './perform.js';
import { type FuzzReport, fuzzReport } from './report.js';

interface CampaignOptions extends Partial<Omit<Plan, 'calculus'>> {
  /** How many programs to generate. */
  readonly runs?: number;
  /** It is looked at between batches of programs. */
  readonly signal?: { readonly aborted: boolean };
}

export type FuzzOptions = CampaignOptions;
export type MutateOptions = Omit<CampaignOptions, 'against' | 'refines' | 'reduction'> &
  Pick<MutationRequest, 'examples' | 'rules'>;

function executorFor(calculus: Calculus, signal: CampaignOptions['signal']): Executor {
  return {
    width: 1,
    async run<Given extends Job>(job: Given): Promise<ResultOf<Given> | null> {
      if (signal?.aborted) return null;
      return (await perform(job, { calculi: [calculus], connect: (search) => search })) as ResultOf<Given>;
    },
    close: async () => undefined,
  };
}

export async function fuzzHere(
  calculus: Calculus,
  { runs = 100, seed = 0, signal, ...options }: FuzzOptions,
): Promise<FuzzReport> {
  const plan = { ...options, calculus: calculus.name, seed };
  const fuzzer = new Fuzzer([calculus], plan);
  const campaign = { plan, runs, theorems: fuzzer.theoremCount() };
  return fuzzReport(fuzzer, runs, await runCampaign(campaign, executorFor(calculus, signal)));
}

export function mutateHere(
  calculus: Calculus,
  {
    runs,
    seed = 0,
    signal,
    examples,
    rules,
    maxStates = mutationDefaults.maxStates,
    ...options
  }: MutateOptions,
): Promise<MutationReport> {
  const fuzzer = new Fuzzer([calculus], { ...options, calculus: calculus.name, seed, maxStates });
  return runMutation(
    fuzzer,
    { runs: fuzzer.mutationRuns(runs, examples), examples, rules },
    executorFor(calculus, signal),
  );
}
