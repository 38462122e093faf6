import type { Benchmark, Suite } from '../../harness/benchmark.js';
import { interpreter, javaScript, runtime } from '../contenders.js';
import { overJavaScript } from '../targets.js';

/** The smallest size of each program, and the one that is measured. */
const overNumbers = { fib: [10, 39], tak: [2, 10], collatz: [10, 1_000_000], mandelbrot: [4, 1500] } as const;
const overVectors = { particles: [2, 20_000], matrices: [3, 500], sequences: [2, 20_000] } as const;

function benchmark(name: string, n: number, isQuick: boolean): Benchmark {
  const program = `general/${name}.ilv`;
  const contenders = [runtime(program, { n }, 1), javaScript(`general/${name}.mjs`, { n })];
  return { name, contenders: isQuick ? [...contenders, interpreter(program, { n })] : contenders };
}

export const generalSuite: Suite = {
  name: 'general',
  benchmarks: (isQuick) =>
    Object.entries({ ...overNumbers, ...overVectors }).map(([name, [smallest, full]]) =>
      benchmark(name, isQuick ? smallest : full, isQuick),
    ),
  targets: [
    ...Object.keys(overNumbers).map((name) => overJavaScript(name, 1.7)),
    ...Object.keys(overVectors).map((name) => overJavaScript(name, 3)),
  ],
};
