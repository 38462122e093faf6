// Programs with several alike threads, whose handles main keeps, drops, compares and gets back in many ways.
import { randomNumbers } from '../../explorer/search/random.js';

interface Dialect {
  /** Defines `start`, `wait`, `peek`, `poke` and `bump`, and the shared `x` and `y`. */
  readonly prelude: string;
  /** What a thread may do beyond the common statements. */
  readonly statements: readonly string[];
}

const lattices: Dialect = {
  prelude: `(def x (new-lvar :max)) (def y (new-lvar :max))
(defn start [f] (fork (f))) (defn wait [t] nil)
(defn peek [l] (get-lvar l #{1})) (defn poke [l v] (put l (if (number? v) v 2))) (defn bump [l] (put l 1) 1)`,
  statements: ['(par (put x 2) (put y 1))', '(add-handler x [1 2] (fn [v] (put y v)))'],
};

const dialects: Readonly<Record<string, Dialect>> = {
  chocola: {
    prelude: `(def x (ref 0)) (def y (ref 0))
(defn start [f] (fork (f))) (defn wait [t] (join t))
(defn peek [r] @r) (defn poke [r v] (atomic (ref-set r v))) (defn bump [r] (atomic (alter r inc)))`,
    statements: [
      '(atomic (when (= @x @y 0) (ref-set (choose x y) 1)))',
      '(atomic (join (fork (alter x inc))))',
      '(poke y (ref 0))',
      '(atomic (alter x inc) (send (spawn (behavior [] [] (bump x)))))',
    ],
  },
  scoop: {
    prelude: `(def x (create-separate {:v 0})) (def y (create-separate {:v 0}))
(defn start [f] (let [t (create-separate {})] (separate [t] (call t (fn [me] (set-field! me :v (f))))) t))
(defn wait [t] (separate [t] (query t field :v)))
(defn peek [o] (separate [o] (query o field :v))) (defn poke [o v] (separate [o] (call o set-field! :v v)))
(defn bump [o] (separate [o] (let [v (inc (query o field :v))] (call o set-field! :v v) v)))`,
    statements: [
      '(separate [x] :when (pos? (query x field :v)) (call x set-field! :v 0))',
      '(separate [x y] (call y set-field! :v (query x field :v)))',
      '(poke y (create {}))',
    ],
  },
  revisions: {
    prelude: `(def x (cumulative 0 (fn [o m r] (+ m (- r o))))) (def y (ref 0))
(defn start [f] (rfork (f))) (defn wait [t] (rjoin t))
(defn peek [r] @r) (defn poke [r v] (ref-set r v)) (defn bump [r] (alter r inc))`,
    statements: ['(poke y (ref 0))', '(choose (bump x) 0)', '(println (peek x))'],
  },
  mvrp: {
    prelude: `(def x (var 0)) (def y (var 0)) (def s (signal [@x @y]))
(defn start [f] (fork (f))) (defn wait [t] (join t))
(defn peek [v] (transaction [] (now v))) (defn poke [v w] (set! v w))
(defn bump [v] (transaction [v] (let [w (inc (now v))] (set! v w) w)))`,
    statements: ['(peek s)', '(signal (inc @x))', '(do (signal @x) (bump x))'],
  },
  lvar: lattices,
  lvish: { ...lattices, statements: [...lattices.statements, '(freeze x)', '(freeze y)'] },
};

const commonStatements = [
  '(bump x)',
  '(bump x)',
  '(poke y (peek x))',
  '(poke y 1)',
  '(peek y)',
  '(choose 0 1)',
  '(println "a")',
  '(when (= i 0) (bump x))',
  '(when (= (bump x) 2) (loop [] (when (= (peek y) 0) (recur))))',
  '(loop [] (when (choose true false) (poke y 1) (poke y 0) (recur)))',
  '(assert (not= (peek x) 2))',
  '(wait (start (fn [] (bump x))))',
];

/** What main does with `ts`, the vector of its threads. */
const endings = [
  '(mapv wait ts)',
  '(run! wait ts)',
  '(run! wait (reverse ts))',
  '(wait (ts 1))',
  '(bump x)',
  '(wait (ts 0)) (poke y 1) (mapv wait ts)',
  '(bump x) (run! wait (rest ts))',
  '(loop [left ts] (when (seq left) (wait (first left)) (recur (rest left))))',
  '(wait (ts (choose 0 1))) (bump x) (wait (last ts))',
  '(poke y (ts 0)) (let [v (peek y)] [(mapv (fn [t] (= t v)) ts) (mapv wait ts)])',
  '(wait (start (fn [] (wait (ts 1))))) (wait (ts 0))',
  '(run! wait ts) (mapv wait (team 2))',
];

export function alikeProgram(language: string, seed: number): string {
  const random = randomNumbers(seed, 0);
  const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(random() * items.length)] as Item;
  const { prelude, statements } = dialects[language] as Dialect;
  const statement = (): string => pick(pick([commonStatements, commonStatements, statements]));
  const body = (): string => `${statement()} ${pick(['', '', statement()])} ${pick(['', 'nil'])}`;
  const others = pick(['[]', '[]', '[]', `(vec (for [i [1 1]] (start (fn [] ${body()}))))`]);
  return `#lang ${language}
${prelude}
(defn team [n] (vec (for [i (range n)] (start (fn [] ${body()})))))
(def ts (into (team ${others === '[]' ? pick([2, 3, 3, 4]) : pick([2, 3])}) ${others}))
[(do ${pick(endings)}) ${pick(['nil', '(peek x)'])}]
`;
}
