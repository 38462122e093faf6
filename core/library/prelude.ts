import { pollSometimes } from '../polling.js';
import { compare } from '../values/compare.js';
import { Primitive } from '../values/functions.js';
import { Handle } from '../values/handle.js';
import { reserveVector } from '../values/limits.js';
import { meter } from '../values/meter.js';
import { printedLine } from '../values/print.js';
import type { Value } from '../values/value.js';
import { Vector } from '../values/vector.js';
import { elementsOf, expectNumber, vectorOf, wrongType } from './expect.js';

// The library functions that call back are written in the language, so that a callback can stop at any
// operation of a calculus. `(%vec coll who)` is `vec` with the caller's name in its error.

const mapping = `
(defn %map [f v]
  (loop [i 0 out []]
    (if (< i (count v))
      (recur (inc i) (conj out (f (nth v i))))
      out)))

(defn %map-two [f v w]
  (loop [i 0 out []]
    (if (and (< i (count v)) (< i (count w)))
      (recur (inc i) (conj out (f (nth v i) (nth w i))))
      out)))

(defn map
  ([f coll] (%map f (%vec coll "map")))
  ([f a b] (%map-two f (%vec a "map") (%vec b "map")))
  ([f a b & more] (%map (fn [row] (apply f row)) (%rows (into [a b] more) "map"))))

(defn mapv
  ([f coll] (%map f (%vec coll "mapv")))
  ([f a b] (%map-two f (%vec a "mapv") (%vec b "mapv")))
  ([f a b & more] (%map (fn [row] (apply f row)) (%rows (into [a b] more) "mapv"))))

(defn map-indexed [f coll]
  (let [v (%vec coll "map-indexed")]
    (loop [i 0 out []]
      (if (< i (count v))
        (recur (inc i) (conj out (f i (nth v i))))
        out))))

(defn %mapcat [f v]
  (loop [i 0 out []]
    (if (< i (count v))
      (recur (inc i) (into out (%vec (f (nth v i)) "mapcat")))
      out)))

(defn mapcat
  ([f coll] (%mapcat f (%vec coll "mapcat")))
  ([f coll & more] (%mapcat (fn [row] (apply f row)) (%rows (cons coll more) "mapcat"))))
`;

const selecting = `
(defn filter [pred coll]
  (let [v (%vec coll "filter")]
    (loop [i 0 out []]
      (if (< i (count v))
        (recur (inc i) (if (pred (nth v i)) (conj out (nth v i)) out))
        out))))

(defn remove [pred coll]
  (let [v (%vec coll "remove")]
    (loop [i 0 out []]
      (if (< i (count v))
        (recur (inc i) (if (pred (nth v i)) out (conj out (nth v i))))
        out))))

(defn keep [f coll]
  (let [v (%vec coll "keep")]
    (loop [i 0 out []]
      (if (< i (count v))
        (let [result (f (nth v i))]
          (recur (inc i) (if (nil? result) out (conj out result))))
        out))))

(defn %count-while [pred v]
  (loop [i 0]
    (if (and (< i (count v)) (pred (nth v i)))
      (recur (inc i))
      i)))

(defn take-while [pred coll]
  (let [v (%vec coll "take-while")]
    (take (%count-while pred v) v)))

(defn drop-while [pred coll]
  (let [v (%vec coll "drop-while")]
    (drop (%count-while pred v) v)))

(defn every? [pred coll]
  (let [v (%vec coll "every?")]
    (= (count v) (%count-while pred v))))

(defn not-every? [pred coll] (not (every? pred (%vec coll "not-every?"))))

(defn not-any? [pred coll] (not (some pred (%vec coll "not-any?"))))

(defn filterv [pred coll] (filter pred (%vec coll "filterv")))

(defn not-empty [coll] (when-not (empty? coll) coll))

(defn select-keys [m ks]
  (into {} (for [k (%vec ks "select-keys") :when (contains? m k)] [k (get m k)])))

(defn some [pred coll]
  (let [v (%vec coll "some")]
    (loop [i 0]
      (when (< i (count v))
        (or (pred (nth v i)) (recur (inc i)))))))
`;

