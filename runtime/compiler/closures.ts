import { certain } from '../../core/errors.js';
import { type Expression, type Lambda, subexpressions, type Variable } from '../../core/syntax/expression.js';
import type { Builder } from './builder.js';
import { type Atom, type Callee, type Procedure, type Scope, staticClosure } from './unit.js';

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

export function mentions(expression: Expression, variable: Variable): boolean {
  if (expression.kind === 'variable') return expression.variable === variable;
  if (expression.kind === 'lambda') return freeVariables(expression).includes(variable);
  return subexpressions(expression).some((part) => mentions(part, variable));
}

/** Functions that are made together. Those with a variable may call each other. */
type Group = readonly { readonly variable: Variable | null; readonly lambda: Lambda }[];

function closureOver(procedure: Procedure, captured: string): Atom {
  return { code: `new Closure(code${procedure.id}, ${captured})`, callee: { procedure, captured } };
}

/** `atom` as it is known after being captured at `code`. */
function capturedAt(code: string, { type, callee }: Atom): Atom {
  if (callee === undefined) return { code, type };
  return { code, callee: { procedure: callee.procedure, captured: `${code}.captured` } };
}

/** Makes the closures of a group, which share one array of captured values, and binds them in `outer`. */
export function makeClosures(group: Group, outer: Scope, builder: Builder): Atom[] {
  const members = new Set(group.map(({ variable }) => variable));
  const here: Scope = new Map();
  const inner: Scope = new Map();
  const captures: string[] = [];
  const free = group.flatMap(({ lambda }) => freeVariables(lambda));
  for (const variable of free) {
    if (members.has(variable) || inner.has(variable)) continue;
    const atom = certain(outer.get(variable), `a binding of ${variable.name}`);
    here.set(variable, atom);
    inner.set(variable, atom.isStatic ? atom : capturedAt(`c[${captures.push(atom.code) - 1}]`, atom));
  }
  const isRecursive = free.some((variable) => members.has(variable));
  const captured = captures.length === 0 ? null : builder.holdIfUsed(`[${captures.join(', ')}]`).code;
  return group.map(({ variable, lambda }) => {
    const procedure = builder.unit.addProcedure(lambda, inner, isRecursive);
    const fromInside = captured === null ? staticClosure(procedure) : closureOver(procedure, 'c');
    let fromOutside = fromInside;
    if (captured !== null) {
      const { code } = builder.holdIfUsed(closureOver(procedure, captured).code);
      fromOutside = { code, callee: { procedure, captured, scope: here } };
    }
    if (variable !== null) {
      inner.set(variable, fromInside);
      outer.set(variable, fromOutside);
    }
    return fromOutside;
  });
}

/** Where a caller finds the free variables of a function that is not recursive. */
export function scopeOf({ procedure, captured, scope }: Callee): Scope {
  if (scope !== undefined) return new Map(scope);
  const seenFromCaller = (atom: Atom): Atom =>
    atom.isStatic ? atom : capturedAt(atom.code.replace(/^c/, captured), atom);
  return new Map(Array.from(procedure.scope, ([variable, atom]) => [variable, seenFromCaller(atom)]));
}
