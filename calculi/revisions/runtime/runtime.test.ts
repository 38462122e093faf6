import { afterAll, expect, test } from 'vitest';
import { explore } from '../../../explorer/explore.js';
import { runnableExamples, TestBed } from '../../../test/support/test-bed.js';
import { revisions } from '../index.js';

const bed = new TestBed([revisions]);
afterAll(() => bed.close());

test.each(runnableExamples('revisions'))('$name ends only as the rules allow', async ({ text, outcomes }) => {
  expect(outcomes).toContain(await bed.outcome(text));
  expect(outcomes).toEqual(expect.arrayContaining(await bed.stressed(text, 3)));
});

const total = '(def total (cumulative 0 (fn [o m r] (+ m (- r o)))))';

function merging(body) {
  return `(def x (ref 1)) (def c (cumulative 0 (fn [o m r] ${body}))) @x (rjoin (rfork (ref-set c 1)))`;
}

test.each([
  ['a merge function reads a cached value', merging('@x'), 'error:impure'],
  ['a merge function reads what is no ref', merging('(deref 5)'), 'error:impure'],
  ['a read gets what is no ref', '@(rfork 1)', 'error:type'],
  [
    'nobody holds the location whose merge fails',
    `(def r (let [c (cumulative 0 (fn [o m r] (assert false)))] (rfork (ref-set c 1))))
     (dotimes [n 30] (rjoin (rfork (ref n))))
     (rjoin r)`,
    'error:assert',
  ],
  [
    'two revisions race to a join whose merge fails',
    `(def c (cumulative 0 (fn [o m r] (assert false))))
     (def r (rfork (ref-set c 1)))
     (rfork (rjoin r))
     (rjoin r)`,
    'error:assert',
  ],
])('it ends as the rules do when %s', async (_, program, outcome) => {
  expect(explore(bed.model(program)).outcomes.map(({ text }) => text)).toEqual([outcome]);
  expect(await bed.stressed(program, 8)).toEqual([outcome]);
});

test('revisions keep their snapshots while the segments above them are folded', async () => {
  // The number of writes varies, so that now the parent and now the child has the shorter list.
  const program = `
    (def cells (for [_ (range 8)] (ref 0)))
    (defn check [seen] (dotimes [n 24] (let [i (mod n 8)] (assert (= @(cells i) (seen i))) (ref n))))
    (loop [round 1 seen (repeat 8 0) pending []]
      (if (> round 60)
        (= seen (map deref cells))
        (let [written (for [k (range (inc (mod round 5)))] (mod (+ k (* 3 round)) 8))
              seen (reduce #(assoc %1 %2 (ref-set (cells %2) round)) seen written)
              pending (conj pending (rfork (check seen)))]
          (when (> round 3) (rjoin (pending (- round 4))))
          (recur (inc round) seen pending))))`;
  expect(await bed.stressed(program, 2)).toEqual(['true']);
});

test('a revision that never joins still folds its segments', async () => {
  const program = `
    (def x (ref 0))
    (reduce (fn [last n] (ref-set x n) (rfork (rjoin last) (ref-set x n))) (rfork) (range 200))`;
  const { stats } = await bed.run(program, { workers: 1, stress: true, seed: 1 });
  expect(stats.counters['segments folded']).toBeGreaterThan(50);
});

test('thousands of revisions can have a copy of one location', async () => {
  const program = `${total}
    (def all (for [n (range 3000)] (do (alter total inc) (rfork (alter total + n)))))
    (doseq [r all] (rjoin r))
    @total`;
  expect(await bed.outcome(program)).toBe(String(3000 + (2999 * 3000) / 2));
});

test.each([
  [
    'forks the next revision before it joins the last',
    '(let [next (rfork (alter total inc))] (rjoin last) next)',
    '[60000 60000]',
  ],
  [
    'has each revision join the one before, and waits now and then',
    '(let [next (rfork (rjoin last) (alter total inc))] (if (zero? (mod n 20)) (do (rjoin next) (rfork)) next))',
    '[60000 60000]',
  ],
  ['drops the locations that it makes', '(do (rjoin last) (rfork (cumulative n +) (ref n)))', '[60000 0]'],
  ['never joins revisions that only read', '(do (rjoin (rfork)) (rfork @rounds))', '[60000 0]'],
])('a loop that %s fits in a small heap', async (_, round, value) => {
  const program = `${total}
    (def rounds (ref 0))
    (loop [n 0 last (rfork)]
      (if (< n 60000)
        (do (alter rounds inc) (recur (inc n) ${round}))
        (do (rjoin last) [rounds total])))`;
  expect(await bed.outcome(program, { workers: 1, sharedMemory: 16 })).toBe(value);
});