const folding = `
(defn %fold [f init v start]
  (loop [i start result init]
    (if (< i (count v))
      (recur (inc i) (f result (nth v i)))
      result)))

(defn reduce
  ([f coll]
   (let [v (%vec coll "reduce")]
     (if (empty? v) (f) (%fold f (nth v 0) v 1))))
  ([f init coll] (%fold f init (%vec coll "reduce") 0)))

(defn group-by [f coll]
  (let [v (%vec coll "group-by")]
    (loop [i 0 groups {}]
      (if (< i (count v))
        (let [k (f (nth v i))]
          (recur (inc i) (assoc groups k (conj (get groups k) (nth v i)))))
        groups))))

;; Of several best candidates, the last wins.
(defn %best [as-good? f candidate others]
  (if (empty? others)
    candidate
    (loop [i 0 best candidate best-key (f candidate)]
      (if (< i (count others))
        (let [k (f (nth others i))]
          (if (as-good? k best-key)
            (recur (inc i) (nth others i) k)
            (recur (inc i) best best-key)))
        best))))

(defn min-key [f x & more] (%best <= f x more))

(defn max-key [f x & more] (%best >= f x more))
`;

const sorting = `
;; An element of the right half goes first only if it is strictly before, which keeps the sort stable.
(defn %merge [comparator left right]
  (loop [i 0 j 0 out []]
    (cond
      (= i (count left)) (into out (subvec right j))
      (= j (count right)) (into out (subvec left i))
      (%before? (comparator (nth right j) (nth left i))) (recur i (inc j) (conj out (nth right j)))
      :else (recur (inc i) j (conj out (nth left i))))))

(defn %merge-sort [comparator v]
  (if (< (count v) 2)
    v
    (let [middle (quot (count v) 2)]
      (%merge comparator
              (%merge-sort comparator (subvec v 0 middle))
              (%merge-sort comparator (subvec v middle))))))

(defn sort
  ([coll] (%sort coll))
  ([comparator coll] (%merge-sort comparator (%vec coll "sort"))))

;; The key of each element is computed once.
(defn sort-by
  ([f coll]
   (let [v (%vec coll "sort-by")]
     (%sort-by-keys (%map f v) v)))
  ([f comparator coll]
   (let [keyed (%map (fn [x] [(f x) x]) (%vec coll "sort-by"))]
     (%map second (%merge-sort (fn [a b] (comparator (nth a 0) (nth b 0))) keyed)))))
`;

const updating = `
(defn update
  ([m k f] (assoc m k (f (get m k))))
  ([m k f x] (assoc m k (f (get m k) x)))
  ([m k f x & more] (assoc m k (apply f (get m k) x more))))

;; As for assoc-in, an empty path is the path [nil].
(defn %at-path [m path]
  (if (empty? (%vec path "update-in")) (get m nil) (get-in m path)))

(defn merge-with [f & maps]
  (reduce (fn [m [k v]] (assoc m k (if (contains? m k) (f (get m k) v) v)))
          (first maps)
          (%mapcat identity (rest maps))))

(defn update-in
  ([m path f] (assoc-in m path (f (%at-path m path))))
  ([m path f x] (assoc-in m path (f (%at-path m path) x)))
  ([m path f x & more] (assoc-in m path (apply f (%at-path m path) x more))))
`;

const combining = `
(defn constantly [x] (fn [& _] x))

(defn complement [f] (fn [& args] (not (apply f args))))

(defn juxt [f & more] (fn [& args] (%map (fn [g] (apply g args)) (cons f more))))

(defn partial
  ([f] f)
  ([f a] (fn ([] (f a)) ([x] (f a x)) ([x & more] (apply f a x more))))
  ([f a & given] (fn [& more] (apply f a (into given more)))))

(defn %compose [f g]
  (fn ([] (f (g))) ([x] (f (g x))) ([x & more] (f (apply g x more)))))

(defn comp
  ([] identity)
  ([f & more] (%fold %compose f more 0)))

(defn fnil
  ([f x]
   (fn ([a] (f (if (nil? a) x a)))
       ([a b] (f (if (nil? a) x a) b))
       ([a b & more] (apply f (if (nil? a) x a) b more))))
  ([f x y]
   (fn [a b & more] (apply f (if (nil? a) x a) (if (nil? b) y b) more)))
  ([f x y z]
   (fn ([a b] (f (if (nil? a) x a) (if (nil? b) y b)))
       ([a b c & more] (apply f (if (nil? a) x a) (if (nil? b) y b) (if (nil? c) z c) more)))))
`;

