import type { Binding, Expression, Lambda, Program } from '../../core/syntax/expression.js';
import type { Value } from '../../core/values/value.js';

export type Call = Extract<Expression, { kind: 'call' }>;

type ConstantCall = Call & { readonly callee: Extract<Expression, { kind: 'constant' }> };

/** Whether it calls this very primitive or operation, with `count` arguments. */
export function isCallOf(expression: Expression, callee: Value, count: number): expression is ConstantCall {
  if (expression.kind !== 'call' || expression.args.length !== count) return false;
  return expression.callee.kind === 'constant' && expression.callee.value === callee;
}

/** For a `transform`: replaces each call in the program's own text, inner ones first. */
export function rewriteCalls(program: Program, replace: (call: Call) => Expression): Program {
  function inLambda(lambda: Lambda): Lambda {
    const clauses = lambda.clauses.map((clause) => ({ ...clause, body: rewrite(clause.body) }));
    return { ...lambda, clauses };
  }

  function inBinding(binding: Binding): Binding {
    if (binding.kind === 'value') return { ...binding, value: rewrite(binding.value) };
    const functions = binding.functions.map(({ variable, lambda }) => ({
      variable,
      lambda: inLambda(lambda),
    }));
    return { ...binding, functions };
  }

  function rewrite(expression: Expression): Expression {
    switch (expression.kind) {
      case 'lambda':
        return inLambda(expression);
      case 'if':
        return {
          ...expression,
          test: rewrite(expression.test),
          consequent: rewrite(expression.consequent),
          alternative: rewrite(expression.alternative),
        };
      case 'let':
        return {
          ...expression,
          bindings: expression.bindings.map(inBinding),
          body: rewrite(expression.body),
        };
      case 'call':
        return replace({
          ...expression,
          callee: rewrite(expression.callee),
          args: expression.args.map(rewrite),
        });
      case 'loop':
        return { ...expression, args: expression.args.map(rewrite), body: rewrite(expression.body) };
      case 'recur':
        return { ...expression, args: expression.args.map(rewrite) };
      default:
        return expression;
    }
  }

  return { ...program, main: rewrite(program.main) };
}
