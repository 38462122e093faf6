// A test becomes jumps, so that `and`, `or` and `not` make no values only to look at them again.
import { certain } from '../../core/errors.js';
import { primitives } from '../../core/library/primitives.js';
import type { Binding, Expression } from '../../core/syntax/expression.js';
import { isTruthy } from '../../core/values/value.js';
import type { Builder, Failure } from './builder.js';
import { mentions } from './closures.js';
import type { Atom } from './unit.js';

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/** Takes the code of a value that has passed its test. */
type Keep = (code: string) => void;

/** An `and` or an `or` of two operands. */
export interface Junction {
  readonly isAnd: boolean;
  /** To be evaluated before both. */
  readonly bindings: readonly Binding[];
  readonly first: Expression;
  readonly second: Expression;
}

/** Finds `(let [… x first] (if x second x))` and `(let [… x first] (if x x second))`. */
export function junctionOf({ bindings, body }: Of<'let'>): Junction | null {
  const last = bindings.at(-1);
  if (last?.kind !== 'value' || last.variable === null || body.kind !== 'if') return null;
  const isHeld = (part: Expression): boolean => part.kind === 'variable' && part.variable === last.variable;
  const isAnd = isHeld(body.alternative);
  if (!isHeld(body.test) || !(isAnd || isHeld(body.consequent))) return null;
  const second = isAnd ? body.consequent : body.alternative;
  if (mentions(second, last.variable)) return null;
  return { isAnd, bindings: bindings.slice(0, -1), first: last.value, second };
}

function isNegation({ callee, args }: Of<'call'>): boolean {
  return callee.kind === 'constant' && callee.value === primitives.get('not') && args.length === 1;
}

/** Lowers the parts of a test that are no tests. */
export interface Operands {
  bind(bindings: readonly Binding[]): void;
  /** Gives the value, or else `null` after handing `onBody` the body of a function that is inlined. */
  reduce(expression: Expression, onBody: (body: Expression) => void): Atom | null;
}

export class Conditions {
  constructor(
    private readonly operands: Operands,
    private readonly builder: Builder,
  ) {}

  /** Jumps to `failure` if the value is false or nil. */
  test(expression: Expression, failure: Failure, keep?: Keep): void {
    const { builder } = this;
    if (expression.kind === 'if') {
      builder.either(
        (isFalse) => this.test(expression.test, isFalse),
        () => this.test(expression.consequent, failure, keep),
        () => this.test(expression.alternative, failure, keep),
      );
    } else if (expression.kind === 'let') {
      this.testLet(expression, failure, keep);
    } else if (expression.kind === 'call' && isNegation(expression)) {
      builder.either(
        (isFalse) => this.test(certain(expression.args[0]), isFalse),
        () => builder.fail(failure),
        () => keep?.('true'),
      );
    } else {
      const atom = this.operands.reduce(expression, (body) => this.test(body, failure, keep));
      if (atom !== null) this.testAtom(atom, failure, keep);
    }
  }

  private testLet(expression: Of<'let'>, failure: Failure, keep?: Keep): void {
    const junction = junctionOf(expression);
    this.operands.bind((junction ?? expression).bindings);
    if (junction === null) {
      this.test(expression.body, failure, keep);
    } else if (junction.isAnd) {
      this.test(junction.first, failure);
      this.test(junction.second, failure, keep);
    } else {
      this.builder.either(
        (next) => this.test(junction.first, next, keep),
        null,
        () => this.test(junction.second, failure, keep),
      );
    }
  }

  private testAtom({ code, type, constant }: Atom, failure: Failure, keep?: Keep): void {
    if (constant === undefined) {
      this.builder.failUnless(type === 'boolean' ? code : `${code} !== null && ${code} !== false`, failure);
    } else if (!isTruthy(constant)) {
      this.builder.fail(failure);
      return;
    }
    keep?.(type === 'boolean' ? 'true' : code);
  }
}
