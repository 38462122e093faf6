import { ProgramError } from '../errors.js';
import { makeRoom } from '../polling.js';
import { compare, equals } from '../values/compare.js';
import { type Arity, Primitive } from '../values/functions.js';
import { Keyword } from '../values/keyword.js';
import { checkStringLength } from '../values/limits.js';
import { describeValue, displayValue, printedLine, printValue } from '../values/print.js';
import { SortedMap } from '../values/sorted-map.js';
import { SortedSet } from '../values/sorted-set.js';
import { isTruthy, type Value } from '../values/value.js';
import { Vector } from '../values/vector.js';
import { associativePrimitives, get, mapPrimitives, setPrimitives } from './associative.js';
import { checkArity, elementsOf, expectInteger, expectNumber } from './expect.js';
import { numberPrimitives } from './numbers.js';
import { preludeSupport } from './prelude.js';
import { growingPrimitives, outOfBounds, positionPrimitives, sequencePrimitives } from './sequences.js';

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
const generalPrimitives: readonly Primitive[] = [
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

// What Clojure programs call for laziness, time and the JVM. A model has none of these, so little is left.

/** Quoted lists call it too. It is `vector` under a name of its own, which lets the expander warn. */
export const list = new Primitive('list', [0, Infinity], (args) => Vector.from(args));

/** The explorer tries every schedule anyway, so a pause adds none and rules out none. */
function sleep(args: readonly Value[]): null {
  for (const duration of args) expectNumber(duration, 'Thread/sleep');
  return null;
}

const clojurePrimitives: readonly Primitive[] = [
  list,
  new Primitive('Thread/sleep', [1, 2], sleep),
  new Primitive('shutdown-agents', [0, 0], () => null),
  new Primitive('flush', [0, 0], () => null),
  new Primitive('time', [1, 1], (args) => args[0] as Value),
  new Primitive('doall', [1, 2], (args) => args.at(-1) as Value),
  new Primitive('dorun', [1, 2], () => null),
  new Primitive('pr-str', [0, Infinity], (args) => printedLine(args.map((value) => printValue(value)))),
];

const KEY: Arity = [1, 1];
const KEY_AND_DEFAULT: Arity = [1, 2];

/** Whoever evaluates calls knows it by identity, and calls its first argument on `spreadArguments`. */
export const applyFunction = new Primitive('apply', [2, Infinity], () => {
  throw new Error('apply is carried out by the evaluator');
});

/** From the arguments of `apply` after the function, the arguments of that function. */
export function spreadArguments(args: readonly Value[]): Value[] {
  const spread = elementsOf(args.at(-1), 'apply');
  return args.length === 1 ? spread : args.slice(0, -1).concat(spread);
}

/** Calls a value that is not a function. */
export function callData(callee: Value, args: readonly Value[]): Value {
  const argument = args[0] as Value;
  if (callee instanceof Keyword) {
    checkArity('a keyword', KEY_AND_DEFAULT, args.length);
    return get(argument, callee, args[1]);
  }
  if (callee instanceof SortedMap) {
    checkArity('a map', KEY_AND_DEFAULT, args.length);
    return get(callee, argument, args[1]);
  }
  if (callee instanceof SortedSet) {
    checkArity('a set', KEY, args.length);
    return get(callee, argument);
  }
  if (callee instanceof Vector) {
    checkArity('a vector', KEY, args.length);
    const index = expectInteger(argument, 'a call of a vector');
    const element = callee.get(index);
    if (element === undefined) throw outOfBounds('a call of a vector', index, callee);
    return element;
  }
  throw new ProgramError('type', `${describeValue(callee)} is not a function, so it cannot be called`);
}

/** The library functions that are not in the prelude, by name. Names that start with `%` are private. */
export const primitives: ReadonlyMap<string, Primitive> = new Map(
  [
    ...numberPrimitives,
    ...generalPrimitives,
    ...positionPrimitives,
    ...growingPrimitives,
    ...sequencePrimitives,
    ...associativePrimitives,
    ...mapPrimitives,
    ...setPrimitives,
    ...clojurePrimitives,
    ...preludeSupport,
    applyFunction,
  ].map((primitive) => [primitive.name, primitive]),
);
