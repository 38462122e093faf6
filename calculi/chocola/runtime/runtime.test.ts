import { afterAll, expect, test } from 'vitest';
import { explore } from '../../../explorer/explore.js';
import { runnableExamples, TestBed } from '../../../test/support/test-bed.js';
import { chocola } from '../index.js';

const bed = new TestBed([chocola]);
afterAll(() => bed.close());

const examples = runnableExamples('chocola');
const writeSkew = examples.find(({ name }) => name === 'write-skew.ilv');

test.each(examples)('$name ends only as the rules allow', async ({ text, outcomes }) => {
  expect(outcomes).toContain(await bed.outcome(text));
  expect(outcomes).toEqual(expect.arrayContaining(await bed.stressed(text, 5)));
});

test.each(['(fork 1)', '(atomic (fork 1)) (assert false)', '(join (fork (fork 1))) (assert false)'])(
  '%s leaves a task unjoined',
  async (program) => {
    expect(await bed.outcome(program)).toBe('error:unjoined');
  },
);

test('stress finds write skew, and the variant serializable removes it', async () => {
  expect(await bed.stressed(writeSkew.text, 30)).toEqual(['[0 1]', '[1 0]', '[1 1]']);
  const model = bed.model(writeSkew.text, { variants: ['serializable'] });
  expect(await bed.stressed(model, 30)).toEqual(['[0 1]', '[1 0]']);
});

/** On several workers, with and without stress. */
async function outcomesOf(program) {
  const plain = await bed.outcome(program);
  return [...new Set([plain, ...(await bed.stressed(program, 1))])];
}

test('every snapshot of contended transfers has the same total', async () => {
  const program = `
    (def accounts (for [_ (range 5)] (ref 100)))
    (defn total [] (atomic (reduce + (parallel-for [a accounts] @a))))
    (parallel-for [teller (range 4)]
      (dotimes [n 200]
        (atomic (alter (accounts (mod n 5)) dec) (alter (accounts (mod (+ n teller 1) 5)) inc))
        (assert (= (total) 500))))
    accounts`;
  expect(await outcomesOf(program)).toEqual(['[100 100 100 100 100]']);
});

test('an old snapshot keeps its version through collections, and holds no others', async () => {
  const program = `
    (def cell (ref [0]))
    (def writer (fork (dotimes [n 150000] (atomic (ref-set cell (vec (repeat 20 (inc n))))))))
    (atomic (let [before @cell] (join writer) [(= before @cell)]))`;
  const { outcome, stats } = await bed.run(program, { workers: 1, sharedMemory: 16 });
  expect(outcome?.text).toBe('[true]');
  expect(stats.collections).toBeGreaterThan(2);
});

test('resolvers add up the writes of a tree of tasks, and of many rounds', async () => {
  const program = `
    (def sum (ref 0 :resolve (fn [original parent child] (+ parent (- child original)))))
    (defn tree [depth]
      (alter sum inc)
      (when (pos? depth) (parallel-for [_ (range 3)] (tree (dec depth)))))
    (atomic (dotimes [_ 20] (tree 3)))
    sum`;
  expect(await outcomesOf(program)).toEqual(['800']);
});

test('in rounds of forks over many refs, a task sees the writes before its fork and its own', async () => {
  const program = `
    (defn add [original parent child] (+ parent (- child original)))
    (def cells (for [_ (range 30)] (ref 0 :resolve add)))
    (defn bump [total] (doseq [cell cells] (assert (= @cell total)) (alter cell inc)))
    (defn round []
      (let [before @(cells 0)
            early (fork (bump before))
            _ (bump before)
            late (fork (bump (inc before)) (join (fork (bump (+ before 2)))))]
        (bump (inc before))
        (join late)
        (join early)))
    (parallel-for [_ (range 2)] (atomic (dotimes [_ 3] (round))))
    (distinct (map deref cells))`;
  expect(await outcomesOf(program)).toEqual(['[30]']);
});

test('new refs that one commit links to an old one and to each other are all written', async () => {
  const program = `
    (def head (ref nil))
    (atomic (ref-set head nil))
    (defn link []
      (atomic (let [[a b c] (for [_ (range 3)] (ref nil))]
                (ref-set c [:end c]) (ref-set b [:b c]) (ref-set a [:a b]) (ref-set head a))))
    (defn walk [cell] (let [[name next] @cell] (if (= next cell) [name] (cons name (walk next)))))
    (distinct (parallel-for [_ (range 3)] (link) (walk @head)))`;
  expect(await outcomesOf(program)).toEqual(['[[:a :b :end]]']);
});

