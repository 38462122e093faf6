import type { Binding, Expression } from './expression.js';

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
