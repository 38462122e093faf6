import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compile, run } from '../../test/support/machine.js';
import { LimitReached } from '../errors.js';
import { Machine } from '../machine/machine.js';
import { meter } from '../values/meter.js';

/** Each line of the table is `program => outcome`. */
function check(table) {
  const rows = table.trim().split('\n');
  it.each(rows.map((row) => row.trim().split(' => ')))('%s is %s', (program, outcome) => {
    expect(run(program).outcome).toBe(outcome);
  });
}

describe('numbers', () => {
  check(`
    [(+) (*) (- 5) (/ 4) (- 10 1 2) (/ 60 2 3) (min 3 1 2) (max 3)] => [0 1 -5 0.25 7 10 1 3]
    [(quot -17 5) (rem -17 5) (mod -17 5) (mod 17 -5) (mod -10 5) (mod 5.5 2)] => [-3 -2 3 -3 0 1.5]
    [(< 1) (< 1 2 2) (<= 1 2 2) (> 3 2 1) (odd? -3) (even? -2)] => [true false true true true true]
    [(bit-shift-left 1 31) (bit-or 4294967297 0) (bit-xor 1 3 7)] => [-2147483648 1 5]
    (/ 1 0) => error:arithmetic
    (mod 1 0) => error:arithmetic
    (sqrt -1) => error:arithmetic
    (* 1e308 10 0) => error:arithmetic
    (+ nil) => error:type
    (even? 1.5) => error:type
    (-) => error:arity`);
});

describe('positions', () => {
  check(`
    [(first "ab") (second {:a 1 :b 2}) (last #{3 9}) (last "") (first nil)] => ["a" [:b 2] 9 nil nil]
    [(rest nil) (next [1]) (next "abc") (seq {}) (peek nil) (pop [1])] => [[] nil ["b" "c"] nil nil []]
    [(nth [:a :b] 1.5) (nth "ab" 1) (nth [nil] 0 :no) (nth [] 0 nil) (nth nil 0)] => [:b "b" nil nil nil]
    [(take -1 [1]) (take 1.5 [1 2 3]) (take 2 #{3 2 1}) (drop 9 [1]) (drop -1 [1])] => [[] [1 2] [1 2] [] [1]]
    (nth "ab" 2) => error:index
    (nth #{1} 0) => error:type
    (subvec [1 2] 2 1) => error:index
    (pop []) => error:index`);
});

describe('building', () => {
  check(`
    [(conj) (conj nil 1 2) (conj {} [:a 1] nil {:b 2}) (into nil "a")] => [[] [1 2] {:a 1, :b 2} ["a"]]
    [(concat) (concat [1] nil {:a 1} "x") (cons 0 #{1})] => [[] [1 [:a 1] "x"] [0 1]]
    (= (concat [0 1] [2] (range 3 200)) (range 200) (into (range 50) (range 50 200))) => true
    [(range 5 0 -2) (range 3 1) (range 0 1 0.5) (range 1 1 0) (repeat -1 0)] => [[5 3 1] [] [0 0.5] [] []]
    [(partition 2 1 [1 2 3]) (partition-all 2 [1 2 3])] => [[[1 2] [2 3]] [[1 2] [3]]]
    [(distinct [3 [1] 3 inc [1]]) (reverse "ab") (frequencies "aba")] => [[3 [1] #fn] ["b" "a"] {"a" 2, "b" 1}]
    (range 0 1 0) => error:type
    (partition 0 [1]) => error:type
    (conj {} [1 2 3]) => error:type
    (conj "a" "b") => error:type`);

  it.each(['(range 1e9)', '(repeat 1e9 0)', '(apply concat (repeat 1e4 (range 1e4)))'])(
    '%s reaches a limit',
    (program) => expect(() => run(program)).toThrow(LimitReached),
  );
});

describe('keys', () => {
  check(`
    [(get {:a nil} :a 1) (get "ab" 1) (get [1] 0.5) (get 5 :a 1) (get #{nil} nil 1)] => [nil "b" nil 1 nil]
    [(get-in {:a nil} [:a] 1) (get-in {:a nil} [:a :b] 1) (get-in 5 [])] => [nil 1 5]
    [(assoc nil :a 1) (assoc [1] 1 2) (assoc-in nil [:a 0] 1)] => [{:a 1} [1 2] {:a {0 1}}]
    [(merge) (merge nil {:a 1} {:a 2}) (dissoc nil 1) (zipmap [:a :b] [1])] => [nil {:a 2} nil {:a 1}]
    [(keys {}) (vals {:b 1 :a 2}) (keys (filter second {:a 1 :b nil}))] => [nil [2 1] [:a]]
    [(:a #{:a}) (:a nil 1) ({:a 1} :b 2) (#{1} 1) ([:x] 0)] => [:a 1 2 1 :x]
    [(union nil #{1} #{2}) (intersection #{1 2 3} #{2 4}) (subset? #{1} #{2})] => [#{1 2} #{2} false]
    [(difference #{1 2 3} #{2}) (difference #{1 2} #{2 3 4}) (disj #{1 2} 1 9)] => [#{1 3} #{1} #{2}]
    (assoc {} :a 1 :b) => error:arity
    (assoc [1] 2 0) => error:index
    (hash-map [inc] 1) => error:type
    (contains? 5 1) => error:type
    ([1] 1) => error:index
    ("f" 1) => error:type`);
});