test.each([1, 2, 3])('a snapshot keeps each version of a new ref through %i commits', async (commits) => {
  const program = `
    (def cell (ref 0))
    (def writer (fork (dotimes [_ ${commits}] (atomic (alter cell inc)))))
    [(atomic (let [before @cell] (join writer) (= before @cell (join (fork @cell))))) cell]`;
  expect(await outcomesOf(program)).toEqual([`[true ${commits}]`]);
});

test('a ref that is written once does not keep its first value alive', async () => {
  const program = `
    (loop [n 0 previous nil]
      (let [cell (ref [previous (range 500)])]
        (atomic (ref-set cell n))
        (if (< n 15000) (recur (inc n) cell) @cell)))`;
  expect(await bed.outcome(program, { workers: 1, sharedMemory: 16, workerMemory: 48 })).toBe('15000');
});

test('messages of one sender stay in order, and only those of committed attempts count', async () => {
  const program = `
    (def sent (ref 0))
    (def received (ref 0))
    (def sink (spawn (behavior [next] [from n]
                       (do (atomic (alter received inc))
                           (assert (= n (next from)))
                           (become :same (update next from inc))))
                     [0 0 0]))
    (def source (behavior [me] [n]
                  (when (< n 100)
                    (atomic (send sink me n) (alter sent inc))
                    (send *actor* (inc n)))))
    (dotimes [me 3] (send (spawn source me) 0))
    [sent received]`;
  expect(await outcomesOf(program)).toEqual(['[300 300]']);
});

test('a dropped turn stops its polling task', async () => {
  const program = `
    (def x (ref 0))
    (def never (ref false))
    (def served (ref 0))
    (def server (spawn (behavior [] [seen]
                         (let [poller (fork (while (and (= seen 0) (not @never)) nil))]
                           (atomic (alter served inc))
                           (join poller)))))
    (def client (spawn (behavior [] [rival]
                         (atomic (send server @x) (when (= @x 0) (join rival)) (ref-set x 2)))))
    (def starter (spawn (behavior [] []
                          (let [rival (fork (atomic (ref-set x 1)))] (send client rival) (join rival)))))
    (send starter)
    [x served]`;
  expect(await bed.stressed(program, 15)).toEqual(['[2 1]']);
});

test.each([
  '(let [f (fork (while true nil))] (atomic nil) (join f))',
  '(let [f (fork (while true (choose 0 1)))] (assert false) (join f))',
  '(do (fork (atomic nil)) (while true nil))',
  '(do (fork (assert false)) (join (fork (while true nil))))',
])('a dropped turn stops a loop that has no operation of Chocola: %s', async (turn) => {
  const program = `
    (def x (ref 0))
    (def a (spawn (behavior [] [] ${turn})))
    (def rival (fork (atomic (ref-set x 1))))
    (atomic (when (= @x 0) (send a) (join rival)) (ref-set x 2))
    (join rival)
    x`;
  expect(await outcomesOf(program)).toEqual(['2']);
});

const joinedByTwoSiblings = `
  (def sum (ref 0 :resolve (fn [original parent child] (+ parent (- child original)))))
  (def woken (ref 0))
  (atomic
    (alter sum + 1)
    (let [shared (fork (alter sum + 10) (spawn (behavior [] [] (atomic (alter woken inc)))))
          left (fork (alter sum + 100) (send (join shared)))
          right (fork (send (join shared)) (alter sum + 1000))]
      (join left) (join right) (join shared)))
  [sum woken]`;

const droppedBesideAnAttempt = `
  (def x (ref 0))
  (def last (spawn (behavior [] [n] (atomic (alter x + 10)))))
  (def relay (spawn (behavior [] [n]
                      (let [other (fork (atomic (send last n) (println :inner n)))]
                        (assert (= n 1))
                        (join other)))))
  (def rival (spawn (behavior [] [] (atomic (ref-set x 1)))))
  (def client (spawn (behavior [] [] (atomic (send relay @x) (ref-set x 2)))))
  (send client)
  (send rival)
  x`;

test.each([
  ['a task that two siblings join', joinedByTwoSiblings],
  ['a turn dropped while another of its tasks is in an attempt', droppedBesideAnAttempt],
])('%s ends as the explorer says', async (_, program) => {
  const allowed = explore(bed.model(program)).outcomes.map(({ text }) => text);
  expect(allowed).toEqual(expect.arrayContaining(await bed.stressed(program, 30)));
});
