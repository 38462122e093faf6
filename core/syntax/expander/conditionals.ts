import { isTruthy } from '../../values/value.js';
import type { Binding, Expression, Variable } from '../expression.js';
import { type Bracketed, type Form, isKeyword, isSymbol, pairsOf } from '../form.js';
import { refuse } from '../refusal.js';
import { isVectorOf, isVectorOfAtLeast, noMatch, part, partsFrom } from '../syntax-primitives.js';
import { distinctConstants, isConstantData, valueBinding } from './builder.js';
import { bindPattern, splitAtRest } from './destructure.js';
import type { Expander } from './expander.js';
import { malformed, type Rule, singleBinding, type Use } from './rule.js';

/** `if` takes its first branch on true, and `if-not` on false. */
export function expandIf(firstBranchOn: boolean): Rule {
  return (use, expander) => {
    const { args, build, tail } = use;
    const [testForm, firstForm, secondForm, extra] = args;
    if (testForm === undefined || firstForm === undefined || extra !== undefined) {
      malformed(use, 'test then else?', extra);
    }
    const test = expander.expand(testForm);
    const first = expander.expand(firstForm, tail);
    const second = secondForm === undefined ? build.constant(null) : expander.expand(secondForm, tail);
    return firstBranchOn ? build.if(test, first, second) : build.if(test, second, first);
  };
}

/** `when` runs its body on true, and `when-not` on false. */
export function expandWhen(bodyOn: boolean): Rule {
  return (use, expander) => {
    const { args, build, position, tail } = use;
    const test = expander.expand(args[0] ?? malformed(use, 'test body …'));
    const body = expander.expandBody(args.slice(1), position, tail);
    return bodyOn ? build.if(test, body, build.constant(null)) : build.if(test, build.constant(null), body);
  };
}

function expandTestedBinding(
  use: Use,
  consequent: readonly Form[],
  alternative: readonly Form[],
  expander: Expander,
): Expression {
  const { build, position, tail } = use;
  const [pattern, valueForm] = singleBinding(use);
  const outer: Binding[] = [];
  const tested = build.hold(expander.expand(valueForm), 'tested', outer);
  const mark = expander.scope.enter();
  const inner: Binding[] = [];
  bindPattern(pattern, build.variable(tested), inner, expander);
  const whenTrue = build.let(inner, expander.expandBody(consequent, position, tail));
  expander.scope.leave(mark);
  const whenFalse = expander.expandBody(alternative, position, tail);
  return build.let(outer, build.if(build.variable(tested), whenTrue, whenFalse));
}

export function expandIfLet(use: Use, expander: Expander): Expression {
  const { args } = use;
  if (args.length < 2 || args.length > 3) malformed(use, '[name test] then else?', args[3]);
  return expandTestedBinding(use, args.slice(1, 2), args.slice(2), expander);
}

export function expandWhenLet(use: Use, expander: Expander): Expression {
  return expandTestedBinding(use, use.args.slice(1), [], expander);
}

interface Branch {
  readonly test: Expression;
  readonly result: Expression;
}

/** The result of the first branch whose test is true, or else `otherwise`. */
function firstTrueBranch({ build }: Use, branches: readonly Branch[], otherwise: Expression): Expression {
  return branches.reduceRight((later, { test, result }) => {
    const isCertain = test.kind === 'constant' && isTruthy(test.value);
    return isCertain ? result : build.if(test, result, later);
  }, otherwise);
}

export function expandCond(use: Use, expander: Expander): Expression {
  const { name, args, build, tail } = use;
  if (args.length % 2 === 1) {
    refuse(
      `${name} takes tests and results in pairs, as in (${name} test result :else result), and this has no partner.`,
      args.at(-1)?.position,
    );
  }
  const branches: Branch[] = [];
  for (const [test, result] of pairsOf(args)) {
    branches.push({ test: expander.expand(test), result: expander.expand(result, tail) });
  }
  return firstTrueBranch(use, branches, build.constant(null));
}

/** `and` goes on while its operands are true, and `or` while they are false. */
function expandShortCircuit(
  { args, build, tail }: Use,
  goesOnWhile: boolean,
  expander: Expander,
): Expression {
  const lastForm = args.at(-1);
  if (lastForm === undefined) return build.constant(goesOnWhile ? true : null);
  const operands = expander.expandEach(args.slice(0, -1));
  return operands.reduceRight(
    (later, operand) => {
      const bindings: Binding[] = [];
      const held = build.hold(operand, 'operand', bindings);
      const test = build.variable(held);
      const result = build.variable(held);
      return build.let(bindings, goesOnWhile ? build.if(test, later, result) : build.if(test, result, later));
    },
    expander.expand(lastForm, tail),
  );
}

export function expandAnd(use: Use, expander: Expander): Expression {
  return expandShortCircuit(use, true, expander);
}

export function expandOr(use: Use, expander: Expander): Expression {
  return expandShortCircuit(use, false, expander);
}

/** Joins tests that give booleans. The tree is balanced, so any number of them stays shallow. */
function joinTests(use: Use, joiner: 'all' | 'any', tests: readonly Expression[]): Expression {
  const { build } = use;
  if (tests.length <= 1) return tests[0] ?? build.constant(joiner === 'all');
  const middle = Math.floor(tests.length / 2);
  const earlier = joinTests(use, joiner, tests.slice(0, middle));
  const later = joinTests(use, joiner, tests.slice(middle));
  if (joiner === 'all') return build.if(earlier, later, build.constant(false));
  return build.if(earlier, build.constant(true), later);
}

