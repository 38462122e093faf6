import { certain, LimitReached } from '../errors.js';
import { elementsOf } from '../library/expect.js';
import { choose, println, randNth } from '../library/operations.js';
import { computing, failing, spinning } from '../machine/control.js';
import type { PausedControl } from '../machine/evaluator.js';
import type { Handle } from '../values/handle.js';
import { printedLine } from '../values/print.js';
import { Vector } from '../values/vector.js';
import { grouped } from '../wording.js';
import type { Draft } from './draft.js';
import { type Rule, rule } from './rule.js';
import type { State } from './state.js';
import { controls, output } from './table.js';

export type BaseEvent =
  | { readonly type: 'print'; readonly thread: Handle; readonly isMain: boolean; readonly line: string }
  | { readonly type: 'choose'; readonly thread: Handle };

function withLine(state: State, line: string): State {
  if ((state as Draft).world.dropsOutput) return state;
  const lines = state.get(output, state.main) ?? Vector.from([]);
  return state.set(output, state.main, lines.push(line));
}

export const printRule = rule({
  name: 'println',
  summary: 'Appends a line to the output, which is never rolled back.',
  conclusion: '⟨out, E[(println v …)]⟩ → ⟨out · line(v …), E[nil]⟩',
  at: println,
  apply(state, thread, args) {
    const line = printedLine(args);
    return withLine(state, line)
      .emit<BaseEvent>({ type: 'print', thread, isMain: thread === state.main, line })
      .resume(thread, null);
  },
  footprint: () => [{ calling: [println] }],
});

export const chooseRule = rule({
  name: 'choose',
  summary: 'Gives any one of the values.',
  premises: ['1 ≤ i ≤ n'],
  conclusion: 'E[(choose v_1 … v_n)] → E[v_i]',
  at: [choose, randNth],
  apply(state, thread, args) {
    const values = state.control(thread).operation === choose ? args : elementsOf(args[0], 'rand-nth');
    if (values.length > ((state as Draft).world.maxChoices ?? Infinity)) {
      const advice = 'make the program smaller, or raise --max-states';
      throw new LimitReached(`one step chooses among ${grouped(values.length)} values; ${advice}`);
    }
    const chosen = state.emit<BaseEvent>({ type: 'choose', thread });
    return values.map((value) => chosen.resume(thread, value));
  },
  footprint: () => [],
});

export const errorRule = rule({
  name: 'error',
  summary: "A thread's error ends the whole program.",
  conclusion: 'E[error k] → error:k',
  at: failing,
  apply: (state, thread) => state.raise(certain(state.control(thread).failure ?? undefined)),
  footprint: () => [],
});

export const computeRule = rule({
  name: 'compute',
  summary: 'A long base evaluation goes on, after the other threads have had a turn.',
  premises: ['e →* e′'],
  conclusion: 'E[e] → E[e′]',
  at: computing,
  apply(state, thread) {
    const { evaluator } = (state as Draft).world;
    return state.set(controls, thread, evaluator.advance(state.control(thread) as PausedControl));
  },
  safe: true,
  footprint: () => [],
});

export const spinRule = rule({
  name: 'spin',
  summary: 'A base evaluation that has come back to where it was goes round again.',
  premises: ['e →+ e'],
  conclusion: 'E[e] → E[e]',
  at: spinning,
  apply: (state) => state,
  footprint: () => [],
});

/** The rules of every calculus. It replaces one by having a rule of the same name. */
export const baseRules: readonly Rule[] = [printRule, chooseRule, errorRule, computeRule, spinRule];

export function withBaseRules(own: readonly Rule[]): Rule[] {
  return [...own, ...baseRules.filter((shared) => !own.some(({ name }) => name === shared.name))];
}
