import type { InputError } from '../errors.js';
import type { Operation } from '../values/functions.js';
import type { Value } from '../values/value.js';
import type { Position, Source } from './source.js';

/** One binding. Variables are compared by identity, so shadowing needs no further thought. */
export interface Variable {
  readonly name: string;
  /** `def` also covers `defn`; `generated` variables stand for nothing that the user wrote. */
  readonly origin: 'def' | 'local' | 'generated';
}

/** One arity of a function. */
export interface Clause {
  readonly parameters: readonly Variable[];
  /** Bound to the vector of the remaining arguments. */
  readonly rest: Variable | null;
  readonly body: Expression;
}

export interface Lambda {
  readonly kind: 'lambda';
  /** For messages only. A function that calls itself is bound by a `functions` binding. */
  readonly name: string | null;
  /** Clauses with a fixed number of parameters come before the one with a `rest`. */
  readonly clauses: readonly Clause[];
  readonly position: Position;
}

export type Binding =
  /** Evaluates `value`. With no variable it is a statement, as in `do`. */
  | { readonly kind: 'value'; readonly variable: Variable | null; readonly value: Expression }
  /** Functions that really do call each other, or one that calls itself. */
  | {
      readonly kind: 'functions';
      readonly functions: readonly { readonly variable: Variable; readonly lambda: Lambda }[];
    };

/** A library function written in the language. It has no free variables but other definitions. */
export interface Definition {
  readonly name: string;
  readonly lambda: Lambda;
}

/**
 * The core language, which both the abstract machine and the compiler take. Primitives and
 * operations are constants; collection literals, `match` and destructuring are calls of primitives.
 */
export type Expression =
  | Lambda
  | ({ readonly position: Position } & (
      | { readonly kind: 'constant'; readonly value: Value }
      | { readonly kind: 'variable'; readonly variable: Variable }
      | { readonly kind: 'library'; readonly name: string }
      | {
          readonly kind: 'if';
          readonly test: Expression;
          readonly consequent: Expression;
          readonly alternative: Expression;
        }
      | { readonly kind: 'let'; readonly bindings: readonly Binding[]; readonly body: Expression }
      | { readonly kind: 'call'; readonly callee: Expression; readonly args: readonly Expression[] }
      /** `args` are evaluated outside the scope of `variables`. A `fn` that recurs has a loop as its body. */
      | {
          readonly kind: 'loop';
          readonly variables: readonly Variable[];
          readonly args: readonly Expression[];
          readonly body: Expression;
        }
      /** In tail position of the nearest enclosing `loop`, with no lambda in between. */
      | { readonly kind: 'recur'; readonly args: readonly Expression[] }
    ));

/** How many tests each kind of `defproperty` takes. */
export const testCounts = { always: 1, reachable: 1, finally: 1, eventually: 1, 'leads-to': 2 } as const;

export type PropertyKind = keyof typeof testCounts;

export interface StatedTest {
  /** Its value is a function from the values that the property `needs` to the test's answer. */
  readonly code: Program;
  readonly position: Position;
}

/** A `defproperty`. */
export interface StatedProperty {
  readonly name: string;
  readonly kind: PropertyKind;
  readonly tests: readonly StatedTest[];
  /** It is in force once so many of the program's `observed` variables have their values. */
  readonly needs: number;
  /** That of the name. */
  readonly position: Position;
}

/** A closed program. No expression object stands in two places. */
export interface Program {
  readonly source: Source;
  readonly main: Expression;
  /** The library definitions that `main` can reach, by name. */
  readonly library: ReadonlyMap<string, Definition>;
  /** The operations that `main` or those definitions mention, by name. */
  readonly operations: ReadonlyMap<string, Operation>;
  /** Places where the program may not do what it would in Clojure. */
  readonly warnings?: readonly InputError[];
  readonly properties?: readonly StatedProperty[];
  /** The top-level `def`s that the properties need, in their order. */
  readonly observed?: readonly Variable[];
}

function boundExpressions(binding: Binding): Expression[] {
  return binding.kind === 'value' ? [binding.value] : binding.functions.map(({ lambda }) => lambda);
}

/** The expressions directly inside one, from left to right. */
export function subexpressions(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'constant':
    case 'variable':
    case 'library':
      return [];
    case 'lambda':
      return expression.clauses.map((clause) => clause.body);
    case 'if':
      return [expression.test, expression.consequent, expression.alternative];
    case 'let':
      return [...expression.bindings.flatMap(boundExpressions), expression.body];
    case 'call':
      return [expression.callee, ...expression.args];
    case 'loop':
      return [...expression.args, expression.body];
    case 'recur':
      return expression.args;
  }
}

/** The roots and all that is inside them. An expression comes before its parts. */
export function expressionsIn(roots: readonly Expression[]): Expression[] {
  const all = [...roots];
  for (const expression of all) {
    for (const inner of subexpressions(expression)) all.push(inner);
  }
  return all;
}
