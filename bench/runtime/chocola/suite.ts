import type { Benchmark, Contender, Suite, Target } from '../../harness/benchmark.js';
import {
  go,
  interpreter,
  javaScript,
  onceAndTenTimes,
  onOneAndTwo,
  runtime,
  runtimeName,
  type Sizes,
  speedUp,
} from '../contenders.js';
import { levelMemory, overInterpreter, overJavaScript, parallelSpeedUp } from '../targets.js';

type Peers = (sizes: Sizes) => Contender[];

const NO_FUTURES = 'no futures in transactions';

const peers = {
  labyrinth: (sizes) => [
    runtime('chocola/labyrinth.ilv', { ...sizes, parts: 0 }, 2, NO_FUTURES),
    javaScript('chocola/labyrinth.mjs', sizes),
    javaScript('chocola/labyrinth-floor.mjs', sizes, 'floor: JavaScript on typed arrays'),
  ],
  bayes: (sizes) => [
    runtime('chocola/bayes.ilv', { ...sizes, 'has-futures': 0 }, 2, NO_FUTURES),
    javaScript('chocola/bayes.mjs', sizes),
  ],
  vacation2: (sizes) => [
    runtime('chocola/vacation2.ilv', { ...sizes, secondaries: 0 }, 2, 'one transaction'),
    javaScript('chocola/vacation2.mjs', sizes),
  ],
  'fork-join': (sizes) => [go('chocola/fork-join.go', sizes)],
  ring: (sizes) => [go('chocola/ring.go', sizes)],
} satisfies Record<string, Peers>;

type Program = keyof typeof peers;

function workload(program: Program, sizes: Sizes, name: string = program): Benchmark {
  const file = `chocola/${program}.ilv`;
  return { name, contenders: [runtime(file, sizes, 1), runtime(file, sizes, 2), ...peers[program](sizes)] };
}

function long(program: Program, sizes: Sizes): Benchmark {
  return onOneAndTwo(`${program}, long`, `chocola/${program}.ilv`, sizes);
}

function interpreted(program: Program, sizes: Sizes, name: string = program): Benchmark {
  const { contenders } = workload(program, sizes, name);
  return { name, contenders: [...contenders, interpreter(`chocola/${program}.ilv`, sizes)] };
}

function besideMessages({ name, contenders }: Benchmark, sizes: Sizes): Benchmark {
  return { name, contenders: [...contenders, javaScript('chocola/fork-join.mjs', sizes, 'postMessage')] };
}

function smallest(): Benchmark[] {
  return [
    interpreted('labyrinth', { side: 4, pairs: 2 }),
    interpreted('bayes', { variables: 5, blocks: 2, 'block-size': 8 }),
    interpreted('vacation2', { customers: 4, work: 3 }),
    besideMessages(interpreted('fork-join', { n: 8 }), { n: 8 }),
    interpreted('ring', { n: 20 }),
  ];
}

function measured(): Benchmark[] {
  const fewForks = { n: 100_000 };
  return [
    workload('labyrinth', { side: 24, pairs: 10 }),
    workload('bayes', { variables: 24, blocks: 16, 'block-size': 1024 }),
    interpreted('bayes', { variables: 8, blocks: 4, 'block-size': 1024 }, 'bayes, interpreted'),
    long('bayes', { variables: 24, blocks: 256, 'block-size': 1024 }),
    workload('vacation2', { customers: 2000, work: 50_000 }),
    long('vacation2', { customers: 20_000, work: 50_000 }),
    workload('vacation2', { customers: 50_000, work: 3 }, 'vacation2, no passwords'),
    workload('fork-join', { n: 4_000_000 }),
    besideMessages(workload('fork-join', fewForks, 'fork-join, small'), fewForks),
    workload('ring', { n: 5_000_000 }),
    // With secondaries the live data would not be the same: their inboxes grow while the primaries run ahead.
    ...onceAndTenTimes('vacation2', 'chocola/vacation2.ilv', (times) => ({
      customers: 50_000 * times,
      secondaries: 0,
    })),
    ...onceAndTenTimes('fork-join', 'chocola/fork-join.ilv', (times) => ({ n: 2_000_000 * times })),
  ];
}

function fasterThan(figure: string, benchmark: string, slow: string, atLeast: number): Target {
  return { figure, bound: { atLeast }, measure: (find) => speedUp(find, benchmark, runtimeName(2), slow) };
}

function gainFromFutures(benchmark: string, paper: string): Target {
  return {
    figure: `Speed-up from futures in transactions on 2 workers, ${benchmark}`,
    paper,
    measure: (find) => speedUp(find, benchmark, runtimeName(2), runtimeName(2, NO_FUTURES)),
  };
}

export const chocolaSuite: Suite = {
  name: 'chocola',
  benchmarks: (isQuick) => (isQuick ? smallest() : measured()),
  targets: [
    {
      figure: 'Speed-up on 2 workers, labyrinth',
      paper: '2.04 at best, on 64 cores',
      measure: (find) => speedUp(find, 'labyrinth', runtimeName(2), runtimeName(1)),
    },
    parallelSpeedUp('bayes, long', '3.33 at best, on 64 cores'),
    parallelSpeedUp('vacation2, long', '11 at best, on 64 cores'),
    gainFromFutures('labyrinth', 'above 1 on 64 cores'),
    gainFromFutures('bayes', '3.33 over 2.81 at best, on 64 cores'),
    overJavaScript('labyrinth', 6),
    overJavaScript('bayes', 2.5),
    overInterpreter('bayes'),
    fasterThan("Go's time over ours, fine fork/join", 'fork-join', 'Go', 10),
    fasterThan("Go's time over ours, actor ring", 'ring', 'Go', 2),
    levelMemory('vacation2', 'transactions'),
    levelMemory('fork-join', 'joins'),
  ],
};
