import { ProgramError } from '../errors.js';
import { makeRoom } from '../polling.js';
import { compare, equals } from '../values/compare.js';
import { Primitive } from '../values/functions.js';
import { Keyword } from '../values/keyword.js';
import { checkStringLength } from '../values/limits.js';
import { displayValue } from '../values/print.js';
import { SortedMap } from '../values/sorted-map.js';
import { SortedSet } from '../values/sorted-set.js';
import { isTruthy, type Value } from '../values/value.js';
import { Vector } from '../values/vector.js';

function allEqual(args: readonly Value[]): boolean {
  for (let index = 1; index < args.length; index++) {
    if (!equals(args[index - 1] as Value, args[index] as Value)) return false;
  }
  return true;
}

function str(args: readonly Value[]): string {
  let text = '';
  for (const value of args) {
    if (value === null) continue;
    const piece = displayValue(value);
    checkStringLength(text.length + piece.length, 'str');
    // Joining costs nothing until the string is read, which then copies it whole.
    makeRoom(2 * Math.min(text.length, piece.length));
    text += piece;
  }
  return text;
}

function assert(args: readonly Value[]): null {
  if (isTruthy(args[0] as Value)) return null;
  const message = args[1] ?? null;
  throw new ProgramError('assert', message === null ? 'an assertion failed' : displayValue(message));
}

/** The functions that take any value. */
export const generalPrimitives: readonly Primitive[] = [
  new Primitive('=', [1, Infinity], allEqual),
  new Primitive('not=', [1, Infinity], (args) => !allEqual(args)),
  new Primitive('not', [1, 1], (args) => !isTruthy(args[0] as Value)),
  new Primitive('nil?', [1, 1], (args) => args[0] === null),
  new Primitive('true?', [1, 1], (args) => args[0] === true),
  new Primitive('false?', [1, 1], (args) => args[0] === false),
  new Primitive('some?', [1, 1], (args) => args[0] !== null),
  new Primitive('number?', [1, 1], (args) => typeof args[0] === 'number'),
  new Primitive('string?', [1, 1], (args) => typeof args[0] === 'string'),
  new Primitive('keyword?', [1, 1], (args) => args[0] instanceof Keyword),
  new Primitive('vector?', [1, 1], (args) => args[0] instanceof Vector),
  new Primitive('map?', [1, 1], (args) => args[0] instanceof SortedMap),
  new Primitive('set?', [1, 1], (args) => args[0] instanceof SortedSet),
  new Primitive('compare', [2, 2], (args) => compare(args[0] as Value, args[1] as Value)),
  new Primitive('identity', [1, 1], (args) => args[0] as Value),
  new Primitive('str', [0, Infinity], str),
  new Primitive('assert', [1, 2], assert),
];
