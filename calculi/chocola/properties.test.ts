import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { extend } from '../../core/calculus/extend.js';
import { replace } from '../../core/calculus/helper.js';
import type { Property } from '../../core/calculus/property.js';
import { check } from '../../explorer/check.js';
import { withoutSymmetry } from '../../explorer/symmetry/test-support.js';
import { modelFor, under, verdictOn } from '../../test/support/chocola.js';
import { chocola } from './index.js';
import { messageDependency } from './rules/actors.js';
import { conflicts } from './rules/memory.js';

const example = (name: string) =>
  readFileSync(new URL(`../../examples/chocola/${name}.ilv`, import.meta.url), 'utf8');

describe('explanations', () => {
  it.each([
    [
      'write-skew',
      '',
      'serializability',
      /^Write skew: .* read x = 0 \(line 6\), which other's attempt-\d overwrote with 1/,
    ],
    [
      'read-only-closes-cycle',
      '',
      'serializability',
      /^Read-only anomaly: .* None of them can come first\.$/,
    ],
    [
      'dirty-read',
      'no-isolation',
      'no-dirty-read',
      /^Dirty read: writer's attempt-\d wrote x = 1 \(line 4\)/,
    ],
    ['dirty-read', 'no-isolation', 'no-dirty-write', /^Dirty write: .* overwrote it with 10 \(line 5\)/],
    ['read-skew', 'no-isolation', 'no-read-skew', /^Read skew: .* older x = 10 \(line 6\), and then y = 10/],
    [
      'erratum-1-same-value',
      'by-value',
      'snapshot-isolation',
      /^Lost update: main's attempt-\d wrote x = 0 \(line 6\)/,
    ],
    [
      'naive-future-reads',
      'naive',
      'snapshot-isolation',
      /^Non-repeatable read: .* seats = 4 \(line 5\) in its task/,
    ],
    [
      'naive-future-commits',
      'naive',
      'intratransactional-determinacy',
      /value \[2 20 x\].* value \[11 10 x\]/,
    ],
    [
      'tentative-message',
      'naive',
      'message-isolation',
      /sent \[:book\] to airline \(line 7\).* could yet abort/,
    ],
    [
      'escaping-task',
      'naive',
      'consecutive-turns',
      /forked in a turn of agent, took the step send \(line 4\)/,
    ],
    ['erratum-7-later-join', 'printed-join', 'consecutive-turns', /started twice/],
    ['erratum-6-removed-future', 'printed-abort', 'deadlock-freedom', /a task that turn-drop has removed/],
    ['erratum-8-new-ref', 'printed-ref', 'deadlock-freedom', /not in its snapshot/],
  ])('of %s under "%s", for %s', (name, variants, property, summary) => {
    const { counterexample } = verdictOn(under(variants, example(name)), property);
    expect(counterexample?.().explanation.summary).toMatch(summary);
  });
});

