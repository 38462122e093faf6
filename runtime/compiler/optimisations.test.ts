import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { lvish } from '../../calculi/lvish/index.js';
import { explore } from '../../explorer/explore.js';
import { TestBed } from '../../test/support/test-bed.js';
import { compile } from './compile.js';

const bed = new TestBed([lvish]);
afterAll(() => bed.close());

const codeOf = (text) => compile(bed.model(text).program).code;

/** The value, or the error with its message and place, is the interpreter's: in a plain run and under stress. */
async function expectAgreement(text, seeds = [1, 2, 3]) {
  const model = bed.model(text);
  const interpreted = explore(model).outcomes.map(({ text, errors: [error] }) => [
    text,
    error?.message,
    error?.position?.start,
  ]);
  for (const options of [{}, ...seeds.map((seed) => ({ stress: true, seed }))]) {
    const { outcome } = await bed.run(model, { workers: 1, ...options });
    expect([[outcome?.text, outcome?.message, outcome?.position?.start]], text).toEqual(interpreted);
  }
}

/** Calls that run once are not inlined, so each case stands in a function. `hide` keeps a value unknown. */
function agreeOn(cases) {
  test.each(cases)('%s', (body) =>
    expectAgreement(`(defn hide [x] (choose x)) (defn f [] ${body}) (first (par (f) 0))`),
  );
}

