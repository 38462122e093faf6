import { describe, expect, it } from 'vitest';
import { invariant, monitor, Undecided, Violation } from '../core/calculus/property.js';
import { findProperty } from '../core/calculus/standard-properties.js';
import { output } from '../core/calculus/table.js';
import { ascending, fewTwos, heap, modelFor, sharedMemory } from '../test/support/shared-memory.js';
import { check } from './check.js';
import { explore } from './explore.js';

function failing(text, options = {}) {
  const { properties } = check(modelFor(text), options);
  expect(properties.map(({ verdict }) => verdict)).not.toContain('unknown');
  const failures = properties.filter(({ verdict }) => verdict === 'fails');
  for (const { counterexample } of failures) expect(counterexample().explanation.summary).not.toBe('');
  return failures.map(({ name }) => name);
}

const verdictOf = (text, property, options = {}) =>
  check(modelFor(text), { ...options, properties: [property] }).properties[0];

describe('the standard properties', () => {
  it.each([
    ['1', []],
    ['(choose 1 2)', ['determinacy', 'quasi-determinacy']],
    ['(assert (choose true false))', ['determinacy', 'error-freedom']],
    ['(spawn (assert false)) (/ 1 0)', ['error-freedom']],
    ['(take-one (cell 0))', ['deadlock-freedom', 'no-deadlock']],
    ['(loop [] (recur))', ['deadlock-freedom', 'termination']],
    ['(def go (cell 0)) (spawn (store go 1)) (while (zero? @go) nil)', ['termination']],
  ])('%s', (program, expected) => {
    expect(failing(program)).toEqual(expected);
  });

  it('never hold after a cut, but can fail', () => {
    const program = '(def x (cell 0)) (assert (choose true false)) (while true (store x (inc @x)))';
    for (const options of [{ maxStates: 100 }, { sample: 5, timeout: 0.2, seed: 3 }]) {
      const { properties, complete } = check(modelFor(program), options);
      expect(complete).toBe(false);
      expect(properties.map(({ verdict }) => verdict)).not.toContain('holds');
    }
    const { properties } = check(modelFor(program), { maxStates: 100 });
    expect(properties.find(({ name }) => name === 'error-freedom').verdict).toBe('fails');
  });
});

const standard = (name) => findProperty(sharedMemory, name).right;

describe('a check of several properties', () => {
  const large = modelFor(`(def x (cell 0)) (dotimes [i 9] (spawn (store x i) (store x i))) (choose 1 2)`);

  it('goes on where its first round stopped, and tells of each verdict meanwhile', () => {
    const told = new Set();
    const onProgress = ({ decided }) => told.add(decided.map(({ name, verdict }) => `${name} ${verdict}`)[0]);
    const { stats } = check(large, { properties: [standard('termination'), standard('error-freedom')] });
    expect(stats.states).toBeGreaterThan(20_000);
    expect(stats.states).toBe(explore(large).stats.states);
    check(large, { properties: [standard('termination'), ascending], onProgress });
    expect(told).toContain('ascending fails');
  });
});

describe('printed lines', () => {
  const chatty = (last) =>
    modelFor(`(def x (cell 0)) (dotimes [i 3] (spawn (println i) (store x i) (println i))) ${last}`);
  const errorFreedom = { properties: [standard('error-freedom')] };

  it('tell no states apart where no verdict rests on them', () => {
    const all = explore(chatty('nil')).stats.states;
    expect(check(chatty('nil'), errorFreedom).stats.states).toBeLessThan(all / 5);
    expect(check(chatty('nil'), { ...errorFreedom, reduction: 'audit' }).audit.verdict).toBe('clean');
    const [failed] = check(chatty('(assert (not= @x 2))'), errorFreedom).properties;
    expect(failed.counterexample().execution.outcome().text).toBe('error:assert');
  });

  it('are kept for a property that turns out to read them', () => {
    const end = (_memory, _status, state) =>
      state.get(output, state.main)?.get(0) === '2' ? new Violation('2 came first') : undefined;
    const property = monitor({
      name: 'two-is-late',
      summary: '',
      initial: 0,
      watches: {},
      observe: () => 0,
      end,
    });
    expect(check(chatty('nil'), { properties: [property] }).properties[0].verdict).toBe('fails');
  });
});

describe('a monitor', () => {
  const independentStores = '(spawn (store (cell 0) 1)) (spawn (store (cell 0) 3)) nil';

  it('sees ordered events of independent steps in every order', () => {
    expect(verdictOf(independentStores, ascending).counterexample().explanation.summary).toBe('1 after 3.');
    expect(verdictOf('(wait (spawn (store (cell 0) 1))) (store (cell 0) 3)', ascending).verdict).toBe(
      'holds',
    );
  });

  it('judges ends, errors too', () => {
    const end = (stores, status) => (status === 'error' && stores === 0 ? new Violation('early') : undefined);
    const property = monitor({ ...ascending, observe: (stores) => stores + 1, end });
    expect(verdictOf('(spawn (store (cell 0) 1)) @(cell 0) (assert false)', property).verdict).toBe('fails');
    expect(verdictOf('(store (cell 0) 1) (assert false)', property).verdict).toBe('holds');
  });

  it('does not hold once it has given up', () => {
    const property = monitor({ ...ascending, observe: () => new Undecided('too much to remember') });
    expect(verdictOf(independentStores, property)).toMatchObject({
      verdict: 'unknown',
      cut: { message: 'too much to remember' },
    });
  });
});

describe('an invariant', () => {
  it('sees cells that the program has let go of', () => {
    expect(verdictOf('(cell 2) (cell 2) nil', fewTwos).verdict).toBe('fails');
    expect(verdictOf('(cell 2) (cell 3) nil', fewTwos).verdict).toBe('holds');
  });

  it('sees a state that only one order passes through', () => {
    const blink = (name) => `(spawn (store ${name} 2) (store ${name} 0))`;
    const program = `(def a (cell 0)) (def b (cell 0)) ${blink('a')} ${blink('b')} [a b]`;
    expect(verdictOf(program, fewTwos).verdict).toBe('fails');
    expect(verdictOf(program, { ...fewTwos, observes: [heap] }).verdict).toBe('fails');
    expect(verdictOf(program, { ...fewTwos, after: 'store' }).verdict).toBe('fails');
  });

  it('is refused if it gives false in place of a violation', () => {
    const property = invariant({ name: 'careless', summary: '', check: () => false });
    expect(() => verdictOf('1', property)).toThrow(/the property careless failed: it must give undefined/);
  });
});
