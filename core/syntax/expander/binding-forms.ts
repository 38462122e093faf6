import { Vector } from '../../values/vector.js';
import { counted } from '../../wording.js';
import type { Binding, Expression, Variable } from '../expression.js';
import { type Form, isKeyword } from '../form.js';
import { refuse } from '../refusal.js';
import { elements, times } from '../syntax-primitives.js';
import { Builder, generated, valueBinding } from './builder.js';
import { bindParameter, bindPattern } from './destructure.js';
import type { Expander } from './expander.js';
import { bindingPairs, malformed, type RecurTarget, singleBinding, type Use } from './rule.js';

/** Brings a vector of bindings into scope, each in sight of those before it. */
function bindInTurn(use: Use, vector: Form | undefined, expander: Expander): Binding[] {
  const bindings: Binding[] = [];
  for (const [pattern, value] of bindingPairs(use, vector)) {
    bindPattern(pattern, expander.expand(value), bindings, expander);
  }
  return bindings;
}

export function expandLet(use: Use, expander: Expander): Expression {
  const { args, build, position, tail } = use;
  const mark = expander.scope.enter();
  const bindings = bindInTurn(use, args[0], expander);
  const body = expander.expandBody(args.slice(1), position, tail);
  expander.scope.leave(mark);
  return build.let(bindings, body);
}

/** The first values of a loop, and the bindings that must come first because one value may see another. */
function firstValues(use: Use, expander: Expander): { before: Binding[]; values: Expression[] } {
  const mark = expander.scope.enter();
  const usesSoFar = expander.scope.watchUses();
  const before: Binding[] = [];
  const direct: Expression[] = [];
  const held: Expression[] = [];
  for (const [pattern, valueForm] of bindingPairs(use, use.args[0])) {
    const value = expander.expand(valueForm);
    const parts: Binding[] = [];
    const variable = bindParameter(pattern, 'leading', parts, expander);
    before.push(valueBinding(variable, value));
    for (const binding of parts) before.push(binding);
    direct.push(value);
    held.push(use.build.variable(variable));
  }
  expander.scope.leave(mark);
  const used = new Set(usesSoFar());
  const isUsed = (binding: Binding): boolean =>
    binding.kind === 'value' && binding.variable !== null && used.has(binding.variable);
  const areIndependent = before.length === direct.length && !before.some(isUsed);
  return areIndependent ? { before: [], values: direct } : { before, values: held };
}

export function expandLoop(use: Use, expander: Expander): Expression {
  const { args, build, position } = use;
  expander.descend(position);
  const { before, values } = firstValues(use, expander);
  expander.ascend();
  const mark = expander.scope.enter();
  const parts: Binding[] = [];
  const patterns = bindingPairs(use, args[0]).map(([pattern]) => pattern);
  const variables = patterns.map((pattern) => bindParameter(pattern, 'leading', parts, expander));
  const target: RecurTarget = { kind: 'loop', count: variables.length, isUsed: false };
  const body = expander.expandBody(args.slice(1), position, target);
  expander.scope.leave(mark);
  return build.let(before, build.loop(variables, values, build.let(parts, body)));
}

export function expandRecur({ args, build, position, tail }: Use, expander: Expander): Expression {
  if (tail === null) refuse('recur must stand in tail position of a loop or a function.', position);
  if (tail.kind === 'barrier') {
    refuse(
      `recur cannot cross ${tail.owner}. Put the loop inside it, or recur after it has ended.`,
      position,
    );
  }
  if (args.length !== tail.count) {
    const wanted = counted(tail.count, tail.kind === 'loop' ? 'binding' : 'parameter');
    refuse(
      `This recur has ${counted(args.length, 'argument')}, but its ${tail.kind} has ${wanted}.`,
      position,
    );
  }
  tail.isUsed = true;
  return build.recur(expander.expandEach(args));
}

/** The body of a loop that runs the forms after the first argument while `test` is true. */
function repeatWhile(
  use: Use,
  test: Expression,
  next: readonly Expression[],
  expander: Expander,
): Expression {
  const { args, build, position } = use;
  const body = expander.expandBody(args.slice(1), position, null);
  return build.if(test, build.let([valueBinding(null, body)], build.recur(next)), build.constant(null));
}

export function expandDotimes(use: Use, expander: Expander): Expression {
  const { build } = use;
  const [name, countForm] = singleBinding(use);
  if (name.kind !== 'symbol') refuse(`${use.name} binds a name, not a pattern.`, name.position);
  const before: Binding[] = [];
  const count = build.hold(build.primitive(times, [expander.expand(countForm)]), 'count', before);
  const mark = expander.scope.enter();
  const index = expander.declare(name);
  const hasMore = build.primitive('<', [build.variable(index), build.variable(count)]);
  const body = repeatWhile(use, hasMore, [build.primitive('inc', [build.variable(index)])], expander);
  expander.scope.leave(mark);
  return build.let(before, build.loop([index], [build.constant(0)], body));
}

