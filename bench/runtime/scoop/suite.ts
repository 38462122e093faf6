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

/** postMessage is too slow for the sizes above. */
const shortCoordination: Readonly<Record<string, Sizes>> = {
  mutex: { n: 32, m: 4000 },
  prodcons: { n: 32, m: 1000 },
  condition: { n: 32, m: 500 },
  threadring: { nt: 30_000, size: 503 },
  chameneos: { nc: 15_000 },
};

const LOCKS = ['--variant', 'lock-based'];
const NO_ELISION = ['--switch', 'no-dynamic-elision,no-static-elision'];

/** The configurations of the paper's section 4. Its fifth, All, is the runtime with no option. */
const ablation: Readonly<Record<string, readonly string[]>> = {
  None: [...LOCKS, ...NO_ELISION],
  Dynamic: [...LOCKS, '--switch', 'no-static-elision'],
  Static: [...LOCKS, '--switch', 'no-dynamic-elision'],
  QoQ: NO_ELISION,
};

function fileOf(problem: string): string {
  return `scoop/${problem}.ilv`;
}

/** A peer has several problems, and runs the one that is named among its sizes. */
function picking(problem: string, sizes: Sizes): Sizes {
  return { ...sizes, [problem]: 1 };
}

function postMessages(problem: string, sizes: Sizes): Contender {
  return javaScript('scoop/post-message.mjs', picking(problem, sizes), 'postMessage');
}

function peers(problem: string, sizes: Sizes): Contender[] {
  const picked = picking(problem, sizes);
  if (problem in cowichan) return [javaScript('scoop/cowichan.mjs', picked)];
  return [javaScript('scoop/promises.mjs', picked), go('scoop/coordination.go', picked)];
}

function ablated(problem: string, sizes: Sizes, others: readonly Contender[] = []): Benchmark {
  const file = fileOf(problem);
  const configurations = Object.entries(ablation).map(([label, options]) =>
    runtime(file, sizes, 2, label, options),
  );
  const whole = [runtime(file, sizes, 2), runtime(file, sizes, 1)];
  return { name: problem, contenders: [...whole, ...configurations, ...peers(problem, sizes), ...others] };
}

const problems = Object.entries({ ...cowichan, ...coordination });

function smallest(): Benchmark[] {
  return problems.map(([problem, { smallest: sizes }]) => {
    const messages = problem in coordination ? [postMessages(problem, sizes)] : [];
    return ablated(problem, sizes, [...messages, interpreter(fileOf(problem), sizes)]);
  });
}

function measured(): Benchmark[] {
  const interpreted = { nr: 120, nw: 120 };
  return [
    ...problems.map(([problem, { measured: sizes }]) => ablated(problem, sizes)),
    ...Object.entries(shortCoordination).map(([problem, sizes]) => ({
      name: `${problem}, short`,
      contenders: [runtime(fileOf(problem), sizes, 2), postMessages(problem, sizes)],
    })),
    {
      name: 'chain, interpreted',
      contenders: [runtime(fileOf('chain'), interpreted, 2), interpreter(fileOf('chain'), interpreted)],
    },
    ...onceAndTenTimes('chameneos', fileOf('chameneos'), (times) => ({ nc: 100_000 * times })),
  ];
}

function meanSpeedUp(find: Lookup, names: readonly string[], fast: string, slow: string): number {
  return geometricMean(names.map((name) => speedUp(find, name, fast, slow)));
}

function againstGo(workers: number): Target {
  return {
    figure: `${runtimeName(workers)} over Go's time, geometric mean of the coordination problems`,
    bound: { atMost: 1 },
    paper: '0.72',
    measure: (find) => meanSpeedUp(find, Object.keys(coordination), 'Go', runtimeName(workers)),
  };
}

/** In the chain next to nothing crosses, so there is next to nothing to elide. */
const communicating = Object.keys(cowichan).filter((problem) => problem !== 'chain');

export const scoopSuite: Suite = {
  name: 'scoop',
  benchmarks: (isQuick) => (isQuick ? smallest() : measured()),
  targets: [
    parallelSpeedUp('chain'),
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
