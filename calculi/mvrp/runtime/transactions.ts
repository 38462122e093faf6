import { certain, ProgramError, type Value } from '../../../core/index.js';
import {
  andThen,
  call,
  defineStep,
  mayYield,
  notePoll,
  offerBreak,
  type Pending,
  type Result,
  setTaskContext,
  yieldTask,
} from '../../../runtime/toolkit.js';
import { noteDependency } from './evaluation.js';
import { propagate, workOff } from './propagation.js';
import {
  boxOf,
  Evaluation,
  isHeld,
  Kind,
  type NodeHandle,
  newNode,
  type Running,
  runningType,
  type Sort,
  Transaction,
  unbox,
  Version,
} from './records.js';
import { numberOf, schemeOf } from './schemes/index.js';
import { type Completion, frame, type Scheme } from './schemes/scheme.js';

// The operations, as they are inside a transaction.

export const Read = { old: 0, new: 1, depend: 2 } as const;
export type Read = (typeof Read)[keyof typeof Read];

export function read(running: Running, node: NodeHandle, how: Read): Result {
  const scheme = schemeOf(running);
  const version = scheme.place(running.record, node.record);
  if (Version.isStable.get(version) === 0) {
    return andThen(scheme.awaitStable(version), readAgain, [running, node, how]);
  }
  if (how === Read.old) return unbox(Version.old.get(version));
  if (isHeld(version)) return andThen(workOff(running, version), readAgain, [running, node, how]);
  if (how === Read.depend) noteDependency(Transaction.current.follow(running.record), version);
  return unbox(
    Version.kind.get(version) === Kind.write ? Version.written.get(version) : Version.old.get(version),
  );
}

const readAgain = defineStep(
  (_: null, [running, node, how]: readonly [Running, NodeHandle, Read]): Result => read(running, node, how),
);

/** `assignments` has inputs and their values in turn. */
export function update(running: Running, assignments: readonly Value[], who: string): Pending<null> {
  const { record } = running;
  for (let index = 0; index < assignments.length; index += 2) {
    const version = schemeOf(running).find(record, (assignments[index] as NodeHandle).record);
    if (version === null || !isHeld(version)) {
      throw new ProgramError('undeclared', `${who} got an input that its transaction did not declare`);
    }
    Version.written.set(version, boxOf(assignments[index + 1] as Value));
  }
  Transaction.hasUpdated.set(record, 1);
  return propagate(null, running);
}

const giveNode = defineStep((_: null, node: NodeHandle) => node);

export function derive(running: Running, sort: Sort, initial: Value, computation: Value): Result {
  const node = newNode(sort, initial, computation);
  const version = certain(schemeOf(running).hold(running.record, node.record) ?? undefined);
  return andThen(workOff(running, version), giveNode, node);
}

/** The body of a transaction: a function of the program, or the one operation that a thread called. */
export type Body =
  | readonly [action: 'call', thunk: Value]
  | readonly [action: 'now', node: NodeHandle]
  | readonly [action: 'update', assignments: readonly Value[]]
  | readonly [action: 'derive', sort: Sort, initial: Value, computation: Value];

function runBody(running: Running, body: Body): Result {
  switch (body[0]) {
    case 'call':
      return call(body[1], []);
    case 'now':
      return read(running, body[1], Read.old);
    case 'update':
      return update(running, body[1], 'update!');
    case 'derive':
      return derive(running, body[1], body[2], body[3]);
  }
}

/** What the thread keeps while its transaction is under way. */
type Progress = {
  readonly running: Running;
  readonly inputs: readonly NodeHandle[];
  readonly body: Body;
  result: Value;
};

export function transact(scheme: Scheme, inputs: readonly NodeHandle[], body: Body): Result {
  const transaction = Transaction.create();
  Transaction.current.set(transaction, Evaluation.create());
  const running = runningType.create(transaction, numberOf(scheme));
  setTaskContext(running);
  return andThen(scheme.begin(running, inputs), execute, { running, inputs, body, result: null });
}

const execute = defineStep((_: null, progress: Progress): Result => {
  const { running, inputs, body } = progress;
  const { record } = running;
  const scheme = schemeOf(running);
  for (const input of inputs) {
    Transaction.held.set(record, frame(scheme, record, input.record, Transaction.held.get(record)));
  }
  scheme.startExecuting(record);
  return andThen(runBody(running, body), endBody, progress);
});

const endBody = defineStep((result: Value, progress: Progress): Result => {
  progress.result = result;
  return andThen(mayYield(), clearRest, progress);
});

const clearRest = defineStep(
  (_: null, progress: Progress): Result => andThen(propagate(null, progress.running), complete, progress),
);

const complete = defineStep((_: null, progress: Progress): Result => {
  const { running } = progress;
  const completion: Pending<Completion> = schemeOf(running).complete(running.record);
  return andThen(completion, conclude, progress);
});

const conclude = defineStep((completion: Completion, progress: Progress): Result => {
  if (completion === 'again') return clearRest.run(null, progress);
  if (completion === 'abort') return andThen(yieldTask(), restart, progress);
  setTaskContext(null);
  if (progress.inputs.length > 0 && Transaction.hasUpdated.get(progress.running.record) === 0) notePoll();
  // A thread whose turn ended inside a transaction would hold up the others on its worker.
  return andThen(offerBreak(), giveResult, progress.result);
});

const giveResult = defineStep((_: null, result: Value) => result);

const restart = defineStep(
  (_: null, { running, inputs, body }: Progress): Result => transact(schemeOf(running), inputs, body),
);
