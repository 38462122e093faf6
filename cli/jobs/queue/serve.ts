import { type Job as QueuedJob, UnrecoverableError, WaitingError, Worker } from 'bullmq';
import { counted } from '../../../core/wording.js';
import { jobSchema } from '../../../workbench/campaign/jobs.js';
import { showStatus, warn } from '../../terminal.js';
import type { Answer, JobGivenUp } from '../answer.js';
import { QueueFailure } from '../answer.js';
import { type JobFlags, threadCount } from '../options.js';
import { Threads } from '../threads.js';
import { connect, KEY_PREFIX, reasonFor } from './connection.js';
import { identityOf, queueNameOf } from './identity.js';
import { BEAT_MS, Roster } from './roster.js';
import { pause, warnOnce, within } from './watch.js';

const PARTING_MS = 3000;

/**
 * A dead worker's jobs go back on the queue when their locks run out. Locks can be short, since the thread
 * that renews them does no job. A job that has outlived this many workers is failed.
 */
const recovery = { lockDuration: 10_000, stalledInterval: 2000, maxStalledCount: 10 };

/** The job fails, so that a death is not stored as its answer. */
function failJob(error: JobGivenUp): never {
  warn(error.message);
  throw new UnrecoverableError(error.reason);
}

async function answerTo(queued: QueuedJob, token: string | undefined, threads: Threads): Promise<Answer> {
  const { success, data: job } = jobSchema.safeParse(queued.data);
  if (!success) {
    warn(`Refused ${queued.id}, which is no job of interleave.`);
    throw new UnrecoverableError('it is no job of interleave');
  }
  const answer = await threads.ask(job).catch(failJob);
  if (answer !== null) return answer;
  await queued.moveToWait(token);
  throw new WaitingError();
}

/** A worker outlasts campaigns that it cannot serve, and a Redis that is away for a while. */
async function attend(roster: Roster, address: string, signal: AbortSignal): Promise<void> {
  const stopped = new Promise<void>((resolve) => signal.addEventListener('abort', () => resolve()));
  while (!signal.aborted) {
    const silence = setTimeout(() => warn(`Lost Redis at ${address}; waiting for it.`), PARTING_MS);
    const renewal = roster.renew().then(
      ({ misfits }) => {
        for (const misfit of misfits) warnOnce(`Cannot help: ${misfit}.`);
      },
      (error) => warnOnce(`Redis at ${address}: ${reasonFor(error)}.`),
    );
    await Promise.race([renewal, stopped]);
    clearTimeout(silence);
    await pause(BEAT_MS, signal);
  }
}

async function enrol(roster: Roster, address: string): Promise<void> {
  const { fitting, misfits } = await roster.renew().catch((error) => {
    throw new QueueFailure(`Cannot use Redis at ${address}: ${reasonFor(error)}.`);
  });
  if (fitting.length > 0 || misfits.length === 0) return;
  throw new QueueFailure(`This worker cannot do the work at ${address}: ${misfits[0]}.`);
}

/** Takes jobs until `signal` is aborted, and then hands back those that are under way. Gives how many it did. */
export async function serveQueue(url: string, flags: JobFlags, signal: AbortSignal): Promise<number> {
  const identity = identityOf(flags);
  const threads = new Threads(threadCount(flags), flags);
  const { redis, address } = await connect(url);
  const roster = new Roster(redis, 'worker', identity, threads.width);
  let done = 0;
  try {
    await enrol(roster, address);
    const options = { connection: redis, prefix: KEY_PREFIX, concurrency: threads.width, ...recovery };
    const worker = new Worker(queueNameOf(identity), (job, token) => answerTo(job, token, threads), options);
    worker.on('completed', () => showStatus(`${counted(++done, 'job')} done (Ctrl-C stops)`));
    worker.on('error', (error) => {
      if (redis.status === 'ready') warnOnce(`Redis at ${address}: ${reasonFor(error)}.`);
    });
    warn(`Taking jobs from ${address} on ${counted(threads.width, 'thread')}.`);
    await attend(roster, address, signal);
    await within(PARTING_MS, Promise.allSettled([worker.close(), threads.close()]));
  } finally {
    await within(PARTING_MS, roster.leave()).catch(() => undefined);
    redis.disconnect();
  }
  return done;
}
