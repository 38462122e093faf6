import type { Benchmark, Contender, Lookup, Suite, Target } from '../../harness/benchmark.js';
import { geometricMean } from '../../harness/statistics.js';
import {
  go,
  interpreter,
  javaScript,
  onceAndTenTimes,
  runtime,
  runtimeName,
  type Sizes,
  speedUp,
} from '../contenders.js';
import { levelMemory, overInterpreter, parallelSpeedUp } from '../targets.js';

type Problems = Readonly<Record<string, { readonly smallest: Sizes; readonly measured: Sizes }>>;

const cowichan: Problems = {
  randmat: { smallest: { nr: 6 }, measured: { nr: 1500 } },
  thresh: { smallest: { nr: 6 }, measured: { nr: 1200 } },
  winnow: { smallest: { nr: 21, nw: 3 }, measured: { nr: 1200, nw: 1200 } },
  outer: { smallest: { nw: 6 }, measured: { nw: 1500 } },
  product: { smallest: { nw: 6 }, measured: { nw: 1500 } },
  chain: { smallest: { nr: 21, nw: 5 }, measured: { nr: 1800, nw: 1800 } },
};

const coordination: Problems = {
  mutex: { smallest: { n: 3, m: 4 }, measured: { n: 32, m: 10_000 } },
  prodcons: { smallest: { n: 3, m: 4 }, measured: { n: 32, m: 5000 } },
  condition: { smallest: { n: 3, m: 4 }, measured: { n: 32, m: 2000 } },
  threadring: { smallest: { nt: 12, size: 5 }, measured: { nt: 600_000, size: 503 } },
  chameneos: { smallest: { nc: 10 }, measured: { nc: 100_000 } },
};

/** Its three matrices take 1.2 GB, and the collector needs as much again. */
const longChain = { sizes: { nr: 7000, nw: 7000 }, options: ['--shared-memory', '4000'] };

const LOCKS = ['--variant', 'lock-based'];
const NO_ELISION = ['--switch', 'no-dynamic-elision,no-static-elision'];

/** Two of the configurations of the paper's section 4. All is the runtime with no option. */
const ablation = { QoQ: NO_ELISION, None: [...LOCKS, ...NO_ELISION] };

type Configuration = keyof typeof ablation;

function fileOf(problem: string): string {
  return `scoop/${problem}.ilv`;
}

/** A peer has several problems, and runs the one that is named among its sizes. */
function peers(problem: string, sizes: Sizes): Contender[] {
  const picked = { ...sizes, [problem]: 1 };
  if (problem in cowichan) return [javaScript('scoop/cowichan.mjs', picked)];
  return [
    go(['scoop/main.go', 'scoop/handlers.go'], picked),
    go(['scoop/main.go', 'scoop/locks.go'], picked, 'Go, bare locks (floor)'),
    javaScript('scoop/coordination.mjs', picked, 'JavaScript, bare promises (floor)'),
  ];
}

/** In the chain next to nothing crosses, so there is next to nothing to elide. */
const communicating = Object.keys(cowichan).filter((problem) => problem !== 'chain');

function configurationsOf(problem: string): Configuration[] {
  if (problem in coordination) return ['QoQ', 'None'];
  return communicating.includes(problem) ? ['QoQ'] : [];
}

function ablated(problem: string, sizes: Sizes, others: readonly Contender[] = []): Benchmark {
  const file = fileOf(problem);
  const whole = [runtime(file, sizes, 2), runtime(file, sizes, 1)];
  const parts = configurationsOf(problem).map((name) => runtime(file, sizes, 2, name, ablation[name]));
  return { name: problem, contenders: [...whole, ...parts, ...peers(problem, sizes), ...others] };
}

const problems = Object.entries({ ...cowichan, ...coordination });

function smallest(): Benchmark[] {
  return problems.map(([problem, { smallest: sizes }]) =>
    ablated(problem, sizes, [interpreter(fileOf(problem), sizes)]),
  );
}

function measured(): Benchmark[] {
  const chain = fileOf('chain');
  const interpreted = { nr: 120, nw: 120 };
  return [
    ...problems.map(([problem, { measured: sizes }]) => ablated(problem, sizes)),
    {
      name: 'chain, long',
      contenders: [2, 1].map((workers) => runtime(chain, longChain.sizes, workers, '', longChain.options)),
    },
    {
      name: 'chain, interpreted',
      contenders: [runtime(chain, interpreted, 2), interpreter(chain, interpreted)],
    },
    ...onceAndTenTimes('chameneos', fileOf('chameneos'), (times) => ({ nc: 100_000 * times })),
  ];
}

function meanSpeedUp(find: Lookup, names: readonly string[], fast: string, slow: string): number {
  return geometricMean(names.map((name) => speedUp(find, name, fast, slow)));
}

function againstGo(workers: number): Target {
  return {
    figure: `${runtimeName(workers)} over the time of Go with handlers and queues, geometric mean of the coordination problems`,
    bound: { atMost: 1 },
    paper: '0.72',
    measure: (find) => meanSpeedUp(find, Object.keys(coordination), 'Go', runtimeName(workers)),
  };
}

export const scoopSuite: Suite = {
  name: 'scoop',
  benchmarks: (isQuick) => (isQuick ? smallest() : measured()),
  targets: [
    parallelSpeedUp('chain, long'),
    overInterpreter('chain'),
    levelMemory('chameneos', 'blocks'),
    {
      figure: 'Gain from sync elision (QoQ over All), geometric mean of the Cowichan problems but chain',
      bound: { atLeast: 10 },
      // QoQ over All in its Table 1. The 12 to 250 of its text is the gain over None.
      paper: '35 to 214',
      measure: (find) => meanSpeedUp(find, communicating, runtimeName(2), runtimeName(2, 'QoQ')),
    },
    {
      figure: 'Gain from the queue of queues (None over QoQ), geometric mean of the coordination problems',
      paper: '1.5 to 2',
      measure: (find) =>
        meanSpeedUp(find, Object.keys(coordination), runtimeName(2, 'QoQ'), runtimeName(2, 'None')),
    },
    againstGo(2),
    againstGo(1),
  ],
};
