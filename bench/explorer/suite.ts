import type { Benchmark, Contender, Lookup, Suite, Target } from '../harness/benchmark.js';
import { geometricMean } from '../harness/statistics.js';
import { explorer, maude, redex, SEARCH_ALONE, spin } from './contenders.js';

const QUICK_SIZE = 3;

/** For each family, a size at which Spin needs 3 to 30 s. */
const besideSpin = { counter: 11, choices: 48, 'racing-puts': 20, philosophers: 6, 'shared-signal': 6 };
export const fiveFamilies = Object.entries(besideSpin).map(([family, n]) => `${family}-${n}`);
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
    beside('counter', 8, spinOf, maude),
    ...Object.entries(besideSpin).map(([family, n]) => beside(family, n, spinOf)),
    beside('counter', besideRedex.counter, redex),
    beside('racing-puts', besideRedex['racing-puts'], maude, redex),
  ];
}

function lead(find: Lookup, benchmark: string, peer: string): number {
  return find(benchmark, peer).medianMs / find(benchmark, 'interleave').medianMs;
}

function leadTarget(peer: string, benchmark: string, atLeast: number): Target {
  const figure = `${peer}'s time over ours, ${benchmark}`;
  return { figure, bound: { atLeast }, measure: (find) => lead(find, benchmark, peer) };
}

function searchLead(find: Lookup, names: readonly string[]): number {
  const searchMs = (name: string): number => Number(find(name, 'Spin').counts[SEARCH_ALONE]);
  return geometricMean(names.map((name) => searchMs(name) / find(name, 'interleave').medianMs));
}

/** Spin compiles for seconds, which at these sizes can be most of its time. */
function spinTargets(label: string, names: readonly string[]): Target[] {
  return [
    {
      figure: `Spin's time with its compiler over ours, ${label}`,
      bound: { atLeast: 1 },
      measure: (find) => geometricMean(names.map((name) => lead(find, name, 'Spin'))),
    },
    { figure: '… of its search alone', measure: (find) => searchLead(find, names) },
  ];
}

export const explorerSuite: Suite = {
  name: 'explorer',
  benchmarks,
  targets: [
    ...spinTargets('counter-8', ['counter-8']),
    ...spinTargets('geometric mean of the five families', fiveFamilies),
    {
      figure: '… of its search alone, without racing-puts',
      measure: (find) =>
        searchLead(
          find,
          fiveFamilies.filter((name) => !name.startsWith('racing-puts')),
        ),
    },
    leadTarget('Maude', 'counter-8', 5),
    ...Object.entries(besideRedex).map(([family, n]) => leadTarget('Redex', `${family}-${n}`, 100)),
  ],
};
