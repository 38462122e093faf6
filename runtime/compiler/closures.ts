import { certain } from '../../core/errors.js';
import { type Expression, type Lambda, subexpressions, type Variable } from '../../core/syntax/expression.js';
import type { Builder } from './builder.js';
import { type Atom, type Procedure, type Scope, staticClosure } from './unit.js';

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

function freeVariables(lambda: Lambda): readonly Variable[] {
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

/** Functions that are made together. Those with a variable may call each other. */
type Group = readonly { readonly variable: Variable | null; readonly lambda: Lambda }[];

function closureOver(procedure: Procedure, captured: string): Atom {
  return { code: `new Closure(code${procedure.id}, ${captured})`, callee: { procedure, captured } };
}

/** `atom` as it is known after being stored at `code`. */
function storedAt(code: string, atom: Atom): Atom {
  if (atom.callee === undefined) return { code };
  return { code, callee: { procedure: atom.callee.procedure, captured: `${code}.captured` } };
}

/** Makes the closures of a group, which share one array of captured values, and binds them in `outer`. */
export function makeClosures(group: Group, outer: Scope, builder: Builder): Atom[] {
  const members = new Set(group.map(({ variable }) => variable));
  const inner: Scope = new Map();
  const captures: string[] = [];
  for (const variable of group.flatMap(({ lambda }) => freeVariables(lambda))) {
    if (members.has(variable) || inner.has(variable)) continue;
    const atom = certain(outer.get(variable), `a binding of ${variable.name}`);
    inner.set(variable, atom.isStatic ? atom : storedAt(`c[${captures.push(atom.code) - 1}]`, atom));
  }
  const captured = captures.length === 0 ? null : builder.hold(`[${captures.join(', ')}]`).code;
  return group.map(({ variable, lambda }) => {
    const procedure = builder.unit.addProcedure(lambda, inner);
    const fromInside = captured === null ? staticClosure(procedure) : closureOver(procedure, 'c');
    const made = captured === null ? fromInside : closureOver(procedure, captured);
    const fromOutside = made.isStatic ? made : storedAt(builder.hold(made.code).code, made);
    if (variable !== null) {
      inner.set(variable, fromInside);
      outer.set(variable, fromOutside);
    }
    return fromOutside;
  });
}