describe('functions that call back', () => {
  check(`
    [(map + [1 2] [10]) (mapv vector [1] [2] "ab") (map-indexed vector [:a])] => [[11] [[1 2 "a"]] [[0 :a]]]
    [(map + [1] [2] [3]) (mapcat range [1 2]) (mapcat vector [1 2] [:a])] => [[6] [0 0 1] [1 :a]]
    [(filter odd? [1 2]) (remove odd? [1 2]) (keep identity [nil false 1])] => [[1] [2] [false 1]]
    [(take-while odd? [1 2 3]) (drop-while odd? [1 2 3]) (every? odd? nil)] => [[1] [2 3] true]
    [(some #{2} [1 2]) (some identity [false]) (every? odd? [1 2])] => [2 nil false]
    [(reduce + []) (reduce - [5]) (reduce - 10 [1 2]) (group-by odd? [1 2 3])] => [0 5 7 {false [2], true [1 3]}]
    [(min-key abs 2 1 -1) (max-key abs 2 -2 1) (max-key nil :only)] => [-1 -2 :only]
    [(sort > [1 3 2]) (sort-by - [1 3 2]) (sort-by count > ["a" "bb"])] => [[3 2 1] [3 2 1] ["bb" "a"]]
    [(update [1] 0 inc) (update [1] 0 - 1) (update [9] 0 - 1 2)] => [[2] [0] [6]]
    [(update-in {} [:a :b] (fnil inc 0)) (update-in [[9]] [0 0] - 1 2)] => [{:a {:b 1}} [[6]]]
    [((partial - 10) 1) ((partial vector 1 2) 3) ((constantly 1) 2) (apply + 1 #{2})] => [9 [1 2 3] 1 3]
    [((comp) 1) ((comp str inc *) 2 3) ((fnil vector 1 2 3) nil false nil nil)] => [1 "7" [1 false 3 nil]]
    (apply + (range 300000)) => 44999850000
    (sort (fn [a b] :a) [1 2]) => error:type`);

  it('sorts stably, with or without a comparator', () => {
    const show = (pairs) => `[${pairs.map(([key, index]) => `[${key} ${index}]`).join(' ')}]`;
    const property = fc.property(fc.array(fc.nat(4), { maxLength: 40, size: 'max' }), (keys) => {
      const pairs = keys.map((key, index) => [key, -index]);
      const sorted = show(pairs.toSorted((a, b) => a[0] - b[0]));
      const sorts = '[(sort-by first v) (sort-by first < v) (sort-by first compare v)]';
      expect(run(`(let [v ${show(pairs)}] ${sorts})`).outcome).toBe(`[${sorted} ${sorted} ${sorted}]`);
    });
    fc.assert(property, { numRuns: 30 });
  });

  const callers = 'map mapv mapcat filter remove keep some group-by sort-by'.split(' ');
  it.each(callers)('%s calls back once for each element, left to right', (name) => {
    expect(run(`(${name} println [3 1 2])`).lines).toEqual(['3', '1', '2']);
  });
});

describe('errors', () => {
  it.each([
    ['(filter odd? 5)', 'filter needs a collection, but got the number 5'],
    ['(nth [1] 3)', 'nth got the index 3, which is outside a vector of length 1'],
    ['(nil 1)', 'nil is not a function, so it cannot be called'],
    ['(assert false (str "x is " 1))', 'x is 1'],
  ])('%s says what is wrong', (program, message) => expect(run(program).message).toBe(message));
});

describe('the work of a loop over a collection', () => {
  it.each([
    '(loop [q (range n)] (when (seq q) (recur (rest q))))',
    '(reduce (fn [q x] (conj (subvec q 1) x)) (range n) (range n))',
    '(reduce (fn [q x] (concat (drop 1 q) [x])) (range n) (range n))',
    '(reduce (fn [v x] (concat [x] v)) [] (range n))',
    '(reduce (fn [v x] (cons x v)) nil (range n))',
    '(reduce (fn [s x] (union #{x} s)) #{} (range n))',
    '(loop [m (frequencies (range n))] (when-let [[k] (first m)] (recur (dissoc m k))))',
  ])('is linear in %s', (program) => {
    const workFor = (n) => {
      const machine = new Machine(null, null, { isPure: true, onBind: undefined });
      expect(machine.calling(compile(`(def n ${n}) ${program} 1`), []).run(Infinity).result).toBe(1);
      return meter.work;
    };
    expect(workFor(8000)).toBeLessThan(8 * workFor(2000));
  });
});
