import { MAX_WORKERS } from '../heap/control.js';
import { self } from '../heap/memory.js';
import type { Address, Portable } from '../heap/portable.js';
import { defineRecord } from '../heap/records.js';
import { machine } from '../machine/state.js';
import { sendPost } from './posts.js';
import { ready } from './queue.js';
import { retreat } from './retreat.js';
import { current, type Task } from './task.js';

// A task that waits stays in its worker's own heap. Only its ticket goes into shared memory.

/** Names one wait of one task. It fits an integer field, and is never 0. */
export type Ticket = number;

let seats: (Task | null)[] = [null];
let freeSeats: number[] = [];

/**
 * Makes the running task wait. Put the ticket where the waker will find it, and return `undefined`. The
 * task goes on with the value given to `wake`. If that never comes, the outcome is a deadlock.
 */
export function suspend(): Ticket {
  const seat = freeSeats.pop() ?? seats.length;
  seats[seat] = current.task;
  current.task.site = machine.site;
  current.intent = 'wait';
  return seat * MAX_WORKERS + self.worker;
}

/**
 * Call it exactly once for a ticket, from any worker, at any time after `suspend`, with or without locks.
 * An urgent task goes ahead of the other ready ones, if it is on this worker.
 */
export function wake(ticket: Ticket, value: Portable, isUrgent = false): void {
  const worker = ticket % MAX_WORKERS;
  if (worker !== self.worker) {
    retreat.noteWake(worker);
    sendPost(worker, ticket, value);
    return;
  }
  const seat = ((ticket - worker) / MAX_WORKERS) | 0;
  const task = seats[seat];
  if (!task) throw new Error('a task was woken twice');
  seats[seat] = null;
  freeSeats.push(seat);
  task.value = value;
  if (isUrgent) ready.pushFront(task);
  else ready.pushBack(task);
}

const Waiter = defineRecord('waiter', (field) => ({
  ticket: field.integer(),
  earlier: field.link<'waiter'>(),
}));

/** A list of tickets in shared memory; `null` is the empty one. */
export type Waiters = Address<'waiter'> | null;

export function withWaiter(earlier: Waiters, ticket: Ticket): Address<'waiter'> {
  const waiter = Waiter.create();
  Waiter.ticket.set(waiter, ticket);
  Waiter.earlier.set(waiter, earlier);
  return waiter;
}

export function wakeAll(waiters: Waiters, value: Portable): void {
  for (let waiter = waiters; waiter !== null; waiter = Waiter.earlier.get(waiter)) {
    wake(Waiter.ticket.get(waiter), value);
  }
}

export function waitingCount(): number {
  return seats.length - 1 - freeSeats.length;
}

export function waitingTasks(): Task[] {
  return seats.filter((task) => task !== null);
}

export function forgetWaitingTasks(): void {
  seats = [null];
  freeSeats = [];
}
