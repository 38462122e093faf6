import { describe, expect, it } from 'vitest';
import { run } from '../../test/support/machine.js';

const syntax = {
  operations: [],
  forms: {
    twice: ([value], { call, form, fresh, library, vector }) => {
      const held = fresh('x');
      return form('let', vector([held, value]), call(library('%pair'), held, held));
    },
    '*answer*': { bare: ({ literal }) => literal(42) },
  },
  library: '(defn %pair [a b] [a b]) (defn deref [x] (first x))',
};

const evaluate = (text) => run(text, syntax).outcome;

const cases = {
  definitions: [
    ['', 'nil'],
    ['1 (def x 2)', 'nil'],
    ['(def x 1) (defn f "doc" [] x) (def x (inc x)) [(f) x]', '[1 2]'],
    ['(defn e? [n] (or (= n 0) (o? (dec n)))) (defn o? [n] (and (> n 0) (e? (dec n)))) (e? 7)', 'false'],
  ],
  functions: [
    ['((fn f [n] (if (= n 0) 1 (* n (f (dec n))))) 5)', '120'],
    ['(let [f (fn ([a & r] r) ([] 0) ([a] 1))] [(f) (f 1) (f 1 2)])', '[0 1 [2]]'],
    ['((fn [a]))', 'error:arity'],
    ['(letfn [(f [] (g)) (g [] 2)] (f))', '2'],
    ['(#(vector %3 % %&) 1 2 3 4)', '[3 1 [4]]'],
  ],
  'let, do and loops': [
    ['(let [a 1 a (inc a)] (do) (do 0 a))', '2'],
    ['(loop [a 3 b (* a 2)] (if (= a 0) b (recur (dec a) (+ a b))))', '12'],
    ['(loop [[x & r] [1 2 3] sum 0] (if x (recur r (+ sum x)) sum))', '6'],
    ['((fn [n & r] (if (= n 0) r (recur (dec n) (conj r n)))) 2)', '[2 1]'],
    ['(dotimes [i 3] (assert (< i 3)))', 'nil'],
    ['(dotimes [i 3] (assert (< i 2)))', 'error:assert'],
    ['(while false (assert false))', 'nil'],
    ['(while true (assert false))', 'error:assert'],
  ],
  conditionals: [
    ['[(if 0 1 2) (if nil 1) (if-not nil 1 2) (when 1 2 3) (when-not 1 2)]', '[1 nil 1 3 nil]'],
    ['(let [x 9] [(if-let [x nil] 1 x) (if-let [[x] [nil]] :yes :no) (when-let [x 2] x)])', '[9 :yes 2]'],
    ['[(cond) (cond nil 1 :else 2) (cond false 1)]', '[nil 2 nil]'],
    ['[(case 2 (1 2) :a :b) (case [1] [1] :v) (case 5 1 :a :other)]', '[:a :v :other]'],
    ['(case 5 1 :a)', 'error:match'],
    ['[(and) (or) (and 1 false (assert false)) (or nil 2 (assert false))]', '[true nil false 2]'],
  ],
  threading: [['[(-> {:a 5} :a (- 1)) (->> 5 inc (- 1))]', '[4 -5]']],
  comprehensions: [
    ['(for [x [1 2 3] :when (odd? x) :let [y (* x 10)] z [0 1]] (+ y z))', '[10 11 30 31]'],
    ['(for [x [2 1] y [0 1 0] :while (< y x)] [x y])', '[[2 0] [2 1] [2 0] [1 0]]'],
    ['(for [[k v] {:b 2 :a 1}] v)', '[1 2]'],
    ['(map #(%) (for [x [1 2]] (fn [] x)))', '[1 2]'],
    ['(doseq [x [1 2] :when (< x 2)] (assert (= x 1)) x)', 'nil'],
    ['(doseq [x [1] y [1 2]] (assert (= x y)))', 'error:assert'],
  ],
  match: [
    ['(match [:add [1 2] 3] [:add] 0 [:add [a b] & r] [a b r])', '[1 2 [3]]'],
    ['[(match nil [& r] 1 nil 2) (match 1 2 3 :else 4) (match 1 _ 5)]', '[2 4 5]'],
    ['(match 1 2 3)', 'error:match'],
  ],
  destructuring: [
    ['(let [[a [b] c & r :as all] [1 [2]]] [a b c r all])', '[1 2 nil [] [1 [2]]]'],
    ['(let [{:keys [a b] :or {a 0 b 2} c :c :as m} {:a nil :c 3}] [a b c (count m)])', '[nil 2 3 2]'],
    ['((fn [& {:keys [a]}] a) :a 1)', '1'],
    ['(let [[a] 1] a)', 'error:type'],
  ],
  collections: [['(let [x 1] [() #{x 2} {x [x]} #_x])', '[[] #{1 2} {1 [1]}]']],
  shadowing: [
    ['(let [nth 0 count 0 conj 0 vector 0 get 0] (for [{:keys [a]} [{:a 1}]] [a nth]))', '[[1 0]]'],
    ['(let [deref 0 first 0] @[7])', '7'],
  ],
  "a calculus's forms": [['(let [x 1] [(twice (inc x)) *answer*])', '[[2 2] 42]']],
};

describe.each(Object.keys(cases))('%s', (topic) => {
  it.each(cases[topic])('%s gives %s', (text, outcome) => {
    expect(evaluate(text)).toBe(outcome);
  });
});
