import { afterAll, describe, expect, test } from 'vitest';
import { chocola } from '../calculi/chocola/index.js';
import { lvish } from '../calculi/lvish/index.js';
import { runnableExamples, TestBed } from '../test/support/test-bed.js';

const bed = new TestBed([lvish, chocola]);
afterAll(() => bed.close());

test.each(runnableExamples('base'))('$name ends as it does under the rules', async ({ text, outcomes }) => {
  const model = bed.model(text);
  expect(outcomes).toContain(await bed.outcome(model));
  expect(outcomes).toContain(await bed.outcome(model, { stress: true, seed: 1 }));
});

describe('the stack', () => {
  test('tail calls of any kind take none of it', async () => {
    const program = `
      (defn ping [f n] (if (zero? n) :done (f f (dec n))))
      (defn pong [f n] (if (odd? n) (ping f n) (apply ping [f n])))
      (pong pong 6000000)`;
    expect(await bed.outcome(program)).toBe(':done');
  });

  test.each([
    ['calls', '(defn down [n] (if (zero? n) 0 (inc (down (dec n)))))', 1_000_000],
    ['library functions', '(defn down [n] (if (zero? n) 0 (inc (first (map down [(dec n)])))))', 200_000],
    ['joins', '(defn down [n] (if (zero? n) 0 (apply + (par 1 (down (dec n))))))', 50_000],
  ])('recursion goes deep through %s', async (_, definition, depth) => {
    expect(await bed.outcome(`${definition} (down ${depth})`)).toBe(String(depth));
  });

  test('so it does with many locals in each frame', async () => {
    const names = Array.from({ length: 500 }, (_, index) => `x${index}`);
    const program = `
      (defn down [n]
        (let [${names.map((name) => `${name} (inc n)`).join(' ')}]
          (if (zero? n) 0 (min (inc (down (dec n))) ${names.join(' ')}))))
      (down 3000)`;
    expect(await bed.outcome(program)).toBe('3000');
  });

  test('and inside a pure call', async () => {
    const program = `
      (defn down [n] (if (zero? n) 0 (inc (down (dec n)))))
      (def l (new-lvar [:custom 0 (fn [a b] (down (max a b)))]))
      (put l 50000)
      l`;
    expect(await bed.outcome(program)).toBe('50000');
  });

  test('apply takes more arguments than JavaScript would', async () => {
    expect(await bed.outcome('(apply (fn [x & more] (count more)) (range 500000))')).toBe('499999');
  });
});

test.each([
  ['(+ 1\n  (* 2 :a))', 'error:type', 2, 3],
  ['(def big 1e300) (- (* big big) (inc :a))', 'error:arithmetic', 1, 20],
  ['(def big 1e300) (+ 1 (* 0 (* big big)))', 'error:arithmetic', 1, 27],
  ['(defn f [x] x)\n(f)', 'error:arity', 2, 1],
  ['(defn f [x] (inc x))\n(map f [1 :a])', 'error:type', 1, 13],
  ['(defn f [x] (inc x))\n(reduce + (map f [1]) [2])', 'error:type', 2, 1],
  ['(def l (new-lvar :ivar))\n(par (put l 1) (do (get-ivar l)\n (put l 2)))', 'error:conflict', 3, 2],
])('the error of %j has its position, on any worker', async (program, text, line, column) => {
  for (let seed = 0; seed < 10; seed++) {
    const { outcome } = await bed.run(program, { stress: true, seed });
    expect(outcome).toMatchObject({ text, position: { line, column } });
  }
});

test('a deadlock says where the tasks wait', async () => {
  const { outcome } = await bed.run('(def l (new-lvar :ivar))\n(dotimes [_ 3] (fork (get-ivar l)))', {
    stress: true,
  });
  expect(outcome).toMatchObject({
    text: 'deadlock',
    waiting: [{ tasks: 3, position: { line: 2, column: 22 } }],
  });
});

test('lines keep their order from one worker to the next', async () => {
  const program = `
    (def turn (new-lvar :max))
    (dotimes [n 5] (fork (get-lvar turn #{n}) (println n) (put turn (inc n))))
    (put turn 0)`;
  expect(await bed.stressed(program, 10)).toEqual(['nil prints ["0" "1" "2" "3" "4"]']);
});

test('choose follows the seed', async () => {
  const model = bed.model('(for [_ (range 20)] (choose 0 1 2))');
  const [first, again, other] = await Promise.all([7, 7, 8].map((seed) => bed.outcome(model, { seed })));
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});
