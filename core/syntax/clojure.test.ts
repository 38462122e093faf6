import { describe, expect, it } from 'vitest';
import { run } from '../../test/support/machine.js';
import { accepted, formsOf } from '../../test/support/syntax.js';
import { Operation } from '../values/functions.js';
import { expandProgram } from './expand.js';
import { sourceOf } from './source.js';

const plain = { operations: [], forms: {} };
const expand = (text, syntax = plain) => expandProgram(sourceOf(text, 'test.ilv'), formsOf(text), syntax);
const placeOf = ({ position }) => `${position.line}:${position.column}`;

function refusals(text, syntax) {
  const { left } = expand(text, syntax);
  return [left, ...(left.others ?? [])];
}

describe('Clojure with a meaning in a model', () => {
  it.each([
    ['(ns a.b "doc" (:require [clojure.set :as s]) (:gen-class)) (s/union #{1} #{2})', '#{1 2}'],
    ["(require '[clojure.math :as m] 'clojure.set) [(m/sqrt 4) (clojure.core/inc 1)]", '[2 2]'],
    ['(declare g) (defn- f [] (g)) (comment (atom \\a)) (defn ^:private g {:a 1} [] 1) (f)', '1'],
    ['(defonce ^:const x 1) (defonce x 2) ((fn ^long [^long y] (+ x y)) 2)', '3'],
    ['1 (comment 2)', 'nil'],
    ["['(1 (:a) {2 ()}) (quote (3)) (list 4) '5]", '[[1 [:a] {2 []}] [3] [4] 5]'],
    ['[(Thread/sleep 1) (shutdown-agents) (time 2) (doall [3]) (dorun [4])]', '[nil nil 2 [3] nil]'],
    ['((juxt not-empty (partial not-any? odd?) (partial not-every? odd?)) [2])', '[[2] true true]'],
    [
      '[(filterv (complement odd?) [1 2]) (not-empty "") (select-keys {:a nil :b 2} [:a :c])]',
      '[[2] nil {:a nil}]',
    ],
    ['[(merge-with + nil {:a 1} {:a 2 :b 3}) (merge-with +)]', '[{:a 3, :b 3} nil]'],
    ['(Thread/sleep :long)', 'error:type'],
    [
      '[(run! inc [1]) (repeatedly 2 +) (true? 1) (false? nil) (false? false)]',
      '[nil [0 0] false false true]',
    ],
  ])('%s gives %s', (text, outcome) => {
    expect(run(text).outcome).toBe(outcome);
  });

  it('prints a line for each call', () => {
    expect(run('(print "a" 1) (print "b\\n") (prn "c" [nil])').lines).toEqual(['a 1', 'b', '"c" [nil]']);
  });

  const names = 'ns require use declare defn- defonce comment quote time list print doall shuffle repeatedly';
  it.each(names.split(' '))("yields %s to the program's and the calculus's definitions", (name) => {
    const definition = `(defn ${name} [x] (inc x))`;
    expect(run(`${definition} (${name} 1)`).outcome).toBe('2');
    expect(run(`(let [${name} inc] (${name} 1))`).outcome).toBe('2');
    expect(run(`(${name} 1)`, { ...plain, library: definition }).outcome).toBe('2');
  });
});

describe('what is left out', () => {
  it('is refused all at once, in the order of the text', () => {
    const found = refusals(`(ns a (:require [clojure.string :as s]) (:import Date))
(defmacro twice [x] \`(do ~x ~x))
(def n (atom 1/2))
(defn f [x] {:pre [x]} (twice (swap! n inc)))
(try (swap! n #(.size %)) (catch Exception e 'oops))
[(repeatedly f) 'b #"x" (let [y] y) (promise)]`);
    expect(found.map((each) => `${placeOf(each)} ${each.message.split(' ').slice(0, 2).join(' ')}`)).toEqual([
      '1:18 There is',
      '1:41 :import is',
      '2:2 defmacro is',
      '3:9 atom is',
      '3:14 Ratio literals',
      '4:13 :pre and',
      '4:32 swap! is',
      '5:2 try is',
      '5:17 .size is',
      '6:3 repeatedly needs',
      '6:18 A quoted',
      '6:20 Regular-expression literals',
      '6:31 The bindings',
      '6:38 promise is',
    ]);
    expect(found[6].message).toMatch('(Also on line 5.)');
  });

  it('gets advice that fits the calculus, unless the calculus has it', () => {
    const withRefs = {
      forms: {},
      operations: ['ref-set', 'alter'].map((name) => new Operation(name, [0, 9])),
    };
    expect(refusals('(atom 1)')[0].message).not.toMatch('(ref value)');
    expect(refusals('(atom 1)', withRefs)[0].message).toMatch('(ref value)');
    expect(refusals('(commute 1)', withRefs)[0].message).toMatch('examples/extensions/commute/');
    expect(run('(commute)', { ...withRefs, library: '(defn commute [] 1)' }).outcome).toBe('1');
  });

  it('is counted past the first fifty', () => {
    const found = refusals(Array.from({ length: 60 }, (_, index) => `x${index}`).join(' '));
    expect(found.slice(50)).toEqual([{ message: 'And 10 more.' }]);
  });
});

it.each([
  ["(conj '(1) 2)", ['1:2']],
  ['(def s (list 1)) [(peek s) (pop s) (into s [2]) (conj [] 3)]', ['1:20', '1:29', '1:37']],
  ['(reduce conj (list) [1])', ['1:9']],
  ['(defn push [s] (conj s 1)) (push (apply list [2]))', ['1:17']],
  ["(def xs '(1 2)) (defn push [s] (conj s 1)) (for [x xs] (push (map inc xs)))", []],
  ["(into [] '(1))", []],
  ['(defn -main [] 1)', ['1:1']],
  ['(defn -main [] 1) (-main)', []],
])('%s has warnings at %j', (text, places) => {
  expect(accepted(expand(text)).warnings.map(placeOf)).toEqual(places);
});
