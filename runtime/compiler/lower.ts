import { certain } from '../../core/errors.js';
import { applyFunction } from '../../core/library/primitives.js';
import type { Binding, Clause, Expression, Variable } from '../../core/syntax/expression.js';
import type { Position } from '../../core/syntax/source.js';
import { accumulatorOf, finished } from './accumulators.js';
import { Builder } from './builder.js';
import { type CallCode, callCode, formulaCode } from './calls.js';
import { makeClosures, scopeOf } from './closures.js';
import { Conditions, junctionOf, type Operands } from './conditions.js';
import { clauseFor, InliningPolicy } from './inlining.js';
import { type Block, type Routine, withoutUnused } from './statement.js';
import { type Atom, type Procedure, routineName, type Scope, type Unit } from './unit.js';
import { newVector } from './vectors.js';

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/** The variable that receives a value, or `null` to return it. */
type Destination = string | null;

interface Loop {
  readonly label: string;
  readonly variables: readonly string[];
  /** For an expression with which the loop ends, the accumulators that become vectors there. */
  readonly finishing: Map<Expression, Variable[]>;
  isContinued: boolean;
}

interface Application {
  readonly callee: Atom;
  readonly args: readonly Atom[];
  readonly position: Position;
}

/** The body that stands in for a call. */
interface Inlined {
  readonly body: Expression;
  readonly scope: Scope;
  readonly callSite: string | null;
}

/** Turns one clause into statements. */
class Lowering implements Operands {
  private readonly builder: Builder;
  private readonly policy: InliningPolicy;
  private readonly conditions: Conditions;
  private scope: Scope;
  /** The whole body, which a tail call of this same clause continues. */
  private readonly whole: Loop;
  private innermost: Loop;

  constructor(
    private readonly unit: Unit,
    private readonly procedure: Procedure,
    private readonly clause: Clause,
  ) {
    this.builder = new Builder(unit, procedure.lambda.position.source.isLibrary === true);
    this.policy = new InliningPolicy(unit);
    this.conditions = new Conditions(this, this.builder);
    this.scope = new Map(procedure.scope);
    this.whole = this.newLoop(clause.rest === null ? clause.parameters : [...clause.parameters, clause.rest]);
    this.innermost = this.whole;
  }

  routine(name: string): Routine {
    const { builder, whole } = this;
    const { label, variables } = whole;
    const used = new Set<string>();
    const guard = { kind: 'guard', at: builder.newSuspension() } as const;
    const round = withoutUnused(
      builder.block(() => this.into(this.clause.body, null)),
      used,
    );
    const guarded = [guard, ...round];
    const once = builder.makesCalls ? guarded : round;
    const body: Block = whole.isContinued ? [{ kind: 'loop', label, variables, body: guarded }] : once;
    const locals = builder.variables.slice(variables.length).filter((local) => used.has(local));
    return {
      name,
      parameters: variables,
      locals,
      caches: builder.caches,
      isLibrary: builder.isLibrary,
      body,
    };
  }

  private atom(expression: Expression): Atom {
    switch (expression.kind) {
      case 'constant':
        return this.unit.constant(expression.value);
      case 'variable':
        return this.builder.nearby(
          certain(this.scope.get(expression.variable), `a binding of ${expression.variable.name}`),
        );
      case 'library':
        return this.unit.libraryFunction(expression.name);
      case 'lambda':
        return certain(makeClosures([{ variable: null, lambda: expression }], this.scope, this.builder)[0]);
      case 'call': {
        const call = this.call(expression);
        return 'body' in call ? this.within(call, (body) => this.atom(body)) : this.resultOf(call);
      }
      default: {
        if (expression.kind === 'let' && junctionOf(expression) === null) {
          this.bind(expression.bindings);
          return this.atom(expression.body);
        }
        const target = this.builder.newVariable();
        this.into(expression, target);
        return { code: target };
      }
    }
  }

