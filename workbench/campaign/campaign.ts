import { certain } from '../../core/errors.js';
import { inOrder } from './in-order.js';
import type { Executor, JobOf, Plan, Shrunk, Tally } from './jobs.js';
import type { Judgement } from './judge.js';

const noStandings = { held: 0, broken: 0, unmet: 0, undecided: 0 };

export function emptyTally(theorems: number): Tally {
  const standings = Array.from({ length: theorems }, () => noStandings);
  return {
    programs: 0,
    contended: 0,
    undecided: 0,
    standings,
    fired: {},
    firedIn: {},
    audited: { states: 0, claims: 0 },
    breach: null,
  };
}

/** The tally of one program, which has the place `index` in its campaign. */
export function tallyOf(
  { standings, fired, audited, isContended }: Judgement,
  index: number,
  text: string,
): Tally {
  const theorem = standings.indexOf('broken');
  return {
    programs: 1,
    contended: Number(isContended),
    undecided: Number(standings.includes('undecided')),
    standings: standings.map((standing) => ({ ...noStandings, [standing]: 1 })),
    fired,
    firedIn: Object.fromEntries(Object.entries(fired).map(([rule, times]) => [rule, Math.min(times, 1)])),
    audited,
    breach: theorem < 0 ? null : { index, theorem, text },
  };
}

function sum<Counts extends Record<string, number>>(left: Counts, right: Counts): Counts {
  const sums = Object.entries(right).map(([name, number]) => [name, (left[name] ?? 0) + number]);
  return { ...left, ...Object.fromEntries(sums) };
}

export function addTallies(earlier: Tally, later: Tally): Tally {
  return {
    programs: earlier.programs + later.programs,
    contended: earlier.contended + later.contended,
    undecided: earlier.undecided + later.undecided,
    standings: earlier.standings.map((counts, theorem) => sum(counts, certain(later.standings[theorem]))),
    fired: sum(earlier.fired, later.fired),
    firedIn: sum(earlier.firedIn, later.firedIn),
    audited: sum(earlier.audited, later.audited),
    breach: earlier.breach ?? later.breach,
  };
}

/** Small batches share out well, but each costs some milliseconds to send, so both their size and number grow. */
const batching = { smallest: 5, largest: 1000 };

export interface Campaign {
  readonly plan: Plan;
  readonly runs: number;
  readonly theorems: number;
  onProgress?(tally: Tally): void;
}

export interface Findings {
  readonly tally: Tally;
  /** The shrunk program of the tally's breach; `null` without one, or if shrinking was stopped. */
  readonly shrunk: Shrunk | null;
}

function* batchesOf({ plan, runs }: Campaign): Iterable<JobOf<'batch'>> {
  const { smallest, largest } = batching;
  const size = Math.min(Math.max(Math.ceil(Math.sqrt(runs) / 2), smallest), largest);
  for (let first = 0; first < runs; first += size) {
    yield { kind: 'batch', plan, first, size: Math.min(size, runs - first) };
  }
}

/**
 * Judges programs up to the first that breaks a theorem, and shrinks that one. Batches are added up once
 * each and in order, so the findings do not depend on who did the work, or how often.
 */
export async function runCampaign(campaign: Campaign, executor: Executor): Promise<Findings> {
  let tally = emptyTally(campaign.theorems);
  for await (const batch of inOrder(batchesOf(campaign), (job) => executor.run(job), executor)) {
    if (batch === null) break;
    tally = addTallies(tally, batch);
    campaign.onProgress?.(tally);
    if (tally.breach !== null) break;
  }
  const { breach } = tally;
  return { tally, shrunk: breach && (await executor.run({ kind: 'shrink', plan: campaign.plan, breach })) };
}
