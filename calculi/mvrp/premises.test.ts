// Premises that few programs need. Each program has an outcome that only the rules without the premise give.
import { expect, test } from 'vitest';
import { modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { explore } from '../../explorer/explore.js';
import { accepted } from '../../test/support/syntax.js';
import { mvrp } from './index.js';

const printing = '(def a (signal (println "a") @x)) (def b (signal (println "b") (+ @x @a))) (set! x 1)';

/** `a` comes to depend on `b`, which depends on `a` unless `test` is true. */
const reversing = (test) => `(def slot (var y)) (def copy (signal @x))
  (def a (signal (println "a") (if (pos? @x) @(after slot) 0)))
  (def b (signal (if ${test} 1 @a)))
  (set! slot b) (set! x 1)`;

const swapping = `(def copy (signal @y))
  (def d (signal (println (if (pos? @x) @copy @y))))
  (def t (fork (set! x 1)))
  (transaction [y] (set! y 1) (println "set"))
  (join t)`;

test.each([
  ['reev.not-waiting', printing, 'nil prints ["a" "b" "b" "a"]'],
  ['reev-early.waits-for-itself', printing, 'nil prints ["a" "b" "b" "a"]'],
  ['reev-early.no-evaluation', reversing('(pos? @copy)'), 'nil prints ["a" "a" "a"]'],
  ['reev-early.dirty', reversing('(pos? (after x))'), 'nil prints ["a" "a"]'],
  ['cycle.all-wait', reversing('(pos? @copy)'), 'error:cycle'],
  ['drop.no-new-edge', swapping, 'nil prints ["0" "0" "set" "1"]'],
  ['read.proper', '(transaction [] (now x) (depend x))', '0'],
])('%s rules out an outcome', (premise, text, outcome) => {
  const source = sourceOf(`#lang mvrp\n(def x (var 0)) (def y (var 0)) ${text}`, 'test.ilv');
  const search = (variants) =>
    explore(accepted(modelOf(source, [mvrp], { variants })), {
      until: (found) => found.text === outcome,
      maxStates: 5000,
    });
  expect(search([]).complete).toBe(true);
  expect(search([`drop:${premise}`]).outcomes.map((found) => found.text)).toContain(outcome);
});
