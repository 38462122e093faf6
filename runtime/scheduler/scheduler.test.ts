import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { lvish } from '../../calculi/lvish/index.js';
import { TestBed } from '../../test/support/test-bed.js';
import { Governor } from '../pool/governor.js';

const bed = new TestBed([lvish]);
afterAll(() => bed.close());

describe('sharing out work', () => {
  const spread = `
    (defn fib [n] (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
    (defn tree [n] (if (< n 20) (fib n) (let-par [a (tree (- n 1)) b (tree (- n 2))] (+ a b))))
    (tree 35)`;

  test('an idle worker gets some, and the counts add up', async () => {
    const { outcome, stats } = await bed.run(spread);
    expect(outcome.text).toBe('9227465');
    expect(stats.work[1].received).toBeGreaterThan(0);
    const total = (name) => stats.work[0][name] + stats.work[1][name];
    expect([total('operations'), total('tasks')]).toEqual([2583, 2584]);
  });

  test('no task is lost when sharing starts and stops with every time slice', async () => {
    const program = `
      (defn pause [] (dotimes [_ 5000] nil))
      (defn tiny [n] (let [l (new-lvar :ivar)] (fork (pause) (put l n)) (get-ivar l)))
      (defn busy [] (loop [n 0 sum 0] (if (< n 5000) (recur (inc n) (+ sum (tiny n))) sum)))
      (reduce + (par (busy) (busy) (busy) (busy)))`;
    const fickle = vi.spyOn(Governor.prototype, 'observe').mockImplementation(function () {
      this.isSharing = !this.isSharing;
    });
    onTestFinished(() => fickle.mockRestore());
    const { outcome, stats } = await bed.run(program, { workers: 3 });
    const total = (name) => stats.work.reduce((sum, work) => sum + work[name], 0);
    expect([outcome.text, total('tasks')]).toEqual([String(2 * 5000 * 4999), 20_004]);
    expect(total('received')).toBeGreaterThan(0);
  });

  test.each([
    ['computes', '(loop [] (recur))'],
    ['uses operations', '(loop [] (choose 1) (recur))'],
  ])('two tasks of which each %s for ever come to run on two workers', async (_, forever) => {
    let received = 0;
    for (let timeout = 0.2; received === 0 && timeout < 10; timeout *= 3) {
      const { stats } = await bed.run(`(par ${forever} ${forever})`, { timeout });
      received = stats.work[1]?.received ?? 0;
    }
    expect(received).toBeGreaterThan(0);
  });

  test('stress moves even the tasks of a tiny program', async () => {
    const model = bed.model('(par 1 2 3)');
    let received = 0;
    for (let seed = 0; seed < 30; seed++) {
      received += (await bed.run(model, { stress: true, seed })).stats.work[1].received;
    }
    expect(received).toBeGreaterThan(5);
  });

  test.each([
    ['computes', '(loop [] (recur))'],
    ['calls', '((fn [f] (f f)) (fn [f] (f f)))'],
    ['uses operations', '(loop [] (choose 1) (recur))'],
  ])('a task that %s for ever lets the others run', async (_, forever) => {
    for (const options of [{ workers: 1 }, { workers: 1, stress: true }, { workers: 2 }]) {
      expect(await bed.outcome(`(par ${forever} (assert false))`, options)).toBe('error:assert');
    }
  });
});

describe('shared memory', () => {
  test('every kind of value crosses and survives collections', async () => {
    const data = `
      [nil true -0.5 1e300 "" "é\\"😀" :k (range 100) (rest (range 2000)) (set (range 300))
       (zipmap (range 300) (map str (range 300))) {[1 #{2}] {:a []}}]`;
    const program = `
      (defn make [] ${data})
      (def kept (make))
      (def l (new-lvar :ivar))
      (def functions [inc put (partial + 1) (fn [] kept)])
      (par (do ((functions 1) l kept) true)
           (= (get-ivar l) (make))
           (= ((functions 3)) (get-ivar l))
           (= ((functions 0) 1) ((functions 2) 1))
           (= l (first (par l l))))`;
    expect(await bed.stressed(program, 15)).toEqual(['[true true true true true]']);
  });

  test('a value nested 100,000 deep crosses', async () => {
    const program = `
      (def l (new-lvar :ivar))
      (fork (put l (reduce (fn [inner _] [inner]) nil (range 100000))))
      (loop [v (get-ivar l) depth 0] (if v (recur (first v) (inc depth)) depth))`;
    expect(await bed.outcome(program, { stress: true, seed: 2 })).toBe('100000');
  });

  test('garbage many times the size of the heap is collected, and what is held stays', async () => {
    const program = `
      (def held (for [n (range 100)] (let [l (new-lvar :ivar)] (put l [n]) l)))
      (defn churn [] (dotimes [n 20000] (put (new-lvar :ivar) [n (str n)])))
      (par (churn) (churn))
      (reduce + (map (comp first get-ivar) held))`;
    const { outcome, stats } = await bed.run(program, { sharedMemory: 2 });
    expect(outcome.text).toBe('4950');
    expect(stats.collections).toBeGreaterThan(5);
  });
});
