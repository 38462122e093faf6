import { afterAll, expect, test } from 'vitest';
import { runnableExamples, TestBed } from '../../../test/support/test-bed.js';
import { lvar, lvish } from '../index.js';

const bed = new TestBed([lvish, lvar]);
afterAll(() => bed.close());

test.each(runnableExamples('lvish'))('$name ends only as the rules allow', async ({ text, outcomes }) => {
  expect(outcomes).toContain(await bed.outcome(text));
  expect(outcomes).toEqual(expect.arrayContaining(await bed.stressed(text, 5)));
});

test('stress finds both sides of a race with a freeze', async () => {
  const program = '(def l (new-lvar :set)) (par (put l #{1 2}) (freeze l))';
  expect(await bed.stressed(program, 20)).toEqual(['[nil #{1 2}]', 'error:frozen']);
});

test('keys with one hash stay apart', async () => {
  // Only the end of so long a key is hashed.
  const program = `
    (def l (new-lvar [:map :ivar]))
    (defn key [n] (cons n (range 5000)))
    (par (put l {(key 1) :a}) (put l {(key 2) :b}) (put l {(key 3) :c}))
    (for [n [1 2 3]] (get-ivar l (key n)))`;
  expect(await bed.stressed(program, 2)).toEqual(['[:a :b :c]']);
});

test('members of every kind stay apart as the table grows, and freeze puts them in order', async () => {
  const program = `
    (def edges [nil true false 0 -1 0.5 1073741823 1073741824 -1073741824 -1073741825 4294967296 "" :a [] #{}])
    (def members (concat edges (for [n (range 50) kind [identity - str vector #(+ % 0.25)]] (kind n))))
    (def l (new-lvar :set))
    (def m (new-lvar [:map :max]))
    (defn fill [order n] (doseq [x order] (put l #{x}) (put m {x n})))
    (par (fill members 1) (fill (reverse members) 2) (put l (set edges)))
    [(= (vec (freeze l)) (vec (set members))) (= (freeze m) (zipmap members (map (fn [_] 2) members)))]`;
  expect(await bed.outcome(program)).toBe('[true true]');
  expect(await bed.stressed(program, 2)).toEqual(['[true true]']);
});

test('freeze puts a nested element together again', async () => {
  const program = `
    (def l (new-lvar [:map [:pair [:map :set] :ivar]]))
    (par (put l {:b [{1 #{2}} nil]}) (put l {:a [nil :x], :b [{1 #{1}, [0] #{3}} nil]}) (get-ivar l :a 1))
    (freeze l)`;
  expect(await bed.stressed(program, 3)).toEqual(['{:a [{} :x], :b [{1 #{1 2}, [0] #{3}} nil]}']);
});

test.each([
  ['(def l (new-lvar :set)) (def f inc) (put l #{f})', 'error:type', '#{f}'],
  ['(def l (new-lvar :max)) (def x (inc 0)) (put l #{x})', 'error:type', '(put'],
  ['(def x (inc 0)) (put x #{x})', 'error:type', '(put'],
  ['(def l (new-lvar :set)) (def x (count (freeze l))) (put l #{x})', 'error:frozen', '(put'],
  [
    '(def l (new-lvar :ivar)) (def x (inc 0)) (put l #{x}) (put l #{(inc x)})',
    'error:conflict',
    '(put l #{(',
  ],
  ['(def l (new-lvar [:map :max])) (def x (inc 0)) (put l {x :top})', 'error:conflict', '(put'],
])('%s raises %s at %s', async (program, error, place) => {
  const { outcome } = await bed.run(program);
  expect([outcome.text, outcome.position.column]).toEqual([error, program.indexOf(place) + 1]);
});

const traversal = `
  (def seen (new-lvar :set))
  (def visits (new-lvar [:map :ivar]))
  (def pool (new-pool))
  (add-handler seen :deltas (fn [v] (put seen #{(mod (inc v) 3000) (mod (* v 7) 3000)})) pool)
  (par (put seen #{0 1000}) (add-handler seen :deltas (fn [v] (println) (put visits {v true})) pool))
  (quiesce pool)
  [(count (freeze seen)) (count (freeze visits))]`;

const towers = `
  (def l (new-lvar [:pair [:map :max] :set]))
  (defn climb [from] (dotimes [n 300] (put l [{(mod n 3) (+ from n)} nil])))
  (def pool (new-pool))
  (add-handler l :deltas (fn [_] (println)) pool)
  (par (climb 0) (climb 1) (climb 2) (climb 3))
  (quiesce pool)
  (freeze l)`;

test.each([
  ['members of a set', traversal, '[3000 3000]', 3000],
  ['steps of a :max', towers, '[{0 300, 1 301, 2 302} #{}]', 301 + 302 + 303],
])('contended puts start one callback for each of the %s', async (_, program, value, callbacks) => {
  for (const options of [{ workers: 2 }, { workers: 2, stress: true }, { workers: 4, stress: true }]) {
    const { outcome, lines } = await bed.run(program, { ...options, seed: 1 });
    expect([outcome.value, lines.length]).toEqual([value, callbacks]);
  }
});

test('a task that has seen a put finds the pool busy with its callback', async () => {
  const program = `
    (def l (new-lvar :ivar))
    (def done (new-lvar :ivar))
    (def pool (new-pool))
    (add-handler l :deltas (fn [v] (put done v)) pool)
    (first (par (do (put l 1) (quiesce pool) (freeze done)) (put l 1) (put l 1)))`;
  expect(await bed.stressed(program, 60)).toEqual(['1']);
});

test('thousands of waiting gets are each woken by their own key', async () => {
  const program = `
    (def l (new-lvar [:map :ivar]))
    (dotimes [n 5000] (fork (put l {n (inc (get-ivar l (inc n)))})))
    (fork (put l {5000 0}))
    (get-ivar l 0)`;
  expect(await bed.outcome(program)).toBe('5000');
  expect(await bed.outcome(program, { stress: true, seed: 3 })).toBe('5000');
});
