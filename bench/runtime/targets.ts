import type { Lookup, Target } from '../harness/benchmark.js';
import { FIRST_RUN, runtimeName, speedUp, TWO_COPIES } from './contenders.js';

/** With the two figures that put it in proportion. The benchmark needs `twoCopies`. */
export function parallelSpeedUp(benchmark: string, paper?: string): Target[] {
  const firstRun = (find: Lookup, workers: number): number =>
    Number(find(benchmark, runtimeName(workers)).counts[FIRST_RUN]);
  return [
    {
      figure: `Speed-up on 2 workers once warm, ${benchmark}`,
      bound: { atLeast: 1.7 },
      paper,
      measure: (find) => speedUp(find, benchmark, runtimeName(2), runtimeName(1)),
    },
    { figure: '… in a first run', measure: (find) => firstRun(find, 1) / firstRun(find, 2) },
    {
      figure: '… of two unrelated copies',
      measure: (find) => 2 * speedUp(find, benchmark, TWO_COPIES, runtimeName(1)),
    },
  ];
}

/** For the benchmark `NAME, interpreted`. */
export function overInterpreter(name: string): Target {
  return {
    figure: `The interpreter's time over ours, ${name}`,
    bound: { atLeast: 50 },
    measure: (find) => speedUp(find, `${name}, interpreted`, runtimeName(2), 'interpreter'),
  };
}

export function peakOf(find: Lookup, benchmark: string, contender: string): number {
  return find(benchmark, contender).peakMb ?? Number.NaN;
}

/** For the benchmarks that `onceAndTenTimes` makes. */
export function levelMemory(name: string, repeated: string): Target {
  const peak = (find: Lookup, times: number): number =>
    peakOf(find, `${name}, memory ×${times}`, runtimeName(2));
  return {
    figure: `Peak memory at ten times the ${repeated}, ${name}`,
    bound: { atMost: 1.25 },
    measure: (find) => peak(find, 10) / peak(find, 1),
  };
}
