import { Queue, QueueEvents } from 'bullmq';
import { z } from 'zod';
import { counted } from '../../../core/wording.js';
import { type Executor, type Job, type ResultOf, resultSchemas } from '../../../workbench/campaign/jobs.js';
import type { CalculusFlags } from '../../options.js';
import { Status } from '../../status.js';
import { warn } from '../../terminal.js';
import { type Answer, JobGivenUp, QueueFailure, resultIn } from '../answer.js';
import { type Connection, connect, KEY_PREFIX, reasonFor } from './connection.js';
import { digestOf, type Identity, identityOf, queueNameOf } from './identity.js';
import { Roster } from './roster.js';
import { watchWorkers, within } from './watch.js';

const JOBS_PER_THREAD = 2;
/** After this long a job is put on the queue again, in case Redis has lost it. That does nothing if not. */
const RECHECK_MS = 5000;
const PARTING_MS = 2000;
const REMOVALS_AT_ONCE = 100;

const failureSchema = z.strictObject({ text: z.string(), status: z.enum(Status) });

function checkedAnswer<Given extends Job>({ kind }: Given, value: unknown): Answer<Given> | undefined {
  const schema = z
    .strictObject({ result: resultSchemas[kind] })
    .or(z.strictObject({ failure: failureSchema }));
  return schema.safeParse(value).data as Answer<Given> | undefined;
}

/**
 * Has jobs done by the workers of a BullMQ queue. A job's id is a digest of its data and its result stays in
 * Redis until the campaign is over, so a campaign that is run again picks up where it stopped.
 */
export class QueueExecutor implements Executor {
  width = JOBS_PER_THREAD;
  private readonly queue: Queue;
  private readonly events: QueueEvents;
  private readonly roster: Roster;
  private readonly stopping = new AbortController();
  private readonly ids: string[] = [];
  private readonly waiters = new Set<() => void>();
  private trouble: QueueFailure | null = null;
  private reused = 0;
  private hasLooseEnds = false;

  private constructor(
    private readonly connection: Connection,
    identity: Identity,
    signal: AbortSignal,
  ) {
    const options = { connection: connection.redis, prefix: KEY_PREFIX };
    // That update is the one write that BullMQ makes outside a script, so its key would never expire.
    this.queue = new Queue(queueNameOf(identity), { ...options, skipMetasUpdate: true });
    this.events = new QueueEvents(queueNameOf(identity), options);
    for (const emitter of [this.queue, this.events])
      emitter.setMaxListeners(0).addListener('error', () => undefined);
    this.roster = new Roster(connection.redis, 'campaign', identity);
    signal.addEventListener('abort', () => this.stop());
    if (signal.aborted) this.stop();
    watchWorkers(this.roster, connection.address, this.stopping.signal, ({ fitting }) => {
      this.width = fitting.reduce((sum, { threads }) => sum + threads, 1) * JOBS_PER_THREAD;
    }).catch((error) => this.stop(error));
  }

  static async open(url: string, flags: CalculusFlags, signal: AbortSignal): Promise<QueueExecutor> {
    const identity = identityOf(flags);
    return new QueueExecutor(await connect(url), identity, signal);
  }

  async run<Given extends Job>(job: Given): Promise<ResultOf<Given> | null> {
    const answer = await this.unlessStopped(() => this.answerTo(job));
    if (this.trouble !== null) throw this.trouble;
    if (answer instanceof JobGivenUp) throw answer;
    return resultIn(answer);
  }

  async close(): Promise<void> {
    const isOver = !this.stopping.signal.aborted && !this.hasLooseEnds;
    this.stop();
    if (this.reused > 0) warn(`Resumed: ${counted(this.reused, 'job')} had already been done.`);
    // What cannot be tidied up now lapses later.
    if (isOver) await this.removeJobs().catch(() => undefined);
    await within(PARTING_MS, this.roster.leave()).catch(() => undefined);
    await within(PARTING_MS, Promise.allSettled([this.events.close(), this.queue.close()]));
    this.connection.redis.disconnect();
  }

  private stop(error?: unknown): void {
    if (this.stopping.signal.aborted) return;
    if (error instanceof QueueFailure) this.trouble = error;
    else if (error !== undefined)
      this.trouble = new QueueFailure(`Redis at ${this.connection.address}: ${reasonFor(error)}.`);
    this.stopping.abort();
    for (const wake of this.waiters) wake();
  }

  private unlessStopped<Result>(work: () => Promise<Result | null>): Promise<Result | null> {
    if (this.stopping.signal.aborted) return Promise.resolve(null);
    return new Promise((resolve) => {
      const wake = (): void => resolve(null);
      this.waiters.add(wake);
      work()
        .then(resolve, (error) => this.stop(error))
        .finally(() => this.waiters.delete(wake));
    });
  }

  private async answerTo<Given extends Job>(job: Given): Promise<Answer<Given> | JobGivenUp | null> {
    const jobId = `job-${digestOf(job)}`;
    this.ids.push(jobId);
    for (let isSent = false; !this.stopping.signal.aborted; isSent = true) {
      const [state, stored] = await Promise.all([this.queue.getJobState(jobId), this.queue.getJob(jobId)]);
      if (stored?.returnvalue) {
        if (!isSent) this.reused++;
        return this.accepted(job, jobId, stored.returnvalue);
      }
      if (isSent && state === 'failed' && stored) return this.givenUp(stored.failedReason);
      // A job and the list that it is on expire apart, and either half would keep it from being done.
      const isHalfGone = (stored === undefined) !== (state === 'unknown');
      if (isHalfGone || state === 'failed') await this.queue.remove(jobId);
      // Shrinking goes before the batches that are no longer needed.
      const queued = await this.queue.add(job.kind, job, { jobId, lifo: job.kind === 'shrink' });
      const [waited] = await Promise.allSettled([queued.waitUntilFinished(this.events, RECHECK_MS)]);
      if (waited.status === 'fulfilled') return this.accepted(job, jobId, waited.value);
    }
    return null;
  }

  /** Only results are kept for a resumed campaign: what went wrong may have been the machine's doing. */
  private async accepted<Given extends Job>(
    job: Given,
    jobId: string,
    value: unknown,
  ): Promise<Answer<Given>> {
    const answer = checkedAnswer(job, value);
    if (answer !== undefined && 'result' in answer) return answer;
    await this.queue.remove(jobId);
    if (answer === undefined)
      throw new QueueFailure(`The queue holds an answer that no ${job.kind} job can have.`);
    // A suite goes on past a file with an error, but a failure cuts fuzzing short.
    this.hasLooseEnds ||= job.kind !== 'test';
    return answer;
  }

  private givenUp(reason = 'it failed'): JobGivenUp {
    this.hasLooseEnds = true;
    return new JobGivenUp(reason);
  }

  private async removeJobs(): Promise<void> {
    for (let at = 0; at < this.ids.length; at += REMOVALS_AT_ONCE) {
      const removals = this.ids.slice(at, at + REMOVALS_AT_ONCE).map((id) => this.queue.remove(id));
      if ((await within(PARTING_MS, Promise.all(removals))) === undefined) return;
    }
  }
}
