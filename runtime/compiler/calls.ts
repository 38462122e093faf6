import { applyFunction, primitives } from '../../core/library/primitives.js';
import type { Expression } from '../../core/syntax/expression.js';
import type { Position } from '../../core/syntax/source.js';
import { syntaxPrimitives } from '../../core/syntax/syntax-primitives.js';
import { type Arity, Operation, Primitive } from '../../core/values/functions.js';
import type { Builder } from './builder.js';
import { areNumbers, inliners } from './inline.js';
import { Intrinsic } from './intrinsic.js';
import { type Block, forEachStatement } from './statement.js';
import { type Atom, routineName } from './unit.js';

function isUsedAsNumber(variable: string, body: Block): boolean {
  const test = areNumbers([{ code: variable }]);
  let isUsed = false;
  forEachStatement(body, (statement) => {
    if ('code' in statement && statement.code.includes(test)) isUsed = true;
  });
  return isUsed;
}

/**
 * Statements that change nothing, to stand before a loop. V8 keeps a loop's variable in a register only if
 * it enters as a known number, and it cuts the other path at the store as long as that has never run.
 */
export function unboxingHints(variables: readonly string[], body: Block): string[] {
  return variables
    .filter((variable) => isUsedAsNumber(variable, body))
    .map((name) => `${name} = typeof ${name} === 'number' ? +${name} : (m.site = m.site, ${name});`);
}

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

/** The code for a call that is such a formula, or `null`. */
export function formulaCode(call: Call, atomOf: (leaf: Expression) => Atom, builder: Builder): string | null {
  if (!isFormula(call, 0)) return null;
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
  return `${areNumbers(leaves, `isFinite(t = ${value})`)} ? t : ${redo}`;
}

export interface CallCode {
  readonly code: string;
  readonly maySuspend: boolean;
  readonly isBoolean?: boolean;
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

function primitiveCall(primitive: Primitive, name: string, args: readonly Atom[], site: string): CallCode {
  if (primitive instanceof Intrinsic) {
    return {
      code: `(${site}, ${name}.direct(${args.map(({ code }) => code).join(', ')}))`,
      maySuspend: false,
    };
  }
  const general = `(${site}, ${name}.run(${listOf(args)}))`;
  const isStandard = primitives.get(primitive.name) === primitive || syntaxPrimitives.includes(primitive);
  const operands = args.map((atom, index) => (index === 0 ? asObject(atom) : atom));
  const inline = isStandard ? inliners.get(primitive.name)?.(operands) : null;
  if (inline === null || inline === undefined) return { code: general, maySuspend: false };
  const code = inline.test === undefined ? inline.value : `${inline.test} ? ${inline.value} : ${general}`;
  return { code, maySuspend: false, isBoolean: inline.isBoolean };
}

function operationCall(operation: Operation, id: number, args: readonly Atom[], site: string): string {
  const check = operation.check === undefined ? '' : `k${id}.check(t), `;
  const perform = `--m.fuel < 0 ? refuel(k${id}, t) : (${check}perform${id}(t))`;
  return `(${site}, m.depth = d, t = ${listOf(args)}, ${perform})`;
}

/** The index of the clause of a known `fn` that takes `count` arguments, or -1. */
export function clauseFor({ callee }: Atom, count: number): number {
  const clauses = callee?.procedure.lambda.clauses ?? [];
  return clauses.findIndex(({ parameters, rest }) =>
    rest === null ? parameters.length === count : parameters.length <= count,
  );
}

function knownCall(callee: Atom, args: readonly Atom[], site: () => string): string | null {
  const index = clauseFor(callee, args.length);
  const clause = callee.callee?.procedure.lambda.clauses[index];
  if (callee.callee === undefined || clause === undefined) return null;
  const { procedure, captured } = callee.callee;
  const passed = args.slice(0, clause.parameters.length).map(({ code }) => code);
  if (clause.rest !== null) passed.push(`Vector.from(${listOf(args.slice(passed.length))})`);
  const call = `${routineName(procedure, index)}(${[captured, 'd', ...passed].join(', ')})`;
  return procedure.lambda.position.source.isLibrary ? `(${site()}, ${call})` : call;
}

function unknownCall({ code: callee }: Atom, args: readonly Atom[], site: string): string {
  const general = `apply(${callee}, ${listOf(args)}, d)`;
  if (args.length > MOST_ARGUMENTS) return `(${site}, ${general})`;
  const hasEntry = `${callee} instanceof Closure && (t = ${callee}.code.entries[${args.length}])`;
  const direct = `t(${[`${callee}.captured`, 'd', ...args.map(({ code }) => code)].join(', ')})`;
  return `(${site}, ${hasEntry} ? ${direct} : ${general})`;
}

/** The most direct way to make a call. One that must fail takes the general way, which raises the error. */
export function callCode(
  callee: Atom,
  args: readonly Atom[],
  position: Position,
  builder: Builder,
): CallCode {
  const site = (): string => builder.markSite(position);
  const { constant } = callee;
  if (constant instanceof Primitive && constant !== applyFunction && accepts(constant.arity, args.length)) {
    return primitiveCall(constant, callee.code, args, site());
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