const effects = `
(defn run! [f coll]
  (doseq [x (%vec coll "run!")] (f x)))

(defn repeatedly [n f]
  (%map (fn [_] (f)) (range (%number n "repeatedly"))))

(defn print [& values] (println (%line values)))

(defn prn [& values] (println (apply pr-str values)))

;; A wide range is narrowed down in steps, so that it is never built.
(defn %rand-below [n]
  (if (<= n 4096)
    (rand-nth (range (max n 1)))
    (let [part (rand-nth (range 64))
          start (floor (* n (/ part 64)))
          end (if (= part 63) n (floor (* n (/ (inc part) 64))))]
      (+ start (%rand-below (- end start))))))

(defn rand-int [n]
  (if (neg? (%number n "rand-int")) (- (%rand-below (- n))) (%rand-below n)))

(defn shuffle [coll]
  (loop [v (%vec coll "shuffle") i (dec (count v))]
    (if (pos? i)
      (let [j (%rand-below (inc i))]
        (recur (assoc v i (nth v j) j (nth v i)) (dec i)))
      v)))
`;

export const prelude: string = [mapping, selecting, folding, sorting, updating, combining, effects].join('');

/** `(%rows collections who)`: the first elements of all, then the second ones, while all have one. */
function rows(args: readonly Value[]): Vector {
  const who = args[1] as string;
  const columns = elementsOf(args[0], who).map((collection) => vectorOf(collection, who));
  const length = columns.reduce((least, column) => Math.min(least, column.size), Infinity);
  reserveVector(length * columns.length, who);
  meter.work += length * columns.length;
  const rowAt = (index: number): Vector => {
    pollSometimes();
    return Vector.from(columns.map((column) => column.get(index) as Value));
  };
  return Vector.from(Array.from({ length }, (_, index) => rowAt(index)));
}

function compareCounted(left: Value, right: Value): number {
  meter.work++;
  pollSometimes();
  return compare(left, right);
}

/** `(%sort-by-keys keys elements)`: a stable sort of the elements, each of which has its key in `keys`. */
function sortByKeys(args: readonly Value[]): Vector {
  const keys = elementsOf(args[0], 'sort-by');
  const elements = args[1] as Vector;
  const order = keys.map((_, index) => index);
  order.sort((left, right) => compareCounted(keys[left] as Value, keys[right] as Value));
  return Vector.from(order.map((index) => elements.get(index) as Value));
}

/** `(%before? verdict)`: whether a comparator's result puts its first argument first. */
function isBefore(args: readonly Value[]): boolean {
  const verdict = args[0];
  if (typeof verdict === 'boolean') return verdict;
  if (typeof verdict === 'number') return verdict < 0;
  throw wrongType('sorting', 'a number or a boolean from its comparator', verdict);
}

/** What only library code can call. `who` names the public function in errors. */
export const preludeSupport: readonly Primitive[] = [
  new Primitive('%vec', [2, 2], (args) => vectorOf(args[0], args[1] as string)),
  new Primitive('%number', [2, 2], (args) => expectNumber(args[0], args[1] as string)),
  new Primitive('%line', [1, 1], (args) => printedLine(elementsOf(args[0], 'print')).replace(/\n$/, '')),
  new Primitive('%handle-kind', [1, 1], (args) => (args[0] instanceof Handle ? args[0].kind : null)),
  new Primitive('%rows', [2, 2], rows),
  new Primitive('%sort', [1, 1], (args) => Vector.from(elementsOf(args[0], 'sort').sort(compareCounted))),
  new Primitive('%sort-by-keys', [2, 2], sortByKeys),
  new Primitive('%before?', [1, 1], isBefore),
];
