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

/** A call that dawdles uses up its turn, so its client goes on before it has ended. */
const dawdle = '(defn dawdle [] (dotimes [_ 25000] (choose 0)))';

const withArray = `
  ${dawdle}
  (def a (let [w (create-separate {})] (separate [w] (query w (fn [_] (make-array 10))))))
  (def b (separate [a] (query a (fn [_] (make-array 1)))))
  (def mine (create {}))
  (defn bump [a] (dawdle) (aset a 0 (inc (aget a 0))))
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
  '(separate [1] :when true)',
  '(let [xs [a]] (separate xs (query a aget 0)))',
  '(separate [a] (query a aget (assert false)))',
  '(query a aget (assert false))',
  '(let [own (make-array 1)] (alength own) (separate [a] (query a (fn [_] (alength own)))))',
  '(when (zero? (count [a])) (alength a)) (alength a)',
  '(if (pos? (count [a])) 1 (alength a)) (alength a)',
  '(loop [x (make-array 1)] (alength x) (recur a))',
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
  const program = `${dawdle} (def x (create-separate {}))\n(separate [x] (call x (fn [_] (dawdle)))\n(call x field :m))`;
  const { outcome } = await bed.run(program);
  expect([outcome.text, outcome.position.line]).toEqual(['error:no-field', 3]);
});

test('clients that wake each other for ever let the others run', async () => {
  const program = `
    (def x (create-separate {:n 0}))
    (defn start [f] (let [c (create-separate {})] (separate [c] (call c (fn [_] (f))))))
    (dotimes [i 6]
      (start #(loop []
                (separate [x] :when (= (mod i 2) (mod (query x field :n) 2))
                  (query x set-field! :n (inc (query x field :n))))
                (recur))))
    (dotimes [_ 50000] (choose 0))
    (assert false)`;
  expect(await bed.outcome(program, { workers: 1 })).toBe('error:assert');
});

test('a client that sleeps on two handlers is woken once by writes on both', async () => {
  const program = `
    (def x (create-separate {:n 0}))
    (def y (create-separate {:n 0}))
    (def other (create-separate {}))
    (separate [other]
      (call other (fn [_] (separate [x y] (call x set-field! :n 1) (call y set-field! :n 2)))))
    (separate [x y] :when (< (query x field :n) (query y field :n)) (query y field :n))`;
  expect(await bed.stressed(program, 10)).toEqual(['2']);
});

test('every cell of a huge array survives collections', async () => {
  const program = `
    (def cells (make-array 1000003))
    (dotimes [i (alength cells)] (aset cells i (inc i)))
    (dotimes [_ 4] (make-array 3000000))
    (loop [i 0] (if (and (< i (alength cells)) (= (aget cells i) (inc i))) (recur (inc i)) i))`;
  for (const workers of [1, 4]) {
    const { outcome, stats } = await bed.run(program, { workers });
    expect(outcome.text).toBe('1000003');
    expect(stats.collections).toBeGreaterThan(2);
  }
});

describe('a call on a handler that stands still', () => {
  const withLog = `
    ${dawdle}
    (def x (create-separate {:log []}))
    (defn note [o v] (set-field! o :log (conj (field o :log) v)))`;

  test('runs at once, and leaves its block synced', async () => {
    const program = `${withLog} (separate [x] (call x note 1) (call x note 2) (query x field :log))`;
    const { outcome, stats } = await bed.run(program, { workers: 1 });
    expect([outcome.text, stats.counters.syncs]).toEqual(['[1 2]', undefined]);
  });

  test.each([
    ['uses up its turn', '(dawdle)'],
    ['waits for its client', '(separate [gate] :when (query gate field :isOpen))'],
    ['recurses deeply', '((fn down [n] (if (zero? n) 0 (inc (down (dec n))))) 20000)'],
    ['causes collections', '(dotimes [_ 4] (make-array 400000))'],
  ])('stays ahead of later calls if it %s', async (_, delay) => {
    const model = bed.model(`${withLog}
      (def gate (create-separate {:isOpen false}))
      (separate [x] (call x (fn [o] ${delay} (note o 1))) (call x note 2))
      (separate [gate] (call gate set-field! :isOpen true))
      (separate [x] (call x note 3) (query x field :log))`);
    for (const options of [{ workers: 1 }, { workers: 2 }, { workers: 2, stress: true, seed: 3 }]) {
      expect(await bed.outcome(model, options)).toBe('[1 2 3]');
    }
  });

  test.each([
    ['computes', '(loop [] (recur))'],
    ['opens blocks', '(loop [] (separate [(create-separate {})]) (recur))'],
    ['calls on', '((fn on [_] (let [next (create-separate {})] (separate [next] (call next on)))) nil)'],
  ])('lets its client go on if it %s for ever', async (_, forever) => {
    const program = `${withLog} (separate [x] (call x (fn [_] ${forever}))) (assert false)`;
    expect(await bed.outcome(program, { workers: 1 })).toBe('error:assert');
  });

  test('is left to an idle worker if it takes long', async () => {
    const program = `
      (defn fib [n] (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
      (def xs (for [_ (range 40)] (create-separate {:n 0})))
      (doseq [x xs] (separate [x] (call x #(set-field! % :n (fib 32)))))
      (reduce + (for [x xs] (separate [x] (query x field :n))))`;
    const { outcome, stats } = await bed.run(program, { workers: 2 });
    expect(outcome.text).toBe(String(40 * 2178309));
    expect(stats.work[1].received).toBeGreaterThan(0);
  });

  test.each([
    ['holds nothing of its client', '(call x (fn [_]\n(call y field :n)))', 'error:not-reserved'],
    ['has the wrong number of arguments', '\n(call x (fn [] 1))', 'error:arity'],
    ['waits for ever', '(call x (fn [_]\n(separate [y] :when (query y field :n))))', 'deadlock'],
  ])('is reported at its own place if it %s', async (_, body, expected) => {
    const program = `(def x (create-separate {})) (def y (create-separate {:n nil})) (separate [x y] ${body})`;
    const { outcome } = await bed.run(program, { workers: 1 });
    const { position } = outcome.waiting?.[0] ?? outcome;
    expect([outcome.text, position.line]).toEqual([expected, 2]);
  });
});

describe('under lock-based', () => {
  const withClients = `
    ${dawdle}
    (def x (create-separate {:n 0}))
    (def y (create-separate {:n 0}))
    (defn start [f] (let [c (create-separate {})] (separate [c] (call c (fn [_] (f))))))`;
  const run = (forms) =>
    bed.run(bed.model(withClients + forms, { variants: ['lock-based'] }), { workers: 1 });

  test('a release wakes one contender', async () => {
    const { stats } = await run('(separate [x] (dotimes [_ 8] (start #(separate [x] (dawdle)))))');
    expect(stats.counters.lockWaits).toBe(8);
  });

  test('a contender that goes on to wait for another handler wakes the next', async () => {
    const { outcome } = await run(`
      (def done (create-separate {:n nil}))
      (separate [y]
        (separate [x]
          (start #(separate [x y]))
          (start #(separate [x] (separate [done] (call done set-field! :n 1)))))
        (separate [done] :when (query done field :n) :through))`);
    expect(outcome.text).toBe(':through');
  });
});
