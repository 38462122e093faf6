import {
  type Expression,
  Operation,
  Primitive,
  type Program,
  subexpressions,
  type Variable,
} from '../../../core/index.js';
import { applyFunction, type Binding, type Lambda } from '../../../runtime/toolkit.js';
import { call, leave, query, retry } from '../syntax.js';
import { BlockForms, isAccess, isCallOf, specialiseAccess, specialiseQuery } from './forms.js';

// Static sync elision (section 3.4.2, Figs. 12 to 14). The sync-set at a point of the program has the
// variables whose handlers are synced on every path to it. Any two objects may share a handler, so whatever
// is not quiet empties the set.

type Of<Kind> = Extract<Expression, { kind: Kind }>;

export interface Elision {
  readonly isStatic: boolean;
  readonly isDynamic: boolean;
}

/** Rewrites expressions in the order in which they are evaluated. */
class Rewriter {
  private readonly quietness = new Quietness();
  private readonly blocks = new BlockForms();
  private synced: readonly Variable[] = [];
  /** The variables that have passed as the client's own on every path. They stay so until the function returns. */
  private owned: readonly Variable[] = [];

  constructor(private readonly elision: Elision) {}

  rewrite(expression: Expression): Expression {
    switch (expression.kind) {
      case 'lambda':
        return this.lambda(expression);
      case 'if':
        return this.branch(expression);
      case 'let': {
        const bindings = this.blocks.specialise(expression).map((binding) => this.binding(binding));
        return { ...expression, bindings, body: this.rewrite(expression.body) };
      }
      case 'call':
        return this.call(expression);
      case 'loop':
        return this.loop(expression);
      case 'recur':
        return { ...expression, args: this.all(expression.args) };
      default:
        return expression;
    }
  }

  private all(expressions: readonly Expression[]): Expression[] {
    return expressions.map((expression) => this.rewrite(expression));
  }

  private lambda(lambda: Lambda): Lambda {
    const { synced, owned } = this;
    const clauses = lambda.clauses.map((clause) => {
      this.synced = [];
      this.owned = [];
      return { ...clause, body: this.rewrite(clause.body) };
    });
    this.synced = synced;
    this.owned = owned;
    return { ...lambda, clauses };
  }

  private binding(binding: Binding): Binding {
    if (binding.kind === 'value') {
      if (binding.variable !== null) this.quietness.define(binding.variable, binding.value);
      return { ...binding, value: this.rewrite(binding.value) };
    }
    const functions = binding.functions.map(({ variable, lambda }) => ({
      variable,
      lambda: this.lambda(lambda),
    }));
    return { ...binding, functions };
  }

  private branch(expression: Of<'if'>): Expression {
    const test = this.rewrite(expression.test);
    const { synced: afterTest, owned } = this;
    const consequent = this.rewrite(expression.consequent);
    const afterConsequent = this.synced;
    this.synced = afterTest;
    this.owned = owned;
    const alternative = this.rewrite(expression.alternative);
    this.synced = this.synced.filter((variable) => afterConsequent.includes(variable));
    this.owned = owned;
    return { ...expression, test, consequent, alternative };
  }

  /** What was synced before a quiet loop is synced in every round. */
  private loop(expression: Of<'loop'>): Expression {
    const args = this.all(expression.args);
    if (!this.quietness.isQuiet(expression.body)) this.synced = [];
    return { ...expression, args, body: this.rewrite(expression.body) };
  }

  private call(original: Of<'call'>): Expression {
    const { callee, args } = original;
    const rewritten = { ...original, callee: this.rewrite(callee), args: this.all(args) };
    const target = args[0]?.kind === 'variable' ? args[0].variable : null;
    const wasSynced = target !== null && this.synced.includes(target);
    if (!this.quietness.isQuietCall(callee, args)) this.synced = [];
    if (isCallOf(original, query)) return this.query(rewritten, target, wasSynced);
    return isAccess(original) ? this.access(rewritten, target) : rewritten;
  }

  private query(call: Of<'call'>, target: Variable | null, wasSynced: boolean): Expression {
    const { isStatic, isDynamic } = this.elision;
    if (isStatic && target !== null && !this.synced.includes(target)) this.synced = [...this.synced, target];
    if (wasSynced) return specialiseQuery(call, 'never');
    return specialiseQuery(call, isDynamic ? 'unless-marked' : 'always');
  }

  private access(call: Of<'call'>, target: Variable | null): Expression {
    const isOwn = target !== null && this.owned.includes(target);
    if (target !== null && !isOwn) this.owned = [...this.owned, target];
    return specialiseAccess(call, isOwn);
  }
}

/** The library makes no query. */
export function compileQueries(program: Program, elision: Elision): Program {
  return { ...program, main: new Rewriter(elision).rewrite(program.main) };
}

/** Functions are followed only so far, which keeps the analysis off the end of the stack. */
const DEEPEST = 200;

/** Tells which code is quiet: sure to leave every synced handler synced. When in doubt, it is not. */
export class Quietness {
  private readonly functions = new Map<Variable, Lambda>();
  private readonly known = new Map<Expression, boolean>();
  private depth = 0;

  define(variable: Variable, value: Expression): void {
    if (value.kind === 'lambda') this.functions.set(variable, value);
  }

  /** Of evaluating the whole expression. */
  isQuiet(expression: Expression): boolean {
    if (expression.kind === 'lambda') return true;
    const known = this.known.get(expression);
    if (known !== undefined || this.depth > DEEPEST) return known ?? false;
    // This is the answer that a recursive call gets.
    this.known.set(expression, false);
    this.depth++;
    const isQuiet =
      subexpressions(expression).every((part) => this.isQuiet(part)) &&
      (expression.kind !== 'call' || this.isQuietCall(expression.callee, expression.args));
    this.depth--;
    this.known.set(expression, isQuiet);
    return isQuiet;
  }

  /** Of the call alone, once its operands have their values. */
  isQuietCall(callee: Expression, args: readonly Expression[]): boolean {
    if (callee.kind !== 'constant') {
      const lambda = callee.kind === 'variable' ? this.functions.get(callee.variable) : callee;
      return lambda?.kind === 'lambda' && lambda.clauses.every(({ body }) => this.isQuiet(body));
    }
    const { value } = callee;
    // The target may be the client's own, and then the function runs with all that the client holds.
    if (value === query) return args[1] !== undefined && this.isQuietCall(args[1], []);
    if (value instanceof Operation) return value !== call && value !== leave && value !== retry;
    return !(value instanceof Primitive) || value !== applyFunction;
  }
}
