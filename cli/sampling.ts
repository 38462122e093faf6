import { refuse } from '../core/bad-input.js';
import { finishAsync, type SampleOptions, takesBatches, type Work } from '../workbench/searches.js';
import { interruption } from './interruption.js';
import { type JobFlags, threadCount, WORTH_THREADS_MS } from './jobs/options.js';
import type { SearchFlags } from './options.js';

export function checkSampleFlags({ workers, queue, sample, profile }: JobFlags & SearchFlags): void {
  if (workers === undefined && queue === undefined) return;
  const asked = queue === undefined ? '--workers' : '--queue';
  if (sample === undefined) refuse(`${asked} is for --sample N; a full search runs on one thread.`);
  if (profile) refuse(`--profile watches one thread, so it cannot go with ${asked}.`);
}

/** Does a search, and lends it the threads or the queue that the flags ask for if it follows a sample. */
export async function searchWith<Result>(
  flags: JobFlags & SearchFlags,
  options: SampleOptions,
  search: (options: SampleOptions) => Work<Result>,
): Promise<Result> {
  checkSampleFlags(flags);
  const { workers, queue } = flags;
  const staysHere = queue === undefined && (threadCount(flags) === 1 || !takesBatches(options));
  if (staysHere) return finishAsync(search(options));
  const { withCampaignExecutor } = await import('./jobs/executors.js');
  const worthMs = workers === undefined ? WORTH_THREADS_MS : 0;
  const takesAll = queue !== undefined;
  // This thread is one of those that were asked for.
  const others = { ...flags, workers: threadCount(flags) - 1 };
  return withCampaignExecutor({ flags: others, signal: interruption() }, options.seed ?? 0, (executor) =>
    finishAsync(search({ ...options, helpers: { executor, worthMs, takesAll } })),
  );
}
