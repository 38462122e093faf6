import { certain } from '../errors.js';
import { applyFunction } from '../library/primitives.js';
import type { Binding, Clause, Expression, Lambda, Program, Variable } from '../syntax/expression.js';
import type { Position } from '../syntax/source.js';
import { Operation, Primitive } from '../values/functions.js';
import { Closure } from './closure.js';
import {
  type CallCode,
  type Code,
  type CodeClause,
  type IfCode,
  isImmediate,
  type LetCode,
  Local,
  Point,
  Procedure,
  Region,
  Site,
} from './code.js';
import { OperationUses } from './operation-uses.js';

type Loop = Extract<Expression, { kind: 'loop' }>;

/** Turns core expressions into code, numbering them as it goes. */
class Lowering {
  private counter = 0;
  private isInLibrary = false;
  private loop: Local | undefined;
  private readonly locals = new Map<Variable, Local>();
  private readonly library = new Map<string, Closure>();
  private readonly regions: Region[] = [];
  private readonly uses = new OperationUses();

  constructor(private readonly observed: readonly Variable[]) {}

  program(program: Program): Closure {
    for (const name of program.library.keys()) {
      this.library.set(name, new Closure(new Procedure(name, new Region(), null), null));
    }
    this.isInLibrary = true;
    for (const [name, { lambda }] of program.library) {
      const { procedure } = certain(this.library.get(name));
      this.within(procedure.region, () => this.fillClauses(procedure, lambda.clauses));
      this.uses.define(name, procedure.region);
    }
    this.isInLibrary = false;
    const main = new Procedure('main', new Region(), null);
    this.within(main.region, () =>
      this.fillClauses(main, [{ parameters: [], rest: null, body: program.main }]),
    );
    this.uses.fill(this.regions);
    return new Closure(main, null);
  }

  private within(region: Region, lower: () => void): void {
    region.from = this.counter;
    lower();
    region.to = this.counter;
    this.regions.push(region);
  }

  private siteAt(position: Position): Site | null {
    return this.isInLibrary || position.source.isLibrary ? null : new Site(position);
  }

  private declare(variable: Variable): Local {
    const local = new Local(variable, this.isInLibrary, this.observed.indexOf(variable));
    this.locals.set(variable, local);
    return local;
  }

  private use(local: Local): Code {
    local.uses.push(this.counter++);
    return { kind: 'variable', local };
  }

  private fillClauses(procedure: Procedure, clauses: readonly Clause[]): void {
    procedure.clauses = clauses.map((clause): CodeClause => {
      const parameters = clause.parameters.map((parameter) => this.declare(parameter));
      const rest = clause.rest === null ? null : this.declare(clause.rest);
      return { parameters, rest, body: this.expression(clause.body) };
    });
  }

  private expression(expression: Expression): Code {
    switch (expression.kind) {
      case 'constant':
        if (expression.value instanceof Operation) this.uses.ofOperation(expression.value, this.counter++);
        return { kind: 'constant', value: expression.value };
      case 'variable':
        return this.use(certain(this.locals.get(expression.variable), 'a bound variable'));
      case 'library':
        this.uses.ofDefinition(expression.name, this.counter++);
        return { kind: 'constant', value: certain(this.library.get(expression.name), 'a definition') };
      case 'lambda':
        return this.lambda(expression);
      case 'if': {
        const code: IfCode = { kind: 'if', parts: [], points: [] };
        this.addParts(code, [expression.test, expression.consequent, expression.alternative]);
        return this.close(code);
      }
      case 'let':
        return this.let(expression.bindings, expression.body);
      case 'call':
        return this.call(
          this.expression(expression.callee),
          expression.args,
          this.siteAt(expression.position),
        );
      case 'loop':
        return this.call(this.loopProcedure(expression), expression.args, null);
      case 'recur':
        return this.call(this.use(certain(this.loop, 'a loop')), expression.args, null);
    }
  }

  private lambda({ name, clauses, position }: Lambda): Code {
    const procedure = new Procedure(name, new Region(), this.siteAt(position));
    this.within(procedure.region, () => this.fillClauses(procedure, clauses));
    return { kind: 'lambda', procedure };
  }

  private loopProcedure({ variables, body, position }: Loop): Code {
    const procedure = new Procedure('loop', new Region(), this.siteAt(position));
    const outer = this.loop;
    this.loop = new Local({ name: 'recur', origin: 'generated' }, this.isInLibrary);
    procedure.siblings = [{ local: this.loop, procedure }];
    this.within(procedure.region, () =>
      this.fillClauses(procedure, [{ parameters: variables, rest: null, body }]),
    );
    this.loop = outer;
    return { kind: 'lambda', procedure };
  }

  private addPart(code: IfCode | LetCode | CallCode, part: Code): void {
    const point = new Point(code, code.parts.length, this.isInLibrary);
    point.region.from = this.counter;
    code.parts.push(part);
    code.points.push(point);
  }

  private addParts(code: IfCode | LetCode | CallCode, parts: readonly Expression[]): void {
    for (const part of parts) this.addPart(code, this.expression(part));
  }

  /** Ends the region of each point where the whole expression ends. */
  private close(code: IfCode | LetCode | CallCode): Code {
    for (const { region } of code.points) {
      region.to = this.counter;
      this.regions.push(region);
    }
    return code;
  }

  private call(callee: Code, operands: readonly Expression[], site: Site | null): Code {
    const code: CallCode = { kind: 'call', parts: [], points: [], site };
    this.addPart(code, callee);
    this.addParts(code, operands);
    const args = code.parts.slice(1);
    const primitive = callee.kind === 'constant' ? callee.value : null;
    if (primitive instanceof Primitive && primitive !== applyFunction && args.every(isImmediate)) {
      const [least, most] = primitive.arity;
      if (args.length >= least && args.length <= most) return { kind: 'primitive', primitive, args, site };
    }
    return this.close(code);
  }

  private let(bindings: readonly Binding[], body: Expression): Code {
    const code: LetCode = { kind: 'let', parts: [], points: [], locals: [] };
    for (const binding of bindings) {
      if (binding.kind === 'functions') {
        this.addFunctions(code, binding);
      } else {
        this.addPart(code, this.expression(binding.value));
        code.locals.push(binding.variable === null ? null : this.declare(binding.variable));
      }
    }
    this.addParts(code, [body]);
    return this.close(code);
  }

  /** Inside the group the functions are bound anew at each call, so no closure has to contain itself. */
  private addFunctions(code: LetCode, { functions }: Extract<Binding, { kind: 'functions' }>): void {
    const region = new Region();
    const siblings = functions.map(({ variable, lambda }) => ({
      local: this.declare(variable),
      procedure: new Procedure(lambda.name, region, this.siteAt(lambda.position)),
    }));
    this.within(region, () => {
      for (const [index, { procedure }] of siblings.entries()) {
        procedure.siblings = siblings;
        this.fillClauses(procedure, certain(functions[index]).lambda.clauses);
      }
    });
    for (const { local, procedure } of siblings) {
      this.addPart(code, { kind: 'lambda', procedure });
      code.locals.push(this.declare(local.variable));
    }
  }
}

/** The program as a function of no arguments. */
export function lowerProgram(program: Program): Closure {
  return new Lowering(program.observed ?? []).program(program);
}
