import type { Calculus } from '../../core/calculus/calculus.js';
import type { Executor, Job, ResultOf } from '../../workbench/campaign/jobs.js';
import { perform } from '../../workbench/campaign/perform.js';
import { interruption } from '../interruption.js';
import { searchOptionsOf } from '../searching.js';

/** About what it takes to start threads and warm them up. */
const WORTH_THREADS_MS = 1000;

/** Does jobs on this thread, and hands the rest to `threads` once the work has proved long enough. */
export class OnDemand implements Executor {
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
