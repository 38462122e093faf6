import type { Calculus } from '../../core/calculus/calculus.js';
import type { Executor, Job, ResultOf } from '../../workbench/campaign/jobs.js';
import { perform } from '../../workbench/campaign/perform.js';
import { interruption } from '../interruption.js';
import { searchOptionsOf } from '../searching.js';
import { type JobFlags, threadCount } from './options.js';
import { Threads } from './threads.js';

/** About what it takes to start threads and warm them up. */
const WORTH_THREADS_MS = 1000;

/** Does jobs on this thread, and hands the rest to `threads` once the work has proved long enough. */
class OnDemand implements Executor {
  private readonly started = performance.now();
  private hasHandedOver = false;

  constructor(
    private readonly threads: Executor,
    private readonly calculi: readonly Calculus[],
    private jobsLeft: number,
  ) {}

  get width(): number {
    return this.hasHandedOver ? this.threads.width : 1;
  }

  async run<Given extends Job>(job: Given): Promise<ResultOf<Given> | null> {
    if (interruption().aborted) return null;
    if (this.hasHandedOver) return this.threads.run(job);
    const result = await perform(job, { calculi: this.calculi, connect: searchOptionsOf });
    this.jobsLeft--;
    const canShare = this.jobsLeft > 1 && this.threads.width > 1;
    this.hasHandedOver = canShare && performance.now() - this.started > WORTH_THREADS_MS;
    return result as ResultOf<Given>;
  }

  close(): Promise<void> {
    return this.threads.close();
  }
}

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