describe('a broken rule is caught', () => {
  function verdictWith(broken: ReturnType<typeof replace>, name: string, property: string) {
    const calculus = extend(chocola, { variants: [{ name: 'broken', summary: '', helpers: [broken] }] });
    return verdictOn(modelFor(example(name), { variants: ['broken'] }, calculus), property).verdict;
  }

  it('when nothing conflicts', () => {
    const never = replace(conflicts, () => () => false);
    expect(verdictWith(never, 'counter', 'no-lost-update')).toBe('fails');
  });

  it("when a message does not carry its turn's dependency on", () => {
    const ownOnly = replace(messageDependency, () => (task) => task.context?.attempt ?? null);
    expect(verdictWith(ownOnly, 'tentative-message', 'message-isolation')).toBe('holds');
    const relay = `(def x (ref 0)) (def b (spawn (behavior [] [] nil))) (def a (spawn (behavior [] [] (send b))))
      (def rival (fork (atomic (ref-set x 1)))) (atomic (send a) (ref-set x 2)) (join rival)`;
    const calculus = extend(chocola, { variants: [{ name: 'broken', summary: '', helpers: [ownOnly] }] });
    const verdict = verdictOn(modelFor(relay, { variants: ['broken'] }, calculus), 'message-isolation');
    expect(verdict.counterexample?.().explanation.summary).toMatch(/a turn that depends on main's attempt/);
  });
});

describe('intratransactional determinacy', () => {
  const verdict = (body: string) =>
    verdictOn(
      modelFor(
        `(def x (ref 0)) (def y (ref 0)) (def b (behavior [_] _ nil)) (def a (spawn b 0)) (atomic ${body})`,
      ),
      'intratransactional-determinacy',
    ).verdict;

  it.each([
    '(choose x y)',
    '(ref-set x (choose 0 1)) nil',
    '(send a (choose 0 1))',
    '(dotimes [_ (choose 1 2)] (send a))',
    '(spawn b (choose 0 1))',
    '(become b (choose 0 1))',
  ])('tells the results of %s apart', (body) => {
    expect(verdict(body)).toBe('fails');
  });

  it.each([
    '(choose inc dec)',
    '(choose (ref 1) (ref 2))',
    '(when (choose true false) (ref-set x 0)) nil',
    '(doseq [n (choose [1 2] [2 1])] (send a n) (spawn b n))',
    '(let [n (choose 0 1)] (assert (= n 0)) n)',
    '(println (choose 0 1))',
  ])('takes the results of %s to be one', (body) => {
    expect(verdict(body)).toBe('holds');
  });

  it('does not hold when the results need a schedule that reduction leaves out', () => {
    const model = modelFor('(def f (fork (ref 0))) (atomic (fork (join f) (assert false)) (choose 1 2))');
    expect(verdictOn(model, 'intratransactional-determinacy').verdict).toBe('unknown');
    expect(verdictOn(model, 'intratransactional-determinacy', { reduction: 'none' }).verdict).toBe('fails');
  });
});

it.each([
  ['intratransactional-determinacy', '(choose 1 2) (atomic 1) (choose 1 2)', 'holds'],
  ['intratransactional-determinacy', '(atomic (join (fork (rand-nth [1 2]))))', 'fails'],
  ['no-deadlock', '(let [f (fork 1)] (ref (join f)))', 'holds'],
  ['no-deadlock', '(let [f (fork 1) r (ref 0)] (atomic (ref-set r [#(join f)])) (join f))', 'fails'],
])('the premise of %s in %s %s', (property, text, expected) => {
  const premise = chocola.theorems?.find((theorem) => theorem.property === property)?.premise?.holds?.[0];
  expect(verdictOn(modelFor(text), premise as Property).verdict).toBe(expected);
});

it('checks every property of a loop that commits to new refs beside an open attempt', () => {
  const text = `(def x (ref 0)) (def y (ref 0)) (def go (ref false))
    (def f (fork (atomic @x (ref-set go true))))
    (while (not @go) (let [r (ref 0)] (atomic (ref-set x 1) (ref-set y 1) (ref-set r 1))))
    (join f)`;
  const { properties } = check(modelFor(text), { maxStates: 500 });
  expect(properties.filter(({ verdict }) => verdict !== 'holds').map(({ name }) => name)).toEqual([
    'termination',
  ]);
});

it('adds no states to the counter to check its isolation', () => {
  const model = modelFor(example('counter'), { set: { n: '4' } });
  const properties = chocola.properties?.filter(({ name }) => /^s/.test(name));
  expect(check(withoutSymmetry(model), { properties }).stats.states).toBe(3 ** 4);
});

it.each(['(join (fork @x))', '@(ref @x)'])('judges an attempt that polls with %s for ever', (poll) => {
  const model = modelFor(`(def x (ref 0)) (atomic (while (= 0 ${poll}) nil))`);
  expect(verdictOn(model, 'intratransactional-determinacy', { maxStates: 200 }).verdict).toBe('holds');
});
