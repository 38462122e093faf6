import { Worker } from 'node:worker_threads';
import type { Executor, Job, ResultOf } from '../../workbench/campaign/jobs.js';
import { messageOf } from '../failure.js';
import type { CalculusFlags } from '../options.js';
import { type Answer, JobGivenUp, resultIn } from './answer.js';

const script = new URL('./job-thread.js', import.meta.url);

/** A thread may die of what earlier jobs left in it, or of a passing lack of memory. */
const ATTEMPTS = 3;

interface Assignment {
  readonly job: Job;
  readonly attempt: number;
  settle(answer: Answer | null): void;
  giveUp(error: JobGivenUp): void;
}

/** Does jobs on up to `width` threads, which start as they are needed. The job of one that dies is retried. */
export class Threads implements Executor {
  /** Each thread that is alive, with its job if it has one. */
  private readonly threads = new Map<Worker, Assignment | null>();
  private readonly waiting: Assignment[] = [];
  private closed: Promise<unknown> | null = null;

  constructor(
    readonly width: number,
    private readonly flags: CalculusFlags,
  ) {}

  async run<Given extends Job>(job: Given): Promise<ResultOf<Given> | null> {
    return resultIn((await this.ask(job)) as Answer<Given> | null);
  }

  ask(job: Job): Promise<Answer | null> {
    if (this.closed !== null) return Promise.resolve(null);
    return new Promise((settle, giveUp) => {
      this.waiting.push({ job, attempt: 1, settle, giveUp });
      this.assign();
    });
  }

  /** Jobs that are under way are dropped. */
  async close(): Promise<void> {
    for (const assignment of [...this.waiting.splice(0), ...this.threads.values()]) assignment?.settle(null);
    this.closed ??= Promise.all([...this.threads.keys()].map((thread) => thread.terminate()));
    await this.closed;
  }

  private assign(): void {
    const idle = [...this.threads].find(([, assignment]) => assignment === null)?.[0];
    if (idle === undefined && this.threads.size >= this.width) return;
    const assignment = this.waiting.shift();
    if (assignment === undefined) return;
    const thread = idle ?? this.start();
    this.threads.set(thread, assignment);
    thread.postMessage(assignment.job);
  }

  private start(): Worker {
    const thread = new Worker(script, { workerData: { calculus: this.flags.calculus }, execArgv: [] });
    thread.on('message', (answer: Answer) => {
      if (!this.threads.has(thread)) return;
      this.threads.get(thread)?.settle(answer);
      this.threads.set(thread, null);
      this.assign();
    });
    thread.on('error', (error) => this.lose(thread, messageOf(error)));
    thread.on('exit', (code) => this.lose(thread, `it exited with code ${code}`));
    return thread;
  }

  private lose(thread: Worker, cause: string): void {
    const assignment = this.threads.get(thread);
    this.threads.delete(thread);
    if (this.closed !== null) return;
    if (assignment) this.retry(assignment, cause);
    this.assign();
  }

  private retry(assignment: Assignment, cause: string): void {
    const { attempt, giveUp } = assignment;
    if (attempt < ATTEMPTS) this.waiting.unshift({ ...assignment, attempt: attempt + 1 });
    else giveUp(new JobGivenUp(`its worker thread died ${ATTEMPTS} times (${cause})`));
  }
}
