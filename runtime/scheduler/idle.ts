import { availableParallelism } from 'node:os';
import { Control, Ending, endRun, PerWorker, TRIPPED, workerWord } from '../heap/control.js';
import { checkRunGoesOn, self, words } from '../heap/memory.js';
import { armGuard, guard, machine } from '../machine/state.js';
import { isCollectionWanted, noticeTick } from './attention.js';
import { hasPosts } from './posts.js';
import { isAnotherSolo } from './regime.js';
import { retreat } from './retreat.js';
import { HEARTBEAT_MILLISECONDS } from './sharing.js';
import { stress } from './stress.js';
import { waitingCount } from './waiting.js';
import { startBusyClock, stopBusyClock } from './work.js';

// An idle worker asks the busy ones for work at every heartbeat. The longer it gets none, the longer
// it sleeps between its requests.

/** A sleeper is often woken on its waker's core, so it pays to outlast the other's usual pauses awake. */
const EAGER_MILLISECONDS = 0.5;
const LONGEST_NAP_MILLISECONDS = 2;
const NAP_SHARE = 1 / 8;
/** A solo ends with a time slice, which rouses every worker. */
const SOLO_NAP_MILLISECONDS = 100;

const cores = availableParallelism();

function ownWord(word: number): number {
  return workerWord(self.worker, word);
}

function askForWork(): void {
  for (let worker = 0; worker < self.workers; worker++) {
    if (worker === self.worker || words[workerWord(worker, PerWorker.isIdle)] !== 0) continue;
    Atomics.store(words, workerWord(worker, PerWorker.guard), TRIPPED);
  }
}

function spinForHeartbeat(): void {
  const until = performance.now() + 1.25 * HEARTBEAT_MILLISECONDS;
  while (Atomics.load(guard, 0) !== TRIPPED && performance.now() < until);
}

function nap(milliseconds: number): void {
  Atomics.store(words, ownWord(PerWorker.isAsleep), 1);
  Atomics.wait(guard, 0, machine.depthLimit, milliseconds);
  Atomics.store(words, ownWord(PerWorker.isAsleep), 0);
}

function passTime(idleFor: number): void {
  askForWork();
  spinForHeartbeat();
  const maySpin = self.workers <= cores && !stress.isOn;
  if (guard[0] === TRIPPED || (maySpin && idleFor < EAGER_MILLISECONDS)) return;
  // The first request made the ready tasks a heartbeat old, and this one fetches them.
  askForWork();
  nap(stress.isOn ? LONGEST_NAP_MILLISECONDS : Math.min(LONGEST_NAP_MILLISECONDS, idleFor * NAP_SHARE));
}

/** Gives whether the retreat is over. */
function sitOutRetreat(): boolean {
  const left = retreat.millisecondsLeft();
  if (left > 0) nap(left);
  else Atomics.store(words, ownWord(PerWorker.isIdle), 1);
  return left === 0;
}

/** Returns when a post has come. The last worker to run out of work, with no post on its way, ends the run. */
export function awaitPosts(joinCollection: () => void): void {
  const since = performance.now();
  let isAvailable = retreat.millisecondsLeft() === 0;
  Atomics.store(words, ownWord(PerWorker.waitingTasks), waitingCount());
  if (isAvailable) Atomics.store(words, ownWord(PerWorker.isIdle), 1);
  if (Atomics.sub(words, Control.activity, 1) === 1) endRun(words, self.workers, Ending.nothingLeft);
  stopBusyClock();
  for (armGuard(); !hasPosts(); armGuard()) {
    checkRunGoesOn();
    noticeTick();
    if (isCollectionWanted()) joinCollection();
    else if (isAnotherSolo()) nap(SOLO_NAP_MILLISECONDS);
    else if (isAvailable) passTime(performance.now() - since);
    else isAvailable = sitOutRetreat();
  }
  startBusyClock();
  Atomics.store(words, ownWord(PerWorker.isIdle), 0);
  Atomics.add(words, Control.activity, 1);
}

/** Good once the run has ended with nothing left to do. */
export function isAnyTaskWaiting(): boolean {
  for (let worker = 0; worker < self.workers; worker++) {
    if (Atomics.load(words, workerWord(worker, PerWorker.waitingTasks)) > 0) return true;
  }
  return false;
}
