import { expect, test } from 'vitest';
import { explore } from '../explorer/explore.js';
import { nameMoves } from '../explorer/graph/move-names.js';
import { mapStates } from '../explorer/graph.js';
import { finish } from '../explorer/search/budget.js';
import { parse } from '../workbench/library.js';
import { budgeted } from '../workbench/limits.js';
import { drawingStates, executionDrawing, pictureDot } from '../workbench/reports/pictures/index.js';
import { outlineOf } from '../workbench/reports/pictures/outline.js';
import { stateGraphPicture } from '../workbench/reports/pictures/state-graph.js';
import { tracing } from '../workbench/searches.js';
import { counterexample, example, witness } from './support/pictures.js';

const graphOf = (model, options = {}) => finish(drawingStates(model, options, false));
const stateGraphDot = (model, options) => pictureDot(graphOf(model, options));

function drawn(model, options = {}) {
  const space = finish(mapStates(model, options, false));
  const outline = outlineOf(space);
  return { space, outline, ...stateGraphPicture(outline, nameMoves(model, space), true) };
}

const programs = [
  'chocola/write-skew',
  'chocola/polling',
  'revisions/erratum-join-race',
  'lvish/freeze-race',
  'scoop/fig6-query-inner',
  'scoop/polling-inside-a-block',
  'mvrp/fig1-check-then-act',
  'base/endless-loop',
  'base/error-assert',
];

test.each(programs)('the graph of %s has the outcomes that explore finds, and an arrow into each', (name) => {
  const model = example(name);
  const { nodes, edges } = drawn(model);
  const outcomes = nodes.filter(({ shape }) => shape === 'heading');
  expect(outcomes.map(({ label }) => label)).toEqual(explore(model).outcomes.map(({ text }) => text));
  for (const { id } of outcomes) expect(edges.map(({ to }) => to)).toContain(id);
});

test.each([
  ['chocola/write-skew', [], 'serializability'],
  ['scoop/mutex', ['mailbox'], 'serializability'],
  ['scoop/polling-inside-a-block', [], 'deadlock-freedom'],
  ['mvrp/fig1-check-then-act', [], 'error-freedom'],
])('the red arrows of %s %j are the steps of the counterexample to %s', (name, variants, property) => {
  const model = example(name, ...variants);
  const { execution } = counterexample(model, property);
  const { space, outline, edges } = drawn(model, { including: [execution] });
  const [path] = space.paths;
  const names = nameMoves(model, space);
  expect(path.map((move) => [names.get(move).thread, move.step.rule.name])).toEqual(
    execution.steps.map(({ thread, rule }) => [thread, rule]),
  );
  const red = outline.chains.filter((_, index) => edges[index].line === 'bold').flatMap(({ moves }) => moves);
  expect(new Set(red)).toEqual(new Set(path));
});

test('an execution that the reduction leaves out is added to the graph', () => {
  const model = parse('#lang lvar (def l (new-lvar :max)) (par (put l 1) (put l 2)) l');
  const execution = witness(model);
  while (execution.back() !== null);
  while (execution.outcome() === null) execution.take(execution.enabled().at(-1));
  const { space } = drawn(model, { including: [execution] });
  expect(space.size).toBeGreaterThan(drawn(model).space.size);
  expect(space.ends.get(space.paths[0].at(-1).to).text).toBe('2');
});

test('a small graph has an arrow for each step, and a larger one joins chains', () => {
  const labels = (text) => drawn(parse(`#lang revisions ${text}`)).edges.map(({ label }) => label);
  expect(labels('(println (choose 1 2))')).toEqual([
    'main: choose 1',
    'main: choose 2',
    'main: println',
    'main: println',
  ]);
  expect(labels('(dotimes [i 20] (println i))')).toEqual(['main: println\u00a0×20']);
});

test('a state has the colour of an outcome only when no other can come', () => {
  const { nodes } = drawn(parse('#lang revisions (assert (= (choose 1 2) 1)) (println 1)'));
  expect(nodes.map(({ tone }) => tone)).toEqual(['plain', 0, 'bad', 'bad', 0]);
});

test('a large graph stops where the outcome is decided', () => {
  const { space, outline } = drawn(example('mvrp/fig1-check-then-act'));
  expect(outline.isPruned).toBe(true);
  expect(outline.chains.length).toBeLessThan(space.moves.length / 10);
});

test('a long evaluation keeps its marks and names', () => {
  const model = parse(
    '#lang revisions (println (loop [i 0] (if (< i 300000) (recur (inc i)) (choose 1 2))))',
  );
  const dot = stateGraphDot(model, { marked: { execution: witness(model, 'nil prints ["2"]') } });
  expect(dot).toMatch(/main: choose 2.*penwidth/);
  expect(dot).not.toMatch(/main: choose 1.*penwidth/);
});

test('past the limits there is advice', () => {
  const endless = parse('#lang revisions (loop [i 0] (recur (+ i (choose 1 2))))');
  expect(() => stateGraphDot(endless)).toThrow(/more than 20,000 states.*--view execution/);
  expect(() => stateGraphDot(parse('#lang revisions (rand-nth (range 600))'))).toThrow(/needs 600 arrows/);
  expect(() => stateGraphDot(endless, { signal: { aborted: true } })).toThrow(/interrupted/);
  expect(() => executionDrawing(witness(parse('#lang chocola (dotimes [i 500] (atomic i))')))).toThrow(
    /400 boxes/,
  );
});

const counter = (n) => parse(example('chocola/counter').program.source.text, { set: { n: `${n}` } });

test('the counter of four is drawn reduced, says so, and shows its values', () => {
  const { view, states, legend, nodes } = graphOf(counter(4));
  expect({ view, states }).toEqual({ view: 'states', states: 3 ** 4 });
  expect(legend).toContain(`alike threads for one, stores ${explore(counter(4)).stats.states} states`);
  expect(legend).toContain(`The reduced graph, of ${states} states`);
  const values = new Set(nodes.flatMap(({ label = '' }) => /^x = \d/.exec(label) ?? []));
  expect([...values].sort()).toEqual(['x = 0', 'x = 1', 'x = 2', 'x = 3', 'x = 4']);
});

test('a graph that is too large gives way to the marked path with its branches', () => {
  const model = parse('#lang revisions [(rand-nth (range 600)) (choose :a :b)]');
  const { view, caption, nodes, edges } = graphOf(model, { marked: { execution: witness(model, '[0 :b]') } });
  expect(view).toBe('path');
  expect(caption.at(-1)).toMatch(/needs 1,800 arrows.*only this path/);
  expect(edges.flatMap(({ label }) => label ?? [])).toEqual([
    expect.stringMatching(/^step 1\nmain: .* 0$/),
    'step 2\nmain: choose :b',
  ]);
  expect(nodes.filter(({ tone }) => tone === 'faint').map(({ label }) => label)).toEqual([
    expect.stringMatching(/or 596 more$/),
    'or main: choose :a',
  ]);
});

test('the way to a state that should be reachable is not red', () => {
  const model = parse(
    '#lang chocola (def x (ref 0)) (defproperty one (reachable (= @x 1))) (atomic (ref-set x 1))',
  );
  const marked = finish(tracing(model, { ...budgeted({}, false), property: 'one' }));
  const { edges, legend } = graphOf(model, { marked });
  expect(new Set(edges.filter(({ line }) => line === 'bold').map(({ tone }) => tone))).toEqual(new Set([0]));
  expect(legend).toMatch(/^The whole graph, of \d states; a search stores \d of them/);
});