function checkIsLiteral(form: Form): void {
  if (form.kind === 'vector' || form.kind === 'map' || form.kind === 'set') {
    form.items.forEach(checkIsLiteral);
  } else if (form.kind !== 'literal') {
    refuse(
      'case compares with literals, which it does not evaluate. For anything else use cond.',
      form.position,
    );
  }
}

export function expandCase(use: Use, expander: Expander): Expression {
  const { name, args, build, tail } = use;
  const bindings: Binding[] = [];
  const subjectForm = args[0] ?? malformed(use, 'value literal result … default?');
  const subject = build.hold(expander.expand(subjectForm), 'subject', bindings);
  const branches: Branch[] = [];
  const allConstants: Expression[][] = [];
  for (const [label, result] of pairsOf(args.slice(1))) {
    const alternatives = label.kind === 'list' ? label.items : [label];
    alternatives.forEach(checkIsLiteral);
    const constants = expander.expandEach(alternatives);
    allConstants.push(constants);
    const tests = constants.map((constant) => build.primitive('=', [build.variable(subject), constant]));
    branches.push({ test: joinTests(use, 'any', tests), result: expander.expand(result, tail) });
  }
  distinctConstants(allConstants.flat().filter(isConstantData), name);
  const defaultForm = args.length % 2 === 0 ? args.at(-1) : undefined;
  const otherwise =
    defaultForm === undefined
      ? build.primitive(noMatch, [build.variable(subject), build.constant(name)])
      : expander.expand(defaultForm, tail);
  return build.let(bindings, firstTrueBranch(use, branches, otherwise));
}

/** A pattern, and the part of a vector that it is held against. */
type Subpattern = readonly [Form, Expression];

function subpatterns({ build }: Use, pattern: Bracketed, vector: Variable): Subpattern[] {
  const { leading, rest } = splitAtRest(pattern.items);
  const argsAt = (index: number): Expression[] => [build.variable(vector), build.constant(index)];
  const all = leading.map((item, index): Subpattern => [item, build.primitive(part, argsAt(index))]);
  return rest === null ? all : [...all, [rest, build.primitive(partsFrom, argsAt(leading.length))]];
}

/** Whether `value` fits, or `null` for a pattern that everything fits. */
function testOf(use: Use, pattern: Form, value: Expression): Expression | null {
  const { build } = use;
  if (pattern.kind === 'symbol') return null;
  if (pattern.kind === 'literal') return build.primitive('=', [value, build.constant(pattern.value)]);
  if (pattern.kind !== 'vector') {
    refuse(
      `A pattern of ${use.name} is nil, a boolean, a number, a string, a keyword, _, a name or a vector of patterns.`,
      pattern.position,
    );
  }
  const bindings: Binding[] = [];
  const vector = build.hold(value, 'part', bindings);
  const { leading, rest } = splitAtRest(pattern.items);
  const sizeArgs = [build.variable(vector), build.constant(leading.length)];
  const tests = [build.primitive(rest === null ? isVectorOf : isVectorOfAtLeast, sizeArgs)];
  for (const [item, itemValue] of subpatterns(use, pattern, vector)) {
    const test = testOf(use, item, itemValue);
    if (test !== null) tests.push(test);
  }
  return build.let(bindings, joinTests(use, 'all', tests));
}

function bindNames(
  use: Use,
  pattern: Form,
  value: Expression,
  bindings: Binding[],
  expander: Expander,
): void {
  if (pattern.kind === 'symbol' && !isSymbol(pattern, '_')) {
    bindings.push(valueBinding(expander.declare(pattern), value));
  }
  if (pattern.kind !== 'vector') return;
  const vector = use.build.hold(value, 'part', bindings);
  for (const [item, itemValue] of subpatterns(use, pattern, vector)) {
    bindNames(use, item, itemValue, bindings, expander);
  }
}

export function expandMatch(use: Use, expander: Expander): Expression {
  const { name, args, build, tail } = use;
  const subjectForm = args[0] ?? malformed(use, 'value pattern body …');
  if (args.length % 2 === 0) {
    refuse(`${name} takes patterns and bodies in pairs, and this has no partner.`, args.at(-1)?.position);
  }
  const outer: Binding[] = [];
  const subject = build.hold(expander.expand(subjectForm), 'subject', outer);
  const branches: Branch[] = [];
  for (const [pattern, body] of pairsOf(args.slice(1))) {
    const test = isKeyword(pattern, 'else') ? null : testOf(use, pattern, build.variable(subject));
    const mark = expander.scope.enter();
    const inner: Binding[] = [];
    bindNames(use, pattern, build.variable(subject), inner, expander);
    branches.push({
      test: test ?? build.constant(true),
      result: build.let(inner, expander.expand(body, tail)),
    });
    expander.scope.leave(mark);
  }
  const otherwise = build.primitive(noMatch, [build.variable(subject), build.constant(name)]);
  return build.let(outer, firstTrueBranch(use, branches, otherwise));
}
