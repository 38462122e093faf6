import { meter } from '../../core/values/meter.js';
import { Control, PerWorker, TRIPPED, workerWord } from '../heap/control.js';
import { checkRunGoesOn, self, words } from '../heap/memory.js';
import { armGuard, guard, machine } from '../machine/state.js';
import type { Pending } from '../machine/steps.js';
import { ready } from './queue.js';
import { isAnotherSolo, mayShare } from './regime.js';
import { receivePosts, scatter, shareWithIdleWorkers } from './sharing.js';
import { isPreemptible, shake, stress, strikes } from './stress.js';
import { current, type Task } from './task.js';
import { busyClock, work } from './work.js';

// What a running task does for the scheduler, when its guard is tripped or its fuel runs out.

/** The operations between two turns. A loop that polls shared state holds up the others for this long. */
const FUEL = 20_000;
/** The polls in one turn, where the calculus can tell them. */
const POLLS = 50;

/** With less fuel than this, a turn may as well end. */
const LOW_FUEL = 256;

/** A task that no other worker asks for may stay on top of its starter for this many time slices. */
const SLICES_NESTED = 10;

/**
 * So many slices into a run, other workers' requests begin to count against such a task. A shorter run
 * ends sooner on one worker than V8 optimises its code for a second.
 */
const SLICES_OF_WARM_UP = 25;

const turn = { fuelGiven: 0, tick: 0, isSliceOver: false, hasHadBreak: false, onTick: (): void => {} };

export function startTurns(onTick: () => void): void {
  turn.tick = 0;
  turn.isSliceOver = false;
  turn.hasHadBreak = false;
  turn.onTick = onTick;
  turn.fuelGiven = stress.isOn ? 0 : FUEL;
  machine.fuel = turn.fuelGiven;
}

function operationsSoFar(): number {
  return work.operations + turn.fuelGiven - machine.fuel;
}

/** Brings `work.operations` up to date, and refills the fuel. */
export function countOperations(): void {
  work.operations = operationsSoFar();
  machine.fuel = turn.fuelGiven;
}

export function isCollectionWanted(): boolean {
  return words[Control.isCollectionWanted] !== 0;
}

/** Gives whether a time slice has ended since the last call. */
export function noticeTick(): boolean {
  const tick = words[Control.ticks] as number;
  if (tick === turn.tick) return false;
  turn.tick = tick;
  meter.work = 0;
  words[workerWord(self.worker, PerWorker.operations)] = operationsSoFar();
  words[workerWord(self.worker, PerWorker.busyMicroseconds)] = 1000 * busyClock();
  turn.onTick();
  return true;
}

/** Does what other threads tripped the guard for, as far as that needs no unwinding. */
export function attend(): void {
  armGuard();
  checkRunGoesOn();
  receivePosts();
  if (ready.size > 0 && mayShare(operationsSoFar())) shareWithIdleWorkers();
}

/** Another worker has to ask twice, which spares a task that is about to end. */
function hasOutstayed(nested: Task, isTick: boolean): boolean {
  const isWanted = isAnotherSolo() || (!isTick && (turn.tick >= SLICES_OF_WARM_UP || stress.isOn));
  if (isWanted) nested.pressure += SLICES_NESTED / 2;
  else if (isTick) nested.pressure++;
  return nested.pressure >= SLICES_NESTED;
}

/** Shortens the turn, as far as its last few operations. What is spilt counts as no operation. */
function spillFuel(most: number): void {
  const spilt = Math.min(most, Math.max(0, machine.fuel - LOW_FUEL + 1));
  machine.fuel -= spilt;
  work.operations -= spilt;
}

/** Call it when a task seems to poll. Its turn is soon over, but one that does not poll still gets on. */
export function notePoll(): void {
  spillFuel(FUEL / POLLS);
}

/** Where tasks offer breaks, the turn ends at the next one, or else with the next slice. */
function endSlice(): void {
  if (turn.hasHadBreak && !isAnotherSolo()) spillFuel(FUEL);
  else turn.isSliceOver = true;
  turn.hasHadBreak = false;
}

/** The end of a time slice concerns the task at the bottom of the stack, and so waits for it. */
function isPreempted(): boolean {
  const isTick = noticeTick();
  if (isTick) endSlice();
  if (current.task.nesting > 0) return hasOutstayed(current.task, isTick);
  if (!turn.isSliceOver) return false;
  turn.isSliceOver = false;
  return (ready.size > 0 && isPreemptible()) || isAnotherSolo() || current.isAbandoned();
}

/** Called when `depth` is above the guard. */
export function mustUnwind(depth: number): boolean {
  if (guard[0] !== TRIPPED) return true;
  if (machine.refusal !== null) {
    armGuard();
    checkRunGoesOn();
    machine.owesAttention = true;
    return depth > machine.depthLimit;
  }
  attend();
  if (isPreempted()) current.intent = 'yield';
  return current.intent === 'yield' || isCollectionWanted() || depth > machine.depthLimit;
}

/** Lets the other ready tasks run first. */
export function yieldTask(): Pending<null> {
  current.intent = 'yield';
  current.task.value = null;
  return undefined;
}

/** Under stress, sometimes yields. The scheduler does so before each operation; do it before a commit too. */
export function mayYield(): Pending<null> {
  if (!stress.isOn) return null;
  if (strikes(stress.moves)) scatter();
  return shake() || isCollectionWanted() ? yieldTask() : null;
}

export function takeTurns(): Pending<null> {
  countOperations();
  if (stress.isOn) return mayYield();
  return ready.size > 0 || current.task.nesting > 0 ? yieldTask() : null;
}

/** Call it where a task is in nobody's way, so that its turn ends there and not a few operations later. */
export function offerBreak(): Pending<null> {
  if (stress.isOn) return null;
  turn.hasHadBreak = true;
  return machine.fuel < LOW_FUEL ? takeTurns() : null;
}
