import { afterAll, describe, expect, test } from 'vitest';
import { lvish } from '../../calculi/lvish/index.js';
import { TestBed } from '../../test/support/test-bed.js';

const bed = new TestBed([lvish]);
afterAll(() => bed.close());

const forever = '(par (loop [] (recur)) (loop [n 0] (recur (- 1 n))))';

function liveThreads() {
  return process.report.getReport().workers.length;
}

describe('a run that cannot finish says why, and the pool goes on', () => {
  const join = '(put (new-lvar [:custom 0 (fn [a b] (loop [] (recur)))]) 1)';
  const hoard =
    '(def l (new-lvar :set)) (defn fill [n] (put l #{n}) (recur (+ n 2))) (par (fill 0) (fill 1))';

  test.each([
    ['loops', forever, { timeout: 0.3 }, 'time', /time limit of 0.3 s/],
    ['an endless pure call', join, { timeout: 0.2 }, 'time', /time limit/],
    ['an abort', forever, { signal: AbortSignal.abort() }, 'interrupted', /interrupted/],
    ['a full shared heap', hoard, { sharedMemory: 2 }, 'limit', /shared heap of 2 MB is full/],
    ['a full worker', '(loop [v []] (recur (conj v (range 1000))))', { workerMemory: 32 }, 'limit', /32 MB/],
    ['endless recursion', '(defn f [] (inc (f))) (f)', {}, 'limit', /no base case/],
  ])('%s', async (_, program, options, reason, message) => {
    const { outcome, stop } = await bed.run(program, options);
    expect({ outcome, ...stop }).toMatchObject({
      outcome: null,
      reason,
      message: expect.stringMatching(message),
    });
    expect(await bed.outcome('(par 1 2)', { ...options, timeout: 20, signal: undefined })).toBe('[1 2]');
  });
});

// This fails if V8 ever hoists the load of the guard out of a loop.
test('an error stops a worker that is in a hot loop, with no force', async () => {
  const { outcome, stats } = await bed.run(
    '(par (loop [] (recur)) (do (dotimes [_ 100000000]) (assert false)))',
  );
  expect(outcome.text).toBe('error:assert');
  expect(stats.work).toHaveLength(2);
});

test('lines arrive while the program still runs', async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onLines: () => controller.abort() };
  const { lines, stop } = await bed.run(`(println "started") ${forever}`, options);
  expect([lines, stop.reason]).toEqual([['started'], 'interrupted']);
});

test.each([
  ['throws', 'throw new Error("boom");', 'a worker died: boom'],
  ['exits', 'process.exit(7);', 'a worker died: it exited with code 7'],
])('a worker that %s ends the run and leaves no thread', async (_, death, message) => {
  const before = liveThreads();
  const find = 'const line = printedLine(args);';
  const faulty = new TestBed([lvish], { file: 'runtime/machine/output.ts', find, replace: death + find });
  try {
    const { stop } = await faulty.run('(par (loop [] (recur)) (println))');
    expect(stop).toEqual({ reason: 'fault', message });
    expect(liveThreads()).toBe(before);
    expect(await faulty.outcome('1')).toBe('1');
    expect(liveThreads()).toBe(before + 2);
  } finally {
    await faulty.close();
  }
  expect(liveThreads()).toBe(before);
});
