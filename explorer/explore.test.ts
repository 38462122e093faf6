import { describe, expect, it } from 'vitest';
import { modelFor, sharedMemory } from '../test/support/shared-memory.js';
import { explore, exploreAsync } from './explore.js';

const run = (text, options = {}) => explore(modelFor(text), options);
const texts = (exploration) => exploration.outcomes.map(({ text }) => text);

const counter = (threads) => `
  (def x (cell 0))
  (mapv wait (for [_ (range ${threads})] (spawn (store x (inc @x)))))
  x`;
const growing = '(def x (cell 0)) (while true (store x (inc @x)))';

describe('outcomes', () => {
  it('are all found, each with a witness that ends in it', () => {
    const exploration = run(counter(3));
    expect(texts(exploration)).toEqual(['1', '2', '3']);
    expect(exploration).toMatchObject({ complete: true, cut: null, isDeterminate: false });
    expect(exploration.outcomes.map((found) => found.witness().outcome().text)).toEqual(['1', '2', '3']);
  });

  it('include a deadlock', () => {
    const both = (first, second) => `(do (take-one ${first}) (take-one ${second}) (store a 1) (store b 1))`;
    const program = `(def a (cell 1)) (def b (cell 1)) (spawn ${both('a', 'b')}) ${both('b', 'a')}`;
    expect(texts(run(program))).toEqual(['1', 'deadlock']);
  });

  it('include each error that can come first', () => {
    expect(texts(run('(spawn (assert false)) (spawn @(cell 0) (/ 1 0)) 1'))).toEqual([
      'error:arithmetic',
      'error:assert',
    ]);
  });

  it('keep the order of printing', () => {
    expect(texts(run('(spawn (println 1)) (println 2)'))).toEqual([
      'nil prints ["1" "2"]',
      'nil prints ["2" "1"]',
    ]);
  });
});

describe('cycles', () => {
  it.each([
    ['(loop [] (recur))', ['livelock']],
    ['(spawn (assert false)) (loop [] (recur))', ['error:assert']],
    ['(def go (cell false)) (spawn (store go true)) (while (not @go) nil)', ['nil']],
    [
      '(def go (cell false)) (spawn (store go (choose true false))) (while (not @go) nil)',
      ['livelock', 'nil'],
    ],
    ['(while true (cell 0))', ['livelock']],
    [
      '(spawn (while true (wait (spawn 1)))) (def x (cell 0)) (store x 1) (assert (= @x 0))',
      ['error:assert'],
    ],
    [
      '(def y (cell 0)) (spawn (while true @y)) (def x (cell 0)) (store x 1) (assert (= @x 0))',
      ['error:assert'],
    ],
  ])('%s', (program, expected) => {
    for (const reduction of ['partial-order', 'none']) {
      const exploration = run(program, { reduction });
      expect(texts(exploration)).toEqual(expected);
      expect(exploration.complete).toBe(true);
      expect(exploration.outcomes.map((found) => found.witness().outcome().text)).toEqual(expected);
    }
  });
});

describe('the reduction', () => {
  it.each([12, 40])('takes %i independent threads one after another', (threads) => {
    const program = `(mapv wait (for [i (range ${threads})] (spawn (let [x (cell i)] (store x (inc @x))))))`;
    const exploration = run(program, { maxStates: 1000 });
    expect(exploration.complete).toBe(true);
    expect(exploration.outcomes).toHaveLength(1);
  });

  it('does not order readers', () => {
    const program = '(def x (cell 0)) (mapv wait (for [_ (range 10)] (spawn @x)))';
    expect(run(program).stats.states).toBe(11);
    expect(run(program, { reduction: 'none' }).stats.states).toBeGreaterThan(1024);
  });

  it('follows a handle through the cells that hold it', () => {
    expect(texts(run('(def x (cell 0)) (def box (cell x)) (spawn (store @box 1)) @x'))).toEqual(['0', '1']);
  });
});

