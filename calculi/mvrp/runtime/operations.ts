import {
  type Arity,
  checkArity,
  expectCallable,
  expectVector,
  type Operation,
  ProgramError,
  type Value,
  wrongType,
} from '../../../core/index.js';
import { callThunk, defineFuture, type Perform, type Result, taskContext } from '../../../runtime/toolkit.js';
import * as syntax from '../syntax.js';
import {
  Evaluation,
  isInput,
  isNode,
  isValued,
  type NodeHandle,
  newNode,
  type Running,
  Sort,
  Transaction,
} from './records.js';
import type { Scheme } from './schemes/scheme.js';
import { derive, Read, read, transact, update } from './transactions.js';

// An operation checks its place first, then the number of its arguments, then their types.

const IN_THREAD = 'outside the computation of a signal or an event';
const IN_BODY = 'in the body of a transaction';
const IN_COMPUTATION = 'in the computation of a signal or an event';

function placeOf(running: Running | null): string {
  if (running === null) return IN_THREAD;
  return Evaluation.version.get(Transaction.current.follow(running.record)) === null
    ? IN_BODY
    : IN_COMPUTATION;
}

function misplaced(who: string, running: Running | null, advice = ''): ProgramError {
  return new ProgramError('context', `${who} cannot be used ${placeOf(running)}${advice}`);
}

function inThread(who: string): void {
  const running = taskContext<Running | null>();
  if (running !== null) throw misplaced(who, running);
}

function inComputation(who: string): Running {
  const running = taskContext<Running | null>();
  if (running === null || placeOf(running) !== IN_COMPUTATION) throw misplaced(who, running, '; use now');
  return running;
}

/** Gives `null` in a thread, as does the next. */
function inThreadOrBody(who: string, advice?: string): Running | null {
  const running = taskContext<Running | null>();
  if (placeOf(running) === IN_COMPUTATION) throw misplaced(who, running, advice);
  return running;
}

function inThreadOrComputation(who: string): Running | null {
  const running = taskContext<Running | null>();
  if (placeOf(running) === IN_BODY) throw misplaced(who, running);
  return running;
}

function beforeUpdate(who: string): Running | null {
  const running = inThreadOrBody(who);
  if (running === null || Transaction.hasUpdated.get(running.record) === 0) return running;
  throw new ProgramError('context', 'a transaction can update only once; give all its inputs to one update!');
}

function expectNode(value: Value | undefined, who: string): NodeHandle {
  if (isNode(value)) return value;
  throw wrongType(who, 'a var, a signal, an evt or an event', value);
}

function expectValued(value: Value | undefined, who: string): NodeHandle {
  if (isNode(value) && isValued(value.info)) return value;
  throw wrongType(who, 'a var or a signal', value);
}

function expectInput(value: Value | undefined, who: string): NodeHandle {
  if (isNode(value) && isInput(value.info)) return value;
  throw wrongType(who, 'a var or an evt', value);
}

type Arguments = readonly Value[];

const ONE: Arity = [1, 1];
const TWO: Arity = [2, 2];

const threadType = defineFuture<Value>('thread');

/** Nobody else can reach a new input, so making one takes no transaction. */
function newInput(who: string, sort: Sort, arity: Arity, args: Arguments): Value {
  inThreadOrComputation(who);
  checkArity(who, arity, args.length);
  return newNode(sort, args[0] ?? null, null);
}

function newDerived(scheme: Scheme, who: string, sort: Sort, args: Arguments): Result {
  const running = inThreadOrComputation(who);
  const hasInitial = sort === Sort.signalWith;
  checkArity(who, hasInitial ? TWO : ONE, args.length);
  const computation = args.at(-1) ?? null;
  const initial = hasInitial ? (args[0] ?? null) : null;
  if (hasInitial) expectCallable(computation, who);
  if (running !== null) return derive(running, sort, initial, computation);
  return transact(scheme, [], ['derive', sort, initial, computation]);
}

function now(scheme: Scheme, args: Arguments): Result {
  const running = inThreadOrBody('now', '; use @, before or after');
  checkArity('now', ONE, args.length);
  const node = expectValued(args[0], 'now');
  if (running === null) return transact(scheme, [], ['now', node]);
  return read(running, node, Transaction.hasUpdated.get(running.record) === 1 ? Read.new : Read.old);
}

function readInComputation(who: string, how: Read, args: Arguments): Result {
  const running = inComputation(who);
  checkArity(who, ONE, args.length);
  return read(running, how === Read.old ? expectValued(args[0], who) : expectNode(args[0], who), how);
}

function assign(scheme: Scheme, who: string, arity: Arity, args: Arguments): Result {
  const running = beforeUpdate(who);
  checkArity(who, arity, args.length);
  const assignments = args.length === 1 ? [...args, true] : args;
  if (assignments.length % 2 === 1) throw new ProgramError('arity', `${who} needs a value for each input`);
  const inputs: NodeHandle[] = [];
  for (let index = 0; index < assignments.length; index += 2) inputs.push(expectInput(args[index], who));
  return running === null
    ? transact(scheme, inputs, ['update', assignments])
    : update(running, assignments, who);
}

function transaction(scheme: Scheme, args: Arguments): Result {
  inThread('transaction');
  checkArity('transaction', TWO, args.length);
  const declared = args[0] === null ? [] : expectVector(args[0], 'transaction').toArray();
  const inputs = declared.map((input) => expectInput(input, 'transaction'));
  return transact(scheme, inputs, ['call', args[1] ?? null]);
}

function fork(args: Arguments): Result {
  inThread('fork');
  checkArity('fork', ONE, args.length);
  return threadType.fork(callThunk, args[0] ?? null, null, null);
}

function join(args: Arguments): Result {
  inThread('join');
  checkArity('join', ONE, args.length);
  return threadType.expect(args[0], 'join').join();
}

export function operationsUnder(scheme: Scheme): Map<Operation, Perform> {
  return new Map<Operation, Perform>([
    [syntax.newVar, (args) => newInput('var', Sort.var, ONE, args)],
    [syntax.newEvt, (args) => newInput('evt', Sort.evt, [0, 0], args)],
    [syntax.signalWith, (args) => newDerived(scheme, 'signal-with', Sort.signalWith, args)],
    [syntax.signal, (args) => newDerived(scheme, 'signal', Sort.signal, args)],
    [syntax.event, (args) => newDerived(scheme, 'event', Sort.event, args)],
    [syntax.now, (args) => now(scheme, args)],
    [syntax.before, (args) => readInComputation('before', Read.old, args)],
    [syntax.after, (args) => readInComputation('after', Read.new, args)],
    [syntax.depend, (args) => readInComputation('depend', Read.depend, args)],
    [syntax.deref, (args) => readInComputation('@', Read.depend, args)],
    [syntax.update, (args) => assign(scheme, 'update!', [2, Infinity], args)],
    [syntax.set, (args) => assign(scheme, 'set!', TWO, args)],
    [syntax.fire, (args) => assign(scheme, 'fire', [1, 2], args)],
    [syntax.transaction, (args) => transaction(scheme, args)],
    [syntax.fork, fork],
    [syntax.join, join],
  ]);
}
