import { certain, ProgramError } from '../../core/errors.js';
import { numberPrimitives } from '../../core/library/numbers.js';
import { applyFunction, primitives } from '../../core/library/primitives.js';
import type { Expression } from '../../core/syntax/expression.js';
import type { Position } from '../../core/syntax/source.js';
import { syntaxPrimitives } from '../../core/syntax/syntax-primitives.js';
import { type Arity, Operation, Primitive } from '../../core/values/functions.js';
import { Keyword } from '../../core/values/keyword.js';
import { accumulatorCall } from './accumulators.js';
import type { Builder } from './builder.js';
import { areNumbers, elementOf, type Inline, inliners, isFiniteInT } from './inline.js';
import { clauseFor } from './inlining.js';
import { Intrinsic, noShortcut } from './intrinsic.js';
import { type Atom, routineName, type Type } from './unit.js';
import { keysOf, knownResult, windowRead } from './vectors.js';

// A sum or product that overflows never becomes finite again, so a whole formula of `+`, `-` and `*` over
// variables needs only one check. If that fails, the primitives redo it step by step and raise the error.

type Call = Extract<Expression, { kind: 'call' }>;

const OPERATORS = ['+', '-', '*'];
const MOST_OPERANDS = 8;
const DEEPEST = 6;

function operatorOf({ callee }: Call): Primitive | null {
  const value = callee.kind === 'constant' ? callee.value : null;
  const isOperator = value instanceof Primitive && OPERATORS.includes(value.name);
  return isOperator && primitives.get(value.name) === value ? value : null;
}

function isFormula(expression: Expression, depth: number): boolean {
  if (expression.kind === 'variable' || expression.kind === 'constant') return true;
  if (expression.kind !== 'call' || depth === DEEPEST || operatorOf(expression) === null) return false;
  const { args } = expression;
  return args.length >= 2 && args.length <= MOST_OPERANDS && args.every((arg) => isFormula(arg, depth + 1));
}

function isSquare({ args: [left, right, ...others] }: Call): boolean {
  const areVariables = left?.kind === 'variable' && right?.kind === 'variable';
  return areVariables && left.variable === right.variable && others.length === 0;
}

/** No value of the language is -0, so only a product can bring one in. Adding 0 turns it into 0. */
function mayBeMinusZero(formula: Expression): boolean {
  if (formula.kind !== 'call') return false;
  const operator = operatorOf(formula)?.name;
  if (operator === '*') return !isSquare(formula);
  return (operator === '+' ? formula.args : formula.args.slice(0, 1)).every(mayBeMinusZero);
}

/** At least the formula's magnitude. It is finite for `(+ x 1)`, since the largest number swallows the 1. */
function boundOf(formula: Expression, atomOf: (leaf: Expression) => Atom): number {
  if (formula.kind !== 'call') {
    const { constant } = atomOf(formula);
    return typeof constant === 'number' ? Math.abs(constant) : Number.MAX_VALUE;
  }
  const isProduct = operatorOf(formula)?.name === '*';
  const bounds = formula.args.map((operand) => boundOf(operand, atomOf));
  return bounds.reduce((left, right) => (isProduct ? left * right : left + right));
}

/** The code for a call that is such a formula, or `null`. */
export function formulaCode(call: Call, atomOf: (leaf: Expression) => Atom, builder: Builder): string | null {
  if (!isFormula(call, 0)) return null;
  const isConstant = (expression: Expression): boolean =>
    expression.kind === 'call'
      ? expression.args.every(isConstant)
      : atomOf(expression).constant !== undefined;
  if (isConstant(call)) return null;
  const leaves: Atom[] = [];
  const translate = (expression: Expression): { readonly fast: string; readonly slow: string } => {
    if (expression.kind !== 'call') {
      const atom = atomOf(expression);
      leaves.push(atom);
      return { fast: atom.code, slow: atom.code };
    }
    const operator = operatorOf(expression) as Primitive;
    const operands = expression.args.map(translate);
    const run = `${builder.markSite(expression.position)}, ${builder.unit.constant(operator).code}.run(t)`;
    return {
      fast: `(${operands.map(({ fast }) => fast).join(` ${operator.name} `)})`,
      slow: `(t = [${operands.map(({ slow }) => slow).join(', ')}], ${run})`,
    };
  };
  const { fast, slow } = translate(call);
  const value = mayBeMinusZero(call) ? `${fast} + 0` : fast;
  // The store comes first because V8 cuts a path that has never run there, and would spill for what precedes.
  const redo = `(m.site = 0, ${slow})`;
  if (Number.isFinite(boundOf(call, atomOf))) return alternatives({ test: areNumbers(leaves), value }, redo);
  return `${areNumbers(leaves, isFiniteInT(value))} ? t : ${redo}`;
}

export interface CallCode {
  readonly code: string;
  readonly maySuspend: boolean;
  readonly type?: Type;
}

/** More arguments than this go in an array, because JavaScript limits them. */
const MOST_ARGUMENTS = 1000;

function accepts([least, most]: Arity, count: number): boolean {
  return least <= count && count <= most;
}

function listOf(args: readonly Atom[]): string {
  return `[${args.map(({ code }) => code).join(', ')}]`;
}

/** A literal cannot stand before a dot. */
function asObject(atom: Atom): Atom {
  return typeof atom.constant === 'number' ? { ...atom, code: `(${atom.code})` } : atom;
}

