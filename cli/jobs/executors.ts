import type { Calculus } from '../../core/calculus/calculus.js';
import type { Executor, Job, ResultOf } from '../../workbench/campaign/jobs.js';
import { perform } from '../../workbench/campaign/perform.js';
import { interruption } from '../interruption.js';
import { searchOptionsOf } from '../searching.js';
import { warn } from '../terminal.js';
import { JobGivenUp } from './answer.js';
import { type JobFlags, threadCount, WORTH_THREADS_MS } from './options.js';
import { Threads } from './threads.js';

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
  /** Once it is aborted, jobs give `null`. */
  readonly signal: AbortSignal;
  /** For jobs that may be too small to be worth a thread: their number, and what this thread does them with. */
  readonly smallJobs?: { readonly count: number; readonly calculi: readonly Calculus[] };
}

function localExecutor({ flags, signal, smallJobs }: Site): Executor {
  const threads = new Threads(threadCount(flags), flags);
  signal.addEventListener('abort', () => threads.close());
  if (signal.aborted) threads.close();
  const startsHere = smallJobs !== undefined && flags.workers === undefined;
  return startsHere ? new OnDemand(threads, smallJobs.calculi, smallJobs.count) : threads;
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

function asStop(error: unknown): null {
  if (!(error instanceof JobGivenUp)) throw error;
  warn(error.message);
  return null;
}

/** A job that is given up stops the campaign as Ctrl-C does, so that what was found before it is reported. */
function keepingFindings(executor: Executor): Executor {
  return {
    get width() {
      return executor.width;
    },
    run: (job) => executor.run(job).catch(asStop),
    close: () => executor.close(),
  };
}

export function withCampaignExecutor<Result>(
  site: Site,
  seed: number,
  use: (executor: Executor) => Promise<Result>,
): Promise<Result> {
  return withExecutor(site, (executor) => {
    if (site.flags.queue !== undefined)
      warn(`If this stops, the same command with --seed ${seed} resumes it.`);
    return use(keepingFindings(executor));
  });
}
