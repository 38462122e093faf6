import { SEARCH_ALONE } from './explorer/contenders.js';
import { fiveFamilies } from './explorer/suite.js';
import type { Headline, Measurement, Result } from './harness/benchmark.js';
import { runtimeName } from './runtime/contenders.js';
import { isWorkload } from './runtime/targets.js';

/** A contender, and which of its times counts. */
type Side = readonly [contender: string, time: (measurement: Measurement) => number];

const whole = (contender: string): Side => [contender, ({ medianMs }) => medianMs];
const part = (contender: string, count: string): Side => [contender, ({ counts }) => Number(counts[count])];
const run = (workers: number): Side => whole(runtimeName(workers));

function inSuite(name: string): (result: Result) => boolean {
  return ({ suite }) => suite === name;
}

function isFamily({ suite, benchmark }: Result): boolean {
  return suite === 'explorer' && fiveFamilies.includes(benchmark);
}

function isPapersWorkload({ suite, benchmark }: Result): boolean {
  return ['chocola', 'revisions', 'lvish', 'scoop', 'mvrp'].includes(suite) && isWorkload(benchmark);
}

function timeOf({ measurements }: Result, [contender, time]: Side): number {
  const found = measurements.find((measurement) => measurement.contender === contender);
  return found === undefined ? Number.NaN : time(found);
}

function headline(
  figure: string,
  isCounted: (result: Result) => boolean,
  ours: Side,
  theirs: Side,
): Headline {
  return {
    figure,
    ratioIn: (result) => (isCounted(result) ? timeOf(result, ours) / timeOf(result, theirs) : Number.NaN),
  };
}

const explorer = whole('interleave');
const javaScript = whole('plain JavaScript');

export const headlines: readonly Headline[] = [
  headline("`explore` over Spin's search", isFamily, explorer, part('Spin', SEARCH_ALONE)),
  headline("… over Spin's search and its compiler", isFamily, explorer, whole('Spin')),
  headline('… over Rumur and its compiler', inSuite('explorer'), explorer, whole('Rumur')),
  headline('… over Maude', inSuite('explorer'), explorer, whole('Maude')),
  headline('… over Redex', inSuite('explorer'), explorer, whole('Redex')),
  headline('`run` on one worker over plain JavaScript, workloads', isPapersWorkload, run(1), javaScript),
  headline(
    '`run` on one worker over plain JavaScript, sequential code',
    inSuite('general'),
    run(1),
    javaScript,
  ),
  headline('`run` on two workers over one, workloads', isPapersWorkload, run(2), run(1)),
  headline('`run` on two workers over one, a coarse job', inSuite('coarse'), run(2), run(1)),
  headline(
    "`run` on two workers over Go with handlers, SCOOP's coordination",
    inSuite('scoop'),
    run(2),
    whole('Go'),
  ),
];
