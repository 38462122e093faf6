import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { extend } from '../../core/calculus/extend.js';
import { replace } from '../../core/calculus/helper.js';
import { modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { explore } from '../../explorer/explore.js';
import { withoutSymmetry } from '../../explorer/symmetry/test-support.js';
import { modelFor, outcomesOf, under } from '../../test/support/chocola.js';
import { testPrintedRules } from '../../test/support/printed-rules.js';
import { tentativeProgram } from '../../test/support/tentative.js';
import { chocola } from './index.js';
import { conflicts } from './rules/memory.js';

const folder = new URL('../../examples/chocola/', import.meta.url);
const example = (name: string) => readFileSync(new URL(name, folder), 'utf8');

/** The outcomes, which have to be the same with and without reduction. */
function outcomes(text: string, variants = '') {
  const model = under(variants, text);
  const found = outcomesOf(model);
  expect(outcomesOf(model, { reduction: 'none' })).toEqual(found);
  return found;
}

/** Sends `a` a message from an attempt that always aborts, with 0, and maybe one from its retry, with 1. */
const doomed = `(def gate (ref 0))
  (def rival (fork (atomic (ref-set gate 1))))
  (atomic (when (= @gate 0) (send a 0) (join rival)) (ref-set gate 2))
  (join rival)`;

testPrintedRules(
  chocola,
  [
    'tentative-error',
    'erratum-6-removed-future',
    'erratum-7-later-join',
    'erratum-8-new-ref',
    'resolve',
    'unjoined',
  ].map((name) => example(`${name}.ilv`)),
);

it('fires every rule in some example', () => {
  const fired = readdirSync(folder)
    .filter((name) => name.endsWith('.ilv'))
    .flatMap((name) => Object.entries(explore(modelFor(example(name))).coverage.fired))
    .filter(([, count]) => count > 0)
    .map(([name]) => name);
  expect(chocola.rules.map(({ name }) => name).filter((name) => !fired.includes(name))).toEqual([]);
});

describe('syntax', () => {
  it.each([
    ['(ref 1 :resolve)', 'arity'],
    ['(ref 1 :merge +)', 'type'],
    ['(ref 1 :resolve 2)', 'type'],
    ['(join (ref 1))', 'type'],
    ['@*actor*', 'type'],
    ['(ref-set 1 2)', 'type'],
    ['(spawn :same)', 'type'],
    ['(become 1)', 'type'],
    ['(alter (ref 1) inc)', 'no-transaction'],
    ['(send *actor* 1)', 'match'],
    ['(become :same 1) (send *actor*)', 'arity'],
  ])('%s is error:%s', (text, kind) => {
    expect(outcomes(text)).toEqual([`error:${kind}`]);
  });

  it.each([
    ['(behavior x [] 1)', /vector that names its memory/],
    ['(behavior [] [] 1 [2])', /one body after each pattern/],
    ['(parallel-for x 1)', /vector of bindings/],
    ['(loop [] (atomic (recur)))', /recur/],
  ])('refuses %s', (text, message) => {
    const model = modelOf(sourceOf(text, 'test.ilv'), [chocola], { lang: 'chocola' });
    expect(model).toMatchObject({ left: { message: expect.stringMatching(message) } });
  });

  it('expands whatever the program has shadowed', () => {
    expect(outcomes('(let [join 1 mapv 2 message 3] (parallel-for [i [1 2]] (+ i message)))')).toEqual([
      '[4 5]',
    ]);
  });
});

describe('futures', () => {
  it('merges a task that two siblings join first through each of them', () => {
    const text = `(def sum (ref 0 :resolve (fn [old mine theirs] (+ mine (- theirs old)))))
      (atomic (let [f (fork (alter sum + 1)) g (fork (join f)) h (fork (alter sum + 10) (join f))] (join g) (join h)))
      sum`;
    expect(outcomes(text)).toEqual(['12']);
  });

  it('calls a resolver for a write of the old value, but not for a write that the child saw', () => {
    const text = `(def r (ref 1 :resolve vector))
      [(atomic (ref-set r 2) (join (fork (ref-set r 3))) @r)
       (atomic (let [f (fork (ref-set r 4))] (ensure r) (join f) @r))]`;
    expect(outcomes(text)).toEqual(['[3 [3 3 4]]']);
  });

  it('lets a sibling do the joining', () => {
    expect(outcomes('(atomic (let [f (fork 1)] (join (fork (join f)))))')).toEqual(['1']);
  });

  it('keeps the effects of an outside task that an aborted attempt joined', () => {
    const text = `(def x (ref 0))
      (def f (fork (send (spawn (behavior [] [] (println "once")))) (atomic (ref-set x 1))))
      (atomic (join f) (ref-set x 2))`;
    expect(outcomes(text)).toEqual(['2 prints ["once"]']);
  });

  it('shows an older snapshot the initial value of a later ref', () => {
    const text = '(def f (fork (let [r (ref 1)] (atomic (ref-set r 2)) r))) (atomic @(join f))';
    expect(outcomes(text)).toEqual(['1', '2']);
    expect(outcomes(text, 'printed-ref')).toEqual(['1', '2', 'deadlock']);
  });
});

describe('actors', () => {
  it('runs a behavior that uses operations before it has its message', () => {
    const text = '(send (spawn (fn [r] (let [v @r] (fn [m] (println v m)))) (ref 1)) 2)';
    expect(outcomes(text)).toEqual(['nil prints ["1 2"]']);
  });

  it("keeps main's value when main takes more turns", () => {
    expect(outcomes('(become (behavior [] [m] (println m))) (send *actor* 1) 2')).toEqual(['2 prints ["1"]']);
  });

  it('lets one task of a doomed turn cut another short', () => {
    const text = `(def a (spawn (behavior [] [_] (let [f (fork (println "child"))] (atomic nil) (join f))))) ${doomed}`;
    expect(outcomes(text)).toEqual(['1', '1 prints ["child"]']);
  });

  it('drops a doomed turn that leaves a task unjoined', () => {
    expect(outcomes(`(def a (spawn (behavior [] [_] (fork 1)))) ${doomed}`)).toEqual(['1']);
  });

  it('never starts an actor that a doomed turn spawns', () => {
    const text = `(def a (spawn (behavior [] [_] (send (spawn (behavior [] [] (println 1))))))) ${doomed}`;
    expect(outcomes(text)).toEqual(['1']);
    expect(outcomes(text, 'naive')).toEqual(['1', '1 prints ["1"]']);
  });
});

describe('reduction', () => {
  it.each([
    ['a ref', '(def box (ref x)) (def f (fork (atomic (ref-set @box 1))))'],
    ['a function in a ref', '(def box (ref #(ref-set x 1))) (def f (fork (atomic (@box))))'],
    ['a future', '(def box (fork x)) (def f (fork (atomic (ref-set @box 1))))'],
    ['a later fork', '(def f (fork (println) (join (fork (atomic (ref-set x 1))))))'],
  ])('sees a writer that gets at the ref through %s', (_, writer) => {
    for (const read of ['@x', '(atomic @x)', '(let [box (ref x)] (atomic @@box))']) {
      const found = outcomes(`(def x (ref 0)) ${writer} (def seen ${read}) (join f) seen`);
      expect(found.map((text) => text[0])).toEqual(['0', '1']);
    }
  });

  it('gives each transaction of the counter three states, or two once there are many', () => {
    const statesFor = (n: number) =>
      explore(withoutSymmetry(modelFor(example('counter.ilv'), { set: { n: String(n) } }))).stats.states;
    expect([statesFor(3), statesFor(6)]).toEqual([3 ** 3, 2 ** 6]);
  });

  describe('among many transactions', () => {
    const crowd = (...bodies: string[]) => `(def x (ref 0)) (def y (ref 0))
      (def others (for [_ (range 3)] (let [own (ref 0)] (fork (atomic (alter own inc))))))
      (let [results (mapv join [${bodies.map((body) => `(fork ${body})`).join(' ')}])]
        (run! join others)
        [results x y])`;

    it('keeps a write skew', () => {
      const skew = crowd('(atomic (ref-set x (inc @y)))', '(atomic (ref-set y (inc @x)))');
      expect(outcomesOf(modelFor(skew))).toContain('[[1 1] 1 1]');
    });

    it('keeps a read before the only commit', () => {
      expect(outcomesOf(modelFor(crowd('(atomic (alter x inc))', '@x')))).toEqual([
        '[[1 0] 1 0]',
        '[[1 1] 1 0]',
      ]);
    });

    it('keeps the messages of an attempt that aborts', () => {
      const text = `(def x (ref 0)) (def a (spawn (behavior [] [v] (println v))))
        (run! join (for [i (range 4)] (fork (atomic (alter x inc) (when (= i 0) (send a 1))))))`;
      expect(outcomesOf(modelFor(text))).toContain('nil prints ["1" "1"]');
    });

    it('takes each as one step under serializable, and under no other variant', () => {
      const retriesUnder = (variant: string) =>
        explore(modelFor(example('counter.ilv'), { set: { n: '4' }, variants: [variant] })).coverage.fired[
          'commit-retry'
        ];
      expect(retriesUnder('serializable')).toBe(0);
      expect(retriesUnder('by-value')).toBeGreaterThan(0);
    });

    it('keeps what a changed rule allows, whatever the change says that it keeps', () => {
      const blind = extend(chocola, { helpers: [replace(conflicts, () => () => false)], keeps: 'all' });
      const model = modelFor(example('counter.ilv'), { set: { n: '4' } }, blind);
      expect(outcomesOf(model)).toEqual(['1', '2', '3', '4']);
    });
  });

  it('loses nothing of turns that run beside the attempts that they depend on', () => {
    const verdicts = Array.from({ length: 12 }, (_, seed) => {
      const { audit } = explore(modelFor(tentativeProgram(seed)), { reduction: 'audit', maxStates: 1500 });
      return audit?.falseClaim?.statement ?? audit?.verdict;
    });
    expect(new Set(verdicts)).toEqual(new Set(['clean', 'inconclusive']));
  });

  it('does not tell aborted messages apart by their senders', () => {
    const text = `(def seats (ref 2)) (def mailed (ref 0))
      (def mailer (spawn (behavior [] [] (atomic (alter mailed inc)))))
      (def customer (behavior [] [] (atomic (when (pos? @seats) (alter seats dec) (send mailer)))))
      (dotimes [_ 4] (send (spawn customer)))
      [seats mailed]`;
    expect(explore(modelFor(text), { maxStates: 400 })).toMatchObject({
      complete: true,
      outcomes: [{ text: '[0 2]' }],
    });
  });

  it('runs transactions on refs of their own one after the other', () => {
    const text = '(parallel-for [i (range 12)] (let [r (ref i)] (atomic (alter r inc))))';
    expect(explore(modelFor(text)).stats.states).toBeLessThan(30);
  });

  it.each([
    '(atomic @go)',
    '(join (fork @go))',
    '(atomic (join (fork (ref-set (ref 0 :resolve vector) 1) @go)))',
  ])('comes back to a state when it polls with %s', (poll) => {
    const text = `(def go (ref false)) (def f (fork (atomic (ref-set go true)))) (while (not ${poll}) nil) (join f)`;
    expect(explore(modelFor(text), { maxStates: 100 })).toMatchObject({
      complete: true,
      outcomes: [{ text: 'true' }],
    });
  });

  it('finds the livelock of an actor that sends itself tentative messages for ever', () => {
    expect(outcomes('(send (spawn (behavior [] [] (atomic (send *actor*)))))')).toEqual(['livelock']);
  });
});
