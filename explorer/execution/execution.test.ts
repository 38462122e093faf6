import { describe, expect, it } from 'vitest';
import { computeRule } from '../../core/calculus/base-rules.js';
import { Name } from '../../core/calculus/name.js';
import { cells, cellsModel, race, runTurns } from '../../test/support/cells.js';
import { Execution } from './execution.js';

const enabledIn = (execution) => execution.enabled().map(({ thread, rule }) => `${thread} ${rule}`);

describe('an execution', () => {
  it("tells each step in the program's names and lines", () => {
    const execution = runTurns(race, 'main main t main main');
    expect(
      execution.steps.map((step) => [step.thread, step.rule, step.redex, step.result, step.line]),
    ).toEqual([
      ['main', 'cell', '(cell 0)', 'x', 1],
      ['main', 'fork', '(fork (store x 1))', 't', 2],
      ['t', 'store', '(store x 1)', 'nil', 2],
      ['main', 'load', '@x', '1', 3],
      ['main', 'join', '(join t)', 'nil', 4],
    ]);
    expect(execution.steps[2].changes).toEqual([{ subject: 'x', facet: '', before: '0', after: '1' }]);
    expect(execution.steps[3].changes).toEqual([]);
    expect(execution.outcome()).toEqual({ text: '1', status: 'done' });
  });

  it('goes back, and then another way', () => {
    const execution = runTurns(race, 'main main t main');
    const stale = execution.enabled()[0];
    expect([execution.back().rule, execution.back().rule]).toEqual(['load', 'store']);
    expect(() => execution.take(stale)).toThrow('another state');
    expect(enabledIn(execution)).toEqual(['main load', 't store']);
    while (execution.outcome() === null) execution.take(execution.enabled()[0]);
    expect(execution.outcome().text).toBe('0');
    while (execution.back() !== null);
    expect([enabledIn(execution), execution.describeState()]).toEqual([['main cell'], []]);
  });

  it('offers each choice with its value, even if two lead to one state', () => {
    const choices = runTurns('(choose :a :b) (println "done")', '').enabled();
    expect(choices.map(({ choice, result }) => [choice, result])).toEqual([
      [0, ':a'],
      [1, ':b'],
    ]);
  });

  it('ends at an error, although other threads could move', () => {
    const execution = runTurns('(fork (println 1))\n(assert false "no")', 'main main');
    expect([execution.outcome().text, execution.enabled()]).toEqual(['error:assert', []]);
    expect(execution.failure).toMatchObject({ message: 'no', position: { line: 2 } });
  });

  it('says how each thread stands', () => {
    const views = runTurns(race, 'main main main').threads();
    expect(views.map(({ name, status, waiting, term }) => [name, status, waiting, term.redex])).toEqual([
      ['main', 'blocked', 'waits for t to finish', '(join t)'],
      ['t', 'enabled', null, '(store x 1)'],
    ]);
  });

  it('shows a printed line as a change, with control characters escaped', () => {
    const [{ changes }] = runTurns('(println "a\\u001b[0m")', 'main').steps;
    expect(changes).toEqual([{ subject: 'output', facet: '', before: null, after: '"a\\u001b[0m"' }]);
  });
});

it.each([
  ['(def x (cell 0)) (def alias x) (cell 1)', ['x', 'cell-2']],
  ['(def xs (mapv cell [0 1]))', ['xs[0]', 'xs[1]']],
  ['(def bank {:a (cell 0) :b (cell 1)})', ['bank[:a]', 'bank[:b]']],
  ['(defn make [] (let [c (cell 0)] c)) (make) (make)', ['c', 'c#2']],
  ['(defn make [] (let [c (cell 0)] c)) (def x (make)) (def main (make))', ['x', 'main#2']],
])('%s names its handles %j', (program, names) => {
  expect(runTurns(program, 'main main').steps.map(({ result }) => result)).toEqual(names);
});

describe('following a schedule', () => {
  const main = Name.root('thread');
  const step = (key, name, ...created) => {
    return { key, rule: cells.rules.find((rule) => rule.name === name), choice: 0, created };
  };
  const follow = (text, steps) =>
    Execution.follow(cellsModel(text), { main, created: [], steps, loop: null });

  it('tells apart two threads to which the search gave one name', () => {
    const child = main.child('thread', 0);
    const round = [
      step(main, 'fork', child),
      step(child, 'cell', child.child('cell', 0)),
      step(main, 'join'),
    ];
    const { steps } = follow('(dotimes [_ 2] (join (fork (cell 0))))', [...round, ...round]);
    expect(steps.map(({ thread }) => thread).join(' ')).toBe('main thread-1 main main thread-2 main');
  });

  it('cuts a loop where a state first repeats', () => {
    const steps = [step(main, 'cell', main.child('cell', 0)), ...new Array(9).fill(step(main, 'load'))];
    const schedule = { main, created: [], steps, loop: { start: 5, isLivelock: true } };
    const execution = Execution.follow(cellsModel('(def x (cell 0)) (while true @x)'), schedule);
    expect([execution.steps.length, execution.loop]).toEqual([2, { start: 1, isLivelock: true }]);
  });

  it('leaves out rounds of a loop that come before the livelock', () => {
    const child = main.child('thread', 0);
    const rounds = new Array(5).fill(step(main, 'load'));
    const opening = [step(main, 'cell', main.child('cell', 0)), step(main, 'fork', child)];
    const steps = [...opening, ...rounds, step(child, 'store'), ...rounds];
    const model = cellsModel('(def x (cell 0)) (fork (store x 1)) (while true @x)');
    const execution = Execution.follow(model, {
      main,
      created: [],
      steps,
      loop: { start: 10, isLivelock: true },
    });
    expect(execution.steps.map(({ rule }) => rule)).toEqual(['cell', 'fork', 'store', 'load']);
    expect(execution.loop.start).toBe(3);
  });

  it.each([0, 9])('fits a long evaluation for which the search took %i compute steps', (count) => {
    const work = '(let [v (range 50000) w (range 50000)] (dotimes [_ 45] (= v w)))';
    const computes = new Array(count).fill({ key: main, rule: computeRule, choice: 0, created: [] });
    const steps = [...computes, step(main, 'cell', main.child('cell', 0)), ...computes];
    const execution = follow(`${work} (cell 0) ${work} :end`, steps);
    expect(execution.steps.map(({ rule }) => rule)).toEqual(['compute', 'cell', 'compute']);
    expect(execution.outcome().text).toBe(':end');
  });

  it('blames the calculus if a step does not go the same way again', () => {
    expect(() => follow('(cell 0)', [step(main, 'load')])).toThrow(/step 1, load.*impure/);
  });
});
