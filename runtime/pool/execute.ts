import { LimitReached } from '../../core/errors.js';
import { printValue } from '../../core/values/print.js';
import { Control, Ending, endRun } from '../heap/control.js';
import { checkRunGoesOn, HeapFull, RunEnded, self, words } from '../heap/memory.js';
import { Raised } from '../machine/failure.js';
import type { Linked } from '../machine/link.js';
import { takeRecorded } from '../machine/recording.js';
import { machine } from '../machine/state.js';
import type { Wait } from '../results.js';
import { countOperations } from '../scheduler/attention.js';
import { isAnyTaskWaiting } from '../scheduler/idle.js';
import { prepareRun, resultOfMain, schedule } from '../scheduler/scheduler.js';
import { setTaskContext } from '../scheduler/task.js';
import { waitingTasks } from '../scheduler/waiting.js';
import { countsSoFar, work } from '../scheduler/work.js';
import type { Finding, Job, Report } from './messages.js';

const NAP_MILLISECONDS = 10;

function awaitOtherWorkers(): void {
  let arrived = Atomics.add(words, Control.readyWorkers, 1) + 1;
  if (arrived === self.workers) Atomics.notify(words, Control.readyWorkers);
  for (; arrived < self.workers; arrived = Atomics.load(words, Control.readyWorkers)) {
    checkRunGoesOn();
    Atomics.wait(words, Control.readyWorkers, arrived, NAP_MILLISECONDS);
  }
}

/** Anything but an error of the program or a limit is a bug, and takes the worker down. */
function findingOf(thrown: unknown, { sites }: Linked): Finding {
  if (thrown instanceof Raised) {
    const { kind, message, site } = thrown.failure;
    return { type: 'error', kind, message, position: sites[site] };
  }
  if (!(thrown instanceof LimitReached)) throw thrown;
  const position = thrown instanceof HeapFull ? undefined : sites[machine.site];
  return { type: 'stop', stop: { reason: 'limit', message: thrown.message, position } };
}

function printMainValue(linked: Linked): Finding | null {
  const result = resultOfMain();
  if (result === null || isAnyTaskWaiting()) return null;
  setTaskContext(result.context);
  machine.site = 0;
  try {
    const text = printValue(result.value, { contents: (handle) => linked.implementation.contents?.(handle) });
    return { type: 'value', text };
  } catch (thrown) {
    return findingOf(thrown, linked);
  }
}

function waitsIn({ sites }: Linked): Wait[] {
  const tasksAt = new Map<number, number>();
  for (const { site } of waitingTasks()) tasksAt.set(site, (tasksAt.get(site) ?? 0) + 1);
  return Array.from(tasksAt, ([site, tasks]) => ({ tasks, position: sites[site] }));
}

/** This worker's part in one run. */
export function execute(linked: Linked, job: Job, onTick: () => void): Report {
  prepareRun(linked, job.stress, job.seed, onTick);
  let finding: Finding | null = null;
  let start = performance.now();
  try {
    awaitOtherWorkers();
    start = performance.now();
    schedule();
  } catch (thrown) {
    if (!(thrown instanceof RunEnded)) {
      const found = findingOf(thrown, linked);
      if (endRun(words, self.workers, Ending.cutShort)) finding = found;
    }
  }
  const ms = performance.now() - start;
  work.busyMs += ms;
  countOperations();
  const ranOut = Atomics.load(words, Control.hasEnded) === Ending.nothingLeft;
  if (ranOut) finding = printMainValue(linked);
  return {
    finding,
    waiting: ranOut ? waitsIn(linked) : [],
    ms,
    work,
    counts: countsSoFar(),
    recorded: takeRecorded(),
  };
}
