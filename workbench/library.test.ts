import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  BadInput,
  check,
  checkAsync,
  chocola,
  explore,
  exploreAsync,
  extend,
  invariant,
  parse,
  programs,
  replay,
  trace,
  traceAsync,
  Violation,
} from '../index.js';

const writeSkew = readFileSync(new URL('../examples/chocola/write-skew.ilv', import.meta.url), 'utf8');

test('explore and check give plain data', () => {
  const model = parse(writeSkew);
  expect(explore(model).outcomes.map(({ text }) => text)).toEqual(['[0 1]', '[1 0]', '[1 1]']);
  const report = check(model, { properties: ['serializability'] });
  expect(report).toMatchObject({ verdict: 'fails', properties: [{ anomaly: 'write skew' }] });
  expect(JSON.parse(JSON.stringify(report))).toEqual(report);
  expect(check(parse(writeSkew, { variants: ['serializable'] })).verdict).toBe('holds');
});

test('a trace replays, and one that was tampered with does not', () => {
  const { saved, trace: steps } = trace(parse(writeSkew), { outcome: '[1 1]' });
  expect(replay(saved).trace).toEqual(steps);
  expect(() => replay({ ...saved, outcome: '[0 1]' })).toThrow(BadInput);
});

test("a user's property is checked by value, or by name in an extended calculus", () => {
  const never = invariant({
    name: 'never',
    summary: 'no state is reached',
    check: () => new Violation('one is'),
  });
  expect(check(parse(writeSkew), { properties: [never] }).verdict).toBe('fails');
  const model = parse(writeSkew, { calculi: [extend(chocola, { properties: [never] })] });
  const { saved } = trace(model, { property: 'never' });
  expect(replay(saved, { calculi: [model.semantics.calculus] }).explanation).toBe('one is.');
});

test('mistakes are thrown with their place', () => {
  expect(() => parse('#lang chocola\n(frok 1)', { name: 'a.ilv' })).toThrow(/^a\.ilv:2:2: .*fork/);
  expect(() => check(parse(writeSkew), { properties: [] })).toThrow(BadInput);
});

test('generated programs name their language', () => {
  const calculus = { ...chocola, generator: () => fc.constant('(inc 1)') };
  const [text] = fc.sample(programs(calculus, fc), 1);
  expect(explore(parse(text)).outcomes).toEqual([{ text: '2', status: 'done' }]);
});

test('the asynchronous searches give the same answers, and can be cancelled', async () => {
  const model = parse(writeSkew);
  expect((await exploreAsync(model)).outcomes).toEqual(explore(model).outcomes);
  expect((await traceAsync(model, { property: 'serializability' })).found).toBe(true);
  const endless = parse('#lang chocola\n(def r (ref 0)) (loop [] (atomic (alter r inc)) (recur))');
  const cancelling = () => ({ signal: AbortSignal.timeout(20) });
  expect((await exploreAsync(endless, cancelling())).cut.reason).toBe('interrupted');
  expect((await checkAsync(endless, cancelling())).verdict).toBe('unknown');
});

test.each([
  [{ reduction: 'audt' }, 'The option reduction must be one of partial-order, none, audit.'],
  [{ maxStates: '100' }, 'The option maxStates must be a number'],
  [{ maxState: 100 }, 'There is no option maxState. Did you mean maxStates?'],
  [{ property: 'serializability' }, 'check takes properties, an array'],
  [{ properties: [{ name: 'mine', check: () => undefined }] }, 'must come from monitor() or invariant()'],
])('check refuses the options %j', (options, message) => {
  expect(() => check(parse(writeSkew), options)).toThrow(message);
});