/** A call that fails is left for the run, which may never come to it. */
function foldedNumbers(primitive: Primitive, args: readonly Atom[], { unit }: Builder): Atom | null {
  const numbers = args.flatMap(({ constant }) => (typeof constant === 'number' ? [constant] : []));
  if (numbers.length < args.length || !numberPrimitives.includes(primitive)) return null;
  try {
    return unit.constant(primitive.run(numbers));
  } catch (thrown) {
    if (thrown instanceof ProgramError) return null;
    throw thrown;
  }
}

function alternatives(inline: Inline | null | undefined, general: string): string {
  if (inline === null || inline === undefined) return general;
  const { test, value, otherwise } = inline;
  return test === undefined || test === 'true'
    ? value
    : `${test} ? ${value} : ${alternatives(otherwise, general)}`;
}

function intrinsicCall({ shortcut }: Intrinsic, name: string, args: readonly Atom[], site: string): string {
  const passed = args.map(({ code }) => code).join(', ');
  const direct = `(${site}, ${name}.direct(${passed}))`;
  return shortcut === noShortcut ? direct : `(t = ${name}.shortcut(${passed})) !== undefined ? t : ${direct}`;
}

function primitiveCall(
  primitive: Primitive,
  args: readonly Atom[],
  site: string,
  builder: Builder,
): CallCode | Atom {
  const { code: name } = builder.unit.constant(primitive);
  if (primitive instanceof Intrinsic)
    return { code: intrinsicCall(primitive, name, args, site), maySuspend: false };
  const general = (operands: readonly Atom[]): string => `(${site}, ${name}.run(${listOf(operands)}))`;
  const isStandard = primitives.get(primitive.name) === primitive || syntaxPrimitives.includes(primitive);
  if (!isStandard) return { code: general(args), maySuspend: false };
  const call = { name: primitive.name, args, site, general };
  if (args[0]?.type === 'accumulator') return accumulatorCall(call, builder);
  const known = foldedNumbers(primitive, args, builder) ?? knownResult(call, builder);
  if (known !== null) return known;
  const path = primitive.name === 'get-in' && args.length === 2 ? keysOf(certain(args[1]), builder) : null;
  if (path !== null) {
    return path.reduce(
      (holder, key) => builder.hold(lookUpCall([holder, key], site, builder).code),
      certain(args[0]),
    );
  }
  const operands = args.map((atom, index) => (index === 0 ? asObject(atom) : atom));
  const inline = windowRead(primitive.name, operands, builder) ?? inliners.get(primitive.name)?.(operands);
  return { code: alternatives(inline, general(args)), maySuspend: false, type: inline?.type };
}

function lookUpCall(args: readonly Atom[], site: string, builder: Builder): CallCode | Atom {
  return primitiveCall(certain(primitives.get('get')), args, site, builder);
}

function operationCall(operation: Operation, id: number, args: readonly Atom[], site: string): string {
  const check = operation.check === undefined ? '' : `k${id}.check(t), `;
  // Each way has an array of its own, so that V8 allocates none where it has inlined the operation.
  const perform = `(t = ${listOf(args)}, ${check}perform${id}(t))`;
  return `(${site}, m.depth = d, --m.fuel < 0 ? refuel(k${id}, ${listOf(args)}) : ${perform})`;
}

function knownCall({ callee }: Atom, args: readonly Atom[], site: () => string): string | null {
  const clause = callee && clauseFor(callee.procedure.lambda, args.length);
  if (callee === undefined || clause === undefined) return null;
  const { procedure, captured } = callee;
  const index = procedure.lambda.clauses.indexOf(clause);
  const passed = args.slice(0, clause.parameters.length).map(({ code }) => code);
  if (clause.rest !== null) passed.push(`Vector.from(${listOf(args.slice(passed.length))})`);
  const call = `${routineName(procedure, index)}(${[captured, 'd', ...passed].join(', ')})`;
  return procedure.lambda.position.source.isLibrary ? `(${site()}, ${call})` : call;
}

function unknownCall(atom: Atom, args: readonly Atom[], site: string): string {
  const callee = atom.code;
  const general = `apply(${callee}, ${listOf(args)}, d)`;
  if (args.length > MOST_ARGUMENTS) return `(${site}, ${general})`;
  const hasEntry = `${callee} instanceof Closure && (t = ${callee}.code.entries[${args.length}])`;
  const direct = `t(${[`${callee}.captured`, 'd', ...args.map(({ code }) => code)].join(', ')})`;
  const read = args.length === 1 ? elementOf(atom, certain(args[0])) : null;
  return `(${site}, ${hasEntry} ? ${direct} : ${alternatives(read, general)})`;
}

/**
 * The most direct way to make a call, or its result if that is at hand. One that must fail takes the general
 * way, which raises the error.
 */
export function callCode(
  callee: Atom,
  args: readonly Atom[],
  position: Position,
  builder: Builder,
): CallCode | Atom {
  const site = (): string => builder.markSite(position);
  const { constant } = callee;
  if (constant instanceof Primitive && constant !== applyFunction && accepts(constant.arity, args.length)) {
    return primitiveCall(constant, args, site(), builder);
  }
  if (constant instanceof Keyword && accepts([1, 2], args.length)) {
    return lookUpCall(args.toSpliced(1, 0, callee), site(), builder);
  }
  builder.makesCalls = true;
  if (constant instanceof Operation && accepts(constant.arity, args.length)) {
    return {
      code: operationCall(constant, builder.unit.constantId(constant), args, site()),
      maySuspend: true,
    };
  }
  return {
    code: knownCall(callee, args, site) ?? unknownCall(asObject(callee), args, site()),
    maySuspend: true,
  };
}
