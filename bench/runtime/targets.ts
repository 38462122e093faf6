import type { Benchmark, Lookup, Suite, Target } from '../harness/benchmark.js';
import { runtimeName, speedUp } from './contenders.js';

/** For a benchmark that takes 5 s or more on one worker. */
export function parallelSpeedUp(benchmark: string, paper?: string): Target {
  return {
    figure: `Speed-up on 2 workers, ${benchmark}`,
    bound: { atLeast: 1.6 },
    paper,
    measure: (find) => speedUp(find, benchmark, runtimeName(2), runtimeName(1)),
  };
}

function hasOneAndTwo({ contenders }: Benchmark): boolean {
  return [1, 2].every((workers) => contenders.some(({ name }) => name === runtimeName(workers)));
}

/** Leaves out the copies that are scaled down for a slow peer, or up to measure memory. */
export function isWorkload(benchmark: string): boolean {
  return !/, (interpreted|small|short|memory ×\d+)$/.test(benchmark);
}

/** Adds the target that a second worker does little harm to any workload of the suite. */
export function withSecondWorker(suite: Suite): Suite {
  const names = suite
    .benchmarks(false)
    .filter(hasOneAndTwo)
    .map(({ name }) => name)
    .filter(isWorkload);
  const slowDown = (find: Lookup, name: string): number =>
    speedUp(find, name, runtimeName(1), runtimeName(2));
  const worst = (find: Lookup): string =>
    names.reduce((known, name) => (slowDown(find, name) > slowDown(find, known) ? name : known));
  const target: Target = {
    figure: `Time on 2 workers over time on 1, the worst of ${names.length} workloads`,
    bound: { atMost: 1.15 },
    measure: (find) => slowDown(find, worst(find)),
    aside: worst,
  };
  return { ...suite, targets: [target, ...suite.targets] };
}

/** `peer` has to do like work. */
export function overJavaScript(benchmark: string, atMost: number, peer = 'plain JavaScript'): Target {
  return {
    figure: `Time on 1 worker over plain JavaScript's, ${benchmark}`,
    bound: { atMost },
    measure: (find) => speedUp(find, benchmark, peer, runtimeName(1)),
  };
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
