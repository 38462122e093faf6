import { certain } from '../../core/errors.js';
import type { Tally } from './jobs.js';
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
