import { expect, it } from 'vitest';
import { formsOf } from '../../test/support/syntax.js';
import { sourceExcerpt } from './diagnostic.js';

const excerpt = (text, maxLength) => sourceExcerpt(formsOf(text)[0].position, maxLength);

it('joins the lines of a form and drops its comments', () => {
  expect(excerpt('(f ; why\n  "a;  b"\n  {:a 1, :b @x}\n) (g)')).toBe('(f "a;  b" {:a 1, :b @x})');
});

it.each([
  [8, '(fn …)'],
  [20, '(fn [x] (g #{1 …}))'],
  [24, '(fn [x] (g #{1 2} …))'],
  [27, '(fn [x] (g #{1 2} @longer))'],
])('cuts a form to %i characters between its parts, and closes its brackets', (length, expected) => {
  expect(excerpt('(fn [x] (g #{1 2} @longer))', length)).toBe(expected);
});
