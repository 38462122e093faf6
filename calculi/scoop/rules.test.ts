import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { explore } from '../../explorer/explore.js';
import { testPrintedRules } from '../../test/support/printed-rules.js';
import { modelFor, outcomesOf } from '../../test/support/scoop.js';
import { scoop } from './index.js';
import { testsAlwaysSync } from './wait-conditions.js';

const folder = new URL('../../examples/scoop/', import.meta.url);
const example = (name: string) => readFileSync(new URL(name, folder), 'utf8');

const objects = `
  (def here (create {:v 0}))
  (def cells (make-array 2))
  (def x (create-separate {:v 0}))
  (def y (create-separate {:v 0}))`;

testPrintedRules(
  scoop,
  ['wait-retries-after-a-write.ilv', 'fig14-array-copy.ilv', 'own-handler.ilv'].map(example),
);

describe('errors', () => {
  it.each([
    ['(create [1])', 'error:type'],
    ['(make-array 1.5)', 'error:type'],
    ['(make-array -1)', 'error:type'],
    ['(separate x 1)', 'error:type'],
    ['(call 1 identity)', 'error:type'],
    ['(field cells :v)', 'error:type'],
    ['(aget x 0)', 'error:type'],
    ['(field x :missing)', 'error:wrong-handler'],
    ['(separate [x] (query x (fn [_] (aset cells :i :v))))', 'error:wrong-handler'],
    ['(separate [x] (query x (fn [_] (alength cells))))', 'error:wrong-handler'],
    ['(call x 5)', 'error:not-reserved'],
    ['(field here inc)', 'error:no-field'],
    ['(aget cells :i)', 'error:type'],
    ['(aget cells 0.5)', 'error:index'],
    ['(aget cells -1)', 'error:index'],
    ['(aset cells 0 nil)', 'error:type'],
    ['(separate [x] (call x 5))', 'error:type'],
  ])('%s gives %s', (text, outcome) => {
    expect(outcomesOf(modelFor(`${objects} ${text}`))).toEqual([outcome]);
  });
});

describe('blocks', () => {
  it.each([
    ['(separate [])', ['nil']],
    ['(separate [x x here] (query x field :v))', ['0']],
    ['(separate [here] :when false 1)', ['deadlock']],
    ['(separate [x] (separate [x] :when (pos? (query x field :v)) 1))', ['deadlock']],
    ['(separate (do (println 1) [x]) :when true 2)', ['2 prints ["1"]']],
    // A write wakes the sleeper even if it changes nothing.
    [
      `(separate [y] (call y (fn [_] (separate [x] (call x set-field! :v 0)))))
       (separate [x] :when (do (query x field :v) (= 2 (set-field! here :v (inc (field here :v))))) :woken)`,
      [':woken', 'deadlock'],
    ],
  ])('%s gives %j', (text, outcomes) => {
    expect(outcomesOf(modelFor(`${objects} ${text}`))).toEqual(outcomes);
  });
});

it('has no rule that no example fires', () => {
  const unfired = new Set(
    [...scoop.rules, ...(scoop.variants ?? []).flatMap(({ rules }) => rules ?? [])].map(({ name }) => name),
  );
  for (const text of readdirSync(folder).map(example)) {
    const variants = text.includes('variant sync-elision') ? [[], ['sync-elision']] : [[]];
    for (const names of variants) {
      const { fired } = explore(modelFor(text, { variants: names })).coverage;
      for (const rule of unfired) if (fired[rule]) unfired.delete(rule);
    }
  }
  expect([...unfired]).toEqual([]);
});

describe('the reduction', () => {
  it.each([
    ['fig1-two-interleavings.ilv', {}, [], 6],
    ['philosophers.ilv', { n: '6' }, [], 65],
    ['philosophers.ilv', { n: '6' }, ['lock-based'], 65],
    ['producers-consumers.ilv', { n: '3' }, [], 22],
    ['producers-consumers.ilv', { n: '3' }, ['sync-elision'], 22],
  ])('keeps %s with %j under %j to %i states', (name, set, variants, states) => {
    expect(explore(modelFor(example(name), { set, variants })).stats.states).toBe(states);
  });

  it.each([
    ['(separate [x] :when (pos? (query x field :v)))', true],
    ['(separate [x y] :when (< (query x field :v) (query y field :v)))', true],
    ['(separate [x] :when (if (choose true false) (query x field :v) (query x identity)))', true],
    ['(defn ready? [o] (query o field :v)) (separate [x] :when (ready? x))', true],
    ['(defn ready? [] (query x field :v)) (separate [x] :when (ready?))', true],
    ['(separate [x y] :when (and (query x field :v) (query y field :v)))', false],
    ['(separate [x] :when (not (fn [] (query x field :v))))', false],
    ['(separate [x] :when (let [x here] (query x field :v)))', false],
    ['(let [query call] (separate [x] :when (query x field :v)))', false],
    ['(let [vector (fn [_] [y])] (separate (vector x) :when (query x field :v)))', false],
    ['(defn f [o] (query o field :v) (separate [o] :when (f here)))', false],
    ['(separate [x] :when (query x field :v)) (separate [y] :when false)', false],
  ])('knows whether every test in %s waits for its handlers', (text, answer) => {
    expect(testsAlwaysSync(modelFor(`${objects} ${text}`).program)).toBe(answer);
  });
});
