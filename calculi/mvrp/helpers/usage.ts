// Where each operation may stand, and what its arguments mean.
import {
  type Arity,
  type Control,
  certain,
  checkArity,
  expectCallable,
  expectHandle,
  expectVector,
  Handle,
  helper,
  type Operation,
  ProgramError,
  premise,
  type State,
  type Value,
  wrongType,
} from '../../../core/index.js';
import type { Age } from '../events.js';
import { isInput, isNode, isValued, transactions } from '../state.js';
import * as operations from '../syntax.js';

/** The inputs of `update!`, `set!` or `fire`, each with its value. */
export function assignmentsOf({ args }: Control): [Handle, Value][] {
  if (args.length === 1) return [[args[0] as Handle, true]];
  return args.flatMap((input, index): [Handle, Value][] =>
    index % 2 === 0 ? [[input as Handle, certain(args[index + 1])]] : [],
  );
}

/** The age of the read at which a task stands. */
export function ageOfRead(state: State, task: Handle): Age {
  const { operation } = state.control(task);
  if (operation === operations.now) return state.need(transactions, task).updated === null ? 'old' : 'new';
  return operation === operations.before ? 'old' : 'new';
}

type Check = (args: readonly Value[], who: string) => void;

/** `places` are kinds of keys: a `transaction` is a body, and an `evaluation` a computation. */
interface Usage {
  readonly places: readonly string[];
  readonly arity: Arity;
  readonly check?: Check;
  readonly advice?: string;
}

function expecting(fits: (handle: Handle) => boolean, wanted: string): Check {
  return ([value], who) => {
    if (!(value instanceof Handle && fits(value))) throw wrongType(who, wanted, value);
  };
}

const anInput = expecting(isInput, 'a var or an evt');
const aValuedNode = expecting(isValued, 'a var or a signal');
const aNode = expecting(isNode, 'a var, a signal, an evt or an event');

const inputsAndValues: Check = (args, who) => {
  if (args.length % 2 === 1) throw new ProgramError('arity', `${who} needs a value for each input`);
  for (const input of args.filter((_, index) => index % 2 === 0)) anInput([input], who);
};

const declaredInputs: Check = ([inputs], who) => {
  if (inputs === null) return;
  for (const input of expectVector(inputs, who).toArray()) anInput([input], who);
};

const creation = { places: ['thread', 'evaluation'], arity: [1, 1] } as const;
const imperative = { places: ['thread', 'transaction'] };
const reactive = { places: ['evaluation'], arity: [1, 1], advice: 'use now' } as const;

const usages = new Map<Operation, Usage>([
  [operations.newVar, creation],
  [operations.newEvt, { ...creation, arity: [0, 0] }],
  [operations.signalWith, { ...creation, arity: [2, 2], check: ([, f], who) => expectCallable(f, who) }],
  [operations.signal, creation],
  [operations.event, creation],
  [operations.now, { ...imperative, arity: [1, 1], check: aValuedNode, advice: 'use @, before or after' }],
  [operations.before, { ...reactive, check: aValuedNode }],
  [operations.after, { ...reactive, check: aNode }],
  [operations.depend, { ...reactive, check: aNode }],
  [operations.deref, { ...reactive, check: aNode }],
  [operations.update, { ...imperative, arity: [2, Infinity], check: inputsAndValues }],
  [operations.set, { ...imperative, arity: [2, 2], check: anInput }],
  [operations.fire, { ...imperative, arity: [1, 2], check: anInput }],
  [operations.transaction, { places: ['thread'], arity: [2, 2], check: declaredInputs }],
  [operations.fork, { places: ['thread'], arity: [1, 1] }],
  [
    operations.join,
    { places: ['thread'], arity: [1, 1], check: ([t], who) => expectHandle(t, 'thread', who) },
  ],
]);

const PLACES: Readonly<Record<string, string>> = {
  thread: 'outside the computation of a signal or an event',
  transaction: 'in the body of a transaction',
  evaluation: 'in the computation of a signal or an event',
};

/** An operation of a thread runs as the body of a transaction of its own. */
function isWholeBody(state: State, key: Handle, operation: Operation): boolean {
  return key.kind === 'transaction' && state.need(transactions, key).body.callee === operation;
}

function checkUse(
  state: State,
  key: Handle,
  control: Control,
  { places, arity, check, advice }: Usage,
): void {
  const { operation, args } = control;
  const who = operation === operations.deref ? '@' : operation.name;
  if (!places.includes(key.kind) && !isWholeBody(state, key, operation)) {
    const instead = advice === undefined ? '' : `; ${advice}`;
    throw new ProgramError('context', `${who} cannot be used ${PLACES[key.kind]}${instead}`);
  }
  const isBodyUpdate = key.kind === 'transaction' && operations.updates.includes(operation);
  const transaction = isBodyUpdate ? state.need(transactions, key) : undefined;
  if (transaction?.updated) {
    throw new ProgramError(
      'context',
      'a transaction can update only once; give all its inputs to one update!',
    );
  }
  checkArity(who, arity, args.length);
  check?.(args, who);
  if (transaction && assignmentsOf(control).some(([input]) => !transaction.declared.includes(input))) {
    throw new ProgramError('undeclared', `${who} got an input that its transaction did not declare`);
  }
}

/** The error that the operation at which a thread or a task stands would be. */
export const misuse = helper(
  'misuse',
  (state: State, key: Handle): ProgramError | undefined => {
    const control = state.control(key);
    const usage = usages.get(control.operation);
    try {
      if (usage !== undefined) checkUse(state, key, control, usage);
      return undefined;
    } catch (error) {
      if (error instanceof ProgramError) return error;
      throw error;
    }
  },
  [
    'misuse(r), for the redex r = (op v …), is the first of these that applies, or else ⊥:',
    'context, if op cannot be used in this place, or is the second update of a body',
    'arity or type, if v … do not fit op',
    'undeclared, if op updates an input that its transaction did not declare',
  ],
);

export const checkedOperations: readonly Operation[] = [...usages.keys()];

export function isProper(state: State, key: Handle): boolean {
  return state.use(misuse)(state, key) === undefined;
}

export const proper = premise('proper', 'misuse(r) = ⊥', isProper);
export const inTransaction = premise(
  'in-transaction',
  'k is a task of a transaction t',
  (_state, key) => key.kind !== 'thread',
);
