import type { Benchmark, Contender, Lookup, Measurement, Suite } from '../harness/benchmark.js';
import { interleave, projectPath, runProcess } from '../harness/process.js';
import { explorer } from './contenders.js';

/** Sizes of racing-puts. With the reduction it has only a few dozen states. */
const MILLIONS = 11;
const TEN_MILLIONS = 13;
const RAISED_LIMITS = ['--max-memory', '4096', '--max-states', '50000000'];

/** It has no result but its exit status, which has to be 0. */
function bare(name: string, command: readonly string[]): Contender {
  return { name, run: (directory) => ({ ...runProcess(directory, command), result: '' }) };
}

function benchmarks(isQuick: boolean): Benchmark[] {
  const sized = (n: number): number => (isQuick ? 3 : n);
  const writeSkew = interleave('explore', projectPath('examples/chocola/write-skew.ilv'));
  return [
    {
      name: 'start-up',
      contenders: [bare('interleave', writeSkew), bare('node -e 0', [process.execPath, '-e', '0'])],
    },
    ...[MILLIONS, TEN_MILLIONS].map(sized).map((n) => ({
      name: `unreduced-puts-${n}`,
      contenders: [explorer('racing-puts', n, '--reduction', 'none', ...RAISED_LIMITS)],
    })),
  ];
}

function unreduced(find: Lookup, n: number): Measurement {
  return find(`unreduced-puts-${n}`, 'interleave');
}

function timePerState({ medianMs, counts }: Measurement): number {
  return medianMs / Number(counts.states);
}

function bytesPerState({ peakMb, counts }: Measurement): number {
  return ((peakMb ?? Number.NaN) * 2 ** 20) / Number(counts.states);
}

export const scaleSuite: Suite = {
  name: 'scale',
  benchmarks,
  targets: [
    {
      figure: 'Milliseconds that the write-skew example takes beyond `node -e 0`',
      bound: { atMost: 100 },
      measure: (find) => find('start-up', 'interleave').medianMs - find('start-up', 'node -e 0').medianMs,
    },
    {
      figure: 'Peak megabytes in the larger search',
      bound: { atMost: 4096 },
      measure: (find) => unreduced(find, TEN_MILLIONS).peakMb ?? Number.NaN,
    },
    {
      figure: 'Bytes of the whole process for each of its states',
      bound: { atMost: 100 },
      measure: (find) => bytesPerState(unreduced(find, TEN_MILLIONS)),
    },
    {
      figure: 'Time for each state in the larger search over that in the smaller',
      bound: { atMost: 2 },
      measure: (find) =>
        timePerState(unreduced(find, TEN_MILLIONS)) / timePerState(unreduced(find, MILLIONS)),
    },
  ],
};
