import { afterAll, expect, test } from 'vitest';
import { lvish } from '../../calculi/lvish/index.js';
import { plantedFault } from '../../test/support/planted-faults/lvish.js';
import { TestBed } from '../../test/support/test-bed.js';
import { comparisonReport } from './comparison.js';

const sound = new TestBed([lvish]);
const faulty = new TestBed([lvish], plantedFault);
afterAll(() => Promise.all([sound.close(), faulty.close()]));

const lateHandler = `
  (def l (new-lvar :set))
  (def echo (new-lvar :set))
  (par (put l #{1}) (add-handler l :deltas #(put echo #{%})))
  echo`;

async function compare(bed, text, options = {}) {
  return comparisonReport(await bed.pool({ workers: 1 }), bed.model(text), { runs: 40, seed: 1, ...options });
}

test('a sound runtime agrees', async () => {
  const report = await compare(sound, lateHandler);
  expect(report).toMatchObject({
    agrees: true,
    allowed: ['#{1}'],
    observed: { '#{1}': 40 },
    unexplained: [],
  });
  expect(Math.min(report.ms.interpreter, report.ms.runtime)).toBeGreaterThan(0);
});

test('a faulty one disagrees, with a seed that shows it', async () => {
  const { agrees, unexplained } = await compare(faulty, lateHandler);
  expect([agrees, unexplained]).toEqual([false, [{ text: '#{}', seed: expect.any(Number) }]]);
  expect(await faulty.outcome(lateHandler, { workers: 1, stress: true, seed: unexplained[0].seed })).toBe(
    '#{}',
  );
});

test('after a search that was cut short, the histories decide', async () => {
  expect(await compare(faulty, lateHandler, { sample: 3 })).toMatchObject({ agrees: false });
  expect(await compare(sound, lateHandler, { sample: 3 })).toMatchObject({ agrees: true });
});

test('a history shows an outcome to be allowed that the search had not come to', async () => {
  const report = await compare(sound, '(choose 1 2 3 4 5 6)', { sample: 1 });
  expect(report).toMatchObject({ agrees: true, searchCut: { reason: 'sampled' }, unexplained: [] });
  expect(report.allowed.length).toBeGreaterThan(2);
});

test('a run that does not end is no agreement', async () => {
  const report = await compare(sound, '(loop [] (recur))', { timeout: 1 });
  expect(report).toMatchObject({ agrees: null, runs: 0, runsCut: { reason: 'time' } });
});
