import { TICK_MS } from '../../explorer/search/budget.js';
import type { Batch, BatchFindings, Executor, JobOf } from '../campaign/jobs.js';

/** `findings` throws what the job threw, and gives `null` if the job was dropped. */
export interface Followed {
  readonly batch: Batch;
  findings(): BatchFindings | null;
}

/** Shares out batches between this thread and an executor, and gives back their findings in order. */
export class Sharing {
  private readonly followed = new Map<number, Followed>();
  private elsewhere: { readonly executor: Executor; readonly job: Omit<JobOf<'sample'>, 'batch'> } | null =
    null;
  private underWay = 0;
  private nextIndex = 1;
  private wake: (() => void) | undefined;

  constructor(private readonly batches: Iterator<Batch, undefined>) {}

  get isShared(): boolean {
    return this.elsewhere !== null;
  }

  /** From now on, the executor is kept busy. */
  shareWith(executor: Executor, job: Omit<JobOf<'sample'>, 'batch'>): void {
    this.elsewhere = { executor, job };
    this.send();
  }

  /** A batch for this thread, which must `note` it. */
  take(): Batch | undefined {
    return this.batches.next().value;
  }

  note(followed: Followed): void {
    this.followed.set(followed.batch.index, followed);
  }

  /** The next in order, if it is there. */
  next(): Followed | undefined {
    const followed = this.followed.get(this.nextIndex);
    if (followed !== undefined) this.followed.delete(this.nextIndex++);
    return followed;
  }

  /** Ends at the next answer, or in time for a look at the limits. */
  pause(): Promise<void> {
    this.send();
    return new Promise((resolve) => {
      this.wake = resolve;
      setTimeout(resolve, TICK_MS);
    });
  }

  /** Sends no more, and gives the batches that were waiting for an earlier one. */
  close(): Followed[] {
    this.elsewhere = null;
    return [...this.followed.values()];
  }

  private send(): void {
    while (this.elsewhere !== null && this.underWay < this.elsewhere.executor.width) {
      const batch = this.take();
      if (batch === undefined) return;
      this.underWay++;
      void this.ask(this.elsewhere.executor, { ...this.elsewhere.job, batch });
    }
  }

  private async ask(executor: Executor, job: JobOf<'sample'>): Promise<void> {
    const [answer] = await Promise.allSettled([executor.run(job)]);
    const findings = (): BatchFindings | null => {
      if (answer.status === 'rejected') throw answer.reason;
      return answer.value;
    };
    this.note({ batch: job.batch, findings });
    this.underWay--;
    this.wake?.();
    // An executor that has stopped answers at once, and would be sent every batch that is left.
    if (answer.status === 'fulfilled' && answer.value !== null) this.send();
  }
}
