import { afterAll, expect, test } from 'vitest';
import { modelFor, outcomesOf, under } from '../../test/support/chocola.js';
import { TestBed } from '../../test/support/test-bed.js';
import { chocola } from './index.js';

const bed = new TestBed([chocola]);
afterAll(() => bed.close());

/** A task that only calls the ref races with a commit. */
const racing = (reader) =>
  `(def r (ref [0])) (def f (future ${reader})) (def w (future (dosync (ref-set r [1])))) (join w) (join f)`;

test.each([
  ['(pmap + [1 2] [10 20 30])', ['[11 22]']],
  ['[@(future-call +) (pcalls + *)]', ['[0 [0 1]]']],
  ['(let [r (ref 0)] (pmap #(dosync (alter r + %)) [1 2]))', ['[1 3]', '[3 2]']],
  ['(rand-int 3)', ['0', '1', '2']],
  ['[(rand-int 0) (rand-int -2) (shuffle nil)]', ['[0 -1 []]', '[0 0 []]']],
  ['(shuffle #{1 2 3})', ['[1 2 3]', '[1 3 2]', '[2 1 3]', '[2 3 1]', '[3 1 2]', '[3 2 1]']],
  [
    '(let [r (ref (ref inc))] [(r 1) (apply r [2]) (map r [3]) ((comp r r) 4) ((first [r]) 5)])',
    ['[2 3 [4] 6 6]'],
  ],
  ['(let [r (ref {})] (dosync (alter r assoc :a 1) (r :a)))', ['1']],
  ['(defn call [f] (f 1)) (let [r (ref inc)] [(call r) (map call [r]) (loop [g r] (g 1))])', ['[2 [2] 2]']],
  ['((ref 1))', ['error:type']],
  ['(ref 1) (let [f (future inc)] (f 1))', ['error:type']],
  [racing('(r 0)'), ['0', '1']],
  [racing('(first (map r [0]))'), ['0', '1']],
  ['(ref 0 :validator pos?)', ['error:validator']],
  ['(ref :a :validator pos?)', ['error:validator']],
  ['(ref 1 :validator println)', ['error:validator']],
  ['(ref 1 :validator 2)', ['error:type']],
  ['(ref 1 :min-history 5 :validator #{1} :resolve +)', ['1']],
  ['(let [r (ref 1 :validator pos?)] (dosync (ref-set r 0) (ref-set r 2)))', ['2']],
  ['(let [r (ref 1 :validator pos?)] (dosync (join (fork (alter r dec)))))', ['error:validator']],
  [
    // Only an attempt that is bound to be retried writes 0.
    `(def r (ref 1 :validator pos?))
     (def rival (future (dosync (ref-set r 5))))
     (dosync (join rival) (alter r dec))`,
    ['4'],
  ],
])('%s ends in %j, by the rules and in the runtime', async (text, outcomes) => {
  expect(outcomesOf(modelFor(text), { reduction: 'none' }).toSorted()).toEqual(outcomes);
  expect(outcomesOf(modelFor(text)).toSorted()).toEqual(outcomes);
  expect(outcomes).toContain(await bed.outcome(text));
});

test('rand-int reaches every number of a wide range, and no other', async () => {
  expect(
    outcomesOf(modelFor('(rand-int 4100)'))
      .map(Number)
      .toSorted((a, b) => a - b),
  ).toEqual([...Array(4100).keys()]);
  expect(await bed.outcome('(< -1 (rand-int 1e15) 1e15)')).toBe('true');
});

test('under naive a future outlives its transaction and its parent, as in Clojure', () => {
  const text = '(def r (ref 0)) (dosync (future (dosync (alter r inc)))) r';
  expect(outcomesOf(modelFor(text))).toEqual(['error:unjoined']);
  expect(outcomesOf(under('naive', text))).toEqual(['1']);
});

test('a program that cannot call a ref is left as it is', () => {
  const { program } = modelFor(
    '(defn twice [f x] (f (f x))) (dosync (alter (ref 0) #(twice inc %))) (map inc [1])',
  );
  expect(program.library.has('%as-function')).toBe(false);
});
