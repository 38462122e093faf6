import { PerWorker, workerWord } from '../heap/control.js';
import { self, words } from '../heap/memory.js';
import type { Portable } from '../heap/portable.js';
import { hasPosts, openPosts, sendPost } from './posts.js';
import { ready } from './queue.js';
import { retreat } from './retreat.js';
import { randomBelow } from './stress.js';
import { type PackedTask, pack, type Task, unpack } from './task.js';
import { wake } from './waiting.js';
import { work } from './work.js';

// Tasks move only from a busy worker to an idle one, and only after waiting a whole heartbeat. So work
// that is about to be done anyway, such as the next hop of a message, stays where its data is.

export const HEARTBEAT_MILLISECONDS = 0.02;

const LARGEST_BATCH = 512;
const MOST_FRAMES_MOVED = 2000;

/** The subject of a post with tasks. Any other subject is a ticket. */
const TASKS = 0;

let lastBeat = 0;

function isMovable({ frames }: Task): boolean {
  return frames === null || frames.length <= MOST_FRAMES_MOVED;
}

function handOver(tasks: readonly Task[], worker: number): void {
  for (const task of tasks) {
    ready.remove(task);
    if (task.future !== null) task.future.unstarted = null;
  }
  sendPost(worker, TASKS, tasks.map(pack));
}

function openPost(sender: number, subject: number, payload: Portable): void {
  if (subject !== TASKS) {
    retreat.noteWake(sender);
    wake(subject, payload);
    return;
  }
  const tasks = payload as readonly PackedTask[];
  for (const task of tasks) ready.pushBack(unpack(task));
  work.received += tasks.length;
}

export function receivePosts(): void {
  if (hasPosts()) openPosts(openPost);
}

/** Gives each idle worker half of the tasks that have been ready since before the last heartbeat. */
export function shareWithIdleWorkers(): void {
  const now = performance.now();
  if (now - lastBeat < HEARTBEAT_MILLISECONDS) return;
  lastBeat = now;
  for (let worker = 0; worker < self.workers; worker++) {
    const isIdle = workerWord(worker, PerWorker.isIdle);
    if (words[isIdle] === 0) continue;
    const candidates = ready.oldest(Math.min(LARGEST_BATCH, (ready.size + 1) >> 1));
    const aged = candidates.filter((task) => task.beat !== ready.beat && isMovable(task));
    if (aged.length === 0) break;
    if (Atomics.compareExchange(words, isIdle, 1, 0) === 1) handOver(aged, worker);
  }
  ready.beat = (ready.beat + 1) & 0xfffffff;
}

export function handOverAll(worker: number): void {
  const tasks = ready.oldest(ready.size).filter(isMovable);
  if (tasks.length > 0) handOver(tasks, worker);
}

/** One of the oldest ready tasks, for stress. */
export function anyReadyTask(): Task | null {
  const tasks = ready.oldest(16);
  return tasks[randomBelow(tasks.length)] ?? null;
}

/** Sends some ready task to some other worker, for stress. */
export function scatter(): void {
  const task = anyReadyTask();
  if (task === null || !isMovable(task)) return;
  handOver([task], (self.worker + 1 + randomBelow(self.workers - 1)) % self.workers);
}
