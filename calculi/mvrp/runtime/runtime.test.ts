import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { explore } from '../../../explorer/explore.js';
import { runnableExamples, TestBed } from '../../../test/support/test-bed.js';
import { mvrp } from '../index.js';

const bed = new TestBed([mvrp]);
afterAll(() => bed.close());

const schemes = [[], ['global-lock'], ['stm']].map((variants) => ({
  name: variants[0] ?? 'multiversion',
  variants,
}));

async function expectAgreement(text, variants, runs) {
  const model = bed.model(text, { variants });
  const { complete, outcomes } = explore(model, { maxStates: 5000 });
  const allowed = outcomes.map((outcome) => outcome.text);
  fc.pre(complete && !allowed.includes('livelock'));
  expect(allowed).toEqual(expect.arrayContaining(await bed.stressed(model, runs)));
}

test.each(runnableExamples('mvrp'))('$name ends only as the rules allow', async ({ text, outcomes }) => {
  expect(outcomes).toContain(await bed.outcome(text));
  expect(outcomes).toEqual(expect.arrayContaining(await bed.stressed(text, 4)));
});

test.each(schemes.slice(1))('$name agrees with its rules on generated programs', async ({ variants }) => {
  const agrees = (text) => expectAgreement(text, variants, 2);
  await fc.assert(fc.asyncProperty(mvrp.generator(fc), agrees), { seed: 1, numRuns: 12, endOnFailure: true });
});

test.each(schemes)(
  '$name agrees on generated programs that keep functions in nodes',
  async ({ variants }) => {
    const programs = mvrp.generator(fc).filter((text) => /set! (f|job) |\(fn \[\] v\)/.test(text));
    const agrees = (text) => expectAgreement(text, variants, 1);
    await fc.assert(fc.asyncProperty(programs, agrees), { seed: 1, numRuns: 4, endOnFailure: true });
  },
);

/** Signal i reads the nodes `old[i]`, and after one update `fresh[i]`. Only some of them notice that update. */
function rewiring(signals) {
  const reads = (picks) => `(+ 1 ${picks.map((pick) => `@((after all) ${pick})`).join(' ')})`;
  const definitions = signals.map(({ old, fresh, notices }, index) => {
    const earlier = old.filter((pick) => pick < index);
    const phase = notices ? '@phase' : '(after phase)';
    return `(signal (when @all (if ${phase} ${reads(fresh)} ${reads(earlier)})))`;
  });
  return `(def phase (var false)) (def all (var nil))
    (def signals [${definitions.join('\n')}])
    (set! all signals) (set! phase true) signals`;
}

test('an update that turns edges round is a cycle only where the rules find one', async () => {
  const picks = (most) => fc.array(fc.nat(4), { maxLength: most });
  const signal = fc.record({ old: picks(4), fresh: picks(1), notices: fc.boolean() });
  const programs = fc.array(signal, { minLength: 5, maxLength: 5 }).map(rewiring);
  const agrees = (text) => expectAgreement(text, [], 1);
  await fc.assert(fc.asyncProperty(programs, agrees), { seed: 1, numRuns: 15, endOnFailure: true });
});

test('an evaluation that started early can outlast the one that it was started for', async () => {
  const text = rewiring([
    { old: [], fresh: [3], notices: true },
    { old: [0], fresh: [0], notices: true },
    { old: [0], fresh: [], notices: true },
    { old: [1, 2], fresh: [], notices: false },
  ]);
  expect(await bed.stressed(text, 5)).toEqual(['[2 3 1 1]']);
});

// Every update moves an amount between two accounts, and changes which of them each view reads.
const bank = `
  (def accounts (for [_ (range 6)] (var 10)))
  (def views (for [i (range 6)] (signal (let [own @(accounts i) j (mod (+ i own) 6)] [j @(accounts j)]))))
  (def echoes (for [view views] (signal (let [[j _] @view] @(views j)))))
  (def moves (for [account accounts] (fold (changed account) 0 (fn [n _] (inc n)))))
  (defn check [i]
    (let [[j seen] (now (views i))]
      (assert (= j (mod (+ i (now (accounts i))) 6)))
      (assert (= seen (now (accounts j))))
      (assert (= (now (echoes i)) (now (views j))))))
  (defn move [n]
    (let [from (accounts (mod n 6)) to (accounts (mod (+ n 1 (mod (quot n 7) 5)) 6))]
      (transaction [from to]
        (when (even? n) (check (mod (quot n 3) 6)))
        (update! from (dec (now from)) to (inc (now to)))
        (when (zero? (mod n 3)) (check (mod (quot n 5) 6))))))
  (map join (for [thread (range 4)] (fork (dotimes [n 50] (move (+ thread (* 5 n)))))))
  (transaction [] (dotimes [i 6] (check i)))
  [(reduce + (map now accounts)) (reduce + (map now moves))]`;

