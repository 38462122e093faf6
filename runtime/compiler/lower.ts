import { certain } from '../../core/errors.js';
import { applyFunction, primitives } from '../../core/library/primitives.js';
import type { Binding, Clause, Expression, Variable } from '../../core/syntax/expression.js';
import { isTruthy } from '../../core/values/value.js';
import { accumulatorOf, finished } from './accumulators.js';
import { Builder, type Failure } from './builder.js';
import { type CallCode, callCode, formulaCode } from './calls.js';
import { makeClosures, mentions, scopeOf } from './closures.js';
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

/** The body that stands in for a call. */
interface Inlined {
  readonly body: Expression;
  readonly scope: Scope;
  readonly callSite: string | null;
}

/** An `and` or an `or` of two operands. */
interface Junction {
  readonly isAnd: boolean;
  /** To be evaluated before both. */
  readonly bindings: readonly Binding[];
  readonly first: Expression;
  readonly second: Expression;
}

/** Finds `(let [… x first] (if x second x))` and `(let [… x first] (if x x second))`. */
function junctionOf({ bindings, body }: Of<'let'>): Junction | null {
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

function nothing(): void {}

/** Turns one clause into statements. */
class Lowering {
  private readonly builder: Builder;
  private readonly policy: InliningPolicy;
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
        const call = certain(this.call(expression, false) ?? undefined);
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
    const accumulators = this.innermost.finishing.get(expression);
    if (accumulators === undefined) {
      this.evaluate(expression, destination);
      return;
    }
    const outer = this.scope;
    this.scope = new Map(outer);
    for (const variable of accumulators) {
      this.scope.set(variable, this.builder.holdIfUsed(finished(certain(outer.get(variable))), 'vector'));
    }
    this.evaluate(expression, destination);
    this.scope = outer;
  }

  private evaluate(expression: Expression, destination: Destination): void {
    if (expression.kind === 'call') this.callInto(expression, destination);
    else if (expression.kind === 'if') this.branch(expression, (branch) => this.into(branch, destination));
    else if (expression.kind === 'loop') this.loop(expression, destination);
    else if (expression.kind === 'recur') this.repeat(this.innermost, this.atoms(expression.args));
    else if (expression.kind === 'let') this.let(expression, destination);
    else this.deliver(this.atom(expression).code, destination);
  }

  private deliver(code: string, target: Destination): void {
    this.builder.add(target === null ? { kind: 'return', code } : { kind: 'assign', target, code });
  }

  private bind(bindings: readonly Binding[]): void {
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
      (failure) => this.test(junction.first, failure, (code) => this.deliver(code, destination)),
      nothing,
      () => this.into(junction.second, destination),
    );
  }

  private branch({ test, consequent, alternative }: Of<'if'>, lower: (branch: Expression) => void): void {
    this.builder.either(
      (failure) => this.test(test, failure, nothing),
      () => lower(consequent),
      () => lower(alternative),
    );
  }

  /** Jumps to `failure` if the value is false or nil, and otherwise hands it to `keep`. */
  private test(expression: Expression, failure: Failure, keep: (code: string) => void): void {
    const { builder } = this;
    const testPart = (part: Expression): void => this.test(part, failure, keep);
    if (expression.kind === 'if') {
      this.branch(expression, testPart);
    } else if (expression.kind === 'let') {
      const junction = junctionOf(expression);
      this.bind((junction ?? expression).bindings);
      if (junction === null) testPart(expression.body);
      else if (junction.isAnd) {
        this.test(junction.first, failure, nothing);
        testPart(junction.second);
      } else {
        builder.either(
          (next) => this.test(junction.first, next, keep),
          nothing,
          () => testPart(junction.second),
        );
      }
    } else if (expression.kind !== 'call') {
      this.testAtom(this.atom(expression), failure, keep);
    } else if (isNegation(expression)) {
      const operand = certain(expression.args[0]);
      builder.either(
        (isFalse) => this.test(operand, isFalse, nothing),
        () => builder.fail(failure),
        () => keep('true'),
      );
    } else {
      const call = certain(this.call(expression, false) ?? undefined);
      if ('body' in call) this.within(call, testPart);
      else this.testAtom(this.resultOf(call), failure, keep);
    }
  }

  private testAtom({ code, type, constant }: Atom, failure: Failure, keep: (code: string) => void): void {
    if (constant === undefined) {
      this.builder.failUnless(type === 'boolean' ? code : `${code} !== null && ${code} !== false`, failure);
    } else if (!isTruthy(constant)) {
      this.builder.fail(failure);
      return;
    }
    keep(type === 'boolean' ? 'true' : code);
  }

  /** Evaluates the operands, and gives what is left to do: `null` after a tail call of this same clause. */
  private call(expression: Of<'call'>, isTail: boolean): Inlined | CallCode | Atom | null {
    const { builder } = this;
    const formula = formulaCode(expression, (leaf) => this.atom(leaf), builder);
    if (formula !== null) return { code: formula, maySuspend: false, type: 'number' };
    let callee = this.atom(expression.callee);
    let args = this.atoms(expression.args);
    const spread = args.at(-1)?.elements;
    if (callee.constant === applyFunction && args.length >= 2 && spread !== undefined) {
      callee = certain(args[0]);
      args = [...args.slice(1, -1), ...spread];
    }
    if (isTail && this.isThisClause(callee, args.length)) {
      this.repeat(this.whole, args);
      return null;
    }
    const clause = this.policy.choose(callee, args, this.procedure.id > 0 || builder.loop !== null);
    if (clause === null || callee.callee === undefined)
      return callCode(callee, args, expression.position, builder);
    const scope = scopeOf(callee.callee);
    for (const [index, parameter] of clause.parameters.entries()) scope.set(parameter, certain(args[index]));
    if (clause.rest !== null)
      scope.set(clause.rest, newVector(args.slice(clause.parameters.length), builder));
    const { isLibrary } = callee.callee.procedure.lambda.position.source;
    return { body: clause.body, scope, callSite: isLibrary ? builder.siteOf(expression.position) : null };
  }

  private callInto(expression: Of<'call'>, destination: Destination): void {
    const call = this.call(expression, destination === null);
    if (call === null) return;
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

  private isThisClause({ callee }: Atom, count: number): boolean {
    if (callee?.procedure !== this.procedure || this.clause.rest !== null) return false;
    return clauseFor(this.procedure.lambda, count) === this.clause;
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
