import type { Benchmark, Contender, Suite, Target } from '../../harness/benchmark.js';
import { interpreter, onceAndTenTimes, runtime, runtimeName, type Sizes, speedUp } from '../contenders.js';
import { levelMemory, overInterpreter, parallelSpeedUp } from '../targets.js';

/** In the order of the program's `shape`. */
const TOPOLOGIES = ['funnel', 'fan-out', 'chain', 'grid'];

/** The steps that take about 160 µs. */
const WORK = 80_000;

const CONTENTIONS: Readonly<Record<string, Sizes>> = {
  extreme: { seats: 16, 'has-total': 1 },
  high: { seats: 16, 'has-total': 0 },
  low: { seats: 64, 'has-total': 0 },
  no: { seats: 16, 'has-total': 0, spacing: 4 },
};

/** With one thread for each worker. */
function under(variant: string, program: string, sizes: Sizes, workers: number, label = variant): Contender {
  const options = variant === '' ? [] : ['--variant', variant];
  return runtime(`mvrp/${program}.ilv`, { ...sizes, threads: workers }, workers, label, options);
}

function workload(name: string, program: string, sizes: Sizes, ...others: Contender[]): Benchmark {
  const contenders = [
    under('', program, sizes, 1),
    under('', program, sizes, 2),
    under('global-lock', program, sizes, 2),
    under('stm', program, sizes, 2),
  ];
  return { name, contenders: [...contenders, ...others] };
}

function withStaticEdges(sizes: Sizes): Contender {
  return under('', 'philosophers', { ...sizes, 'is-static': 1 }, 2, 'static edges');
}

function smallest(): Benchmark[] {
  const checked = (name: string, program: string, sizes: Sizes, ...others: Contender[]): Benchmark =>
    workload(name, program, sizes, interpreter(`mvrp/${program}.ilv`, sizes), ...others);
  return [
    ...TOPOLOGIES.map((name, shape) => checked(name, 'topologies', { shape, updates: 3 })),
    checked('philosophers', 'philosophers', {}, withStaticEdges({})),
    checked('universe', 'universe', {}),
  ];
}

function philosophers([contention, table]: [string, Sizes]): Benchmark {
  const sizes = { ...table, meals: contention === 'extreme' ? 15_000 : 10_000 };
  const other =
    contention === 'extreme' ? under('global-lock', 'philosophers', sizes, 1) : withStaticEdges(sizes);
  return workload(`philosophers, ${contention} contention`, 'philosophers', sizes, other);
}

function topology(name: string, shape: number): Benchmark {
  const sizes = { shape, updates: 5000, work: WORK };
  return workload(name, 'topologies', sizes);
}

function measured(): Benchmark[] {
  const interpreted = { shape: 0, updates: 160, work: WORK };
  return [
    ...TOPOLOGIES.map(topology),
    ...Object.entries(CONTENTIONS).map(philosophers),
    workload('universe', 'universe', { places: 200, rounds: 30, work: WORK / 2 }),
    {
      name: 'funnel, interpreted',
      contenders: [under('', 'topologies', interpreted, 2), interpreter('mvrp/topologies.ilv', interpreted)],
    },
    ...onceAndTenTimes('philosophers', 'mvrp/philosophers.ilv', (times) => ({
      ...CONTENTIONS.no,
      threads: 2,
      meals: 10_000 * times,
    })),
  ];
}

function overGlobalLock(benchmark: string, workers: number, atLeast: number): Target {
  const threads = workers === 1 ? 'one thread' : `${workers} workers`;
  return {
    figure: `Throughput over the global lock's on ${threads}, ${benchmark}`,
    bound: { atLeast },
    measure: (find) => speedUp(find, benchmark, runtimeName(workers), runtimeName(workers, 'global-lock')),
  };
}

function stmOverGlobalLock(benchmark: string, paper: string): Target {
  return {
    figure: `Throughput of stm over the global lock's on 2 workers, ${benchmark}`,
    paper,
    measure: (find) => speedUp(find, benchmark, runtimeName(2, 'stm'), runtimeName(2, 'global-lock')),
  };
}

export const mvrpSuite: Suite = {
  name: 'mvrp',
  benchmarks: (isQuick) => (isQuick ? smallest() : measured()),
  targets: [
    { ...overGlobalLock('philosophers, extreme contention', 1, 0.7), paper: '0.75' },
    ...TOPOLOGIES.map((name) => overGlobalLock(name, 2, 1.5)),
    stmOverGlobalLock('funnel', 'it scales'),
    stmOverGlobalLock('chain', 'it does not scale'),
    {
      figure: 'Time with dynamic edges over time with static ones, philosophers, no contention',
      paper: 'about 1',
      measure: (find) =>
        speedUp(find, 'philosophers, no contention', runtimeName(2, 'static edges'), runtimeName(2)),
    },
    parallelSpeedUp('funnel'),
    overInterpreter('funnel'),
    levelMemory('philosophers', 'updates'),
  ],
};
