// How a step runs the joins of `:custom` lattices, and what becomes of their errors.
import { helper, ProgramError, type Site, type State, type Successors } from '../../core/index.js';
import type { LVishEvent } from './events.js';
import { type CallJoin, elementText, hasPart, impureJoin, type Lattice } from './lattice.js';

/** Runs the joins of `:custom` lattices within the current step. */
export function joinCaller(state: Pick<State, 'callPure'>): CallJoin {
  return (join, left, right) => {
    const result = state.callPure(join, [left, right]);
    if (result.kind === 'value') return result.value;
    if (result.kind === 'impure') throw impureJoin(result.operation.name);
    const { kind, message, site } = result.failure;
    const place = site === null ? '' : ` at line ${site.position.line}`;
    const operands = `${elementText(left)} and ${elementText(right)}`;
    throw new ProgramError(kind, `the join of ${operands} failed${place}: ${message}`);
  };
}

export const customJoin = helper('custom-join', joinCaller, [
  'a ⊔ b = f(a, b) in the lattice [:custom ⊥ f]',
  'a step that needs a ⊔ b goes to error:k if f(a, b) raises k',
]);

/** The joins as the rules in force run them. */
export function joinsOf(state: State): CallJoin {
  return state.use(customJoin)(state);
}

const noJoins: CallJoin = () => {
  throw new Error('the lattice has no :custom part');
};

/** Like `joinsOf`, but the same in all states for a lattice that needs none. */
export function joinsIn(state: State, lattice: Lattice): CallJoin {
  return hasPart(lattice, 'custom') ? joinsOf(state) : noJoins;
}

/** For a pure function that several premises, the effect and a claim call in turn with the very same arguments. */
export function rememberingLast<Args extends readonly unknown[], Result>(
  compute: (...args: Args) => Result,
): (...args: Args) => Result {
  let last: { readonly args: Args; readonly result: Result } | undefined;
  return (...args) => {
    if (last === undefined || last.args.some((arg, at) => arg !== args[at])) {
      last = { args, result: compute(...args) };
    }
    return last.result;
  };
}

/** The result of `compute`, or the error of the program that it threw. */
export function caught<Result>(compute: () => Result): Result | ProgramError {
  try {
    return compute();
  } catch (error) {
    if (error instanceof ProgramError) return error;
    throw error;
  }
}

/** For a premise of the rule whose effect raises the errors of `test`: it must get that far. */
export function holdsOrRaises(test: () => boolean): boolean {
  return caught(test) !== false;
}

/** For a premise of any other rule, so that one rule raises each error. */
export function holdsCleanly(test: () => boolean): boolean {
  return caught(test) === true;
}

/** Unlike throwing the error, this keeps the events that `state` has emitted. */
export function raiseAt(state: State, site: Site | null, { kind, message }: ProgramError): State {
  return state.raise({ kind, message, site });
}

/** A step that joins elements. An error that a join raises is the step's error. */
export function joining(state: State, site: Site | null, step: () => Successors): Successors {
  const successors = caught(step);
  if (!(successors instanceof ProgramError)) return successors;
  return raiseAt(state.emit<LVishEvent>({ type: 'join-error' }), site, successors);
}
