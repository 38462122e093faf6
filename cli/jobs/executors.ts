import type { Calculus } from '../../core/calculus/calculus.js';
import type { Executor } from '../../workbench/campaign/jobs.js';
import { OnDemand } from './on-demand.js';
import { type JobFlags, threadCount } from './options.js';
import { Threads } from './threads.js';

export interface Site {
  readonly flags: JobFlags;
  readonly calculi: readonly Calculus[];
  /** Once it is aborted, jobs give `null`. */
  readonly signal: AbortSignal;
  /** The number of jobs, if they may be too small to be worth a thread. */
  readonly smallJobs?: number;
}

function localExecutor({ flags, calculi, signal, smallJobs }: Site): Executor {
  const threads = new Threads(threadCount(flags), flags);
  signal.addEventListener('abort', () => threads.close());
  if (signal.aborted) threads.close();
  const startsHere = smallJobs !== undefined && flags.workers === undefined;
  return startsHere ? new OnDemand(threads, calculi, smallJobs) : threads;
}

async function executorAt(site: Site): Promise<Executor> {
  if (site.flags.queue === undefined) return localExecutor(site);
  const { QueueExecutor } = await import('./queue/executor.js');
  return QueueExecutor.open(site.flags.queue, site.flags, site.signal);
}

/** Lends the executor that the flags ask for. */
export async function withExecutor<Result>(
  site: Site,
  use: (executor: Executor) => Promise<Result>,
): Promise<Result> {
  const executor = await executorAt(site);
  return use(executor).finally(() => executor.close());
}
