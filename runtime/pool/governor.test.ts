import { expect, test } from 'vitest';
import { Governor } from './governor.js';

const SLICE = 10;

/**
 * Governs a made-up run on two workers, whose slices are reported one late. `paces` gives the operations in
 * a millisecond, solo and shared; `shared` is null while there is only one task. Gives who ran each slice.
 */
function govern(ms, paces, governor = new Governor()) {
  const shared = [];
  let sharedFor = 0;
  let late = null;
  for (let now = 0; now < ms; now += SLICE) {
    const pace = paces(now, sharedFor);
    const isShared = governor.isSharing && pace.shared !== null;
    const busyWorkers = isShared ? 2 : 1;
    shared.push(isShared);
    if (isShared) sharedFor += SLICE;
    if (late !== null) governor.observe(late);
    const operations = SLICE * (isShared ? pace.shared : pace.solo);
    late = {
      ms: SLICE,
      busyMs: SLICE * busyWorkers,
      backgroundMs: pace.isCompiling ? SLICE : 0,
      operations,
      busyWorkers,
    };
  }
  return shared;
}

const partShared = (slices) => slices.filter(Boolean).length / slices.length;

test.each([1200, 5000, 60_000])('in %d ms, work that sharing slows down is seldom shared', (ms) => {
  const slices = govern(ms, () => ({ solo: 2000, shared: 500 }));
  expect(partShared(slices)).toBeGreaterThan(0);
  expect(partShared(slices)).toBeLessThan(0.08);
});

test.each([0, 100, 2000])('work that gains is mostly shared, at %d operations in a millisecond', (solo) => {
  expect(partShared(govern(10_000, () => ({ solo, shared: 1.8 * solo })))).toBeGreaterThan(0.85);
});

test('coarse work that is shared from the opening is never taken back', () => {
  const governor = new Governor();
  governor.share();
  expect(partShared(govern(20_000, () => ({ solo: 5, shared: 9 }), governor))).toBe(1);
});

test('a worker that is slow until it is warm gets shared with in the end', () => {
  const slices = govern(10_000, (_, sharedFor) => ({ solo: 200, shared: sharedFor < 150 ? 120 : 360 }));
  expect(partShared(slices)).toBeGreaterThan(0.8);
});

test('a long warm-up is risked on work that is not fine, once the run has lasted', () => {
  const slices = govern(10_000, (_, sharedFor) => ({ solo: 160, shared: sharedFor < 900 ? 80 : 280 }));
  expect(partShared(slices.slice(0, 80))).toBeLessThan(0.25);
  expect(partShared(slices.slice(300))).toBeGreaterThan(0.9);
});

test('sharing whose costs leave next to no time for operations does not pass for coarse work', () => {
  expect(partShared(govern(5000, () => ({ solo: 2000, shared: 5 })))).toBeLessThan(0.05);
});

test('work that is coarse between bursts of operations stays shared', () => {
  const bursty = (now) => (now % 50 === 0 ? { solo: 2000, shared: 2000 } : { solo: 0, shared: 0 });
  expect(partShared(govern(5000, bursty))).toBeGreaterThan(0.9);
});

test('a pace that was taken on cold code is not trusted for long', () => {
  const slices = govern(3000, (now) =>
    now < 100 ? { solo: 100, shared: 50 } : { solo: 2000, shared: 1000 },
  );
  expect(partShared(slices.slice(50))).toBeLessThan(0.08);
});

test('a pace that rises while V8 warms up is not put down to sharing', () => {
  const warming = (now) => ({ solo: Math.min(now, 1000), shared: 0.9 * Math.min(now, 1000) });
  expect(partShared(govern(3000, warming).slice(70))).toBeLessThan(0.15);
});

test('cold code does not bring the first trial forward, as less fine work does', () => {
  const firstTrial = (isCompiling) =>
    govern(2000, () => ({ solo: 100, shared: 180, isCompiling })).indexOf(true);
  expect([false, true].map(firstTrial)).toEqual([26, 101]);
});

test('a long start with one task does not put off sharing', () => {
  const slices = govern(10_000, (now) => ({ solo: 2000, shared: now < 9000 ? null : 3600 }));
  expect(partShared(slices.slice(900))).toBe(1);
});

test('it follows work that turns from fine to coarse and back', () => {
  const isCoarse = (now) => now >= 5000 && now < 10_000;
  const slices = govern(15_000, (now) =>
    isCoarse(now) ? { solo: 1, shared: 2 } : { solo: 2000, shared: 500 },
  );
  expect(partShared(slices.slice(500, 1000))).toBeGreaterThan(0.97);
  expect(partShared(slices.slice(1000))).toBeLessThan(0.08);
});
