// All that the runtime of a calculus is built from. docs/runtime.md explains how the parts fit.

export { LimitReached } from '../core/errors.js';
export { checkArity } from '../core/library/expect.js';
export { applyFunction, primitives } from '../core/library/primitives.js';
// For passes over a program before it is compiled.
export type { Binding, Expression, Lambda, Program } from '../core/syntax/expression.js';
// What a calculus provides.
export { Intrinsic } from './compiler/intrinsic.js';
export { type Call, isCallOf, rewriteCalls } from './compiler/rewrite.js';
export type { Implementation, Perform, Recording, Runtime } from './definition.js';
// State in shared memory.
export { IntegerArray, LinkArray, NumberArray, ValueArray } from './heap/arrays.js';
export type { Result } from './heap/closure.js';
export { defineGlobal, defineWorkerLocal } from './heap/globals.js';
export {
  defineHandle,
  HandleType,
  type RecordHandle,
  type Sealed,
  SharedHandle,
  seal,
} from './heap/handles.js';
export { backOff, self } from './heap/memory.js';
export type { Address, Portable } from './heap/portable.js';
export { defineRecord } from './heap/records.js';
// Calling the program, and going on afterwards.
export { call, callThunk } from './machine/apply.js';
export { currentSite, type Failure, failureOf, raise, setSite } from './machine/failure.js';
export { printLine } from './machine/output.js';
export { callPure } from './machine/pure.js';
// Histories.
export {
  asNewThread,
  currentThread,
  isRecording,
  noteAbort,
  noteAttempt,
  noteThread,
  setThread,
} from './machine/recording.js';
export { andThen, defineStep, type Pending, type Step } from './machine/steps.js';
// Tasks.
export { mayYield, notePoll, offerBreak, yieldTask } from './scheduler/attention.js';
export { defineFuture, type Future } from './scheduler/future.js';
export { exitTask, mayRunAtOnce, runAtOnce, spawn } from './scheduler/running.js';
export { jitter } from './scheduler/stress.js';
export { setTaskContext, taskContext } from './scheduler/task.js';
export { suspend, type Ticket, type Waiters, wake, wakeAll, withWaiter } from './scheduler/waiting.js';
export { defineCounter } from './scheduler/work.js';
