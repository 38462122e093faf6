import { expect, test } from 'vitest';
import { Capacity } from './decisions.js';

/** Asks for each result in turn. Gives how many had to be learnt, and the most that were held at once. */
function learn(wanted) {
  const capacity = new Capacity(1000);
  const held = new Set();
  let learnt = 0;
  let most = 0;
  for (const result of wanted) {
    if (held.has(result)) continue;
    if (capacity.isExceededBy(held.size)) held.clear();
    held.add(result);
    capacity.noteLearnt(result);
    learnt++;
    most = Math.max(most, held.size);
  }
  return { learnt, most };
}

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

test('results that are never needed again do not pile up', () => {
  expect(learn(upTo(100_000)).most).toBe(1000);
});

test('results that are needed again and again come to be kept', () => {
  expect(learn(upTo(200_000).map((index) => index % 5000)).learnt).toBeLessThan(15_000);
});
