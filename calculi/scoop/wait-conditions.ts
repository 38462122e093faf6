// Reads a program's wait conditions, to tell the explorer when a write cannot race with a `retry`.
import {
  type Expression,
  Primitive,
  type Program,
  subexpressions,
  type Value,
  type Variable,
} from '../../core/index.js';
import { query, retry, separate } from './syntax.js';

type Bound = ReadonlyMap<Variable, Expression>;

function allWithin(root: Expression): Expression[] {
  const all = [root];
  for (const expression of all) {
    for (const inner of subexpressions(expression)) all.push(inner);
  }
  return all;
}

function boundIn(expressions: readonly Expression[]): Bound {
  const bindings = expressions.flatMap((expression) =>
    expression.kind === 'let' ? expression.bindings : [],
  );
  const bound = new Map<Variable, Expression>();
  for (const binding of bindings) {
    if (binding.kind === 'functions') {
      for (const { variable, lambda } of binding.functions) bound.set(variable, lambda);
    } else if (binding.variable !== null) bound.set(binding.variable, binding.value);
  }
  return bound;
}

function variableOf(expression: Expression | undefined): Variable | undefined {
  return expression?.kind === 'variable' ? expression.variable : undefined;
}

function calleeOf(expression: Expression | undefined): Value | undefined {
  return expression?.kind === 'call' && expression.callee.kind === 'constant'
    ? expression.callee.value
    : undefined;
}

function argumentsOf(expression: Expression | undefined, callee: Value): readonly Expression[] | undefined {
  return expression?.kind === 'call' && calleeOf(expression) === callee ? expression.args : undefined;
}

/** The elements of `[x …]`. */
function elementsOf(expression: Expression | undefined): readonly Expression[] | undefined {
  const callee = calleeOf(expression);
  return callee instanceof Primitive && callee.name === 'vector'
    ? argumentsOf(expression, callee)
    : undefined;
}

/** Whether a call of a named function surely queries `object`. Calls inside that function are not followed. */
function calleeQueries(
  callee: Expression,
  args: readonly Expression[],
  object: Variable,
  bound: Bound,
): boolean {
  const lambda = callee.kind === 'variable' ? bound.get(callee.variable) : undefined;
  if (lambda?.kind !== 'lambda') return false;
  const clause = lambda.clauses.find(
    ({ parameters, rest }) => rest === null && parameters.length === args.length,
  );
  if (clause === undefined) return false;
  const aliases = clause.parameters.filter((_, place) => variableOf(args[place]) === object);
  // Any other variable might be bound anew inside the function.
  if (object.origin === 'def') aliases.push(object);
  return aliases.some((alias) => queries(clause.body, alias, new Map()));
}

/** Whether the expression cannot give a value without having queried `object`. */
function queries(expression: Expression, object: Variable, bound: Bound): boolean {
  const does = (inner: Expression): boolean => queries(inner, object, bound);
  switch (expression.kind) {
    case 'lambda':
      return false;
    case 'if':
      return does(expression.test) || (does(expression.consequent) && does(expression.alternative));
    case 'call':
      return (
        variableOf(argumentsOf(expression, query)?.[0]) === object ||
        subexpressions(expression).some(does) ||
        calleeQueries(expression.callee, expression.args, object, bound)
      );
    default:
      return subexpressions(expression).some(does);
  }
}

/** Whether this is one attempt at `(separate [x …] :when test …)` whose test queries each `x`. */
function isSyncingAttempt(expression: Expression, bound: Bound): boolean {
  if (expression.kind !== 'loop' || expression.body.kind !== 'let') return false;
  const { bindings, body: choice } = expression.body;
  const [opening] = bindings;
  if (opening?.kind !== 'value' || choice.kind !== 'if') return false;
  const reserved = variableOf(argumentsOf(opening.value, separate)?.[0]);
  const objects = reserved && elementsOf(bound.get(reserved))?.map(variableOf);
  return objects?.every((object) => object !== undefined && queries(choice.test, object, bound)) ?? false;
}

function analyse({ main, library }: Program): boolean {
  const all = [main, ...[...library.values()].map(({ lambda }) => lambda)].flatMap(allWithin);
  const bound = boundIn(all);
  const retries = all.filter((expression) => expression.kind === 'constant' && expression.value === retry);
  return retries.length === all.filter((expression) => isSyncingAttempt(expression, bound)).length;
}

const analysed = new WeakMap<Program, boolean>();

/**
 * Whether every wait condition of the program is sure to query each object of its block. A test can then
 * fail only once the client's private queues have come first with all its fresh handlers.
 */
export function testsAlwaysSync(program: Program): boolean {
  const answer = analysed.get(program) ?? analyse(program);
  analysed.set(program, answer);
  return answer;
}
