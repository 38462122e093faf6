import { setTimeout as sleep } from 'node:timers/promises';
import { warn } from '../../terminal.js';
import { QueueFailure } from '../answer.js';
import { BEAT_MS, type Company, type Roster } from './roster.js';

/** The result, or `undefined` if it takes longer. Commands to a Redis that is gone never end by themselves. */
export function within<Result>(ms: number, work: Promise<Result>): Promise<Result | undefined> {
  return Promise.race([work, sleep(ms, undefined, { ref: false })]);
}

/** Waits, but no longer than until the signal is aborted. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => undefined);
}

const said = new Set<string>();

export function warnOnce(text: string): void {
  if (!said.has(text)) warn(text);
  said.add(text);
}

const LONGEST_SILENCE_MS = 10_000;
/** Workers that were started together with the campaign get this many beats to turn up. */
const BEATS_OF_GRACE = 3;

/**
 * Keeps a campaign on the roster until `signal` is aborted, and tells it of its workers. It throws if Redis
 * falls silent, or if the only workers there cannot do its jobs.
 */
export async function watchWorkers(
  roster: Roster,
  address: string,
  signal: AbortSignal,
  onCompany: (company: Company) => void,
): Promise<void> {
  let beatsAlone = 0;
  let hasHadWorkers = false;
  while (!signal.aborted) {
    const company = await within(LONGEST_SILENCE_MS, roster.renew());
    if (signal.aborted) return;
    if (company === undefined) {
      throw new QueueFailure(`Lost Redis at ${address}: no answer came in ${LONGEST_SILENCE_MS / 1000} s.`);
    }
    onCompany(company);
    const { fitting, misfits } = company;
    hasHadWorkers ||= fitting.length > 0;
    beatsAlone = fitting.length === 0 ? beatsAlone + 1 : 0;
    if (beatsAlone > BEATS_OF_GRACE && misfits.length > 0 && !hasHadWorkers) {
      throw new QueueFailure(`No worker at ${address} can do this work: ${misfits[0]}.`);
    }
    if (beatsAlone > BEATS_OF_GRACE) warnOnce(`Waiting for a worker: interleave worker --queue ${address}`);
    for (const misfit of hasHadWorkers ? misfits : []) warnOnce(`Left out: ${misfit}.`);
    await pause(BEAT_MS, signal);
  }
}
