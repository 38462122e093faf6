// A loop that only adds to a vector, as those of `map`, `filter` and `for` do, fills an array instead and makes
// the vector when it ends. That is safe as long as nothing can still see the vector as it was before.
import { certain } from '../../core/errors.js';
import { countOf, vectorOf } from '../../core/library/expect.js';
import { primitives } from '../../core/library/primitives.js';
import {
  type Binding,
  type Expression,
  subexpressions,
  type Variable,
} from '../../core/syntax/expression.js';
import { Primitive } from '../../core/values/functions.js';
import { MAX_ELEMENTS } from '../../core/values/limits.js';
import type { Value } from '../../core/values/value.js';
import { Vector } from '../../core/values/vector.js';
import { WIDTH } from '../../core/values/vector-trie.js';
import type { Builder } from './builder.js';
import { mentions } from './closures.js';
import { areNumbers } from './inline.js';
import type { Atom } from './unit.js';
import type { PrimitiveCall } from './vectors.js';

type Loop = Extract<Expression, { kind: 'loop' }>;

/** The primitives that work on the array, each with its number of arguments. */
const READERS = { count: 1, 'empty?': 1, peek: 1, last: 1, nth: 2 };
const ADDERS = { conj: 2, into: 2 };

/** The other arguments, if this calls one of `allowed` on the variable. */
function operandsOf(
  expression: Expression,
  allowed: Readonly<Record<string, number>>,
  variable: Variable,
): readonly Expression[] | null {
  if (expression.kind !== 'call' || expression.callee.kind !== 'constant') return null;
  const { value } = expression.callee;
  if (!(value instanceof Primitive) || primitives.get(value.name) !== value) return null;
  const [first, ...others] = expression.args;
  const isOnVariable = first?.kind === 'variable' && first.variable === variable;
  return isOnVariable && allowed[value.name] === expression.args.length ? others : null;
}

function recurs(tail: Expression): boolean {
  if (tail.kind === 'if') return recurs(tail.consequent) || recurs(tail.alternative);
  return tail.kind === 'let' ? recurs(tail.body) : tail.kind === 'recur';
}

/** Checks the uses of one variable of a loop. */
class Accumulation {
  readonly exits: Expression[] = [];
  private readonly variable: Variable;

  constructor(
    loop: Loop,
    private readonly index: number,
  ) {
    this.variable = certain(loop.variables[index]);
  }

  /** Whether each round hands on the variable with at most additions, and otherwise only reads it. */
  isKeptBy(tail: Expression): boolean {
    if (recurs(tail)) {
      if (tail.kind === 'recur') return this.isHandedOn(tail.args, this.index);
      return this.eachBranch(tail, (branch) => this.isKeptBy(branch));
    }
    this.exits.push(tail);
    return true;
  }

  isExtendedBy(expression: Expression): boolean {
    if (expression.kind === 'variable') return expression.variable === this.variable;
    if (expression.kind === 'loop') return this.isExtendedByLoop(expression);
    const added = operandsOf(expression, ADDERS, this.variable);
    if (added !== null) return added.every((operand) => this.isOnlyReadBy(operand));
    return this.eachBranch(expression, (branch) => this.isExtendedBy(branch));
  }

  /** The later arguments are evaluated after the addition. */
  private isHandedOn(args: readonly Expression[], position: number): boolean {
    return args.every((arg, index) => {
      if (index === position) return this.isExtendedBy(arg);
      return index < position ? this.isOnlyReadBy(arg) : !mentions(arg, this.variable);
    });
  }

  /** As the inner loop of a `for` does. */
  private isExtendedByLoop(loop: Loop): boolean {
    const position = loop.args.findIndex((arg) => arg.kind === 'variable' && arg.variable === this.variable);
    if (position < 0 || !this.isHandedOn(loop.args, position) || mentions(loop.body, this.variable))
      return false;
    const inner = new Accumulation(loop, position);
    return inner.isKeptBy(loop.body) && inner.exits.every((exit) => inner.isExtendedBy(exit));
  }

  private eachBranch(expression: Expression, holds: (branch: Expression) => boolean): boolean {
    if (expression.kind === 'if') {
      return (
        this.isOnlyReadBy(expression.test) && holds(expression.consequent) && holds(expression.alternative)
      );
    }
    const isHarmless = (binding: Binding): boolean =>
      binding.kind === 'value'
        ? this.isOnlyReadBy(binding.value)
        : binding.functions.every(({ lambda }) => this.isOnlyReadBy(lambda));
    return expression.kind === 'let' && expression.bindings.every(isHarmless) && holds(expression.body);
  }

  private isOnlyReadBy(expression: Expression): boolean {
    if (expression.kind === 'variable' || expression.kind === 'lambda')
      return !mentions(expression, this.variable);
    const parts = operandsOf(expression, READERS, this.variable) ?? subexpressions(expression);
    return parts.every((part) => this.isOnlyReadBy(part));
  }
}

export interface Accumulator {
  /** The array that it starts as. */
  readonly start: Atom;
  /** The expressions with which the loop can end. They see a vector. */
  readonly exits: readonly Expression[];
}

function arrayOf({ constant, elements, code }: Atom): string | null {
  if (elements !== undefined) return `[${elements.map((element) => element.code).join(', ')}]`;
  if (!(constant instanceof Vector) || constant.size > WIDTH) return null;
  return constant.size === 0 ? '[]' : `${code}.toArray()`;
}

/** `null` unless the loop's variable at `index`, whose first value is `first`, can be an array. */
export function accumulatorOf(loop: Loop, index: number, first: Atom): Accumulator | null {
  if (first.type === 'accumulator') return { start: first, exits: [] };
  const code = arrayOf(first);
  const accumulation = new Accumulation(loop, index);
  if (code === null || !accumulation.isKeptBy(loop.body)) return null;
  return { start: { code, type: 'accumulator' }, exits: accumulation.exits };
}

export function finished({ code }: Atom): string {
  return `Vector.from(${code})`;
}

/** What compiled code calls for `into`. It gives false, and adds nothing, if the vector would be too large. */
export function appendAll(array: Value[], collection: Value): boolean {
  if (array.length + countOf(collection, 'into') > MAX_ELEMENTS) return false;
  for (const element of vectorOf(collection, 'into')) array.push(element);
  return true;
}

/** A call of one of the readers or adders. It is left to the primitive only to raise an error. */
export function accumulatorCall({ name, args, site, general }: PrimitiveCall, builder: Builder): Atom {
  const array = certain(args[0]);
  const { code: a } = array;
  if (name === 'count') return builder.hold(`${a}.length`, 'number');
  if (name === 'empty?') return builder.hold(`${a}.length === 0`, 'boolean');
  if (name === 'peek' || name === 'last')
    return builder.hold(`${a}.length === 0 ? null : ${a}[${a}.length - 1]`);
  const operand = certain(args[1]);
  const { code: b } = operand;
  const refusal = general([{ code: finished(array) }, operand]);
  if (name === 'nth') {
    return builder.hold(
      `${areNumbers([operand], `(t = ${a}[Math.trunc(${b})]) !== undefined`)} ? t : ${refusal}`,
    );
  }
  const addition =
    name === 'conj'
      ? `${a}.length < ${MAX_ELEMENTS} ? ${a}.push(${b}) : ${refusal}`
      : `(${site}, appendAll(${a}, ${b})) || ${refusal}`;
  builder.add({ kind: 'assign', target: 't', code: addition });
  return array;
}