describe.each(schemes)('$name', ({ name, variants }) => {
  test('contended updates of changing edges stay serializable', async () => {
    const seen = new Set();
    for (const [seed, workers] of [1, 2, 4, 2].entries()) {
      const { outcome, stats } = await bed.run(bed.model(bank, { variants }), {
        stress: true,
        seed,
        workers,
      });
      expect(outcome.text).toBe('[60 400]');
      for (const counter of Object.keys(stats.counters)) seen.add(counter);
    }
    expect([...seen]).toEqual({ multiversion: ['retrofits'], 'global-lock': [], stm: ['aborts'] }[name]);
  });

  test('an update passes a long chain, also when a new edge asks for its end first', async () => {
    const text = `
      (def x (var 0))
      (def slot (var nil))
      (def early (signal (if (pos? @x) @(after slot) 0)))
      (set! slot (reduce (fn [node _] (signal (inc @node))) x (range 10000)))
      (set! x 1)
      early`;
    expect(await bed.outcome(bed.model(text, { variants }))).toBe('10001');
  });

  test('a source with many dependents loses and regains just the right ones', async () => {
    const text = `
      (def x (var 1))
      (def divisor (var 1))
      (def all (for [i (range 120)] (signal (if (zero? (mod i @divisor)) @x 0))))
      (def sum (signal (reduce (fn [sum node] (+ sum @node)) 0 all)))
      (for [divisors [[2] [3 1] [120 4 1 5] [1]]]
        (do (doseq [d divisors] (set! divisor d))
            (transaction [x] (set! x (inc (now x))) (now sum))))`;
    expect(await bed.outcome(bed.model(text, { variants }))).toBe('[120 360 96 600]');
  });

  test('old versions and disconnected nodes do not fill a small heap', async () => {
    const text = `
      (def x (var 0))
      (def once (signal (let [n @x] @(var n))))
      (def idle (signal (when (zero? @x) @once)))
      (map join (for [_ (range 2)] (fork (dotimes [_ 5000] (transaction [x] (set! x (inc (now x))))))))
      once`;
    expect(await bed.outcome(bed.model(text, { variants }), { sharedMemory: 4 })).toBe('10000');
  });
});

test('a thread that retries a transaction in vain soon lets the others run', async () => {
  const text = `
    (def turn (var 0))
    (defn pass [me] (transaction [turn] (when (= (now turn) me) (set! turn (- 1 me)) true)))
    (map join (for [me [0 1]] (fork (dotimes [_ 20] (while (not (pass me)) nil)))))`;
  const { outcome, stats } = await bed.run(text, { workers: 1 });
  expect(outcome.status).toBe('done');
  expect(stats.work[0].operations).toBeLessThan(10_000);
});

describe('input-locks', () => {
  const switches = ['input-locks'];
  const philosophers = readFileSync(
    new URL('../../../bench/runtime/mvrp/philosophers.ilv', import.meta.url),
    'utf8',
  );
  const table = (hasLocks) =>
    bed.model(philosophers, {
      set: { seats: '8', threads: '4', meals: '16', 'has-total': '0', 'has-locks': hasLocks },
    });

  test("the philosophers are right with their neighbours' locks, and glitch without", async () => {
    expect(await bed.stressed(table('1'), 2, { switches })).toEqual(['[16 nil]']);
    expect(await bed.outcome(table('0'), { switches, stress: true, seed: 1, workers: 1 })).toBe(
      'error:assert',
    );
  });

  test('only transactions that declare a common input exclude each other', async () => {
    const printing = (first, second) => `
      (def a (evt)) (def b (evt))
      (fork (transaction ${first} (println 1) (println 1)))
      (transaction ${second} (println 2) (println 2))`;
    const overlaps = async (text) =>
      (await bed.stressed(text, 20, { switches })).some((outcome) => /"1" "2" "1"|"2" "1" "2"/.test(outcome));
    expect(await overlaps(printing('[a]', '[b]'))).toBe(true);
    expect(await overlaps(printing('[a b a]', '[b]'))).toBe(false);
  });
});

test('a transaction passes a node while an earlier one is still under way', async () => {
  const text = `
    (def x (var 0))
    (def a (signal (println "a" @x) @x))
    (signal (println "b" @a))
    (fork (set! x 1))
    (set! x 2)`;
  const isPipelined = (outcome) => /"a [12]" "a [12]"/.test(outcome);
  expect((await bed.stressed(text, 30)).some(isPipelined)).toBe(true);
  expect((await bed.stressed(bed.model(text, { variants: ['global-lock'] }), 30)).some(isPipelined)).toBe(
    false,
  );
});

test.each([
  '@(var 1)',
  '(before)',
  '(signal (now 1 2))',
  '(signal (before (evt)))',
  '(signal (after 1))',
  '(signal (fork 1))',
  '(signal-with 0 1)',
  '(now (fork 1))',
  '(join (var 1))',
  '(fire (signal 1))',
  '(update! (var 1) 2 (var 3))',
  '(transaction 1)',
  '(transaction [] (evt))',
  '(let [x (var 1)] (transaction nil (set! x 2)))',
  '(let [x (var 1)] (transaction [x] (set! x 2) (set!)))',
  '(signal-with 0 (fn [self] @self))',
])('%s is the error that the rules give', async (text) => {
  const [expected] = explore(bed.model(text)).outcomes;
  const { message } = expected.witness().failure;
  expect((await bed.run(text)).outcome).toMatchObject({ status: 'error', text: expected.text, message });
});
