import { expect, it } from 'vitest';
import { junitDocument } from './junit.js';

it('gives two sections with the same variants different names', () => {
  const test = { file: 'a.ilv', variants: ['naive'], status: 'passed', problems: [], ms: 1 };
  const counts = { failed: 0, error: 0, inconclusive: 0, skipped: 0 };
  const names = junitDocument({ tests: [test, test], counts, ms: 2 }).match(/(?<=testcase name=")[^"]*/g);
  expect(names).toEqual(['a.ilv [naive]', 'a.ilv [naive] (2)']);
});
