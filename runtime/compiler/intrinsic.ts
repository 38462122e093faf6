import { Primitive } from '../../core/values/functions.js';
import type { Value } from '../../core/values/value.js';

export const noShortcut = (): undefined => undefined;

/**
 * What a `transform` may call in place of an operation that cannot wait. Compiled code passes the arguments
 * one by one, so that V8 boxes none of them, and never drops or reorders the call: it may have an effect.
 */
export class Intrinsic extends Primitive {
  constructor(
    name: string,
    count: number,
    readonly direct: (...args: Value[]) => Value,
    /** Tried first. It gives the result, with no effect and no error, or `undefined`. V8 inlines it if it calls little. */
    readonly shortcut: (...args: Value[]) => Value | undefined = noShortcut,
  ) {
    super(name, [count, count], (args) => direct(...args));
  }
}
