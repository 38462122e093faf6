import { describe, expect, it } from 'vitest';
import { sharedMemory } from '../../test/support/shared-memory.js';
import { check, diff, explore, parse, replay, trace } from '../../workbench/library.js';

const withRef = (text) => `#lang chocola\n(def x (ref 0))\n${text}`;
const bump = '(atomic (alter x inc))';

function verdictOn(text, options = {}, parsing = {}) {
  return check(parse(text, parsing), { properties: ['p'], ...options }).properties[0];
}

describe('defproperty', () => {
  it('is no step, has no value and parts no functions', () => {
    const forms = ['(defn f [] (g))', '(defn g [] @x)', `(join (fork ${bump}))`, '(f)'];
    const stated = forms.map((form, at) => `${form} (defproperty p${at} (always (f)))`);
    const [plain, withProperties] = [forms, stated].map((all) => parse(withRef(all.join('\n'))));
    const texts = (model) => explore(model).outcomes.map(({ text }) => text);
    expect(texts(withProperties)).toEqual(texts(plain));
    const steps = (model) => trace(model).trace.map(({ rule, redex, changes }) => [rule, redex, changes]);
    expect(steps(withProperties)).toEqual(steps(plain));
  });

  it.each([
    ['above its def', `(defproperty p (always (= @y 0))) (def y (ref 1))`, 'fails'],
    [
      'with a function below the steps',
      `${bump} ${bump} (defn odd [] (= @x 1)) (defproperty p (reachable (odd)))`,
      'holds',
    ],
    [
      'only from its last def on',
      `${bump} ${bump} (def one 1) (defproperty p (reachable (= @x one)))`,
      'fails',
    ],
    ['on the def above it', `(defproperty p (always (= @x 0))) (def x (ref 1))`, 'holds'],
    [
      'on a def below that hides the library',
      `(defproperty p (always (= @count 0))) (def count (ref 0))`,
      'holds',
    ],
    [
      'on a handle that the program has dropped',
      `${bump} (fork nil) (defproperty p (finally (= @x 1))) nil`,
      'holds',
    ],
    [
      'through a function that the program made',
      `(def f (let [r x] #(deref r))) ${bump} (defproperty p (finally (= (f) 1)))`,
      'holds',
    ],
    ['with no def at all', '(defproperty p (always false))', 'fails'],
    [
      'after a long evaluation',
      '(def n (loop [i 0] (if (< i 500000) (recur (inc i)) i))) (defproperty p (always (= n 0)))',
      'fails',
    ],
  ])('is in force %s', (_, text, verdict) => {
    expect(verdictOn(withRef(text)).verdict).toBe(verdict);
  });

  it.each([
    ['(assert false) (def y (ref 0)) (defproperty p (always @y))', 'never comes into force'],
    ['(assert false) (defproperty p (finally false))', 'no execution ends with a value'],
    ['(defproperty p (leads-to (= @x 1) false))', '(= @x 1) is true in no reachable state'],
  ])('is flagged when it holds for nothing: %s', (text, note) => {
    expect(verdictOn(withRef(text))).toMatchObject({ verdict: 'holds', note: expect.stringContaining(note) });
  });

  it.each([
    ['(defproperty p (always (atomic @x)))', '3:24: The test of p uses atomic'],
    ['(defproperty p (always (choose true false)))', '3:24: The test of p uses choose'],
    ['(defn f [] (println 1))\n(defproperty p (finally (f)))', '3:12: The test of p uses println'],
    ['(defproperty p (always (/ 1 @x)))', '3:24: The test of p raises error:arithmetic'],
    ['(defproperty p (always @@x))', 'applies @ to 0, which has no contents'],
    ['(defproperty p (always (while @x)))', 'never returns'],
    ['(defproperty p (always @y))', '3:25: y is not defined'],
    ['(defproperty p (alway @x))', 'Did you mean always?'],
    ['(defproperty p (leads-to @x))', 'leads-to takes two tests'],
    ['(defproperty (always @x))', '3:14: Malformed defproperty'],
    ['(do (defproperty p (always @x)))', 'top level only'],
    ['(defproperty p (always @x))\n(defproperty p (always @x))', '4:14: There is already a property named p'],
    ['(defproperty fair-termination (always @x))', '3:14: chocola already has'],
  ])('refuses %s', (text, message) => {
    expect(() => verdictOn(withRef(text))).toThrow(message);
  });

  it('lets only the functions of tests use @ in a calculus without deref', () => {
    const text =
      '#lang lvish\n(def l (new-lvar :max))\n(defn f [] @l)\n(defproperty p (finally (f)))\n(put l 1)';
    expect(verdictOn(text).verdict).toBe('holds');
    expect(() => parse(`${text} (f)`)).toThrow('lvish has no deref');
  });

  it('is required, and compared by diff', () => {
    const model = parse(withRef(`(defproperty p (always (even? @x))) (atomic ${bump} ${bump})`));
    expect(check(model).properties.at(-1)).toMatchObject({ name: 'p', stated: 'always', required: true });
    const { verdicts } = diff(model, { against: ['no-isolation'] });
    expect(verdicts).toContainEqual({ name: 'p', left: 'holds', right: 'fails' });
  });
});

