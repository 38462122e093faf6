import type { ProgramError } from '../../core/errors.js';
import { checkArity } from '../../core/library/expect.js';
import { applyFunction, callData, spreadArguments } from '../../core/library/primitives.js';
import { wrongCount } from '../../core/machine/closure.js';
import { Operation, Primitive } from '../../core/values/functions.js';
import type { Value } from '../../core/values/value.js';
import { Vector } from '../../core/values/vector.js';
import { Closure, type Code, type Entry, type Result } from '../heap/closure.js';
import type { Portable } from '../heap/portable.js';
import { mustUnwind } from '../scheduler/attention.js';
import { perform, refuel } from './operations.js';
import { guard, machine } from './state.js';
import { andThen, defineStep, NATIVE_DEPTH } from './steps.js';

function refuseCount({ name, entries, variadic, required }: Code, count: number): ProgramError {
  const counts = entries.flatMap((entry, parameters) => (entry === null ? [] : [parameters]));
  return wrongCount(name, counts, variadic === null ? null : required, count);
}

/** Spreading is slow, so the usual counts of arguments have their own calls. */
function enter({ code, captured }: Closure, args: readonly Value[], depth: number): Result {
  const entry: Entry | null | undefined = code.entries[args.length];
  if (entry) {
    if (args.length === 0) return entry(captured, depth);
    if (args.length === 1) return entry(captured, depth, args[0] as Value);
    if (args.length === 2) return entry(captured, depth, args[0] as Value, args[1] as Value);
    return entry(captured, depth, ...args);
  }
  const { variadic, required } = code;
  if (variadic === null || args.length < required) throw refuseCount(code, args.length);
  if (required === 0) return variadic(captured, depth, Vector.from(args));
  return variadic(captured, depth, ...args.slice(0, required), Vector.from(args.slice(required)));
}

/** Calls any value. Nobody may change `args` afterwards. */
export function apply(callee: Value, args: readonly Value[], depth: number): Result {
  if (callee instanceof Closure) return enter(callee, args, depth + NATIVE_DEPTH);
  if (callee instanceof Operation) {
    machine.depth = depth + NATIVE_DEPTH;
    return --machine.fuel < 0 ? refuel(callee, args) : perform(callee, args);
  }
  if (!(callee instanceof Primitive)) return callData(callee, args);
  checkArity(callee.name, callee.arity, args.length);
  if (callee !== applyFunction) return callee.run(args);
  machine.depth = depth;
  return call(args[0] as Value, spreadArguments(args.slice(1)));
}

const callLater = defineStep((_: null, [callee, args]: readonly [Value, readonly Value[]]) =>
  apply(callee, args, 0),
);

/** Calls a function of the program from an operation. Nobody may change `args` afterwards. */
export function call(callee: Value, args: readonly Value[]): Result {
  const { site } = machine;
  // The depth stays raised, so that steps that call each other without end come to the guard too.
  const depth = machine.depth + NATIVE_DEPTH;
  if (depth > (guard[0] as number) && mustUnwind(depth)) return andThen(undefined, callLater, [callee, args]);
  const result = apply(callee, args, depth);
  machine.site = site;
  machine.depth = depth;
  return result;
}

/** The body of a task that only calls a function of no arguments. */
export const callThunk = defineStep((thunk: Value, _context: Portable) => call(thunk, []));
