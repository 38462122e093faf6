import { parentPort, workerData } from 'node:worker_threads';
import { chain } from 'fp-ts/lib/Either.js';
import { certain, LimitReached } from '../../core/errors.js';
import { type Overseer, overseenBy } from '../../core/polling.js';
import { expandProgram } from '../../core/syntax/expand.js';
import { type Reading, readSource } from '../../core/syntax/reader.js';
import { printValue } from '../../core/values/print.js';
import { MEGABYTE, memoryGauge } from '../../host/memory.js';
import type { Runtime } from '../definition.js';
import { Control, Ending, endRun } from '../heap/control.js';
import { checkRunGoesOn, HeapFull, RunEnded, self, words } from '../heap/memory.js';
import { sealRegistries } from '../heap/registry.js';
import { Raised } from '../machine/failure.js';
import { type Linked, link } from '../machine/link.js';
import { takeLines } from '../machine/output.js';
import { takeRecorded } from '../machine/recording.js';
import { machine } from '../machine/state.js';
import type { Wait } from '../results.js';
import { countOperations } from '../scheduler/attention.js';
import { isAnyTaskWaiting } from '../scheduler/idle.js';
import { prepareRun, resultOfMain, schedule } from '../scheduler/scheduler.js';
import { setTaskContext } from '../scheduler/task.js';
import { waitingTasks } from '../scheduler/waiting.js';
import { countsSoFar, startBusyClock, stopBusyClock, work } from '../scheduler/work.js';
import { workerFullText } from './limits.js';
import type { Finding, Job, ProgramText, Report, WorkerMessage } from './messages.js';

const LOOK_MS = 10;

/** Ends a worker's run once its own heap passes `megabytes`, or an allocation would take it past. */
function memoryGuard(megabytes: number): Overseer {
  const inUse = memoryGauge({ isHeapOnly: true });
  let nextLook = 0;
  return (wanted) => {
    if (wanted === 0 && performance.now() < nextLook) return;
    const room = megabytes - wanted / MEGABYTE;
    if (inUse(room, wanted / MEGABYTE) > room) throw new LimitReached(workerFullText(megabytes));
    nextLook = performance.now() + LOOK_MS;
  };
}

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
    startBusyClock();
    schedule();
  } catch (thrown) {
    if (!(thrown instanceof RunEnded)) {
      const found = findingOf(thrown, linked);
      if (endRun(words, self.workers, Ending.cutShort)) finding = found;
    }
  }
  const ms = performance.now() - start;
  stopBusyClock();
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

/** Every worker compiles the text for itself, since neither code nor operations can be sent. */
function load(
  { source, runtime: name, set, settings, records }: ProgramText,
  runtimes: readonly Runtime[],
): Linked {
  const runtime = certain(
    runtimes.find((candidate) => candidate.name === name),
    `a runtime named ${name}`,
  );
  const overrides = new Map(Object.entries(set));
  const expand = chain(({ forms }: Reading) => expandProgram(source, forms, runtime.syntax, { overrides }));
  const program = expand(readSource(source));
  if (program._tag === 'Left') throw new Error(program.left.message);
  return link(runtime.implement(new Set(settings)), program.right, records);
}

/** Makes this thread a worker of the pool that started it. */
export function serve(runtimes: readonly Runtime[]): void {
  const port = parentPort;
  if (port === null) throw new Error('only a worker thread can serve a pool');
  sealRegistries();
  const send = (message: WorkerMessage): void => port.postMessage(message);
  const guard = memoryGuard(workerData.workerMemory);
  const onTick = (): void => {
    const lines = takeLines();
    if (lines.length > 0) send({ lines, report: null });
    guard(0);
  };
  let linked: Linked | undefined;
  port.on('message', (job: Job) => {
    if (job.program !== null) linked = load(job.program, runtimes);
    const report = overseenBy(guard, () => execute(certain(linked, 'a program'), job, onTick));
    send({ lines: takeLines(), report });
  });
}
