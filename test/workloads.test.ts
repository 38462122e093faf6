import { expect, test } from 'vitest';
import { measure } from '../bench/harness/measure.js';
import { runtimeName } from '../bench/runtime/contenders.js';
import { suites } from '../bench/suites.js';

const workloads = suites
  .filter(({ name }) => !['explorer', 'reach', 'growth', 'scale', 'campaign'].includes(name))
  .flatMap((suite) => suite.benchmarks(true).map((benchmark) => [suite.name, benchmark.name, benchmark]));

test.each(workloads)(
  '%s/%s, at its smallest, gives what the interpreter gives',
  (suite, name, { contenders }) => {
    const named = (start) => contenders.find((contender) => contender.name.startsWith(start));
    const pair = [named('interpreter'), named(runtimeName(2)) ?? named(runtimeName(1))];
    expect(pair).not.toContain(undefined);
    // It throws unless both give one result.
    expect(measure(suite, { name, contenders: pair }, 1).measurements).toHaveLength(2);
  },
);