export function expandWhile(use: Use, expander: Expander): Expression {
  const test = expander.expand(use.args[0] ?? malformed(use, 'test body …'));
  return use.build.loop([], [], repeatWhile(use, test, [], expander));
}

/** The variables of the loop over one collection. `doseq` has no results. */
interface Round {
  readonly index: Variable;
  readonly results: Variable | null;
}

/** A `for` or `doseq`, as one loop over the indices of each collection. */
class Comprehension {
  private readonly clauses: readonly (readonly [Form, Form])[];
  private readonly build: Builder;

  constructor(
    private readonly use: Use,
    private readonly collects: boolean,
    private readonly expander: Expander,
  ) {
    this.clauses = bindingPairs(use, use.args[0]);
    this.build = use.build;
  }

  expand(): Expression {
    const { use, build, expander } = this;
    const [first] = this.clauses;
    if (first === undefined && !this.collects) {
      const body = expander.expandBody(use.args.slice(1), use.position, null);
      return build.let([valueBinding(null, body)], build.constant(null));
    }
    if (first === undefined || first[0].kind === 'literal') {
      refuse(`The bindings of ${use.name} must start with a name and a collection.`, use.args[0]?.position);
    }
    const mark = expander.scope.enter();
    const loop = this.loopOver(first, 1, build.constant(this.collects ? Vector.empty : null));
    expander.scope.leave(mark);
    return loop;
  }

  /** Gives `earlierResults` with those of this collection added. */
  private loopOver(
    [pattern, collection]: readonly [Form, Form],
    nextClause: number,
    earlierResults: Expression,
  ): Expression {
    const { build, expander } = this;
    expander.descend(pattern.position);
    const before: Binding[] = [];
    const elementsArgs = [expander.expand(collection), build.constant(this.use.name)];
    const vector = build.hold(
      new Builder(collection.position).primitive(elements, elementsArgs),
      'elements',
      before,
    );
    const count = build.hold(build.primitive('count', [build.variable(vector)]), 'count', before);
    const round = { index: generated('index'), results: this.collects ? generated('results') : null };
    const { index, results } = round;
    const parts: Binding[] = [];
    bindPattern(
      pattern,
      build.primitive('nth', [build.variable(vector), build.variable(index)]),
      parts,
      expander,
    );
    const hasMore = build.primitive('<', [build.variable(index), build.variable(count)]);
    const body = build.if(
      hasMore,
      build.let(parts, this.clausesFrom(nextClause, round)),
      this.resultsOf(round),
    );
    expander.ascend();
    if (results === null) return build.let(before, build.loop([index], [build.constant(0)], body));
    return build.let(before, build.loop([results, index], [earlierResults, build.constant(0)], body));
  }

  private clausesFrom(start: number, round: Round): Expression {
    const clause = this.clauses[start];
    if (clause === undefined) return this.nextRound(round, this.innermost(round));
    const [left] = clause;
    this.expander.descend(left.position);
    const expression =
      left.kind === 'literal'
        ? this.modifier(clause, start + 1, round)
        : this.nextRound(round, this.loopOver(clause, start + 1, this.resultsOf(round)));
    this.expander.ascend();
    return expression;
  }

  private modifier([keyword, operand]: readonly [Form, Form], nextClause: number, round: Round): Expression {
    const { use, build, expander } = this;
    if (isKeyword(keyword, 'let')) {
      const bindings = bindInTurn({ ...use, name: ':let' }, operand, expander);
      return build.let(bindings, this.clausesFrom(nextClause, round));
    }
    const stops = isKeyword(keyword, 'while');
    if (!stops && !isKeyword(keyword, 'when')) {
      refuse(`${use.name} takes only :when, :while and :let among its bindings.`, keyword.position);
    }
    const test = expander.expand(operand);
    const whenFalse = stops ? this.resultsOf(round) : this.nextRound(round, this.resultsOf(round));
    return build.if(test, this.clausesFrom(nextClause, round), whenFalse);
  }

  private innermost(round: Round): Expression {
    const body = this.expander.expandBody(this.use.args.slice(1), this.use.position, null);
    return this.collects ? this.build.primitive('conj', [this.resultsOf(round), body]) : body;
  }

  private resultsOf({ results }: Round): Expression {
    return results === null ? this.build.constant(null) : this.build.variable(results);
  }

  /** Runs `work`, which in a `for` gives the results so far, and goes on to the next element. */
  private nextRound({ index }: Round, work: Expression): Expression {
    const { build } = this;
    const nextIndex = build.primitive('inc', [build.variable(index)]);
    if (this.collects) return build.recur([work, nextIndex]);
    return build.let(work.kind === 'constant' ? [] : [valueBinding(null, work)], build.recur([nextIndex]));
  }
}

export function expandFor(use: Use, expander: Expander): Expression {
  const comprehension = new Comprehension(use, true, expander);
  if (use.args.length !== 2) malformed(use, '[name collection …] body', use.args[2]);
  return comprehension.expand();
}

export function expandDoseq(use: Use, expander: Expander): Expression {
  return new Comprehension(use, false, expander).expand();
}
