import { type Operation, type Syntax, type Value, Vector } from '../../../core/index.js';
import {
  andThen,
  asNewThread,
  call,
  callThunk,
  currentThread,
  defineFuture,
  defineStep,
  type Future,
  type Implementation,
  noteThread,
  type Perform,
  type Result,
  type Runtime,
  type Step,
  setThread,
  spawn,
} from '../../../runtime/toolkit.js';
import * as syntax from '../syntax.js';
import { elementThresholds, stateThresholds } from '../thresholds.js';
import { getIVar, getThreshold } from './gets.js';
import { addHandler, newPool, type Pool, quiesce } from './handlers.js';
import { contentsOf, isLVar, type LVar, newLVar } from './lvar.js';
import { putOfMember, withMemberPuts } from './member-puts.js';
import { freeze, freezeAfter, put, putMember } from './writes.js';

const branches = defineFuture<Value>('branch');

/** The values of the branches before `at`, and the futures of those after it. */
type Gathering = { readonly parts: Value[]; readonly at: number };

function gather(parts: Value[], at: number, pending: Result): Result {
  let value = pending;
  for (let index = at; ; value = (parts[++index] as Future<Value>).join()) {
    if (value === undefined) return andThen(value, gatherLater, { parts, at: index });
    parts[index] = value;
    if (index === parts.length - 1) return Vector.from(parts);
  }
}

const gatherLater: Step<Value, Gathering, Value> = defineStep((value, { parts, at }) =>
  gather(parts, at, value),
);

/** The task itself runs the first branch, and then each other one that no worker has taken. */
export function par(thunks: readonly Value[]): Result {
  if (thunks.length === 0) return Vector.empty;
  const parts = new Array<Value>(thunks.length);
  parts[0] = null;
  for (let index = 1; index < thunks.length; index++) {
    parts[index] = branches.fork(callThunk, thunks[index] as Value, null, null);
  }
  return gather(parts, 0, call(thunks[0] as Value, []));
}

const backInThread = defineStep((value: Value, thread: number) => {
  setThread(thread);
  return value;
});

/** The same steps as `par`. In a history every branch is a thread, the first one too. */
function recordedPar([first, ...others]: readonly Value[]): Result {
  if (first === undefined) return Vector.empty;
  const parent = currentThread();
  const child = noteThread();
  const futures = others.map((thunk) => asNewThread(() => branches.fork(callThunk, thunk, null, null)));
  setThread(child);
  return gather([null, ...futures], 0, andThen(call(first, []), backInThread, parent));
}

// Each operation has checked the kinds of its handles.

function fork([thunk = null]: readonly Value[]): null {
  spawn(callThunk, thunk, null);
  return null;
}

function getLVar(lvar: LVar, thresholds: Value): Result {
  return getThreshold(lvar, elementThresholds(lvar.info.lattice, thresholds), 'element');
}

function getState(lvar: LVar, thresholds: Value): Result {
  return getThreshold(lvar, stateThresholds(lvar.info.lattice, thresholds), 'state');
}

function handle([lvar, events = null, callback = null, pool = null]: readonly Value[]): null {
  addHandler(lvar as LVar, events, callback, pool as Pool | null, 'add-handler');
  return null;
}

const implementation: Implementation = {
  operations: new Map<Operation, Perform>([
    [syntax.par, par],
    [syntax.fork, fork],
    [syntax.newLVar, (args) => newLVar(args[0] as Value)],
    [syntax.put, (args) => put(args[0] as LVar, args[1] as Value)],
    [putOfMember, (args) => putMember(args[0] as LVar, args[1] as Value)],
    [syntax.getLVar, (args) => getLVar(args[0] as LVar, args[1] as Value)],
    [syntax.getState, (args) => getState(args[0] as LVar, args[1] as Value)],
    [syntax.getIVar, (args) => getIVar(args[0] as LVar, args.slice(1))],
    [syntax.addHandler, handle],
    [syntax.freeze, (args) => freeze(args[0] as LVar)],
    [syntax.freezeAfter, (args) => freezeAfter(args[0] as LVar, args[1] as Value, args[2] as Value)],
    [syntax.newPool, newPool],
    [syntax.quiesce, (args) => quiesce(args[0] as Pool)],
  ]),
  transform: withMemberPuts,
  contents: (handle) => (isLVar(handle) ? contentsOf(handle) : undefined),
};

function runtimeOf(name: string, language: Syntax, observes: readonly Operation[]): Runtime {
  const recording = { observes, forks: [syntax.fork], operations: new Map([[syntax.par, recordedPar]]) };
  return { name, syntax: language, implement: () => ({ ...implementation, recording }) };
}

const gets = [syntax.getLVar, syntax.getIVar];

export const lvarRuntime = runtimeOf('lvar', syntax.lvarSyntax, gets);
export const lvishRuntime = runtimeOf('lvish', syntax.lvishSyntax, [
  ...gets,
  syntax.getState,
  syntax.freeze,
  syntax.freezeAfter,
  syntax.quiesce,
]);
