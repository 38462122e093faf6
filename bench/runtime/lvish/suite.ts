import type { Benchmark, Suite } from '../../harness/benchmark.js';
import { interpreter, javaScript, onceAndTenTimes, onOneAndTwo, runtime, type Sizes } from '../contenders.js';
import { levelMemory, overInterpreter, overJavaScript, parallelSpeedUp } from '../targets.js';

function workload(name: string, program: string, sizes: Sizes, isInterpreted: boolean): Benchmark {
  const file = `lvish/${program}.ilv`;
  const compiled = [
    runtime(file, sizes, 1),
    runtime(file, sizes, 2),
    javaScript(`lvish/${program}.mjs`, sizes),
  ];
  return { name, contenders: isInterpreted ? [...compiled, interpreter(file, sizes)] : compiled };
}

function smallest(): Benchmark[] {
  return [
    workload('traverse', 'traverse', { n: 7 }, true),
    workload('pipeline', 'pipeline', { n: 7, work: 5 }, true),
    workload('independent-set', 'independent-set', { n: 8 }, true),
  ];
}

function measured(): Benchmark[] {
  const costly = { n: 1009, work: 400_000 };
  return [
    workload('traverse', 'traverse', { n: 150_001 }, false),
    workload('pipeline, light analysis', 'pipeline', { n: 50_021, work: 5000 }, false),
    workload('pipeline', 'pipeline', costly, false),
    onOneAndTwo('pipeline, long', 'lvish/pipeline.ilv', { ...costly, n: 8009 }),
    workload('pipeline, interpreted', 'pipeline', { n: 17, work: 400_000 }, true),
    workload('independent-set', 'independent-set', { n: 100_000 }, false),
    ...onceAndTenTimes('traverse', 'lvish/traverse.ilv', (times) => ({ n: 2003, rounds: 900 * times })),
  ];
}

export const lvishSuite: Suite = {
  name: 'lvish',
  benchmarks: (isQuick) => (isQuick ? smallest() : measured()),
  targets: [
    parallelSpeedUp('pipeline, long'),
    overJavaScript('traverse', 6),
    overInterpreter('pipeline'),
    levelMemory('traverse', 'traversals'),
  ],
};
