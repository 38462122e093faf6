import { ProgramError } from '../errors.js';
import { Operation } from '../values/functions.js';
import { countOf } from './expect.js';

export const println = new Operation('println', [0, Infinity]);

export const choose = new Operation('choose', [1, Infinity]);

export const randNth = new Operation('rand-nth', [1, 1], ([collection]) => {
  if (countOf(collection, 'rand-nth') === 0) {
    throw new ProgramError('index', 'rand-nth needs a collection that is not empty');
  }
});

/** The operations that every calculus has. */
export const baseOperations: readonly Operation[] = [println, choose, randNth];

/** What `deref` and `@` are in the test of a property. No rule is at it, and no program can name it. */
export const contents = new Operation('@', [1, 1]);
