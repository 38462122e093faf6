import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { accepted, refusalOf } from '../../test/support/syntax.js';
import { Operation } from '../values/functions.js';
import { expandProgram } from './expand.js';
import { rules } from './expander/rules.js';
import { subexpressions } from './expression.js';
import { thunkForm } from './language.js';
import { readSource } from './reader.js';
import { maximumNesting, sourceOf } from './source.js';

const syntax = { operations: [], forms: { later: thunkForm(new Operation('later', [1, 1])) } };
const foreign = (name) => (name === 'atomic' || name === 'deref' ? ['one', 'two'] : []);

function expand(text, overrides = {}) {
  const source = sourceOf(text, 'test.ilv');
  const options = { languageName: 'toy', foreign, overrides: new Map(Object.entries(overrides)) };
  return expandProgram(source, accepted(readSource(source)).forms, syntax, options);
}

describe('a bad program', () => {
  it.each([
    ['(prinln 1)', '1:2: prinln is not defined. Did you mean println?'],
    ['(let [total 1] totl)', '1:16: totl is not defined. Did you mean total?'],
    ['(do (let [a 1] a) a)', '1:19: a is not defined.'],
    ['constructor', '1:1: constructor is not defined.'],
    ['(atomic 1)', '1:2: atomic belongs to #lang one and two, not toy.'],
    ['@1', '1:1: @e means (deref e), and toy has no deref.'],
    ['(defmacro m [] 1)', '1:2: defmacro is Clojure, but outside the subset'],
    ['(define x 1)', '1:2: define is Racket'],
    ['(term 1)', '1:2: term is Redex'],
    [
      '(cond [true 1] [else 2])',
      '1:17: else is Racket, and this language is a subset of Clojure. Use :else, and no',
    ],
    ['(match 1 [1 2] [_ 3])', '1:17: _ has a meaning only in a pattern.'],
    ['// note', '1:1: A comment starts with a semicolon'],
    ['(let [ratomic 1] atomic)', '1:18: atomic belongs to #lang one and two, not toy. Did you mean ratomic?'],
    ['(Math/abs 1)', '1:2: Math/abs is interop, which is not supported. Use abs.'],
    ['(set/union)', '1:2: set/union has a namespace that is not required'],
    ['(\ufb01rst [])', '1:2: \ufb01rst has a ligature'],
    ['x\n(def x 1)', '1:1: x is defined further down, on line 2.'],
    ['(defn f [] (g)) 1 (defn g [])', '1:13: g is defined further down'],
    ['(def f (fn [] (f)))', '1:16: A def cannot name itself'],
    ['(do (def x 1))', '1:5: def stands at the top level only.'],
    ['(let [if 1])', '1:7: if is a form of the language'],
    ['(fn [later])', '1:6: later is a form of the language'],
    ['(reduce and [])', '1:9: and is a form, not a function'],
    ['(let [x] x)', '1:7: The bindings of let come in pairs'],
    ['(if 1 2 3 4)', '1:11: Malformed if'],
    ['(loop [] (inc (recur)))', '1:15: recur must stand in tail position'],
    ['(loop [a 1] (recur))', '1:13: This recur has 0 arguments, but its loop has 1 binding.'],
    ['(loop [] (later (recur)))', '1:17: recur cannot cross later.'],
    ['(loop [] (for [x [1]] (recur)))', '1:23: recur must stand in tail position'],
    ['(fn ([a]) ([b]))', '1:11: An arity with 1 parameter stands above.'],
    ['(case 1 x 2)', '1:9: case compares with literals'],
    ['(match 1 {} 2)', '1:10: A pattern of match is'],
    ['{:a 1 :a 2}', '1:7: This map has the keyword :a twice.'],
    ['%', '1:1: % has a meaning only inside #(…).'],
  ])('%s is refused', (text, start) => {
    expect(refusalOf(expand(text)).slice(0, start.length)).toBe(start);
  });
});