describe('a search that is cut short', () => {
  it.each([
    ['states', { maxStates: 500 }],
    ['time', { timeout: 0.05 }],
    ['memory', { maxMemory: 10, memoryInUse: () => 11 }],
    ['interrupted', { signal: { aborted: true } }],
  ])('says that %s ended it, and infers no livelock', (reason, options) => {
    expect(run(growing, options)).toMatchObject({
      complete: false,
      cut: { reason },
      outcomes: [],
      isDeterminate: null,
    });
  });

  it('points at an evaluation that does not end, and goes on with the other threads', () => {
    const exploration = run('(spawn (assert false))\n(loop [i 0] (recur (inc i)))', { maxSteps: 10_000 });
    expect(exploration.cut).toMatchObject({ reason: 'evaluation', position: { line: 2 } });
    expect(exploration.complete).toBe(false);
  });

  it('has still seen some ends', () => {
    const exploration = run(counter(14), { maxStates: 20_000 });
    expect(exploration.cut.reason).toBe('states');
    expect(exploration.isDeterminate).toBe(false);
    for (const found of exploration.outcomes) expect(found.witness().outcome().text).toBe(found.text);
  });

  it('can be aborted while it runs', async () => {
    const controller = new AbortController();
    const onProgress = () => setTimeout(() => controller.abort(), 0);
    const exploration = await exploreAsync(modelFor(growing), { signal: controller.signal, onProgress });
    expect(exploration.cut.reason).toBe('interrupted');
  });

  it('stops at the outcome that was asked for', () => {
    const exploration = run(counter(4), { until: ({ text }) => text !== '' });
    expect(exploration.outcomes).toHaveLength(1);
    expect(exploration.complete).toBe(false);
  });
});

describe('a large program', () => {
  it('has stubborn sets among more threads than a word has bits', () => {
    const pairs = `(dotimes [_ 40] (let [x (cell 0)] (spawn (store x 1)) (spawn (store x 2))))`;
    const { complete, stats } = run(pairs, { maxStates: 1000 });
    expect(complete).toBe(true);
    expect(stats.states).toBeLessThan(200);
  });

  it('keeps the race of its last two threads', () => {
    const idle = '(dotimes [_ 70] (let [x (cell 0)] (spawn (store x 1))))';
    const race = '(let [x (cell 0)] (spawn (store x 1)) (spawn (store x 2)) x)';
    expect(texts(run(`${idle} ${race}`))).toEqual(texts(run(race)));
    expect(texts(run(race))).toHaveLength(2);
  });

  it('comes back to a state after many names have died together', () => {
    expect(texts(run('(loop [] (mapv deref (mapv cell (range 200))) (recur))'))).toEqual(['livelock']);
  });

  it('reads each of many definitions, in any order', () => {
    const numbers = Array.from({ length: 200 }, (_, number) => number);
    const definitions = numbers.map((number) => `(def c${number} (cell ${number}))`);
    const reads = numbers.map((number) => `@c${(number * 7) % 200}`);
    expect(texts(run(`${definitions.join(' ')} (+ ${reads.join(' ')})`))).toEqual(['19900']);
  });
});

describe('sampling', () => {
  it('is never complete, and depends only on its seed', () => {
    const sampled = (seed) => run(counter(8), { sample: 4, seed });
    expect(sampled(1).cut.reason).toBe('sampled');
    expect(texts(sampled(1))).toEqual(texts(sampled(1)));
    expect(new Set([1, 2, 3, 4].map((seed) => texts(sampled(seed)).join())).size).toBeGreaterThan(1);
  });

  it('finds a deadlock that needs every thread at one point', () => {
    const ring = `(def locks (mapv (fn [_] (cell 1)) (range 20)))
      (dotimes [i 20] (let [left (locks i) right (locks (mod (inc i) 20))]
        (spawn (take-one left) (take-one right) (store left 1) (store right 1))))`;
    expect(texts(run(ring, { sample: 8 }))).toContain('deadlock');
  });

  it('finds two steps of one thread deep in the run of another', () => {
    const program = `(def x (cell 0)) (def noise (cell 0))
      (dotimes [i 6] (spawn (store noise i)))
      (spawn (dotimes [i 30] (store x i)))
      (spawn (assert (not= [@x @x] [24 27])))`;
    expect(texts(run(program, { sample: 4000, until: ({ status }) => status === 'error' }))).toContain(
      'error:assert',
    );
  });

  it('finds the outcomes of a small program, with witnesses', () => {
    const { outcomes } = run(counter(3), { sample: 200 });
    expect(outcomes.map((found) => found.witness().outcome().text)).toEqual(['1', '2', '3']);
  });
});

it('gives the same answer when it pauses for the event loop', async () => {
  const paused = await exploreAsync(modelFor(counter(5)));
  const direct = run(counter(5));
  expect(texts(paused)).toEqual(texts(direct));
  expect(paused.stats.states).toBe(direct.stats.states);
});

it('names a rule that throws', () => {
  const broken = (rule) => (rule.name === 'load' ? { ...rule, apply: () => null.length } : rule);
  const model = modelFor('@(cell 0)', { ...sharedMemory, rules: sharedMemory.rules.map(broken) });
  expect(() => explore(model)).toThrow(/^the rule load failed/);
});
