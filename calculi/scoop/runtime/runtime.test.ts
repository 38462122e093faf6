import { afterAll, describe, expect, test } from 'vitest';
import { explore } from '../../../explorer/explore.js';
import { runnableExamples, TestBed } from '../../../test/support/test-bed.js';
import { scoop } from '../index.js';

const bed = new TestBed([scoop]);
afterAll(() => bed.close());

const dynamicOnly = ['no-static-elision'];
const staticOnly = ['no-dynamic-elision'];
const noElision = [...dynamicOnly, ...staticOnly];

const configurations = [
  { name: 'All', variants: [], switches: [] },
  { name: 'QoQ', variants: [], switches: noElision },
  { name: 'Static', variants: ['lock-based'], switches: staticOnly },
  { name: 'Dynamic', variants: ['lock-based'], switches: dynamicOnly },
  { name: 'None', variants: ['lock-based'], switches: noElision },
];

describe.each(configurations)('$name', ({ variants, switches }) => {
  test('the examples end only as the rules allow', { timeout: 120_000 }, async () => {
    for (const { name, text } of runnableExamples('scoop')) {
      const model = bed.model(text, { variants });
      const allowed = explore(model).outcomes.map((outcome) => outcome.text);
      if (allowed.includes('livelock')) continue;
      expect(allowed, name).toEqual(expect.arrayContaining(await bed.stressed(model, 1, { switches })));
    }
  });

  test('contended blocks on two handlers see both in step', async () => {
    const program = `
      (def x (create-separate {:n 0}))
      (def y (create-separate {:n 0}))
      (defn bump [o] (set-field! o :n (inc (field o :n))))
      (defn work [_ both]
        (dotimes [_ 300]
          (separate both (call x bump) (call y bump))
          (let [seen (separate [x] (query x field :n))]
            (separate [y] (assert (<= seen (query y field :n)))))
          (separate both (assert (= (query x field :n) (query y field :n))))))
      (doseq [both [[x y] [y x] [x y x]]]
        (let [client (create-separate {})] (separate [client] (call client work both))))
      (separate [x y] :when (= 900 (query y field :n)) (query x field :n))`;
    const model = bed.model(program, { variants });
    for (const options of [{ workers: 2 }, { workers: 4, stress: true, seed: 1 }]) {
      expect(await bed.outcome(model, { ...options, switches })).toBe('900');
    }
  });
});

const withArray = `
  (def a (let [w (create-separate {})] (separate [w] (query w (fn [_] (make-array 10))))))
  (def b (separate [a] (query a (fn [_] (make-array 1)))))
  (def mine (create {}))
  (defn bump [a] (aset a 0 (inc (aget a 0))))
  (defn poke [] (call b (fn [_] (bump a))))`;

async function syncsOf(body, switches) {
  const { stats } = await bed.run(`${withArray} (separate [a] ${body})`, { workers: 1, switches });
  return stats.counters.syncs ?? 0;
}

test('each kind of elision removes the syncs of a copying loop', async () => {
  const loop = '(call a bump) (dotimes [i (query a alength)] (query a aget i))';
  // Without the mark, the two queries that make the arrays sync as well.
  expect(await syncsOf(loop, noElision)).toBe(2 + 11);
  expect(await syncsOf(loop, staticOnly)).toBe(2 + 1);
  expect(await syncsOf(loop, dynamicOnly)).toBe(1);
});

test.each([
  ['a call on an object of the same handler', '(call b (fn [_] (bump a)))'],
  ['a function that calls', '(poke)'],
  ['a function that the library calls', '(mapv (fn [_] (poke)) [1])'],
  ['apply', '(apply poke [])'],
  ['one branch', '(when (zero? (query a aget 0)) (poke))'],
  ['a query on an object of the client', '(query mine (fn [_] (poke)))'],
  ['a loop that calls', '(dotimes [i 1] (poke))'],
])('the sync-set is emptied by %s', async (_, between) => {
  const program = `${withArray} (separate [a] (query a aget 0) ${between} (query a aget 0))`;
  expect(await bed.outcome(program, { workers: 1, switches: staticOnly })).toBe('1');
});

test('a sync counts neither in the next round after a call, nor outside its block', async () => {
  const rounds =
    '(loop [seen []] (if (= 3 (count seen)) seen (let [v (query a aget 0)] (poke) (recur (conj seen v)))))';
  expect(await bed.outcome(`${withArray} (separate [a] (query a aget 0) ${rounds})`)).toBe('[0 1 2]');
  const outside = '(separate [a] (query a aget 0)) (query a aget 0)';
  expect(await bed.outcome(`${withArray} ${outside}`)).toBe('error:not-reserved');
});

test.each([
  '(aget a (assert false))',
  '(aget a :k)',
  '(aget mine 0)',
  '(field a :k)',
  '(field mine [1])',
  '(alength 1)',
  '(alength mine)',
  '(aget (make-array 1) 0.5)',
  '(aset (make-array 1) 1 :v)',
  '(aset (make-array 1) 0 :v)',
  '(map alength [(make-array 2) a])',
  '(query 1 aget 0)',
  '(separate [1])',
  '(separate 1)',
  '(separate [a] (query a field :k))',
  '(separate [a] (query a aget))',
  '(field (create {[1] 2, 3 4}) [1])',
])('%s gives what the rules give', async (form) => {
  const model = bed.model(`${withArray} ${form}`);
  expect([await bed.outcome(model)]).toEqual(explore(model).outcomes.map(({ text }) => text));
});

test('a client whose test failed sleeps until a write', async () => {
  const program = `
    (def x (create-separate {:ready false}))
    (def other (create-separate {}))
    (separate [other]
      (call other (fn [_] (dotimes [_ 100000] (separate [x] (query x field :ready)))
                          (separate [x] (call x set-field! :ready true)))))
    (separate [x] :when (query x field :ready) :through)`;
  const { outcome, stats } = await bed.run(program, { workers: 1 });
  expect([outcome.text, stats.counters.retries]).toEqual([':through', 1]);
});

test('an error in a logged call has the position of that call', async () => {
  const program = '(def x (create-separate {:n 0}))\n(separate [x] (call x field :n)\n(call x field :m))';
  const { outcome } = await bed.run(program);
  expect([outcome.text, outcome.position.line]).toEqual(['error:no-field', 3]);
});
