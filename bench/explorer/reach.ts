import type { Benchmark, Contender, Lookup, Suite, Target } from '../harness/benchmark.js';
import { interleave, projectPath, runProcess, sizeArguments } from '../harness/process.js';
import { rounded } from '../harness/tables.js';
import { modelPath } from './contenders.js';
import { besideSpin, QUICK_SIZE } from './suite.js';

const TIME_LIMIT_S = 30;
const STATUS = { passed: 0, failed: 1, inconclusive: 3 };

interface Report {
  readonly complete: boolean;
  readonly stats: { readonly states: number };
}

interface Sized {
  readonly name: string;
  readonly n: number;
}

function fileOf(name: string): string {
  return name in besideSpin ? modelPath(name, 'ilv') : projectPath(`bench/explorer/programs/${name}.ilv`);
}

function nameOf({ name, n }: Sized): string {
  return `${name}-${n}`;
}

function command(verb: string, { name, n }: Sized, ...options: readonly string[]): string[] {
  const limit = ['--timeout', String(TIME_LIMIT_S)];
  return interleave(verb, fileOf(name), ...sizeArguments({ n }), ...limit, ...options, '--json');
}

/** A search that a limit cuts is recorded as unfinished. */
function search(verb: string, program: Sized): Contender {
  return {
    name: `interleave ${verb}`,
    run(directory) {
      const statuses = Object.values(STATUS);
      const { output, ms, peakMb } = runProcess(directory, command(verb, program), statuses);
      const { complete, stats } = JSON.parse(output) as Report;
      return { result: '', ms, peakMb, counts: { states: stats.states, finished: Number(complete) } };
    },
  };
}

/** Each run takes the next seed, and finishes when it finds the failure. */
function sampling(program: Sized, property: string): Contender {
  let seed = 0;
  return {
    name: 'interleave check',
    run(directory) {
      seed++;
      const options = ['--property', property, '--sample', '1000000', '--seed', String(seed)];
      const statuses = [STATUS.failed, STATUS.inconclusive];
      const { status, ms, peakMb } = runProcess(directory, command('check', program, ...options), statuses);
      return { result: '', ms, peakMb, counts: { finished: Number(status === STATUS.failed) } };
    },
  };
}

function seconds(find: Lookup, program: Sized, verb: string): number {
  const { medianMs, counts } = find(nameOf(program), `interleave ${verb}`);
  return counts.finished === 1 ? medianMs / 1000 : Infinity;
}

function searched(program: Sized, verbs: readonly string[], isQuick: boolean): Benchmark {
  const sized = isQuick ? { ...program, n: QUICK_SIZE } : program;
  return { name: nameOf(sized), contenders: verbs.map((verb) => search(verb, sized)) };
}

function within(verb: string, program: Sized, atMost: number): Target {
  return {
    figure: `Seconds to ${verb} ${nameOf(program)}`,
    bound: { atMost },
    measure: (find) => seconds(find, program, verb),
  };
}

const counter = { name: 'counter', n: 32 };
const withResults = { name: 'counter-with-results', n: 16 };
const inTenSeconds: readonly Sized[] = [
  { name: 'scoop-prodcons', n: 16 },
  { name: 'scoop-mutex', n: 64 },
  { name: 'philosophers', n: 20 },
  { name: 'chocola-seats', n: 8 },
  { name: 'chocola-bank', n: 9 },
];
const asBesideSpin = (['choices', 'racing-puts', 'shared-signal'] as const).map((name) => ({
  name,
  n: besideSpin[name],
}));
const checked = [counter, withResults, ...inTenSeconds, ...asBesideSpin];

const deepFailures = [
  { name: 'two-switches', n: 20, property: 'error-freedom' },
  { name: 'fork-by-fork', n: 20, property: 'deadlock-freedom' },
];

function checkOverExplore(program: Sized): Target {
  return {
    figure: `\`check\` over \`explore\`, ${nameOf(program)}`,
    bound: { atMost: 3 },
    measure(find) {
      const checking = seconds(find, program, 'check');
      return checking === Infinity ? checking : checking / seconds(find, program, 'explore');
    },
  };
}

function foundBySampling(program: Sized): Target {
  return {
    figure: `Seconds for \`--sample\` to find the failure of ${nameOf(program)}, the worst of the seeds`,
    bound: { atMost: 10 },
    measure: (find) => find(nameOf(program), 'interleave check').slowestMs / 1000,
  };
}

/** How large a program can be searched in seconds. */
export const reachSuite: Suite = {
  name: 'reach',
  benchmarks: (isQuick) => [
    ...checked.map((program) => searched(program, ['explore', 'check'], isQuick)),
    ...deepFailures.map((program) => ({
      name: nameOf(program),
      contenders: [sampling(isQuick ? { ...program, n: QUICK_SIZE } : program, program.property)],
    })),
  ],
  targets: [
    within('check', counter, 15),
    within('explore', withResults, 5),
    ...inTenSeconds.map((program) => within('explore', program, 10)),
    ...checked.map(checkOverExplore),
    ...deepFailures.map(foundBySampling),
  ],
};

const SMALL = 1000;
const LARGE = 10_000;
const unshared = [
  { name: 'many-forks', verb: 'explore' },
  { name: 'many-refs', verb: 'explore' },
  { name: 'many-private-transactions', verb: 'explore' },
  { name: 'many-messages', verb: 'explore' },
  { name: 'many-revisions', verb: 'check' },
];

function tenfold(name: string, verb: string): Target {
  const peak = (find: Lookup, n: number): number =>
    find(nameOf({ name, n }), `interleave ${verb}`).peakMb ?? Number.NaN;
  return {
    figure: '… time at ten times the size, over that',
    bound: { atMost: 15 },
    measure: (find) => seconds(find, { name, n: LARGE }, verb) / seconds(find, { name, n: SMALL }, verb),
    aside: (find) => `${rounded(peak(find, LARGE) / peak(find, SMALL))} times the memory`,
  };
}

/** Programs whose threads or refs share nothing, so that the cost should be in proportion to the size. */
export const growthSuite: Suite = {
  name: 'growth',
  benchmarks: (isQuick) =>
    unshared.flatMap(({ name, verb }) => [SMALL, LARGE].map((n) => searched({ name, n }, [verb], isQuick))),
  targets: unshared.flatMap(({ name, verb }) => [within(verb, { name, n: SMALL }, 3), tenfold(name, verb)]),
};
