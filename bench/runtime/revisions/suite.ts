import type { Benchmark, Suite } from '../../harness/benchmark.js';
import {
  interpreter,
  javaScript,
  onceAndTenTimes,
  runtime,
  runtimeName,
  type Sizes,
  speedUp,
} from '../contenders.js';
import { levelMemory, overInterpreter, overJavaScript, parallelSpeedUp, peakOf } from '../targets.js';

const GAME = 'revisions/spacewars.ilv';
const LONG = 'spacewars, long';
const WITHOUT = 'without revisions';

/** As in the paper's typical game, no asteroid bursts and an autosave starts every 100 frames. */
const typical = { n: 800, frames: 100, bursts: 0, side: 2000, 'save-every': 100 };

/** Over five seconds on one worker. */
const long = { ...typical, frames: 900 };

function game(name: string, sizes: Sizes, isInterpreted: boolean): Benchmark {
  const compiled = [
    runtime(GAME, sizes, 1),
    runtime(GAME, sizes, 2),
    runtime('revisions/sequential.ilv', sizes, 1, WITHOUT),
    javaScript('revisions/spacewars.mjs', sizes),
  ];
  return { name, contenders: isInterpreted ? [...compiled, interpreter(GAME, sizes)] : compiled };
}

function smallest(): Benchmark[] {
  return [game('spacewars', { n: 12, frames: 5, bursts: 1, side: 60, 'save-every': 4 }, true)];
}

function measured(): Benchmark[] {
  return [
    game('spacewars', typical, false),
    game('spacewars, bursting', { ...typical, frames: 50, bursts: 1, side: 4000 }, false),
    { name: LONG, contenders: [runtime(GAME, long, 1), runtime(GAME, long, 2)] },
    game('spacewars, interpreted', { ...typical, n: 100, frames: 4 }, true),
    ...onceAndTenTimes('spacewars', GAME, (times) => ({ ...typical, n: 100, frames: 3000 * times })),
  ];
}

export const revisionsSuite: Suite = {
  name: 'revisions',
  benchmarks: (isQuick) => (isQuick ? smallest() : measured()),
  targets: [
    parallelSpeedUp(LONG, '2.6 to 3 on 4 cores'),
    overJavaScript('spacewars', 2.5),
    {
      figure: `Time on 1 worker over plain JavaScript's, spacewars ${WITHOUT}`,
      bound: { atMost: 2.5 },
      measure: (find) => speedUp(find, 'spacewars', 'plain JavaScript', runtimeName(1, WITHOUT)),
    },
    {
      figure: 'Time with revisions over time without, SpaceWars on 1 worker',
      bound: { atMost: 1.25 },
      paper: '1.05',
      measure: (find) => speedUp(find, 'spacewars', runtimeName(1, WITHOUT), runtimeName(1)),
    },
    {
      figure: 'Peak memory with revisions over that without, SpaceWars on 1 worker',
      paper: '1.4 to 1.5',
      measure: (find) =>
        peakOf(find, 'spacewars', runtimeName(1)) / peakOf(find, 'spacewars', runtimeName(1, WITHOUT)),
    },
    overInterpreter('spacewars'),
    levelMemory('spacewars', 'frames'),
  ],
};
