import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { extend, Operation, premise, rule } from '../../core/index.js';
import { modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { explore } from '../../explorer/explore.js';
import { testPrintedRules } from '../../test/support/printed-rules.js';
import { accepted } from '../../test/support/syntax.js';
import { mvrp, mvrpParts } from './index.js';

const folder = new URL('../../examples/mvrp/', import.meta.url);
const example = (name) => readFileSync(new URL(`${name}.ilv`, folder), 'utf8');

function search(text, variant, options, calculus = mvrp) {
  const variants = variant ? [variant] : [];
  return explore(
    accepted(modelOf(sourceOf(text, 'test.ilv'), [calculus], { lang: 'mvrp', variants })),
    options,
  );
}

const outcomes = (...args) => search(...args).outcomes.map(({ text }) => text);

it('has an example for every rule', () => {
  const searches = readdirSync(folder).map((file) => search(example(file.replace('.ilv', ''))));
  const fired = [...searches, search(example('write-skew'), 'stm')]
    .flatMap(({ coverage }) => Object.entries(coverage.fired))
    .flatMap(([rule, count]) => (count > 0 ? [rule] : []));
  expect(fired).toEqual(expect.arrayContaining([...mvrp.rules.map(({ name }) => name), 'abort']));
});

testPrintedRules(
  mvrp,
  ['edge-reversal', 'error-cycle', 'error-context', 'retrofit-drop', 'retrofit-discover', 'write-skew'].map(
    example,
  ),
);

describe('the reduction', () => {
  it.each([
    ['separate-graphs', '', 12],
    ['fig8-retrofitting', '', 108],
    ['philosophers-three-seats', '', 182],
    ['philosophers-total-count', '', 18],
    ['fig8-retrofitting', 'stm', 62],
    ['total-count-races', 'no-sync', 637],
  ])('keeps %s [%s] to %i states', (name, variant, states) => {
    const { complete, stats } = search(example(name), variant);
    expect([complete, stats.states]).toEqual([true, states]);
  });

  it('leaves one thread no choice, however wide its graph', () => {
    const text = `(def x (var 0))
      (def halves (for [_ (range 30)] (signal (quot @x 2))))
      (signal (println (reduce + (map deref halves))))
      (dotimes [i 3] (set! x i))`;
    const { outcomes, stats } = search(text);
    expect([outcomes.map(({ text }) => text), stats.states]).toEqual([['nil prints ["0" "30"]'], 3]);
  });

  it('passes the audit where it hurries a transaction that is midway through its framing', () => {
    const { audit } = search(example('write-skew'), '', { reduction: 'audit' });
    expect(audit.verdict).toBe('clean');
  });

  it.each(['needless-order', 'needless-mark', 'needless-mark-livelock'])(
    'keeps the rare order of %s',
    (name) => {
      expect(outcomes(example(name))).toEqual(outcomes(example(name), '', { reduction: 'none' }));
    },
  );
});

describe('errors', () => {
  it.each([
    ['@x', 'context', '@ cannot be used outside the computation of a signal or an event; use now'],
    [
      '(signal (now))',
      'context',
      'now cannot be used in the computation of a signal or an event; use @, before or after',
    ],
    ['(transaction [] (join 1))', 'context', 'join cannot be used in the body of a transaction'],
    [
      '(transaction [x] (set! x 1) (set! 1))',
      'context',
      'a transaction can update only once; give all its inputs to one update!',
    ],
    ['(update! 1 2 3)', 'arity', 'update! needs a value for each input'],
    ['(transaction [] (set! 1 2))', 'type', 'set! needs a var or an evt, but got the number 1'],
    ['(now (evt))', 'type', 'now needs a var or a signal, but got an evt'],
    ['(transaction x 1)', 'type', 'transaction needs a vector, but got a var'],
    ['(transaction [] (fire x))', 'undeclared', 'fire got an input that its transaction did not declare'],
    [
      '(signal-with 0 deref)',
      'cycle',
      'this signal needs its own new value; a cycle has to go through before',
    ],
  ])('%s is error:%s', (form, kind, message) => {
    const failures = search(`(def x (var 0))\n${form}`).outcomes.map((outcome) => outcome.witness().failure);
    expect(failures).toMatchObject([{ kind, message, position: { line: 2 } }]);
  });
});

describe('updates', () => {
  it('give an input the last of its values', () => {
    expect(outcomes('(def x (var 0)) (update! x 1 x 2) x')).toEqual(['2']);
  });

  it('always change a node to a value with a function in it', () => {
    const text =
      '(def x (var [inc])) (def n (signal-with 0 (fn [self] @x (inc (before self))))) (set! x [inc]) n';
    expect(outcomes(text)).toEqual(['2']);
  });
});

it('comes back to a state in a loop that creates nodes', () => {
  const { complete, outcomes } = search('(loop [] (let [v (var 0)] (signal @v) (set! v 1)) (recur))');
  expect([complete, outcomes.map(({ text }) => text)]).toEqual([true, ['livelock']]);
});

it('can be given an operation and a rule from its parts alone', () => {
  const { helpers, premises, transactionOf, versionOf } = mvrpParts;
  const isChanged = new Operation('changed?', [1, 1]);
  const jobOf = (state, task, node) => ({ transaction: transactionOf(state, task), node });
  const isCleared = (state, task, [node]) => !state.use(helpers.held)(state, jobOf(state, task, node));
  const asking = rule({
    name: 'changed?',
    at: isChanged,
    premises: [premises.inTransaction, premise('cleared', 'n ∉ held(t)', isCleared)],
    apply: (state, task, [node]) =>
      state.resume(task, versionOf(state, jobOf(state, task, node))?.kind === 'write'),
  });
  const text = `(def x (var 0)) (def half (signal (quot @x 2)))
    (transaction [x] (set! x 1) [(changed? x) (changed? half)])`;
  const { outcomes } = search(text, '', {}, extend(mvrp, { operations: [isChanged], rules: [asking] }));
  expect(outcomes.map((outcome) => outcome.text)).toEqual(['[true false]']);
});