describe('inlined functions', () => {
  agreeOn([
    '(let [adder (fn [n] (partial + n)) a (adder (hide 1)) b (adder (hide 2))] [(a 10) (b 10) (a (b 0))])',
    '(let [twice (fn [g x] (g (g x))) n (hide 3)] (twice #(twice (fn [y] (* y n)) %) 1))',
    '(let [n (hide 2) g #(* n %) h #(g (g %))] (map (fn [x] (map h [x (g x)])) [1 2]))',
    '(let [g (fn [a b] [b a])] (g (do (println 1) 1) (do (println 2) 2)))',
    '(let [g (fn [_] 1)] (g (inc :a)))',
    '(let [g (fn [x] x)] (g 1 2))',
    '(let [g (fn ([] 0) ([a] 1) ([a & more] more))] [(g) (g 1) (g 1 2 3) (apply g 1 [2]) (apply g [])])',
    '(let [g (fn [h & args] (apply h 1 args))] [(g +) (g + 2 3) (g vector nil) (g apply)])',
    '(let [self (fn [g n] (if (zero? n) :done (g g (dec n))))] (self self 30))',
    '(let [map (fn [g v] :mine) conj (fn [v x] x) range inc not identity] [(map inc [1]) (conj [] 2) (range 2) (if (not 1) 1 2)])',
    '[(reduce + []) (reduce + [1]) (reduce + 1 nil) (map :a [{:a 1} nil 3]) (map + [1 2] [3]) (filter #{1} [1 2])]',
    '(reduce (fn [a b] a) [])',
    '(map inc\n [1 :a])',
    '(map (fn [x]\n (inc x)) [1 :a])',
    '(map #(reduce + %) [[1] 2])',
    '(map (fn [x] (map inc x) x) [[1] [2] [nil]])',
    '(mapcat (fn [x] (inc x)) [1])',
    '(update {:a :b} :a (fnil inc 0))',
    '(sort-by - > (hide [2 3 1]))',
    '(map #(%) (for [i (range 3)] (fn [] i)))',
    '(loop [a 1 b 2 n 0] (let [[x y] [a b] g (fn [] a)] (if (< n 3) (recur y (+ x (g)) (inc n)) [a b])))',
    '(loop [a 1 b 2 c 3 n 0] (if (< n 2) (recur c a b (inc n)) [a b c]))',
  ]);

  test('a callback is part of the loop that calls it', () => {
    const code = codeOf('(defn f [v n] (reduce (fn [sum x] (+ sum (* n x))) 0 v)) (f [1] 2)');
    expect(code).not.toMatch(/apply\(|new Closure\(code\d+, v/);
  });

  test('the code stays small where each function calls the last one twice', async () => {
    const levels = Array.from({ length: 40 }, (_, n) => `(defn f${n + 1} [x] (if x (f${n} x) (f${n} 1)))`);
    const program = `(defn f0 [x] x) ${levels.join(' ')} (f40 nil)`;
    expect(codeOf(program).length).toBeLessThan(2_000_000);
    await expectAgreement(program, []);
  });

  test('a time limit ends an inlined loop', async () => {
    const program = '(defn f [v] (reduce (fn [a x] (reduce + a v)) 0 v)) (f (range 1000000))';
    expect((await bed.run(program, { workers: 1, timeout: 0.2 })).stop.reason).toBe('time');
  });
});

describe('tests', () => {
  agreeOn([
    '(for [a [nil false 0] b [nil false 1]] [(and a b) (or a b) (or (and a b) :no) (and (or a b) (not a)) (if (not (or a b)) 1 2)])',
    '(for [a [nil false 0]] (or (and (hide a) (hide 5)) (not (hide a)) (hide 6)))',
    '(or (and (println 1) (println 2)) (println 3) (do (println 4) 4) (println 5))',
    '(let [x (hide 1)] (if x x (inc x)))',
    '(if (let [x (hide false)] (if x x (nil? x))) 1 2)',
    '(if (loop [n 0] (and (< n 3) (or (= n 2) (recur (inc n))))) :found :missing)',
    '[(some #(when (> % 1) (- %)) [1 2 3]) (every? pos? [1 0 :a]) (if (or) 1 2) (if (and) 1 2)]',
  ]);
});

describe('numbers', () => {
  agreeOn([
    '[(mod 7.5 2) (mod (hide 1e15) 7) (mod (hide 1e15) 1e10) (rem (hide 6) 3) (mod (hide -1) 3) (* -1 0) (/ 0 -1)]',
    '(if (hide false) (/ 1 0) (- 1 (* 2 3)))',
    '(+ 1 (* 1e300 1e300))',
    '(let [most (hide 1.7976931348623157e308)] [(+ most 1 1e200) (- -1 most) (* 0.5 most) (* most 0) (* -1 (hide 0))])',
    '(+ (hide 1.7976931348623157e308) 1e292)',
    '(* (hide 1e308) 2 0)',
    '(+ (hide nil) 1)',
    '(for [x [-3.5 -3 -0.5 0 2]] [(mod x 3) (<= -1 x 1) (min x 0 1) (max x 0 -1)])',
    '(< (hide 2) 1 :a)',
    '(let [n (count (hide [1]))] (* n 1e308 10))',
  ]);
});

describe('a vector that a loop adds to', () => {
  const upTo = (end, next, result = 'v', start = '[]') =>
    `(loop [i 0 v ${start}] (if (< i ${end}) (recur (inc i) ${next}) ${result}))`;
  agreeOn([
    ...[0, 32, 33, 1100].map((end) =>
      upTo(end, '(conj v i)', '[(count v) (peek v) (= v (range (count v)))]'),
    ),
    upTo(5, '(conj v (+ (peek v) (nth v (/ i 2)) (count v)))', 'v', '[1 2]'),
    upTo(3, '(conj v (hide (if (empty? v) (peek v) (last v))))'),
    upTo(3, '(conj v i)', '[v (conj v 1) (conj v 2) (map #(nth v %) [0])]', '[(hide 7)]'),
    upTo(3, '(conj v (nth v 1))', 'v', '[0]'),
    upTo(3, '(conj v (nth v :a))'),
    upTo(3, '(conj v v)'),
    upTo(3, '(conj v (fn [] (count v)))', '(map #(%) v)'),
    upTo(3, '(do (conj v :lost) (conj v i))'),
    upTo(3, '(if (= i 1) [] (conj v i))'),
    upTo(4, '(into v (nth [nil "ab" {:a 1} #{2}] i))'),
    upTo(2, '(into v i)'),
    upTo(2, '(loop [w v j 0] (if (< j 2) (recur (conj w (count v)) (inc j)) w))'),
    upTo(2, '(loop [w v j 0] (if (< j 2) (recur (conj w j) (inc j)) (pop w)))'),
    upTo(2, '(loop [w v u v] (if (< (count w) 3) (recur (conj w 1) u) u))'),
    '(loop [v [] n 0] (if (< (count v) 3) (recur (conj v n) (count v)) v))',
    '(loop [v [] w []] (if (< (count v) 3) (recur (conj v 1) v) [v w]))',
    `(let [start [1] g (fn [] ${upTo(2, '(conj v i)', 'v', 'start')})] [(g) (g) start])`,
    '(for [a (range 4) :when (odd? a) b (range 9) :while (< b a) :let [c (hide b)]] [a c])',
  ]);

  test('is an array meanwhile', () => {
    expect(codeOf('(for [a [1 2] b [3 4]] (+ a b))')).not.toMatch(/\.size < \d+ \? v\d+\.push/);
  });

  test('follows its task to another worker', async () => {
    const program = '(reduce + (for [a (range 6) b (range 8)] (first (par (* a b) 0))))';
    expect(await bed.stressed(program, 3)).toEqual(['420']);
  });
});

describe('ranges', () => {
  agreeOn([
    '(for [[a b] [[0 3] [2 2] [3 1] [-2 1] [0.1 3] [0 2.5] [0 -0.5] [4e9 4000000002]]] [(map identity (range a b)) (for [i (range b (+ b 1))] i)])',
    '(let [r (range (hide 3))] [(reduce + r) r (empty? r) (nth r 1.5) (nth r 3 :none) (rest r)])',
    '(reduce + (range (hide 0)))',
    '(nth (range (hide 3)) 3)',
    '(let [[a & more] (range (hide 0))] [a more])',
    '(do (range (hide :a)) 1)',
    '(doseq [i (range 1 (hide nil))] i)',
  ]);

  test('one that is too long is refused, though it would not be built', async () => {
    const { stop } = await bed.run('(doseq [i (range 30000000)] i)', { workers: 1 });
    expect(stop.message).toMatch(/range would build/);
  });
});

describe('reading in a loop', () => {
  const trie = '(conj (range 99) 99)';
  const collections = `[(range 100) ${trie} (subvec ${trie} 2 70) (cons 7 (range 66)) [1 2] [] "ab" {0 1 :a 2} #{1} nil 5]`;
  const visiting = (indices, read) =>
    `(loop [i 0 later ${indices} seen []] (if (empty? later) seen (recur (first later) (rest later) (conj seen ${read}))))`;
  const indices = '[1 31 32 33 30 0 -1 -0.5 0.5 64 63 66 67 68 69 99 100 101 1e10 0 :a nil "0" [] 0]';
  agreeOn([
    `(for [v ${collections}] ${visiting(indices, '(get v i :none)')})`,
    `(for [v ${collections}] ${visiting(indices, '(get v (hide i) (get v i))')})`,
    `(let [v (hide (subvec ${trie} 3))] ${visiting('[1 -1 0]', '(nth v i)')})`,
    `(let [v (hide ${trie})] ${visiting('[99 38.5 100 0]', '(nth v i)')})`,
    `(let [v (hide ${trie}) g (fn [] (for [i (range 100)] (+ (hide (nth v i)) (nth v i))))] (hide (g)))`,
    '(let [v (hide (range 70))] (loop [i 69 sum 0] (if (neg? i) sum (recur (dec i) (+ sum (count (conj v 0)) (nth v i))))))',
    '(loop [v (range 40) i 0 sum 0] (if (< i 5) (recur (mapv inc v) (inc i) (+ sum (nth v i))) sum))',
    '((fn go [v n] (loop [i 0] (cond (< (nth v i) 3) (recur (inc i)) (zero? n) i :else (go (rest v) (dec n))))) (range 50) 2)',
    '(for [x [1 0.5 "1" nil]] (loop [i 0] (cond (= i 2) x (number? x) (recur (+ i (/ x x))) :else (recur (inc i)))))',
    '(let [a (hide 2) v (hide [1 2])] (map (fn [n] (for [i (range n) j (range 2)] (* a (nth v j)))) [1 2]))',
    '(let [v (hide [5 6])] [(v 1) (map v [0]) (v 0.5)])',
  ]);

  test('a long vector crosses between workers, before and after it gets a trie', async () => {
    const program = `
      (def v (range 100))
      (def results (par (assoc v 40 :a) (conj v 100) (reduce + v) (rest v)))
      (= (par (first results) v) [(concat (range 40) [:a] (range 41 100)) (pop (second results))])`;
    expect(await bed.stressed(program, 3)).toEqual(['true']);
  });
});

describe('maps', () => {
  const many = Array.from({ length: 17 }, (_, index) => `:k${index} x`);
  agreeOn([
    '(let [x (hide false) m {:b x :B 1 :a nil :aa 2}] [m (:b m 1) (:a m 1) (:c m 1) (:c m) (= m (assoc m :b x)) (:a 5) (:a #{:a})])',
    `(let [x (hide 1)] (for [m [{${many.join(' ')}} {${many.slice(1).join(' ')}}]] [(:k9 m) (:z m) (assoc m :a 1)]))`,
    '(hash-map :a (hide 1) :a 2)',
    '(hash-map :a (hide 1) :b)',
    '(assoc (hide {}) (hide [inc]) 1)',
    '(conj (hide #{}) (hide inc))',
    '(:a {} 1 2)',
    '(for [m [{:a [false "xy"]} {:a nil} 5 nil] i [0 1 2]] [(get-in m [:a i]) (get-in m [:a 1 0]) (get-in m []) (get-in m [:a i] :none) (get-in 5 [i])])',
  ]);
});

const { number } = fc.letrec((tie) => {
  const [n, v, p] = [tie('number'), tie('vector'), tie('test')];
  const name = fc.constantFrom('a', 'b');
  const form = (write, ...parts) => fc.tuple(...parts).map((drawn) => write(...drawn));
  const oneOf = (...forms) =>
    fc.oneof({ maxDepth: 5, depthSize: 'xlarge', depthIdentifier: 'all' }, ...forms);
  return {
    number: oneOf(
      fc.constantFrom('a', 'b', '1', '2'),
      form((x, y) => `(- ${x} ${y})`, n, n),
      form((x) => `(choose ${x})`, n),
      form((test, x, y) => `(if ${test} ${x} ${y})`, p, n, n),
      form((test, x, y) => `(or (and ${test} ${x}) ${y})`, p, n, n),
      form((xs, x, y) => `(nth ${xs} ${x} ${y})`, v, n, n),
      form((x, y, xs) => `(reduce (fn [a b] ${x}) ${y} ${xs})`, n, n, v),
      form((xs, x) => `(let [v ${xs}] (+ (count v) ${x}))`, v, n),
      form((x, y, z) => `(let [[b a] [${x} ${y}]] ${z})`, n, n, n),
      form((a, x, y, z) => `(let [g (fn [${a}] ${x}) a ${y}] (+ (g a) (g ${z})))`, name, n, n, n),
    ),
    test: oneOf(
      fc.constantFrom('(< a b)', '(odd? a)', 'nil', 'b'),
      form((x, y) => `(< ${x} ${y})`, n, n),
      form((op, x, y) => `(${op} ${x} ${y})`, fc.constantFrom('and', 'or'), p, p),
      form((x) => `(not ${x})`, p),
      form((a, x, xs) => `(some (fn [${a}] ${x}) ${xs})`, name, p, v),
    ),
    vector: oneOf(
      fc.constantFrom('v', '[]', '[a b]', '(range (mod a 4))'),
      form((xs, x) => `(conj ${xs} ${x})`, v, n),
      form((a, x, xs) => `(mapv (fn [${a}] ${x}) ${xs})`, name, n, v),
      form((a, x, xs) => `(filter (fn [${a}] ${x}) ${xs})`, name, p, v),
      form((xs, test, ys, x) => `(for [a ${xs} :when ${test} b ${ys}] ${x})`, v, p, v, n),
      form((x, y) => `(loop [i 0 v [] b b] (if (< i 2) (recur (inc i) ${x} ${y}) v))`, v, n),
      form((x, xs) => `(loop [i 0 v [a]] (if (< i 2) (recur (inc i) (conj v ${x})) ${xs}))`, n, v),
    ),
  };
});

test('generated programs over vectors end as on the interpreter', async () => {
  const property = fc.asyncProperty(number, fc.nat(), (body, seed) =>
    expectAgreement(`(defn f [a b v] ${body}) (f 2 3 [4 1])`, [seed]),
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
