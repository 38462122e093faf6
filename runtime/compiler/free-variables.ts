import { type Expression, type Lambda, subexpressions, type Variable } from '../../core/syntax/expression.js';

const known = new WeakMap<Lambda, readonly Variable[]>();

function variablesBoundBy(expression: Expression): readonly (Variable | null)[] {
  switch (expression.kind) {
    case 'lambda':
      return expression.clauses.flatMap((clause) => [...clause.parameters, clause.rest]);
    case 'loop':
      return expression.variables;
    case 'let':
      return expression.bindings.flatMap((binding) =>
        binding.kind === 'value' ? [binding.variable] : binding.functions.map(({ variable }) => variable),
      );
    default:
      return [];
  }
}

export function freeVariables(lambda: Lambda): readonly Variable[] {
  const remembered = known.get(lambda);
  if (remembered !== undefined) return remembered;
  const used = new Set<Variable>();
  const bound = new Set<Variable | null>();
  const visit = (expression: Expression): void => {
    if (expression.kind === 'lambda' && expression !== lambda) {
      for (const variable of freeVariables(expression)) used.add(variable);
      return;
    }
    if (expression.kind === 'variable') used.add(expression.variable);
    for (const variable of variablesBoundBy(expression)) bound.add(variable);
    subexpressions(expression).forEach(visit);
  };
  visit(lambda);
  const free = [...used].filter((variable) => !bound.has(variable));
  known.set(lambda, free);
  return free;
}
