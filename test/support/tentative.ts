// Chocola programs in which turns run beside the attempts that they depend on, and beside their aborts.
import { randomNumbers } from '../../explorer/search/random.js';

/** What the actor `b` does with the message `m`. Only it has `own`, and only it sends to `c`. */
const receiving = [
  '(atomic (alter own inc))',
  '(atomic (alter y inc))',
  '(println m @y)',
  '(atomic (println @y) (alter y inc))',
  '(send c @x)',
  '(atomic (send c @y) (alter y inc))',
  '(let [f (fork (atomic (alter own inc)))] (println (atomic (alter own inc))) (join f))',
  '(let [f (fork (quot 1 m))] (println @y) (join f))',
  '(let [f (fork @y)] (send c f) (atomic (join f)))',
  '(let [f (fork (atomic (send c 1) (alter y inc)))] (atomic nil) (join f))',
  '(atomic (fork 1))',
  '(while (= @x m) nil)',
  '(atomic (when (= @y 1) (while true nil)) (alter y inc))',
  '(assert (= m @x))',
  '(if (number? m) (choose 0 1) (m))',
];

const lastInLine = [
  '(println (if (number? m) m (join m)))',
  '(atomic (println @y) (alter y inc))',
  '(when-not (number? m) (join m))',
  'nil',
];

const sending = [
  '(atomic (send b @x) (alter x inc))',
  '(atomic (alter x inc) (send b 1))',
  '(atomic (when (= @x 0) (alter x inc) (send b 0) (send b 1)))',
  '(atomic (alter x inc) (send b (fn [] (println @y))))',
  '(atomic (join (fork (send b @x))) (choose 0 1) (alter x inc))',
];

const meddling = ['(atomic (alter x inc))', '(atomic (alter x inc) (alter y inc))', ...sending.slice(0, 2)];
const watching = ['(atomic (alter y inc))', '(println @y)', '(send b 2)'];

export function tentativeProgram(seed: number): string {
  const random = randomNumbers(seed, 0);
  const pick = (items: readonly string[]): string => items[Math.floor(random() * items.length)] as string;
  const start = (body: string): string => `(send (spawn (behavior [] [] ${body})))`;
  return `#lang chocola
(def x (ref 0)) (def y (ref 0)) (def own (ref 0))
(def c (spawn (behavior [] [m] ${pick(lastInLine)})))
(def b (spawn (behavior [] [m] ${pick(receiving)})))
${start(pick(sending))}
${start(pick(meddling))}
${pick(['', start(pick(watching))])}
[x y own]
`;
}