describe('--set', () => {
  it('replaces the value of the first def of a name', () => {
    const { main } = accepted(expand('(def n "doc" unbound) (def n 2)', { n: '8' }));
    expect(main.bindings.map(({ value }) => value.value)).toEqual([8, 2]);
  });

  it.each([
    [{ sise: '1' }, 'Did you mean size?'],
    [{ f: '1' }, 'f is a defn'],
    [{ size: '' }, 'needs one form as its value, but got 0 forms'],
    [{ size: '1 2' }, 'but got 2 forms'],
    [{ size: '[1' }, '1:1: This [ is never closed.'],
    [{ size: 'size' }, 'size is not yet defined'],
  ])('refuses %j', (overrides, message) => {
    expect(refusalOf(expand('(def size 1) (defn f [])', overrides))).toMatch(message);
  });
});

describe('size', () => {
  const nested = (opening, closing, count) => `${opening.repeat(count)}1${closing.repeat(count)}`;

  it.each([
    ['(inc ', ')'],
    ['(fn [] ', ')'],
    ['(fn f [] ', ')'],
    ['(later ', ')'],
    ['(when-let [x 1] ', ')'],
    ['(for [x []] ', ')'],
    ['(match 1 _ ', ')'],
    ['(loop [x ', '])'],
    ['(letfn [(f [] ', ')])'],
    ['(let [{:keys [a] :or {a ', '}} 1])'],
  ])('takes %s nested 100 deep, and has the stack for the deepest that can be read', (opening, closing) => {
    expect(expand(nested(opening, closing, 100)).left).toBeUndefined();
    const { left } = expand(
      nested(opening, closing, Math.floor((maximumNesting - 2) / closing.replace(/[^)\]}]/g, '').length)),
    );
    expect(left?.message ?? 'accepted').toMatch(/^accepted|more than 1000 levels/);
  });

  it.each([
    ['(cond ', 'nil 1 ', ')'],
    ['(or ', 'nil ', ')'],
    ['(-> 1 ', 'inc ', ')'],
    ['(match 1 ', '[x] 1 ', ')'],
    ['(for [', 'x [] ', '] 1)'],
    ['(for [x [] ', ':when 1 ', '] 1)'],
  ])('refuses a very long %s', (opening, clause, closing) => {
    expect(refusalOf(expand(opening + clause.repeat(20_000) + closing))).toMatch('more than 1000 levels');
  });

  it.each([
    ['', '(def x 1) ', ''],
    ['(+ ', '1 ', ')'],
    ['(let [', 'x 1 ', '])'],
    ['(later ', '1 ', ')'],
    ['(fn [[', 'x ', ']])'],
  ])('takes any number of %s%s', (opening, item, closing) => {
    expect(expand(opening + item.repeat(150_000) + closing).left).toBeUndefined();
  });
});

it('gives a tree or a positioned error, for any forms', () => {
  const word = fc.constantFrom(...'x y _ & % %2 1 nil "s" :as :or :keys :when :let :else inc map'.split(' '));
  const head = fc.constantFrom(...rules.keys(), 'later', 'inc');
  const { form } = fc.letrec((tie) => {
    const items = fc.array(tie('form'), { maxLength: 4 }).map((forms) => forms.join(' '));
    return {
      form: fc.oneof(
        { maxDepth: 4 },
        word,
        items.map((text) => `[${text}]`),
        fc.tuple(tie('form'), tie('form')).map(([key, value]) => `{${key} ${value}}`),
        fc.tuple(head, fc.constantFrom('', '[x 1]', 'x [y]'), items).map((parts) => `(${parts.join(' ')})`),
      ),
    };
  });
  let acceptedCount = 0;
  fc.assert(
    fc.property(form, (text) => {
      const { left, right } = expand(`(def x 1) (def y 2) ${text}`);
      if (left !== undefined) return left.position !== undefined;
      acceptedCount++;
      const all = [right.main];
      for (const expression of all) all.push(...subexpressions(expression));
      return new Set(all).size === all.length;
    }),
    { numRuns: 5000 },
  );
  expect(acceptedCount).toBeGreaterThan(500);
});
