import type { InputError } from '../../errors.js';
import { list } from '../../library/primitives.js';
import { Fn } from '../../values/functions.js';
import { type Expression, expressionsIn, type Variable } from '../expression.js';
import { Remarks } from '../refusal.js';

const names = (text: string): ReadonlySet<string> => new Set(text.split(' '));

const workAtOneEnd = names('conj into peek pop');
const makeNoList = names('vector vec mapv subvec hash-map assoc zipmap hash-set set');
/** These give back neither an argument nor anything that holds one. */
const onlyRead = names(
  '%elements %part = not= count empty? first second last vec set concat sort reverse frequencies zipmap ' +
    'map mapv mapcat pmap filter remove some every? run! rand-nth shuffle str println print prn',
);
const onlyReadTheLast = names('apply reduce into');

/** The name of the library function that an expression is, or else the empty string. */
function libraryName(expression: Expression): string {
  if (expression.kind === 'library') return expression.name;
  return expression.kind === 'constant' && expression.value instanceof Fn
    ? (expression.value.name ?? '')
    : '';
}

function isListFunction(expression: Expression): boolean {
  return expression.kind === 'constant' && expression.value === list;
}

/** Follows values through `let` and `def`. Past that, a list could be anywhere. */
class ListFlow {
  private readonly values = new Map<Variable, Expression>();
  /** Expressions whose value goes nowhere that is not followed. */
  private readonly contained = new Set<Expression>();

  /** An expression comes before its parts in `all`. */
  constructor(private readonly all: readonly Expression[]) {
    for (const expression of all) {
      if (expression.kind === 'call') this.noteCall(expression.callee, expression.args);
      if (expression.kind !== 'let') continue;
      for (const binding of expression.bindings) {
        if (binding.kind !== 'value') continue;
        this.contained.add(binding.value);
        if (binding.variable !== null) this.values.set(binding.variable, this.origin(binding.value));
      }
    }
  }

  /** The uses of `conj`, `into`, `peek` and `pop` that could get a list. */
  doubtfulUses(): Expression[] {
    const escapes = this.all.some((expression) => this.isList(expression) && !this.contained.has(expression));
    if (!escapes) return [];
    const harmless = new Set<Expression>();
    for (const call of this.all.filter((expression) => expression.kind === 'call')) {
      const [target] = call.args;
      if (target === undefined || this.isNoList(target)) harmless.add(call.callee);
    }
    return this.all.filter((use) => workAtOneEnd.has(libraryName(use)) && !harmless.has(use));
  }

  private noteCall(callee: Expression, args: readonly Expression[]): void {
    const name = libraryName(callee);
    const read = onlyRead.has(name) ? args : args.slice(onlyReadTheLast.has(name) ? -1 : args.length);
    for (const expression of [callee, ...read]) this.contained.add(expression);
  }

  private origin(expression: Expression): Expression {
    return (expression.kind === 'variable' ? this.values.get(expression.variable) : undefined) ?? expression;
  }

  /** `list` itself counts, since whoever gets it can make one. */
  private isList(expression: Expression): boolean {
    const origin = this.origin(expression);
    return isListFunction(origin.kind === 'call' ? this.origin(origin.callee) : origin);
  }

  private isNoList(expression: Expression): boolean {
    const origin = this.origin(expression);
    return (
      origin.kind === 'constant' || (origin.kind === 'call' && makeNoList.has(libraryName(origin.callee)))
    );
  }
}

function warnOfLists(all: readonly Expression[], warnings: Remarks): void {
  if (!all.some(isListFunction)) return;
  const uses = new ListFlow(all).doubtfulUses();
  for (const use of uses.sort((first, second) => first.position.start - second.position.start)) {
    const message =
      `A list is a vector here, so if ${libraryName(use)} gets one it works at the end, where Clojure works at ` +
      'the front. For the front use cons, first and rest; if the end is right, write the list as a vector.';
    warnings.add({ message, position: use.position });
  }
}

function warnOfUncalledMain(main: Expression, all: readonly Expression[], warnings: Remarks): void {
  if (main.kind !== 'let') return;
  const entry = main.bindings.find(
    (binding) => binding.kind === 'value' && binding.variable?.name === '-main',
  );
  if (entry?.kind !== 'value') return;
  if (all.some((expression) => expression.kind === 'variable' && expression.variable.name === '-main'))
    return;
  const message = 'Nothing calls -main, so it does not run. End the program with (-main).';
  warnings.add({ message, position: entry.value.position });
}

/** Where a program that runs may not do what it would in Clojure. */
export function warningsOf(main: Expression): InputError[] {
  const all = expressionsIn([main]);
  const warnings = new Remarks();
  warnOfLists(all, warnings);
  warnOfUncalledMain(main, all, warnings);
  return warnings.list();
}
