import type { Position } from './syntax/source.js';

/** Something a user got wrong before anything ran: bad text, an unknown name, a bad option. */
export interface InputError {
  readonly message: string;
  readonly position?: Position;
  /** The calculus's own code threw on this input. */
  readonly isFaultOfCalculus?: boolean;
  /** What else is wrong with the same program, further down. */
  readonly others?: readonly InputError[];
}

/** An error that a running program raises, such as `error:type`. Whoever catches it adds the position. */
export class ProgramError {
  constructor(
    readonly kind: string,
    readonly message: string,
  ) {}
}

/** Work that went past a built-in limit. It makes a result inconclusive, and is never an outcome. */
export class LimitReached extends Error {}

/** For a value that the surrounding logic guarantees. Its absence is a bug, not a user's mistake. */
export function certain<T>(value: T | undefined, what = 'a value'): T {
  if (value === undefined) throw new Error(`expected ${what}`);
  return value;
}
