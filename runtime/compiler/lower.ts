import { certain } from '../../core/errors.js';
import type { Binding, Clause, Expression, Variable } from '../../core/syntax/expression.js';
import { Builder } from './builder.js';
import { callCode, clauseFor, formulaCode } from './calls.js';
import { makeClosures } from './closures.js';
import type { Block, Routine } from './statement.js';
import { type Atom, type Procedure, routineName, type Scope, type Unit } from './unit.js';

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/** The variable that receives a value, or `null` to return it. */
type Destination = string | null;

interface Loop {
  readonly label: string;
  readonly variables: readonly string[];
  isContinued: boolean;
}

/** Turns one clause into statements. */
class Lowering {
  private readonly builder: Builder;
  private readonly scope: Scope;
  /** The whole body, which a tail call of this same clause continues. */
  private readonly whole: Loop;
  private innermost: Loop;

  constructor(
    private readonly unit: Unit,
    private readonly procedure: Procedure,
    private readonly clause: Clause,
  ) {
    this.builder = new Builder(unit, procedure.lambda.position.source.isLibrary === true);
    this.scope = new Map(procedure.scope);
    this.whole = this.newLoop(clause.rest === null ? clause.parameters : [...clause.parameters, clause.rest]);
    this.innermost = this.whole;
  }

  routine(name: string): Routine {
    const { builder, whole } = this;
    const guarded = this.guarded(this.clause.body, null);
    const once = builder.makesCalls ? guarded : guarded.slice(1);
    const body: Block = whole.isContinued ? [{ kind: 'loop', ...whole, body: guarded }] : once;
    const locals = builder.variables.slice(whole.variables.length);
    return { name, parameters: whole.variables, locals, isLibrary: builder.isLibrary, body };
  }

  private guarded(body: Expression, destination: Destination): Block {
    return this.builder.block(() => {
      this.builder.add({ kind: 'guard', at: this.builder.newSuspension() });
      this.into(body, destination);
    });
  }

  private atom(expression: Expression): Atom {
    switch (expression.kind) {
      case 'constant':
        return this.unit.constant(expression.value);
      case 'variable':
        return certain(this.scope.get(expression.variable), `a binding of ${expression.variable.name}`);
      case 'library':
        return this.unit.libraryFunction(expression.name);
      case 'lambda':
        return certain(makeClosures([{ variable: null, lambda: expression }], this.scope, this.builder)[0]);
      case 'let':
        for (const binding of expression.bindings) this.bind(binding);
        return this.atom(expression.body);
      default: {
        const target = this.builder.newVariable();
        if (expression.kind === 'call') return { code: target, isBoolean: this.call(expression, target) };
        this.into(expression, target);
        return { code: target };
      }
    }
  }

  private into(expression: Expression, destination: Destination): void {
    if (expression.kind === 'call') this.call(expression, destination);
    else if (expression.kind === 'if') this.branch(expression, destination);
    else if (expression.kind === 'loop') this.loop(expression, destination);
    else if (expression.kind === 'recur') this.repeat(this.innermost, this.atoms(expression.args));
    else if (expression.kind === 'let') {
      for (const binding of expression.bindings) this.bind(binding);
      this.into(expression.body, destination);
    } else this.deliver(this.atom(expression).code, destination);
  }

  private atoms(expressions: readonly Expression[]): Atom[] {
    return expressions.map((expression) => this.atom(expression));
  }

  private deliver(code: string, target: Destination): void {
    this.builder.add(target === null ? { kind: 'return', code } : { kind: 'assign', target, code });
  }

  private bind(binding: Binding): void {
    if (binding.kind === 'functions') {
      makeClosures(binding.functions, this.scope, this.builder);
      return;
    }
    const atom = this.atom(binding.value);
    if (binding.variable !== null) this.scope.set(binding.variable, atom);
  }

  private branch({ test, consequent, alternative }: Of<'if'>, destination: Destination): void {
    const { code, isBoolean } = this.atom(test);
    const yes = this.builder.block(() => this.into(consequent, destination));
    const no = this.builder.block(() => this.into(alternative, destination));
    this.builder.add({
      kind: 'if',
      code: isBoolean ? code : `${code} !== null && ${code} !== false`,
      yes,
      no,
    });
  }

  /** Gives whether the result is sure to be a boolean. */
  private call(expression: Of<'call'>, target: Destination): boolean {
    const formula = formulaCode(expression, (leaf) => this.atom(leaf), this.builder);
    if (formula !== null) {
      this.deliver(formula, target);
      return false;
    }
    const callee = this.atom(expression.callee);
    const args = this.atoms(expression.args);
    if (target === null && this.isThisClause(callee, args.length)) {
      this.repeat(this.whole, args);
      return false;
    }
    const { code, maySuspend, isBoolean } = callCode(callee, args, expression.position, this.builder);
    if (target === null || !maySuspend) this.deliver(code, target);
    else this.builder.add({ kind: 'call', target, code, at: this.builder.newSuspension() });
    return isBoolean === true;
  }

  private isThisClause(callee: Atom, count: number): boolean {
    if (callee.callee?.procedure !== this.procedure || this.clause.rest !== null) return false;
    return this.procedure.lambda.clauses[clauseFor(callee, count)] === this.clause;
  }

  private newLoop(bound: readonly Variable[]): Loop {
    const variables = bound.map((variable) => {
      const code = this.builder.newVariable();
      this.scope.set(variable, { code });
      return code;
    });
    return { label: this.builder.newLabel(), variables, isContinued: false };
  }

  private loop(expression: Of<'loop'>, destination: Destination): void {
    const args = this.atoms(expression.args);
    const outer = this.innermost;
    const loop = this.newLoop(expression.variables);
    this.assign(loop, args);
    // A loop with no way out never sets it, and every variable that a frame saves needs a value.
    if (destination !== null) this.deliver('null', destination);
    this.innermost = loop;
    this.builder.add({ kind: 'loop', ...loop, body: this.guarded(expression.body, destination) });
    this.innermost = outer;
  }

  private repeat(loop: Loop, args: readonly Atom[]): void {
    const copyIfChanging = (atom: Atom): Atom =>
      loop.variables.includes(atom.code) ? this.builder.hold(atom.code) : atom;
    this.assign(loop, args.map(copyIfChanging));
    this.builder.add({ kind: 'continue', label: loop.label });
    loop.isContinued = true;
  }

  private assign(loop: Loop, args: readonly Atom[]): void {
    for (const [index, variable] of loop.variables.entries())
      this.deliver(certain(args[index]).code, variable);
  }
}

export function lowerProcedure(unit: Unit, procedure: Procedure): Routine[] {
  return procedure.lambda.clauses.map((clause, index) =>
    new Lowering(unit, procedure, clause).routine(routineName(procedure, index)),
  );
}
