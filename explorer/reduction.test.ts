import fc from 'fast-check';
import { expect, it } from 'vitest';
import { standardProperties } from '../core/calculus/standard-properties.js';
import { ascending, modelFor } from '../test/support/shared-memory.js';
import { check } from './check.js';
import { Execution } from './execution/execution.js';
import { explore } from './explore.js';

const name = fc.constantFrom('a', 'b', 'c', '@box');
const number = fc.integer({ min: 0, max: 2 });

function programs(extraSteps, { threads, steps }) {
  const step = fc.oneof(
    name.map((cell) => `@${cell}`),
    fc.tuple(name, number).map(([cell, value]) => `(store ${cell} ${value})`),
    fc.tuple(name, name).map(([to, from]) => `(store ${to} @${from})`),
    name.map((cell) => `(store box ${cell})`),
    name.map((cell) => `(take-one ${cell})`),
    fc.tuple(name, number).map(([cell, value]) => `(assert (not= @${cell} ${value}))`),
    number.map((value) => `(store (cell 0) ${value})`),
    number.map((value) => `(println ${value})`),
    ...extraSteps,
  );
  const body = fc.array(step, { minLength: 1, maxLength: steps }).map((forms) => `[${forms.join(' ')}]`);
  return fc.array(body, { minLength: 2, maxLength: threads }).map((bodies) => {
    const spawned = bodies.map((forms) => `(spawn ${forms})`).join(' ');
    return `(def a (cell 1)) (def b (cell 1)) (def c (cell 0)) (def box (cell a)) (mapv wait [${spawned}])`;
  });
}

const loopsAndSpawns = [
  name.map((cell) => `(while (zero? @${cell}) nil)`),
  name.map((cell) => `(while (pos? @${cell}) (cell 0))`),
  name.map((cell) => `(spawn (store ${cell} (choose 0 2)))`),
];

/** Tries every schedule of the spawned threads, with none of the search's machinery. */
function everyEnding(execution, endings = new Set()) {
  if (execution.outcome() !== null) return endings.add(execution.outcome().text);
  const enabled = execution.enabled();
  const ofMain = enabled.filter(({ thread }) => thread === 'main');
  for (const step of ofMain.length > 0 ? ofMain : enabled) {
    execution.take(step);
    everyEnding(execution, endings);
    execution.back();
  }
  return endings;
}

const texts = (model, reduction) => explore(model, { reduction }).outcomes.map(({ text }) => text);
const properties = [...standardProperties, ascending];
const verdicts = (model, reduction) =>
  check(model, { reduction, properties }).properties.map(({ verdict }) => verdict);

it('finds the outcomes that trying every schedule finds', () => {
  const agrees = (text) => {
    const model = modelFor(text);
    expect(texts(model, 'partial-order')).toEqual([...everyEnding(Execution.start(model))].sort());
  };
  fc.assert(fc.property(programs([], { threads: 2, steps: 2 }), agrees), { seed: 1, numRuns: 30 });
});

it('keeps outcomes and verdicts, with loops too', () => {
  const agrees = (text) => {
    const model = modelFor(text);
    expect(texts(model, 'partial-order')).toEqual(texts(model, 'none'));
    expect(verdicts(model, 'partial-order')).toEqual(verdicts(model, 'none'));
  };
  const numRuns = 300;
  fc.assert(fc.property(programs(loopsAndSpawns, { threads: 3, steps: 3 }), agrees), { seed: 1, numRuns });
});
