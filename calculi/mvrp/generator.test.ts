import fc from 'fast-check';
import { expect, it } from 'vitest';
import { extend } from '../../core/calculus/extend.js';
import { modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { explore } from '../../explorer/explore.js';
import { accepted } from '../../test/support/syntax.js';
import { mvrp } from './index.js';
import { visited } from './state.js';

const framesOn = (previous) => ({
  ...previous,
  safe: (state, transaction) => state.has(visited, transaction),
});
const hasty = {
  name: 'hasty',
  summary: 'Claims that a transaction may finish its framing at once, even beside a drop.',
  amends: { frame: framesOn },
  keeps: 'all',
};
const planted = extend(mvrp, { variants: [hasty] });

const programs = (seed, numRuns) => fc.sample(mvrp.generator(fc), { seed, numRuns, unbiased: true });
const model = (text, variants) =>
  accepted(modelOf(sourceOf(text, 'test.ilv'), [planted], { lang: 'mvrp', variants }));

it('writes closed programs that use every operation', () => {
  const used = programs(1, 200).flatMap((text) => [...model(text).program.operations.keys()]);
  const offered = [...mvrp.syntax.operations.map(({ name }) => name), ...Object.keys(mvrp.syntax.forms)];
  expect(used).toEqual(expect.arrayContaining(offered));
});

it('writes a program whose livelock rests on a needless mark, and the audit sees it lost', () => {
  const canLivelock = (text, variants) =>
    explore(model(text, variants)).outcomes.some(({ status }) => status === 'livelock');
  const found = programs(423, 300)
    .filter((text) => /assert/.test(text) && /while/.test(text))
    .find((text) => canLivelock(text) && !canLivelock(text, ['hasty']));
  expect(found).toBeDefined();
  expect(explore(model(found), { reduction: 'audit' }).audit.verdict).toBe('clean');
  expect(explore(model(found, ['hasty']), { reduction: 'audit' }).audit.falseClaim).toMatchObject({
    rule: 'frame',
    claim: 'safe',
    loss: { kind: 'livelock' },
  });
});

it.each(Object.entries(mvrp.snippetPlaces))('puts snippets in a %s, with the names %j', (place, names) => {
  const write = (given) => `(vector :snippet ${names.map((name) => given[name]).join(' ')})`;
  const texts = fc.sample(mvrp.generator(fc, [{ place, write }]), { seed: 1, numRuns: 100 });
  const using = texts.filter((text) => text.includes(':snippet'));
  expect(using.length).toBeGreaterThan(25);
  for (const text of using) expect(() => model(text)).not.toThrow();
});
