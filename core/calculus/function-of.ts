// For rules that run the program's code in a way that no one call does.
import { flatMap } from 'fp-ts/lib/Either.js';
import { accept, refuse } from '../bad-input.js';
import { Closure } from '../machine/closure.js';
import type { Site } from '../machine/code.js';
import { lowerProgram } from '../machine/lower.js';
import { expandProgram } from '../syntax/expand.js';
import { readSource } from '../syntax/reader.js';
import type { Value } from '../values/value.js';
import type { State } from './state.js';

function lowered(text: string): Closure {
  const source = { name: 'a rule', text, isLibrary: true };
  const syntax = { operations: [], forms: {} };
  return lowerProgram(
    accept(flatMap(readSource(source), ({ forms }) => expandProgram(source, forms, syntax))),
  );
}

/**
 * A function written in the shared language, for `state.call` and `state.start`. It is read when first used.
 *
 *     const twice = functionOf('(fn [f x] (f (f x)))'); // state.call(thread, twice(state), [f, x])
 */
export function functionOf(text: string): (state: State) => Value {
  let program: Closure | undefined;
  return (state) => {
    program ??= lowered(text);
    const result = state.callPure(program, []);
    return result.kind === 'value' ? result.value : refuse(`functionOf got ${text}, which has no value.`);
  };
}

/** Where the program defines the function, if it does. */
export function siteOf(callee: Value): Site | null {
  return callee instanceof Closure ? callee.procedure.site : null;
}
