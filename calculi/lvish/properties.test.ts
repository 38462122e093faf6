import { describe, expect, test } from 'vitest';
import type { Property } from '../../core/calculus/property.js';
import { check, parse } from '../../workbench/library.js';
import { lawfulLattices } from './properties.js';

function judge(property: string | Property, lattice: string, body: string) {
  const model = parse(`#lang lvish\n(def l (new-lvar ${lattice}))\n${body}`);
  return check(model, { properties: [property] }).properties[0];
}

describe('lattice-laws', () => {
  test.each([
    ['[:custom 1 +]', 'nil', 'does not have its bottom as an identity: 1 ⊔ 1 = 2, not 1'],
    ['[:custom 0 +]', '(put l 2)', 'is not idempotent: 2 ⊔ 2 = 4, not 2'],
    ['[:custom 0 (fn [a b] b)]', '(put l 1)', 'is not commutative: 0 ⊔ 1 = 1, but 1 ⊔ 0 = 0'],
    [
      '[:custom nil (fn [a b] (if (and a b) (/ (+ a b) 2) (or a b)))]',
      '(put l 0) (put l 4)',
      'is not associative: (0 ⊔ 0) ⊔ 4 = 2, but 0 ⊔ (0 ⊔ 4) = 1',
    ],
    ['[:custom 0 max]', '(put l :a)', 'is not total: 0 ⊔ :a raises error:type'],
    ['[:map [:custom 0 +]]', '(put l {:k 1})', 'is not idempotent: {:k 1} ⊔ {:k 1} = {:k 2}, not {:k 1}'],
    ['[:custom 0 +]', '(freeze l) (put l 2)', 'is not idempotent: 2 ⊔ 2 = 4, not 2'],
  ])('fails for %s after %s', (lattice, body, breach) => {
    expect(judge('lattice-laws', lattice, body)?.explanation).toContain(`The join of l (line 2) ${breach}.`);
  });

  test('does not mix the elements of different executions', () => {
    const firstWins = '[:custom nil (fn [a b] (or a b))]';
    expect(judge('lattice-laws', firstWins, '(put l (choose 1 2))')?.verdict).toBe('holds');
    expect(judge('lattice-laws', firstWins, '(put l 1) (put l 2)')?.verdict).toBe('fails');
  });

  test('forgets an LVar that is gone, so that a loop ends the search', () => {
    const loop = '(loop [] (put (new-lvar [:custom 0 max]) 1) (recur))';
    expect(judge('lattice-laws', ':max', loop)?.verdict).toBe('holds');
  });
});

describe('monotonicity', () => {
  test.each([
    ['[:custom 0 +]', 'main took l from 1 to 3 (line 3), but 1 ⋢ 3: their join is 4, not 3.'],
    [
      '[:custom 0 (fn [a b] (assert (< b 3)) (+ a b))]',
      'the two cannot be compared: 1 ⊔ 3 raises error:assert',
    ],
  ])('fails for %s', (lattice, reason) => {
    expect(judge('monotonicity', lattice, '(put l 1) (put l 2)')?.explanation).toContain(reason);
  });
});

describe("the theorems' premise", () => {
  const wrongOnNine = '[:custom 0 (fn [a b] (if (= [a b] [9 1]) 1 (max a b)))]';

  test.each([
    ['holds', wrongOnNine, '(put l 1) (get-lvar l [1])'],
    ['fails', wrongOnNine, '(put l 1) (get-lvar l [9])'],
    ['fails', wrongOnNine, '(put l 1) (add-handler l [9] identity)'],
    ['fails', '[:custom 0 (fn [a b] (if (= a b 3) 0 (bit-or a b)))]', '(put l 1) (put l 2)'],
    ['fails', '[:custom 0 max]', '(get-lvar l [:a])'],
  ])('%s for %s after %s, where lattice-laws holds', (verdict, lattice, body) => {
    expect(judge('lattice-laws', lattice, body)?.verdict).toBe('holds');
    expect(judge(lawfulLattices, lattice, body)?.verdict).toBe(verdict);
  });
});
