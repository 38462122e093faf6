import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formsOf, shapeOf } from '../../test/support/syntax.js';
import { Keyword } from '../values/keyword.js';
import { prettyForms, printForm } from './print-forms.js';

const names = [
  'x',
  'let',
  'fn',
  'defn',
  'cond',
  'case',
  'do',
  'if',
  '+',
  'a-name-of-some-considerable-length',
];
const literal = fc.oneof(
  fc.constantFrom(null, true, false, Keyword.of('k'), '\ud83d', '\r\0'),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.string({ unit: 'binary' }),
);
const { form: anyForm } = fc.letrec((tie) => ({
  form: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom(...names).map((name) => ({ kind: 'symbol', name })),
    literal.map((value) => ({ kind: 'literal', value })),
    tie('form').map((target) => ({ kind: 'deref', target })),
    fc
      .tuple(fc.constantFrom('list', 'list', 'vector', 'set'), fc.array(tie('form'), { maxLength: 6 }))
      .map(([kind, items]) => ({ kind, items })),
    fc
      .array(fc.tuple(tie('form'), tie('form')), { maxLength: 3 })
      .map((pairs) => ({ kind: 'map', items: pairs.flat() })),
  ),
}));

it('prints text that reads back as the same forms', () => {
  fc.assert(
    fc.property(fc.array(anyForm, { maxLength: 3 }), (forms) => {
      const flat = forms.map(printForm).join(' ');
      expect(flat).not.toMatch(/\p{Cc}/u);
      expect(shapeOf(formsOf(flat))).toBe(shapeOf(forms));
      expect(shapeOf(formsOf(prettyForms(forms)))).toBe(shapeOf(forms));
    }),
    { numRuns: 500 },
  );
});

it('lays forms out as Clojure is written', () => {
  const text = `(def limit 3)
(defn transfer [from to amount]
  (let [balance-before-the-transfer (deref from)
        {:keys [fee minimum]} (tariff-for from to amount)]
    (cond
      (< balance-before-the-transfer (+ amount fee minimum)) :refused
      :else (do
              (alter from (fn [balance] (- balance amount fee)))
              (alter to #(+ % amount))))))
(mapv (fn [account] (transfer account the-account-of-the-bank limit))
      (filter overdrawn? all-the-accounts))
(case (status-of the-account-of-the-bank)
  :open {:deposits true, :withdrawals true}
  :frozen {:deposits true}
  nil)
`;
  expect(prettyForms(formsOf(text.replace(/\s+/g, ' ')))).toBe(text);
});

it("indents the bodies of a calculus's special forms", () => {
  const text = `(together
  (holding [left right]
    (write-the-field left :balance (read-the-field right :balance))
    (write-the-field right :balance 0)))
`;
  const syntax = { operations: [], forms: { together: () => null, holding: () => null } };
  expect(prettyForms(formsOf(text), syntax)).toBe(text);
});

it('fills lines with small elements', () => {
  const lines = prettyForms(formsOf(`[${'100 '.repeat(40)}]`))
    .trimEnd()
    .split('\n');
  expect(lines.map((line) => line.length)).toEqual([88, 73]);
});
