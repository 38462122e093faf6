import { describe, expect, it } from 'vitest';
import { compile, run, settled } from '../../test/support/machine.js';
import { LimitReached } from '../errors.js';
import { choose, println } from '../library/operations.js';
import { digestOf } from '../structure/digest.js';
import { printValue } from '../values/print.js';
import { computing } from './control.js';
import { Evaluator } from './evaluator.js';
import { readBack } from './readback.js';

function start(text, evaluator = new Evaluator(1e8)) {
  const control = evaluator.call(null, null, compile(text), []);
  return { control, evaluator, resume: (value, from = control) => evaluator.resume(from.frames, value) };
}

describe('a thread', () => {
  it('stops at an operation with its arguments, and can be resumed more than once', () => {
    const { control, resume } = start('(+ 1\n (choose (* 2 5) 20))');
    expect([control.operation, control.args, control.site.position.line]).toEqual([choose, [10, 20], 2]);
    expect([resume(10).result, resume(20).result]).toEqual([11, 21]);
  });

  it('stops inside a callback of the library', () => {
    const { resume } = start('(mapv choose [1 2])');
    expect(printValue(resume('b', resume('a')).result)).toBe('["a" "b"]');
  });

  it("blames the program's call for an error in library code", () => {
    const { failure } = start('(def v [1 :a])\n(def w 2)\n(mapv inc v)').control;
    expect([failure.kind, failure.site.position.line]).toEqual(['type', 3]);
  });

  it('is one state whatever its dead variables hold, and another if a live one differs', () => {
    const dead = start('(let [x (choose 1 2)] (inc x) (println) :end)');
    expect(dead.resume(1)).toBe(dead.resume(2));
    const live = start('(let [x (choose 1 2)] (println) x)');
    expect(live.resume(1)).not.toBe(live.resume(2));
  });

  it('keeps in a closure only what the closure uses', () => {
    const { resume } = start('(let [x (choose 1 2) y 3] (inc x) (fn [] y))');
    expect(resume(1)).toBe(resume(2));
  });

  it('mentions the operations that it can still reach, and no others', () => {
    const { control, resume } = start('(defn f [] (println)) (choose 1) (f) (choose 2)');
    expect(digestOf(control).mentions).toContain(println);
    expect(digestOf(resume(null, resume(1))).mentions).toEqual([choose]);
  });
});

describe('the stack', () => {
  it.each(['(if true (f (dec n)) 0)', '(or false (f (dec n)))', '(let [m (dec n)] (apply f [m]))'])(
    'does not grow with the tail call in %s',
    (call) => expect(start(`(defn f [n] (if (= n 0) (println) ${call})) (f 50)`).control.frames).toBeNull(),
  );

  it('holds a deep recursion that stops at an operation', () => {
    const program = '(defn f [n] (if (= n 0) (do (println) 0) (inc (f (dec n))))) (f 100000)';
    expect(run(program).outcome).toBe('100000');
  });
});

describe('a long evaluation', () => {
  it.each([
    '(loop [] (recur))',
    '(loop [i 0] (recur (mod (inc i) 1001)))',
    '(defn ping [] (pong)) (defn pong [] (ping)) (inc (ping))',
    '(loop [v (range 3000)] (recur (mapv identity v)))',
    '(loop [q (range 100)] (recur (conj (subvec q 1) (first q))))',
  ])('that repeats is a livelock: %s', (program) => expect(run(program).outcome).toBe('livelock'));

  it('is no livelock when only the end of a large value changes', () => {
    const program = '(loop [v (repeat 2000 0)] (if (= (peek v) 5000) :end (recur (update v 1999 inc))))';
    expect(run(program).outcome).toBe(':end');
  });

  it('pauses for the other threads, and can be advanced again from the same pause', () => {
    const { control, evaluator } = start('(loop [i 0] (if (< i 1000000) (recur (inc i)) i))');
    expect(control.operation).toBe(computing);
    expect([settled(evaluator, control).result, settled(evaluator, control).result]).toEqual([1e6, 1e6]);
  });

  it('is cut at the limit, with advice', () => {
    expect(() => run('(loop [i 0] (recur (inc i)))', undefined, 1000)).toThrow(
      /1,000 base steps.*never ends/,
    );
  });
});

describe('a function that a rule calls', () => {
  const callPure = (text) => new Evaluator(1e5).callPure(compile(text), []);

  it('gives a value, an error, or the operation that it may not use', () => {
    expect(callPure('(+ 1 2)')).toEqual({ kind: 'value', value: 3 });
    expect(callPure('(/ 1 0)').failure.kind).toBe('arithmetic');
    expect(callPure('(println 1)')).toEqual({ kind: 'impure', operation: println });
  });

  it('has to return', () => expect(() => callPure('(loop [] (recur))')).toThrow(LimitReached));
});

it.each([
  ['(+ 1 (choose 2 3) (* 4 5))', '(+ 1 «(choose 2 3)» (* 4 5))'],
  ['(let [a 7] (if (choose a) a :no))', '(if «(choose 7)» 7 :no)'],
  ['(def x (choose 1)) (inc x)', '(do (def x «(choose 1)») (inc x))'],
  ['(let [x (choose 1)] [x x])', '(let [x «(choose 1)»] [x x])'],
  ['(choose inc #(+ % 1))', '«(choose inc #(+ % 1))»'],
  ['(count (mapv choose [1 2]))', '(count (mapv … «(choose 1)»))'],
])('%s reads back as %s', (program, expected) => {
  const { before, redex, after } = readBack(start(program).control, printValue);
  expect(`${before}«${redex}»${after}`).toBe(expected);
});
