import type { Value } from '../../../core/index.js';
import { andThen, defineStep, type Pending, type Result, setTaskContext } from '../../../runtime/toolkit.js';
import { Target } from './objects.js';
import { catchUp, logCall, sync } from './queues.js';
import { currentClient, newClient, notReserved, reservationOf } from './records.js';
import { applyToTarget } from './serving.js';

const discard = defineStep((_result: Value, _: null) => null);

export function performCall(args: readonly Value[]): Result {
  const client = currentClient();
  const target = args[0] as Target;
  const { handler } = target;
  if (handler === client.self) return andThen(applyToTarget(args), discard, null);
  const reservation = reservationOf(client, handler);
  if (reservation === null) throw notReserved('call', target.kind);
  logCall(reservation, args);
  return null;
}

/** Dynamic elision (section 3.4.1) at its cheapest: whether the value is a target that needs no sync. */
export function isSynced(target: Value): boolean {
  if (!(target instanceof Target)) return false;
  const client = currentClient();
  const reservation = reservationOf(client, target.handler);
  return reservation === null ? target.handler === client.self : reservation.isSynced;
}

/** Waits until the client may act for the target's handler. `mayElide` is dynamic elision. */
export function syncWith(target: Target, mayElide: boolean): Pending<null> {
  const client = currentClient();
  const { handler } = target;
  if (handler === client.self) return null;
  const reservation = reservationOf(client, handler);
  if (reservation === null) throw notReserved('query', target.kind);
  return mayElide && (reservation.isSynced || catchUp(reservation)) ? null : sync(reservation);
}

const returnToAsker = defineStep((result: Value, _: null) => {
  setTaskContext(currentClient().asker);
  return result;
});

/** Fig. 10b: after the sync the client runs the function itself, in the handler's name. */
export function runQuery(args: readonly Value[]): Result {
  const client = currentClient();
  const { handler } = args[0] as Target;
  if (handler === client.self) return applyToTarget(args);
  setTaskContext(newClient(handler, client));
  const result = applyToTarget(args);
  if (result === undefined) return andThen(undefined, returnToAsker, null);
  setTaskContext(client);
  return result;
}

const runQueryLater = defineStep((_: null, args: readonly Value[]) => runQuery(args));

export function performQuery(args: readonly Value[], mayElide: boolean): Result {
  if (syncWith(args[0] as Target, mayElide) === null) return runQuery(args);
  return andThen(undefined, runQueryLater, args);
}
