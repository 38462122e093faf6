import { ProgramError, printValue, type Value, Vector } from '../../../core/index.js';
import {
  andThen,
  call,
  checkArity,
  defineCounter,
  defineStep,
  exitTask,
  type Failure,
  noteThread,
  type Pending,
  printLine,
  type Result,
  raise,
  seal,
  setTaskContext,
  setThread,
  spawn,
} from '../../../runtime/toolkit.js';
import { unjoinedError } from '../errors.js';
import { SAME } from '../syntax.js';
import { type Actor, addSpawn, type Behavior, type Message, newActor } from './actor.js';
import { awaitSettled, Status } from './attempts.js';
import { hasJoinedChildren } from './joined.js';
import {
  beforeDrop,
  currentTask,
  delayedEffects,
  dependencyStatus,
  dependingOn,
  drop,
  newTask,
  REMOVED,
  type Task,
  type Turn,
} from './task.js';

const droppedTurns = defineCounter('dropped turns');
const failedTurns = defineCounter('failed turns');

/** The actor must have been made busy. The turn starts on this worker, where the message is. */
export function beginTurn(actor: Actor, message: Message): void {
  const turn = { actor, behavior: actor.behavior, tentative: dependingOn(message[1]) };
  spawn(runTurn, message[0], newTask(turn, null));
}

function receiveNext(actor: Actor): void {
  const message = actor.dequeue();
  if (message !== null) beginTurn(actor, message);
}

export function awaitDependency({ tentative }: Turn): Pending<null> {
  return tentative === null ? null : awaitSettled(tentative.info);
}

/** Returns only if the dependency has not aborted. */
export function dropIfDoomed({ actor, tentative }: Turn): void {
  if (tentative === null || dependencyStatus(tentative) !== Status.aborted) return;
  drop(tentative);
  droppedTurns.count++;
  receiveNext(actor);
  exitTask(REMOVED);
}

const raiseUnlessDoomed = defineStep((_: null, failure: Failure) => {
  dropIfDoomed(currentTask().turn);
  return raise(failure);
});

/** An error counts only once the turn is sure to stand. */
export function recover(failure: Failure): Result {
  return andThen(awaitDependency(currentTask().turn), raiseUnlessDoomed, failure);
}

function startActor(behavior: Behavior, actor: Actor): void {
  actor.behavior = behavior;
  receiveNext(actor);
}

function closeTurn({ turn, effects }: Task, value: Value): Value {
  if (dependencyStatus(turn.tentative) === Status.aborted) {
    failedTurns.count++;
  } else if (effects !== null) {
    if (effects.become !== null) turn.actor.behavior = effects.become;
    effects.spawned?.forEach(startActor);
  }
  receiveNext(turn.actor);
  return value;
}

const closeTurnLater = defineStep((_: null, value: Value) => closeTurn(currentTask(), value));

function endTurn(value: Value, ending: string): Result {
  const root = currentTask();
  if (!hasJoinedChildren(root, 0)) {
    throw unjoinedError(ending);
  }
  if (root.turn.tentative === null) return closeTurn(root, value);
  return andThen(awaitDependency(root.turn), closeTurnLater, value);
}

const endTurnLater = defineStep(endTurn);

/** `(behavior [] [] nil)` */
function behaveAsMain(memory: readonly Value[], values: readonly Value[]): null {
  checkArity("main's behavior", [0, 0], memory.length);
  if (values.length === 0) return null;
  const text = printValue(Vector.from(values), { maxLength: 60 });
  throw new ProgramError('match', `main takes only empty messages until it uses become, but got ${text}`);
}

const callLater = defineStep(call);

function behave({ info }: Behavior, values: readonly Value[]): Result {
  const code = info[0];
  if (code === null) return behaveAsMain(info[1], values);
  const handler = call(code, info[1]);
  return handler === undefined ? andThen(handler, callLater, values) : call(handler, values);
}

const runTurn = defineStep((values: readonly Value[], { turn }: { readonly turn: Turn }): Result => {
  setThread(turn.behavior.info[2]);
  const value = behave(turn.behavior, values);
  const ending = "an actor's turn";
  return value === undefined ? andThen(value, endTurnLater, ending) : endTurn(value, ending);
});

/** The program is the first turn of the actor main. */
export function runProgram(program: Value): Result {
  const actor = newActor();
  actor.behavior = seal([null, [], 0] as const);
  setTaskContext(newTask({ actor, behavior: actor.behavior, tentative: null }, null));
  return andThen(call(program, []), endTurnLater, 'the program');
}

/** `slice` is slow on so short an array, and most messages have one value. */
function allButFirst(args: readonly Value[]): readonly Value[] {
  return args.length === 2 ? [args[1] as Value] : args.slice(1);
}

export function spawnActor(args: readonly Value[]): Actor {
  const actor = newActor();
  addSpawn(
    delayedEffects(currentTask()),
    actor,
    seal([args[0] as Value, allButFirst(args), noteThread()] as const),
  );
  return actor;
}

export function become(args: readonly Value[]): null {
  const task = currentTask();
  const code = args[0] === SAME ? task.turn.behavior.info[0] : (args[0] as Value);
  delayedEffects(task).become = seal([code, allButFirst(args), task.turn.behavior.info[2]] as const);
  return null;
}

function deliver(actor: Actor, message: Message): void {
  if (!actor.enqueue(message)) beginTurn(actor, message);
}

export function send(args: readonly Value[]): null {
  const { store, turn } = currentTask();
  const { tentative } = turn;
  const actor = args[0] as Actor;
  const message: Message = [allButFirst(args), store?.attempt ?? tentative?.info ?? null];
  if (tentative === null) deliver(actor, message);
  else beforeDrop(tentative, () => deliver(actor, message));
  return null;
}

export function print(args: readonly Value[]): null {
  const { tentative } = currentTask().turn;
  if (tentative === null) printLine(args);
  else beforeDrop(tentative, () => printLine(args));
  return null;
}
