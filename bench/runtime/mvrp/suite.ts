import type { Benchmark, Contender, Suite, Target } from '../../harness/benchmark.js';
import { interpreter, onceAndTenTimes, runtime, runtimeName, type Sizes, speedUp } from '../contenders.js';
import { levelMemory, overInterpreter, parallelSpeedUp } from '../targets.js';

/** In the order of the program's `shape`. */
const TOPOLOGIES = ['funnel', 'fan-out', 'chain', 'grid'];

/** The steps that take about 160 µs. */
const WORK = 80_000;

/** They take just over 5 s on one worker. */
const UPDATES = 46_000;

/** What the paper says of `stm` on these two topologies. */
const STM_CLAIMS: Readonly<Record<string, string>> = { funnel: 'it scales', chain: 'it does not scale' };

const CONTENTIONS = {
  extreme: { seats: 16, 'has-total': 1, meals: 15_000 },
  high: { seats: 16, 'has-total': 0, meals: 20_000 },
  low: { seats: 64, 'has-total': 0, meals: 40_000 },
  no: { seats: 16, 'has-total': 0, spacing: 4, meals: 40_000 },
} satisfies Record<string, Sizes>;

const HAND_MADE = 'hand-made locks';
const STATIC = 'static edges';

/** What the paper sets beside its scheduler: the options of `run`, and the settings of the program. */
const BASELINES = {
  'global-lock': [['--variant', 'global-lock'], {}],
  stm: [['--variant', 'stm'], {}],
  [HAND_MADE]: [['--switch', 'input-locks'], { 'has-locks': 1 }],
  [STATIC]: [[], { 'is-static': 1 }],
} as const satisfies Record<string, readonly [readonly string[], Sizes]>;

type Baseline = keyof typeof BASELINES;
type Rival = readonly [baseline: Baseline, workers: number];

/** With one thread for each worker. */
function contender(program: string, sizes: Sizes, workers: number, baseline?: Baseline): Contender {
  const [options, settings] = baseline === undefined ? [[], {}] : BASELINES[baseline];
  const all = { ...sizes, ...settings, threads: workers };
  return runtime(`mvrp/${program}.ilv`, all, workers, baseline, options);
}

function workload(name: string, program: string, sizes: Sizes, ...rivals: Rival[]): Benchmark {
  const ours = [1, 2].map((workers) => contender(program, sizes, workers));
  const theirs = rivals.map(([baseline, workers]) => contender(program, sizes, workers, baseline));
  return { name, contenders: [...ours, ...theirs] };
}

function checked(name: string, program: string, sizes: Sizes, ...rivals: Rival[]): Benchmark {
  const { contenders } = workload(name, program, sizes, ['global-lock', 2], ['stm', 2], ...rivals);
  return { name, contenders: [...contenders, interpreter(`mvrp/${program}.ilv`, sizes)] };
}

function smallest(): Benchmark[] {
  return [
    ...TOPOLOGIES.map((name, shape) => checked(name, 'topologies', { shape, updates: 3 })),
    checked('philosophers', 'philosophers', {}, [STATIC, 2], [HAND_MADE, 2]),
    checked('universe', 'universe', {}),
  ];
}

function topology(name: string, shape: number): Benchmark {
  const stm: Rival[] = name in STM_CLAIMS ? [['stm', 2]] : [];
  return workload(name, 'topologies', { shape, updates: UPDATES, work: WORK }, ['global-lock', 2], ...stm);
}

function tableName(contention: keyof typeof CONTENTIONS): string {
  return `philosophers, ${contention} contention`;
}

function philosophers(contention: keyof typeof CONTENTIONS, ...rivals: Rival[]): Benchmark {
  return workload(tableName(contention), 'philosophers', CONTENTIONS[contention], ...rivals);
}

function measured(): Benchmark[] {
  const interpreted = { shape: 0, updates: 160, work: WORK };
  return [
    ...TOPOLOGIES.map(topology),
    // Every update reaches the total, so no locks made by hand would be finer than the global one.
    philosophers('extreme', ['global-lock', 1], ['stm', 1]),
    philosophers('high', [HAND_MADE, 2]),
    philosophers('low', [HAND_MADE, 2]),
    philosophers('no', [HAND_MADE, 2], [STATIC, 2]),
    workload('universe', 'universe', { places: 200, rounds: 30, work: WORK / 2 }),
    {
      name: 'funnel, interpreted',
      contenders: [contender('topologies', interpreted, 2), interpreter('mvrp/topologies.ilv', interpreted)],
    },
    ...onceAndTenTimes('philosophers', 'mvrp/philosophers.ilv', (times) => ({
      ...CONTENTIONS.no,
      threads: 2,
      meals: 10_000 * times,
    })),
  ];
}

/** Of the scheduler, unless `subject` names another baseline. */
function throughput(benchmark: string, [baseline, workers]: Rival, subject?: Baseline): Target {
  const whose = subject === undefined ? '' : ` of ${subject}`;
  const threads = workers === 1 ? 'one thread' : `${workers} workers`;
  return {
    figure: `Throughput${whose} over that with ${baseline} on ${threads}, ${benchmark}`,
    measure: (find) =>
      speedUp(find, benchmark, runtimeName(workers, subject), runtimeName(workers, baseline)),
  };
}

export const mvrpSuite: Suite = {
  name: 'mvrp',
  benchmarks: (isQuick) => (isQuick ? smallest() : measured()),
  targets: [
    ...TOPOLOGIES.map((name) => parallelSpeedUp(name, 'it scales to nearly 16 threads')),
    ...TOPOLOGIES.map((name) => ({ ...throughput(name, ['global-lock', 2]), bound: { atLeast: 1.5 } })),
    ...Object.entries(STM_CLAIMS).map(([name, paper]) => ({
      ...throughput(name, ['global-lock', 2], 'stm'),
      paper,
    })),
    { ...throughput(tableName('extreme'), ['global-lock', 1]), bound: { atLeast: 0.7 }, paper: '0.75' },
    { ...throughput(tableName('extreme'), ['global-lock', 1], 'stm'), paper: '0.45' },
    { ...throughput(tableName('high'), [HAND_MADE, 2]), paper: 'above 1 from 3 threads on' },
    { ...throughput(tableName('low'), [HAND_MADE, 2]), paper: '0.8 on one thread, 1.1 on 16' },
    { ...throughput(tableName('no'), [HAND_MADE, 2]), paper: '0.8' },
    { ...throughput(tableName('no'), [STATIC, 2]), paper: 'about 1' },
    overInterpreter('funnel'),
    levelMemory('philosophers', 'updates'),
  ],
};
