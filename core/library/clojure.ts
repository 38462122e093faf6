// What Clojure programs call for laziness, time and the JVM. A model has none of these, so little is left.
import { Primitive } from '../values/functions.js';
import { printedLine, printValue } from '../values/print.js';
import type { Value } from '../values/value.js';
import { Vector } from '../values/vector.js';
import { expectNumber } from './expect.js';

/** Quoted lists call it too. It is `vector` under a name of its own, which lets the expander warn. */
export const list = new Primitive('list', [0, Infinity], (args) => Vector.from(args));

/** The explorer tries every schedule anyway, so a pause adds none and rules out none. */
function sleep(args: readonly Value[]): null {
  for (const duration of args) expectNumber(duration, 'Thread/sleep');
  return null;
}

export const clojurePrimitives: readonly Primitive[] = [
  list,
  new Primitive('Thread/sleep', [1, 2], sleep),
  new Primitive('shutdown-agents', [0, 0], () => null),
  new Primitive('flush', [0, 0], () => null),
  new Primitive('time', [1, 1], (args) => args[0] as Value),
  new Primitive('doall', [1, 2], (args) => args.at(-1) as Value),
  new Primitive('dorun', [1, 2], () => null),
  new Primitive('pr-str', [0, Infinity], (args) => printedLine(args.map((value) => printValue(value)))),
];
