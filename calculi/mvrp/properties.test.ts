import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { extend } from '../../core/calculus/extend.js';
import { replace } from '../../core/calculus/helper.js';
import { findProperty } from '../../core/calculus/standard-properties.js';
import { modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { check } from '../../explorer/check.js';
import { accepted } from '../../test/support/syntax.js';
import { release, versioning } from './helpers/histories.js';
import { mvrp } from './index.js';
import { placeholders } from './state.js';

const example = (name) => readFileSync(new URL(`../../examples/mvrp/${name}.ilv`, import.meta.url), 'utf8');

function judge(text, variant, property, calculus = mvrp) {
  const options = { lang: 'mvrp', variants: variant ? [variant] : [] };
  const model = accepted(modelOf(sourceOf(text, 'test.ilv'), [calculus], options));
  const wanted = typeof property === 'string' ? accepted(findProperty(calculus, property)) : property;
  return check(model, { properties: [wanted] }).properties[0];
}

const summary = (...args) => judge(...args).counterexample().explanation.summary;

describe('explanations', () => {
  it.each([
    [
      'write-skew',
      'no-sync',
      'serializability',
      /^Write skew: .* read y = 0 \(line 5\), which .* overwrote \(line 6\)/,
    ],
    [
      'framing-predecessor',
      'no-wait',
      'snapshot-isolation',
      /^Read skew: .*read b = 0 \(line 6\).*is \(update! a 1 b 1\) in thread-1/,
    ],
    [
      'real-time-order',
      'no-sync',
      'serializability',
      /^Real-time inversion: .*had completed when .* read copy = 0/,
    ],
    [
      'retrofit-discover',
      'no-retrofit',
      'serializability',
      /wrote x = 1 \(line 8\) without evaluating s, .* made s depend on x/,
    ],
    [
      'multiversion-reads',
      'single-version',
      'serializability',
      /^Missed own write: .* for diary \(line 4\) as the new value from/,
    ],
    [
      'fig2-glitch',
      'any-order',
      'glitch-freedom',
      /= :free for sight \(line \d\), although the same transaction wrote/,
    ],
    ['fig5-concurrent-glitch', 'no-sync', 'glitch-freedom', /So sight saw half of an update/],
    ['side-effects-once', 'stm', 'abort-freedom', /edges of x\. It has printed "1"/],
    ['edge-reversal', 'as-printed', 'deadlock-freedom', /waits to read b, which waits for its dependency a/],
  ])('%s under %s: %s', (name, variant, property, expected) => {
    expect(summary(example(name), variant, property)).toMatch(expected);
  });
});

describe('a scheduler whose own records look right', () => {
  const broken = (change) =>
    extend(mvrp, { variants: [{ name: 'broken', summary: 'A planted fault.', ...change }] });

  it('is caught skipping a dirty node', () => {
    const skipping = (reev) => ({
      ...reev,
      apply(state, key, args) {
        return reev.apply(state, key, args) && release(state, state.need(placeholders, key));
      },
    });
    const text = '(def x (var 0)) (def s (signal @x)) (set! x 1) s';
    expect(summary(text, 'broken', 'serializability', broken({ amends: { reev: skipping } }))).toMatch(
      /wrote x = 1 \(line 1\) and did not evaluate s, which depends on it/,
    );
  });

  it('is caught losing a write when it collects a history', () => {
    const losing = replace(versioning, (previous) => ({ ...previous, collect: (state) => state }));
    const text = '(def x (var 0)) (set! x 1) (now x)';
    expect(summary(text, 'broken', 'serializability', broken({ helpers: [losing] }))).toMatch(
      /^Lost write: .* read x = 0 \(line 1\), although .* was 1/,
    );
  });
});

it('cannot judge the log of a transaction that raises an error', () => {
  const text = '(def x (var 0)) (signal (assert (zero? @x))) (set! x 1)';
  const verdicts = mvrp.properties.map((property) => judge(text, '', property).verdict);
  expect(verdicts).toEqual(['unknown', 'unknown', 'holds', 'holds']);
});

it('tells the writes of a glitch apart when their values are equal', () => {
  const text = `(def x (var 0)) (def y (var 0))
    (def a (signal (max @x @y))) (def b (signal (max @y @x))) (def s (signal [@a @b]))
    (fork (set! x 1)) (set! y 1)`;
  const { explanation, execution } = judge(text, 'no-sync', 'glitch-freedom').counterexample();
  const [, got, missed] =
    /equal, .* got the write by \S+ in step (\d+), and not the write in step (\d+)/.exec(explanation.summary);
  const writeIn = (number) => execution.story().steps[number - 1].events.find(({ type }) => type === 'write');
  expect(writeIn(got)).toMatchObject({ node: writeIn(missed).node, value: writeIn(missed).value });
  expect(writeIn(got).transaction).not.toBe(writeIn(missed).transaction);
});

it('finds a glitch that sends its computation into an endless loop', () => {
  const text = `(def a (var 1)) (def b (signal @a))
    (signal (let [same? (= @a @b)] (loop [] (when-not same? (recur)))))
    (set! a 2)`;
  expect(judge(text, 'any-order', 'glitch-freedom').verdict).toBe('fails');
});

it('decides a polling loop', () => {
  const text =
    '(def go (var false)) (def s (signal @go)) (fork (set! go true)) (while (not (now s)) (now go))';
  expect(judge(text, '', 'serializability').verdict).toBe('holds');
});

it('promises no deadlock unless threads join each other in a cycle', () => {
  const [premise] = mvrp.theorems.find(({ property }) => property === 'no-deadlock').premise.holds;
  const selfJoin = '(def me (var nil)) (set! me (fork (when-let [t (now me)] (join t))))';
  expect(judge(selfJoin, '', premise).verdict).toBe('fails');
  expect(judge(example('edge-reversal'), 'as-printed', premise).verdict).toBe('holds');
});
