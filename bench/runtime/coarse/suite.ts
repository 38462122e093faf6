import type { Benchmark, Suite } from '../../harness/benchmark.js';
import { interpreter, javaScript, runtime, type Sizes } from '../contenders.js';
import { overInterpreter, parallelSpeedUp } from '../targets.js';

const CALCULI = ['chocola', 'revisions', 'lvish', 'scoop', 'mvrp'];

function compiled(calculus: string, sizes: Sizes): Benchmark {
  const file = `coarse/${calculus}.ilv`;
  const ours = [runtime(file, sizes, 1), runtime(file, sizes, 2)];
  return { name: calculus, contenders: [...ours, javaScript('coarse/primes.mjs', sizes)] };
}

function interpreted(calculus: string, sizes: Sizes): Benchmark {
  const file = `coarse/${calculus}.ilv`;
  return {
    name: `${calculus}, interpreted`,
    contenders: [runtime(file, sizes, 2), interpreter(file, sizes)],
  };
}

function measured(calculus: string): Benchmark[] {
  return [compiled(calculus, { n: 5_000_000, parts: 100 }), interpreted(calculus, { n: 400_000, parts: 20 })];
}

/** One CPU-heavy job in the operations of each calculus. */
export const coarseSuite: Suite = {
  name: 'coarse',
  benchmarks: (isQuick) =>
    isQuick ? CALCULI.map((name) => interpreted(name, {})) : CALCULI.flatMap(measured),
  targets: CALCULI.flatMap((name) => [parallelSpeedUp(name), overInterpreter(name)]),
};