describe('the reduction', () => {
  const others = '(dotimes [_ 3] (let [r (ref 0)] (fork (atomic (alter r inc)))))';

  it.each([
    '(always (< @x 2))',
    '(finally (= @x 1))',
    '(eventually (= @x 1))',
    '(leads-to (= @x 0) (= @x 1))',
  ])('skips the orders of steps that %s does not read', (claim) => {
    const model = parse(withRef(`${others} ${bump} (defproperty p ${claim})`));
    const [reduced, full] = ['partial-order', 'none'].map((reduction) =>
      check(model, { properties: ['p'], reduction }),
    );
    expect([reduced.verdict, full.verdict]).toEqual(['holds', 'holds']);
    expect(reduced.stats.states * 10).toBeLessThan(full.stats.states);
  });

  it.each(['(always (<= @x 5))', '(finally (= @x 5))', '(reachable (= @x 6))'])(
    'counts alike threads as one for %s',
    (claim) => {
      const model = parse(
        withRef(`(mapv join (for [_ (range 5)] (fork ${bump} nil))) (defproperty p ${claim})`),
      );
      // Told apart, the five threads have 3⁵ states.
      expect(check(model, { properties: ['p'] }).stats.states).toBeLessThan(40);
    },
  );

  it('finds a fair loop without the full search', () => {
    const model = parse(withRef(`${others} (while (= @x 0)) (defproperty p (eventually (= @x 1)))`));
    const [reduced, full] = ['partial-order', 'none'].map((reduction) =>
      check(model, { properties: ['p'], reduction }),
    );
    expect([reduced.verdict, full.verdict]).toEqual(['fails', 'fails']);
    expect(reduced.stats.states * 2).toBeLessThan(full.stats.states);
  });

  it('shows a loop of safe steps once', () => {
    const { trace: steps } = verdictOn(withRef('(while true (ref 1)) (defproperty p (eventually (= @x 1)))'));
    expect(steps).toHaveLength(2);
  });

  it('starts again when a test comes to read what it has let pass', () => {
    const text = `#lang lvish
      (def a (new-lvar :max)) (def b (new-lvar :max))
      (defproperty p (reachable (and (= @a 1) (= @b 1))))
      (par (put a 1) (do (put b 1) (put b 2)))`;
    expect(verdictOn(text).verdict).toBe('holds');
  });

  it.each(['(always (not= @y 1))', '(eventually (= @y 2))'])('is audited for %s', (claim) => {
    const rules = sharedMemory.rules.map((rule) => (rule.name === 'load' ? { ...rule, safe: true } : rule));
    const text = `(def x (cell 0)) (def y (cell 0)) (spawn (store x 1)) (store y (- 2 @x)) (defproperty p ${claim})`;
    const model = parse(text, { lang: 'shared', calculi: [{ ...sharedMemory, rules }] });
    const { verdict, audit } = check(model, { properties: ['p'], reduction: 'audit' });
    expect([verdict, audit.falseClaim.rule]).toEqual(['fails', 'load']);
  });
});

describe('fairness', () => {
  const own = { lang: 'shared', calculi: [sharedMemory] };
  const served = '(def done (cell false)) (defproperty p (eventually @done))';

  it('gives a turn to a thread that stays enabled', () => {
    const text = `${served} (spawn (store done true)) (while (not @done))`;
    expect(verdictOn(text, {}, own).verdict).toBe('holds');
  });

  it('is weak: a thread that is enabled only now and then may wait for ever', () => {
    const loop = '(while true (take-one lock) (store lock 1))';
    const text = `${served} (def lock (cell 1)) (spawn (take-one lock) (store done true)) ${loop}`;
    expect(verdictOn(text, {}, own)).toMatchObject({ verdict: 'fails', anomaly: 'fair loop' });
  });

  it('does not bind choose', () => {
    const text = `${served} (while (choose true false)) (store done true)`;
    expect(verdictOn(text, {}, own).explanation).toMatch(/main repeats choose.*with @done = false/);
  });

  it('is decided in an infinite space once the awaited state has come, and else unknown', () => {
    const counting = (goal) => withRef(`(defproperty p (eventually (= @x ${goal}))) (while true ${bump})`);
    expect([5, -1].map((goal) => verdictOn(counting(goal), { maxStates: 300 }).verdict)).toEqual([
      'holds',
      'unknown',
    ]);
  });

  it('is never shown by a sample', () => {
    expect(verdictOn(`${served} (store done true)`, { sample: 3 }, own).verdict).toBe('unknown');
  });
});

describe('a saved trace', () => {
  const spinning = parse(withRef(`(defproperty p (eventually (= @x 1))) (fork ${bump}) (while (= @x 0))`));

  it.each(['p', 'fair-termination'])('does not pass an unfair loop off as a failure of %s', (property) => {
    const { saved } = trace(spinning, { property: 'termination' });
    expect(() => replay({ ...saved, property })).toThrow('its steps do not break it');
  });

  it('shows the way to a reachable state, by the specification that it was found with', () => {
    const model = parse(withRef(bump), { spec: '(defproperty p (reachable (= @x 1)))' });
    const { saved } = trace(model, { property: 'p' });
    expect(replay(saved)).toMatchObject({ holds: true, explanation: expect.stringContaining('with @x = 1') });
    expect(() => replay({ ...saved, steps: saved.steps.slice(0, 2), outcome: null })).toThrow(
      'reach no state',
    );
  });
});

describe('a specification', () => {
  const spec = '(def most 0) (def x (ref 9)) (defn small? [] (<= @x most)) (defproperty p (always (small?)))';

  it('sees the defs of the program', () => {
    expect(verdictOn(withRef('x'), {}, { spec }).verdict).toBe('holds');
  });

  it.each([
    '(defn <= [a b] true)',
    '(defn deref [r] 0)',
    '(defn small? [] true)',
    '(def most 1)',
    '(defproperty p (always true))',
  ])('is not fooled by %s', (trick) => {
    expect(verdictOn(withRef(`${trick} ${bump}`), {}, { spec }).verdict).toBe('fails');
  });
});