  private atoms(expressions: readonly Expression[]): Atom[] {
    return expressions.map((expression) => this.atom(expression));
  }

  private into(expression: Expression, destination: Destination): void {
    const { scope } = this;
    this.finishAccumulators(expression);
    if (expression.kind === 'if') {
      this.builder.either(
        (failure) => this.conditions.test(expression.test, failure),
        () => this.into(expression.consequent, destination),
        () => this.into(expression.alternative, destination),
      );
    } else if (expression.kind === 'call') this.callInto(expression, destination);
    else if (expression.kind === 'loop') this.loop(expression, destination);
    else if (expression.kind === 'recur') this.repeat(this.innermost, this.atoms(expression.args));
    else if (expression.kind === 'let') this.let(expression, destination);
    else this.deliver(this.atom(expression).code, destination);
    this.scope = scope;
  }

  /** If the loop ends with this expression, enters a scope in which its accumulators are vectors. */
  private finishAccumulators(expression: Expression): void {
    const accumulators = this.innermost.finishing.get(expression);
    if (accumulators === undefined) return;
    const scope = new Map(this.scope);
    for (const variable of accumulators) {
      scope.set(variable, this.builder.holdIfUsed(finished(certain(scope.get(variable))), 'vector'));
    }
    this.scope = scope;
  }

  private deliver(code: string, target: Destination): void {
    this.builder.add(target === null ? { kind: 'return', code } : { kind: 'assign', target, code });
  }

  bind(bindings: readonly Binding[]): void {
    for (const binding of bindings) {
      if (binding.kind === 'functions') {
        makeClosures(binding.functions, this.scope, this.builder);
      } else {
        const atom = this.atom(binding.value);
        if (binding.variable !== null) this.scope.set(binding.variable, atom);
      }
    }
  }

  private let(expression: Of<'let'>, destination: Destination): void {
    const junction = junctionOf(expression);
    if (junction === null || junction.isAnd) {
      this.bind(expression.bindings);
      this.into(expression.body, destination);
      return;
    }
    this.bind(junction.bindings);
    this.builder.either(
      (failure) => this.conditions.test(junction.first, failure, (code) => this.deliver(code, destination)),
      null,
      () => this.into(junction.second, destination),
    );
  }

  reduce(expression: Expression, onBody: (body: Expression) => void): Atom | null {
    if (expression.kind !== 'call') return this.atom(expression);
    const call = this.call(expression);
    if (!('body' in call)) return this.resultOf(call);
    this.within(call, onBody);
    return null;
  }

  /** Evaluates the callee and the arguments. An `apply` to a vector that is at hand becomes a plain call. */
  private operands(expression: Of<'call'>): Application {
    const { position } = expression;
    const callee = this.atom(expression.callee);
    const args = this.atoms(expression.args);
    const spread = args.at(-1)?.elements;
    if (callee.constant !== applyFunction || args.length < 2 || spread === undefined)
      return { callee, args, position };
    return { callee: certain(args[0]), args: [...args.slice(1, -1), ...spread], position };
  }

  private formula(expression: Of<'call'>): CallCode | null {
    const code = formulaCode(expression, (leaf) => this.atom(leaf), this.builder);
    return code === null ? null : { code, maySuspend: false, type: 'number' };
  }

  private call(expression: Of<'call'>): Inlined | CallCode | Atom {
    return this.formula(expression) ?? this.apply(this.operands(expression));
  }

  private apply({ callee, args, position }: Application): Inlined | CallCode | Atom {
    const { builder } = this;
    const isRepeated = this.procedure.id > 0 || builder.loop !== null;
    const clause = this.policy.choose(callee, args, isRepeated);
    if (clause === null) return callCode(callee, args, position, builder);
    const known = certain(callee.callee);
    const scope = scopeOf(known);
    const { parameters, rest, body } = clause;
    for (const [index, parameter] of parameters.entries()) scope.set(parameter, certain(args[index]));
    if (rest !== null) scope.set(rest, newVector(args.slice(parameters.length), builder));
    const { isLibrary } = known.procedure.lambda.position.source;
    return { body, scope, callSite: isLibrary ? builder.siteOf(position) : null };
  }

