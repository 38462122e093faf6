import type { Calculus } from '../../core/calculus/calculus.js';
import { invariant, monitor, Violation } from '../../core/calculus/property.js';
import { rule } from '../../core/calculus/rule.js';
import { table } from '../../core/calculus/table.js';
import { certain } from '../../core/errors.js';
import { type Model, type ModelOptions, modelOf } from '../../core/model.js';
import { thunkForm } from '../../core/syntax/language.js';
import { sourceOf } from '../../core/syntax/source.js';
import { Operation } from '../../core/values/functions.js';
import type { Handle } from '../../core/values/handle.js';
import type { Value } from '../../core/values/value.js';
import { Execution } from '../../explorer/execution/execution.js';
import { accepted } from './syntax.js';

type Stored = { readonly type: 'store'; readonly value: Value };

const heap = table<Value>('heap', { isCollectable: () => true });
const cell = new Operation('cell', [1, 1]);
const deref = new Operation('deref', [1, 1]);
const store = new Operation('store', [2, 2]);
const fork = new Operation('fork', [1, 1]);
const join = new Operation('join', [1, 1]);

const rules = [
  rule<[Value]>({
    name: 'cell',
    at: cell,
    apply(state, thread, [value]) {
      const [made, next] = state.fresh(thread, 'cell');
      return next.set(heap, made, value).resume(thread, made);
    },
  }),
  rule<[Handle]>({
    name: 'load',
    at: deref,
    apply: (state, thread, [from]) => state.resume(thread, state.need(heap, from)),
  }),
  rule<[Handle, Value]>({
    name: 'store',
    at: store,
    apply: (state, thread, [to, value]) =>
      state.set(heap, to, value).emit<Stored>({ type: 'store', value }).resume(thread, null),
  }),
  rule<[Value]>({
    name: 'fork',
    at: fork,
    apply(state, thread, [body]) {
      const [child, next] = state.fresh(thread, 'thread');
      return next.start(child, body, []).resume(thread, child);
    },
  }),
  rule<[Handle]>({
    name: 'join',
    at: join,
    apply(state, thread, [other]) {
      const { result } = state.control(other);
      return result === undefined ? undefined : state.resume(thread, result);
    },
    waiting: (_state, _thread, [other], show) => `waits for ${show(other)} to finish`,
  }),
];

const noNilStored = monitor<null, Stored>({
  name: 'no-nil-stored',
  summary: 'no thread stores nil',
  initial: null,
  watches: { store: 'unordered' },
  observe: (memory, { value }) => (value === null ? new Violation('nil was stored') : memory),
});

const noZero = invariant({
  name: 'no-zero',
  summary: 'no cell holds 0',
  check: (state) =>
    state.keys(heap).some((key) => state.get(heap, key) === 0) ? new Violation('a cell holds 0') : undefined,
});

/** Threads over shared cells: the least calculus that has races, deadlocks and loops. */
export const cells: Calculus = {
  name: 'cells',
  syntax: { operations: [cell, deref, store, join], forms: { fork: thunkForm(fork) } },
  rules,
  properties: [noNilStored, noZero],
};

export function cellsModel(text: string, options: ModelOptions = {}): Model {
  return accepted(modelOf(sourceOf(text, 'test.ilv'), [cells], { lang: 'cells', ...options }));
}

/** `turns` names the thread of each step, as in `main main t:1`; a number after a colon picks a choice. */
export function runTurns(text: string, turns: string, options?: ModelOptions): Execution {
  const execution = Execution.start(cellsModel(text, options));
  for (const turn of turns.split(' ').filter(Boolean)) {
    const [name, choice = 0] = turn.split(':');
    const steps = execution.enabled().filter(({ thread }) => thread === name);
    execution.take(certain(steps[Number(choice)], `the turn ${turn}`));
  }
  return execution;
}

export const race = `(def x (cell 0))
(def t (fork (store x 1)))
(def seen @x)
(join t)
seen`;

export const polling = `(def go (cell false))
(def t (fork (store go true)))
(while (not @go) (cell 1))`;
