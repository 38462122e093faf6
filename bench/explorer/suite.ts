import type { Benchmark, Contender, Lookup, Suite, Target } from '../harness/benchmark.js';
import { rounded } from '../harness/tables.js';
import { explorer, maude, redex, rumur, SEARCH_ALONE, spin } from './contenders.js';

export const QUICK_SIZE = 3;

/** For each family, a size at which Spin needs 3 to 30 s. */
export const besideSpin = {
  counter: 11,
  choices: 48,
  'racing-puts': 20,
  philosophers: 6,
  'shared-signal': 6,
};
export const fiveFamilies = Object.entries(besideSpin).map(([family, n]) => `${family}-${n}`);
/** The counter is the one family whose threads are alike. */
const SYMMETRIC_SIZE = 32;
/** The largest sizes that Redex finishes in two minutes. */
const besideRedex = { counter: 9, 'racing-puts': 17 };

function spinOf(family: string, n: number): Contender {
  if (family !== 'choices') return spin(family, n);
  const indices = Array.from({ length: n }, (_, index) => n - 1 - index);
  return spin(family, n, {
    CLAIM_EACH: indices.map((index) => `chan from${index} = writes[${index}]; xr from${index}`).join('; '),
    JOIN_EACH: indices.map((index) => `rjoin(from${index})`).join('; '),
  });
}

type Peer = (family: string, n: number) => Contender;

function benchmarks(isQuick: boolean): Benchmark[] {
  const beside = (family: string, size: number, ...peers: readonly Peer[]): Benchmark => {
    const n = isQuick ? QUICK_SIZE : size;
    const contenders = [explorer(family, n, '--max-memory', '4096'), ...peers.map((peer) => peer(family, n))];
    return { name: `${family}-${n}`, contenders };
  };
  return [
    beside('counter', SYMMETRIC_SIZE, rumur, maude),
    ...Object.entries(besideSpin).map(([family, n]) => beside(family, n, spinOf)),
    beside('counter', besideRedex.counter, redex),
    beside('racing-puts', besideRedex['racing-puts'], maude, redex),
  ];
}

/** Spin and Rumur compile for seconds, which at these sizes can be most of their time. */
function lead(peer: string, benchmark: string, atLeast: number): Target {
  const overOurs = (find: Lookup, ms: number): number => ms / find(benchmark, 'interleave').medianMs;
  return {
    figure: `${peer}'s time over ours, ${benchmark}`,
    bound: { atLeast },
    measure: (find) => overOurs(find, find(benchmark, peer).medianMs),
    aside(find) {
      const searchMs = Number(find(benchmark, peer).counts[SEARCH_ALONE]);
      return `${rounded(overOurs(find, searchMs))} for its search alone`;
    },
  };
}

export const explorerSuite: Suite = {
  name: 'explorer',
  benchmarks,
  targets: [
    ...fiveFamilies.map((name) => lead('Spin', name, 1)),
    lead('Rumur', `counter-${SYMMETRIC_SIZE}`, 1),
    lead('Maude', `counter-${SYMMETRIC_SIZE}`, 5),
    lead('Maude', `racing-puts-${besideRedex['racing-puts']}`, 5),
    ...Object.entries(besideRedex).map(([family, n]) => lead('Redex', `${family}-${n}`, 100)),
  ],
};
