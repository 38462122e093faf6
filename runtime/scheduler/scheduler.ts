import type { Value } from '../../core/values/value.js';
import { relocateCache } from '../heap/cache.js';
import { useCodeTables } from '../heap/codec.js';
import { collect } from '../heap/collection.js';
import { TRIPPED } from '../heap/control.js';
import { workerLocals } from '../heap/globals.js';
import { abandonChunk, self } from '../heap/memory.js';
import type { Portable } from '../heap/portable.js';
import { call } from '../machine/apply.js';
import { raise } from '../machine/failure.js';
import type { Linked } from '../machine/link.js';
import { armGuard, guard, machine, unwound } from '../machine/state.js';
import { andThen, defineStep } from '../machine/steps.js';
import { attend, isCollectionWanted, noticeTick, startTurns } from './attention.js';
import { awaitPosts } from './idle.js';
import { ready } from './queue.js';
import { forgetOpening, soloist } from './regime.js';
import { retreat } from './retreat.js';
import { runTask, spawn, useRecovery } from './running.js';
import { anyReadyTask, handOverAll, scatter } from './sharing.js';
import { configureStress, noteCollection, stress, strikes } from './stress.js';
import { current, pack, type Task, taskContext } from './task.js';
import { forgetWaitingTasks, waitingTasks } from './waiting.js';
import { resetWork } from './work.js';

/** What the first task left behind. */
export type MainResult = { readonly value: Value; readonly context: Portable };

let program: Linked;
let mainResult: MainResult | null = null;

const keepResult = defineStep((value: Value, _: null) => {
  mainResult = { value, context: taskContext() };
  return null;
});

const runMain = defineStep((main: Value, _: null) => {
  const { implementation } = program;
  return andThen(implementation.main ? implementation.main(main) : call(main, []), keepResult, null);
});

/** Set on the worker where the first task ended. */
export function resultOfMain(): MainResult | null {
  return mainResult;
}

/** Forgets the last run. Shared memory has been reset. */
export function prepareRun(linked: Linked, isStressed: boolean, seed: number, onTick: () => void): void {
  program = linked;
  mainResult = null;
  useCodeTables(linked);
  useRecovery((failure) => (linked.implementation.recover ?? raise)(failure));
  current.isAbandoned = () => linked.implementation.isAbandoned?.() ?? false;
  relocateCache(() => 0);
  abandonChunk();
  workerLocals.length = 0;
  unwound.length = 0;
  ready.clear();
  forgetWaitingTasks();
  resetWork();
  retreat.reset();
  forgetOpening();
  configureStress(isStressed, seed);
  startTurns(onTick);
  current.intent = 'go-on';
  current.task.thread = 0;
  machine.site = 0;
  machine.depthLimit = stress.depthLimit;
  armGuard();
  if (self.worker === 0) spawn(runMain, linked.main, null);
}

function joinCollection(): void {
  const tasks = [...ready.oldest(ready.size), ...waitingTasks()].map(pack);
  const holdings = [tasks, workerLocals, mainResult];
  noteCollection(collect(holdings, () => program.implementation.beforeCollection?.()));
}

function attendBetweenTasks(): void {
  attend();
  noticeTick();
  // The request must outlive the arming of the guard, in case the next task never ends.
  if (isCollectionWanted()) Atomics.store(guard, 0, TRIPPED);
}

function nextTask(): Task | null {
  if (!stress.isOn) return ready.front();
  stress.occasions++;
  if (strikes(stress.moves)) scatter();
  return anyReadyTask();
}

/** Sends the ready tasks away, during another worker's solo or this one's retreat. */
function withdrawIfDue(): void {
  const worker = soloist() ?? (retreat.millisecondsLeft() > 0 ? retreat.partner : self.worker);
  if (worker !== self.worker) handOverAll(worker);
}

/** Runs tasks until something is thrown: `RunEnded`, an error of the program, or a limit. */
export function schedule(): never {
  for (;;) {
    if (isCollectionWanted()) joinCollection();
    withdrawIfDue();
    const task = nextTask();
    if (task === null) {
      awaitPosts(joinCollection);
      attendBetweenTasks();
      continue;
    }
    ready.remove(task);
    // Only now, or this worker could give away the very task that it was about to run.
    if (guard[0] === TRIPPED) attendBetweenTasks();
    machine.depth = 0;
    runTask(task);
  }
}
