import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { explore } from '../../explorer/explore.js';
import { modelFor } from '../../test/support/chocola.js';
import { generator } from './generator.js';
import { chocola } from './index.js';

const programs = generator(fc);
const sample = fc.sample(programs, { seed: 1, numRuns: 200 });

const explorations = sample.map((text) => explore(modelFor(text), { maxStates: 3000 }));

it('gives programs that fire every rule, and whose outcome often depends on the schedule', () => {
  const unfired = chocola.rules.filter(({ name }) =>
    explorations.every(({ coverage }) => !coverage.fired[name]),
  );
  expect(unfired.map(({ name }) => name)).toEqual([]);
  expect(explorations.filter(({ isDeterminate }) => !isDeterminate).length).toBeGreaterThan(
    sample.length / 3,
  );
});

it('gives programs that are nearly all decided, though some fail and some never end', () => {
  expect(explorations.filter(({ complete }) => !complete).length).toBeLessThan(sample.length / 50);
  const outcomes = explorations.flatMap(({ outcomes }) => outcomes.map(({ text }) => text));
  expect(outcomes).toEqual(expect.arrayContaining(['livelock', 'error:arithmetic', 'error:unjoined']));
});

it.each([
  ['polls inside a transaction', /\(atomic \[?\(while/],
  ['keeps a function in a ref', /ref-set box \(fn/],
  ['keeps a future in a ref', /ref-set box f\)/],
  ['passes on what it was sent', /\(send b m\)/],
  ['has two tasks that are alike', /\(work\).*\(work\)/s],
])('gives a program that %s', (_, pattern) => {
  expect(sample.some((text) => pattern.test(text))).toBe(true);
});
