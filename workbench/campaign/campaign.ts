import { inOrder } from './in-order.js';
import type { Executor, JobOf, Plan, Shrunk, Tally } from './jobs.js';
import { addTallies, emptyTally } from './tally.js';

/** Small batches share out a short campaign; large ones keep a long one's queue small. */
const batching = { wanted: 1000, smallest: 5, largest: 1000 };

export interface Campaign {
  readonly plan: Plan;
  readonly runs: number;
  readonly theorems: number;
  onProgress?(tally: Tally): void;
}

export interface Findings {
  readonly tally: Tally;
  /** The shrunk program of the tally's breach; `null` without one, or if shrinking was stopped. */
  readonly shrunk: Shrunk | null;
}

function* batchesOf({ plan, runs }: Campaign): Iterable<JobOf<'batch'>> {
  const { wanted, smallest, largest } = batching;
  const size = Math.min(Math.max(Math.ceil(runs / wanted), smallest), largest);
  for (let first = 0; first < runs; first += size) {
    yield { kind: 'batch', plan, first, size: Math.min(size, runs - first) };
  }
}

/**
 * Judges programs up to the first that breaks a theorem, and shrinks that one. Batches are added up once
 * each and in order, so the findings do not depend on who did the work, or how often.
 */
export async function runCampaign(campaign: Campaign, executor: Executor): Promise<Findings> {
  let tally = emptyTally(campaign.theorems);
  for await (const batch of inOrder(batchesOf(campaign), (job) => executor.run(job), executor)) {
    if (batch === null) break;
    tally = addTallies(tally, batch);
    campaign.onProgress?.(tally);
    if (tally.breach !== null) break;
  }
  const { breach } = tally;
  return { tally, shrunk: breach && (await executor.run({ kind: 'shrink', plan: campaign.plan, breach })) };
}