  private callInto(expression: Of<'call'>, destination: Destination): void {
    let call: Inlined | CallCode | Atom | null = this.formula(expression);
    if (call === null) {
      const application = this.operands(expression);
      if (destination === null && this.isThisClause(application)) {
        this.repeat(this.whole, application.args);
        return;
      }
      call = this.apply(application);
    }
    if ('body' in call) this.within(call, (body) => this.into(body, destination));
    else if (destination !== null && 'maySuspend' in call) this.store(call, destination);
    else this.deliver(call.code, destination);
  }

  private resultOf(call: CallCode | Atom): Atom {
    if (!('maySuspend' in call)) return call;
    const target = this.builder.newVariable();
    this.store(call, target);
    return { code: target, type: call.type };
  }

  private store({ code, maySuspend }: CallCode, target: string): void {
    if (maySuspend) this.builder.add({ kind: 'call', target, code, at: this.builder.newSuspension() });
    else this.deliver(code, target);
  }

  private within<Result>(inlined: Inlined, lower: (body: Expression) => Result): Result {
    const { builder, policy, scope } = this;
    const { callSite } = builder;
    this.scope = inlined.scope;
    builder.callSite = inlined.callSite;
    policy.depth++;
    const result = lower(inlined.body);
    policy.depth--;
    builder.callSite = callSite;
    this.scope = scope;
    return result;
  }

  private isThisClause({ callee: { callee }, args }: Application): boolean {
    if (callee?.procedure !== this.procedure || this.clause.rest !== null) return false;
    return clauseFor(this.procedure.lambda, args.length) === this.clause;
  }

  private newLoop(bound: readonly Variable[]): Loop {
    const variables = bound.map((variable) => {
      const code = this.builder.newVariable();
      this.scope.set(variable, { code });
      return code;
    });
    return { label: this.builder.newLabel('loop'), variables, finishing: new Map(), isContinued: false };
  }

  private loop(expression: Of<'loop'>, destination: Destination): void {
    const args = this.atoms(expression.args);
    const outer = this.innermost;
    const loop = this.newLoop(expression.variables);
    for (const [index, variable] of expression.variables.entries()) {
      const accumulator = accumulatorOf(expression, index, certain(args[index]));
      if (accumulator === null) continue;
      args[index] = accumulator.start;
      this.scope.set(variable, { code: certain(loop.variables[index]), type: 'accumulator' });
      for (const exit of accumulator.exits)
        loop.finishing.set(exit, [...(loop.finishing.get(exit) ?? []), variable]);
    }
    this.assign(loop, args);
    // A loop with no way out never sets it, and every variable that a frame saves needs a value.
    if (destination !== null) this.deliver('null', destination);
    this.innermost = loop;
    this.builder.addLoop(loop.label, loop.variables, () => this.into(expression.body, destination));
    this.innermost = outer;
  }

  private repeat(loop: Loop, args: readonly Atom[]): void {
    const copyIfChanging = (atom: Atom, index: number): Atom => {
      const position = loop.variables.indexOf(atom.code);
      return position >= 0 && position < index ? this.builder.hold(atom.code) : atom;
    };
    this.assign(loop, args.map(copyIfChanging));
    this.builder.add({ kind: 'continue', label: loop.label });
    loop.isContinued = true;
  }

  private assign(loop: Loop, args: readonly Atom[]): void {
    for (const [index, variable] of loop.variables.entries()) {
      const { code } = certain(args[index]);
      if (code !== variable) this.deliver(code, variable);
    }
  }
}

export function lowerProcedure(unit: Unit, procedure: Procedure): Routine[] {
  return procedure.lambda.clauses.map((clause, index) =>
    new Lowering(unit, procedure, clause).routine(routineName(procedure, index)),
  );
}
