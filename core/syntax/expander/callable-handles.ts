// A call of a handle performs operations, and the explorer must see in the code each operation that a thread
// can reach. So the calls that may meet a handle are rewritten, and all others stay as cheap as they were.
import { applyFunction } from '../../library/primitives.js';
import { type Expression, expressionsIn, type Lambda, type Program, type Variable } from '../expression.js';
import { Builder } from './builder.js';

type Call = Extract<Expression, { kind: 'call' }>;

/** Follows values through bindings, and through the calls of functions that are only ever called by name. */
class HandleFlow {
  private readonly lambdas = new Map<Variable, Lambda>();
  private readonly flows = new Map<Variable, Variable[]>();
  private readonly doubtful = new Set<Variable>();
  /** Callees, and functions where they get their name. */
  private readonly followed = new Set<Expression>();

  constructor(
    all: readonly Expression[],
    private readonly library: Program['library'],
  ) {
    for (const { lambda } of library.values()) this.followed.add(lambda);
    for (const expression of all) this.noteBindings(expression);
    for (const expression of all) {
      if (expression.kind === 'call') this.noteCall(expression);
    }
    for (const expression of all) this.noteEscape(expression);
    for (const variable of this.doubtful) {
      for (const target of this.flows.get(variable) ?? []) this.doubtful.add(target);
    }
  }

  mayBeHandle(expression: Expression): boolean {
    if (expression.kind === 'variable') return this.doubtful.has(expression.variable);
    return expression.kind !== 'constant' && expression.kind !== 'lambda' && expression.kind !== 'library';
  }

  private noteBindings(expression: Expression): void {
    if (expression.kind === 'loop') {
      for (const variable of expression.variables) this.doubtful.add(variable);
    }
    for (const binding of expression.kind === 'let' ? expression.bindings : []) {
      if (binding.kind === 'functions') {
        for (const { variable, lambda } of binding.functions) this.bind(variable, lambda);
      } else if (binding.variable !== null) {
        this.bind(binding.variable, binding.value);
      }
    }
  }

  private bind(variable: Variable, value: Expression): void {
    if (value.kind === 'lambda') {
      this.lambdas.set(variable, value);
      this.followed.add(value);
    }
    this.flow(value, variable);
  }

  private noteCall({ callee, args }: Call): void {
    this.followed.add(callee);
    const clause = this.lambdaOf(callee)?.clauses.find(({ parameters, rest }) =>
      rest === null ? parameters.length === args.length : parameters.length <= args.length,
    );
    for (const [index, value] of args.entries()) {
      const parameter = clause?.parameters[index];
      if (parameter !== undefined) this.flow(value, parameter);
    }
  }

  /** A function that is passed on can be called with anything. */
  private noteEscape(expression: Expression): void {
    const lambda = this.lambdaOf(expression);
    if (lambda === undefined || this.followed.has(expression)) return;
    for (const parameter of lambda.clauses.flatMap((clause) => clause.parameters))
      this.doubtful.add(parameter);
  }

  private flow(value: Expression, target: Variable): void {
    if (value.kind === 'variable') {
      const targets = this.flows.get(value.variable) ?? [];
      targets.push(target);
      this.flows.set(value.variable, targets);
    } else if (this.mayBeHandle(value)) {
      this.doubtful.add(target);
    }
  }

  private lambdaOf(expression: Expression): Lambda | undefined {
    if (expression.kind === 'variable') return this.lambdas.get(expression.variable);
    if (expression.kind === 'library') return this.library.get(expression.name)?.lambda;
    return expression.kind === 'lambda' ? expression : undefined;
  }
}

/**
 * Turns `(f …)` into `((asFunction f) …)` wherever `f` may be a handle. It changes the expressions in place, so
 * nobody else may hold them yet. Gives the new references to `asFunction`, a definition of the library.
 */
export function routeCallsOfHandles(
  main: Expression,
  library: Program['library'],
  asFunction: string,
): Expression[] {
  const all = expressionsIn([main, ...[...library.values()].map(({ lambda }) => lambda)]);
  const flow = new HandleFlow(all, library);
  const references: Expression[] = [];
  function routed(callee: Expression): Expression {
    if (!flow.mayBeHandle(callee)) return callee;
    const reference: Expression = { kind: 'library', name: asFunction, position: callee.position };
    references.push(reference);
    return new Builder(callee.position).call(reference, [callee]);
  }
  for (const call of all.filter((expression) => expression.kind === 'call')) {
    const { callee, args } = call;
    const applied = callee.kind === 'constant' && callee.value === applyFunction ? args[0] : undefined;
    if (applied === undefined) Object.assign(call, { callee: routed(callee) });
    else Object.assign(call, { args: args.with(0, routed(applied)) });
  }
  return references;
}
