import { type Operation, println, type Value } from '../../../core/index.js';
import type { Implementation, Perform, Result, Runtime } from '../../../runtime/toolkit.js';
import * as syntax from '../syntax.js';
import { clock } from './attempts.js';
import { fork, join, type TaskFuture } from './futures.js';
import { latestValue, newRef, noteSnapshots, Ref } from './refs.js';
import { currentAttemptId, currentTask, isInDroppedTurn } from './task.js';
import { atomic, readRef, writeRef } from './transactions.js';
import { become, print, recover, runProgram, send, spawnActor } from './turns.js';

// Each operation has checked the kinds of its handles.

function main(program: Value): Result {
  // The collector reads the clock, and may not be the one to make it.
  clock();
  return runProgram(program);
}

function implement(settings: ReadonlySet<string>): Implementation {
  const checksReads = settings.has('serializable');
  const deref: Perform = (args) =>
    args[0] instanceof Ref ? readRef(args[0], checksReads) : join(args[0] as TaskFuture);
  return {
    operations: new Map<Operation, Perform>([
      [syntax.fork, (args) => fork(args[0] as Value)],
      [syntax.join, (args) => join(args[0] as TaskFuture)],
      [syntax.atomic, (args) => atomic(args[0] as Value)],
      [
        syntax.newRef,
        (args) =>
          newRef(args[0] as Value, syntax.refOption(args, 'resolve'), syntax.refOption(args, 'validator')),
      ],
      [syntax.deref, deref],
      [syntax.refSet, (args) => writeRef(args[0] as Ref, args[1] as Value)],
      [syntax.spawn, spawnActor],
      [syntax.become, become],
      [syntax.send, send],
      [syntax.self, () => currentTask().turn.actor],
      [println, print],
    ]),
    recording: {
      observes: [syntax.deref, syntax.atomic, syntax.send],
      forks: [syntax.fork],
      attempt: currentAttemptId,
    },
    main,
    recover,
    isAbandoned: isInDroppedTurn,
    contents: (handle) => (handle instanceof Ref ? latestValue(handle) : undefined),
    beforeCollection: noteSnapshots,
  };
}

export const chocolaRuntime: Runtime = {
  name: 'chocola',
  syntax: syntax.syntax,
  variants: ['serializable'],
  implement,
};
