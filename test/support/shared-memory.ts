import type { Calculus } from '../../core/calculus/calculus.js';
import { invariant, monitor, Violation } from '../../core/calculus/property.js';
import { rule } from '../../core/calculus/rule.js';
import { table } from '../../core/calculus/table.js';
import { type Model, modelOf } from '../../core/model.js';
import { thunkForm } from '../../core/syntax/language.js';
import { sourceOf } from '../../core/syntax/source.js';
import { type Fn, Operation } from '../../core/values/functions.js';
import type { Handle } from '../../core/values/handle.js';
import type { Value } from '../../core/values/value.js';

interface Stored {
  readonly type: 'store';
  readonly value: Value;
}

const cell = new Operation('cell', [1, 1]);
const load = new Operation('deref', [1, 1]);
const store = new Operation('store', [2, 2]);
const take = new Operation('take-one', [1, 1]);
const spawn = new Operation('spawn', [1, 1]);
const wait = new Operation('wait', [1, 1]);

export const heap = table<Value>('heap', { isCollectable: () => true });

const rules = [
  rule<[Value]>({
    name: 'cell',
    at: cell,
    apply(state, thread, [value]) {
      const [location, next] = state.fresh(thread, 'cell');
      return next.set(heap, location, value).resume(thread, location);
    },
    safe: true,
    footprint: () => [],
  }),
  rule<[Handle]>({
    name: 'load',
    at: load,
    apply: (state, thread, [location]) => state.resume(thread, state.need(heap, location)),
    footprint: (_state, _thread, [location]) => [{ holding: location, calling: [store, take] }],
  }),
  rule<[Handle, Value]>({
    name: 'store',
    at: store,
    apply: (state, thread, [location, value]) =>
      state.set(heap, location, value).emit<Stored>({ type: 'store', value }).resume(thread, value),
    footprint: (_state, _thread, [location]) => [location],
  }),
  rule<[Handle]>({
    name: 'take',
    at: take,
    apply: (state, thread, [location]) =>
      state.get(heap, location) === 1 ? state.set(heap, location, 0).resume(thread, null) : undefined,
    footprint: (_state, _thread, [location]) => [location],
  }),
  rule<[Fn]>({
    name: 'spawn',
    at: spawn,
    apply(state, thread, [body]) {
      const [child, next] = state.fresh(thread, 'thread');
      return next.start(child, body, []).resume(thread, child);
    },
    safe: true,
    footprint: () => [],
  }),
  rule<[Handle]>({
    name: 'wait',
    at: wait,
    apply(state, thread, [child]) {
      const { result } = state.control(child);
      return result === undefined ? undefined : state.resume(thread, result);
    },
    safe: true,
    footprint: (_state, _thread, [child]) => [child],
  }),
];

/** No value is stored after a greater one. */
export const ascending = monitor<number, Stored>({
  name: 'ascending',
  summary: 'stored numbers never go down',
  initial: 0,
  watches: { store: 'ordered' },
  observe: (last, { value }) =>
    Number(value) < last ? new Violation(`${value} after ${last}`) : Number(value),
});

/** It declares nothing, and lists the heap. */
export const fewTwos = invariant({
  name: 'few-twos',
  summary: 'no two cells hold 2',
  check(state) {
    const twos = state.keys(heap).filter((location) => state.get(heap, location) === 2);
    return twos.length > 1 ? new Violation('two cells hold 2') : undefined;
  },
});

/** Threads over cells, with `take-one` as a lock: small enough to work out every answer by hand. */
export const sharedMemory: Calculus = {
  name: 'shared',
  syntax: { operations: [cell, load, store, take, wait], forms: { spawn: thunkForm(spawn) } },
  rules,
  properties: [ascending, fewTwos],
  contents: (state, handle) => state.get(heap, handle),
};

export function modelFor(text: string, calculus: Calculus = sharedMemory): Model {
  const model = modelOf(sourceOf(text, 'test.ilv'), [calculus], { lang: calculus.name });
  if (model._tag === 'Left') throw new Error(model.left.message);
  return model.right;
}
