import { afterAll, expect, onTestFinished, test } from 'vitest';
import { builtInCalculi } from '../../calculi/index.js';
import { conformance } from '../../explorer/conformance/conform.js';
import { unseenFaults } from '../../test/support/planted-faults/unseen.js';
import { TestBed } from '../../test/support/test-bed.js';
import { comparisonReport } from './comparison.js';
import { recordedHistory } from './recorded-history.js';

const sound = new TestBed(builtInCalculi);
afterAll(() => sound.close());

async function compare(bed, text) {
  return comparisonReport(await bed.pool({ workers: 1 }), bed.model(text), { runs: 40, seed: 1 });
}

test.each(unseenFaults)('$calculus: a fault that leaves the final values right is caught', async (fault) => {
  const faulty = new TestBed(builtInCalculi, fault);
  onTestFinished(() => faulty.close());
  const text = `#lang ${fault.calculus}\n${fault.program}`;
  expect(await compare(sound, text)).toMatchObject({ agrees: true, histories: { accepted: 40 } });
  const { agrees, unexplained, histories } = await compare(faulty, text);
  expect([agrees, unexplained]).toEqual([false, []]);
  expect(histories.rejected.allowed).not.toEqual([]);
});

test('compare tells the rules that its runs exercised from the others', async () => {
  const { histories } = await compare(sound, '#lang revisions\n(def x (ref 0)) (rjoin (rfork @x))');
  expect(histories.exercised).toEqual(['new', 'get', 'fork', 'join']);
  expect(histories.unexercised).toContain('set');
});

test('nothing is recorded unless it is asked for', async () => {
  expect((await sound.run('#lang revisions\n@(ref 1)', { workers: 1 })).recorded).toBeNull();
});

test('400 contended transactions take few states, to accept and to reject', async () => {
  const model = sound.model(`#lang chocola
    (def x (ref 0))
    (mapv join (mapv (fn [_] (fork (dotimes [_ 50] (atomic (alter x inc))))) (range 8)))
    x`);
  const result = await sound.run(model, { workers: 1, stress: true, seed: 1, history: true });
  expect(result.stats.counters.retries).toBeGreaterThan(20);
  const history = recordedHistory(result);
  expect(conformance(model, history, { maxStates: 2000 }).verdict).toBe('accepted');
  const stale = history.observations.find(({ op, result }) => op === 'deref' && result === '300');
  const observations = history.observations.map((seen) =>
    seen === stale ? { ...seen, result: '-1' } : seen,
  );
  const found = conformance(model, { ...history, observations }, { maxStates: 2000 });
  expect(found).toMatchObject({ verdict: 'rejected', unexplained: { line: stale.line } });
});
