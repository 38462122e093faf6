import { expect, it } from 'vitest';
import { emptyQueue, enqueued, oldestOf, withoutOldest } from './queue.js';

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

it('gives its items in order, and has one form while it is short', () => {
  let queue = upTo(200).reduce(enqueued, emptyQueue);
  for (const item of upTo(200)) {
    expect(oldestOf(queue)).toBe(item);
    queue = withoutOldest(queue);
    const rest = upTo(200).slice(item + 1);
    if (rest.length <= 64) expect(queue).toEqual(rest.reduce(enqueued, emptyQueue));
  }
  expect(oldestOf(queue)).toBeUndefined();
});
