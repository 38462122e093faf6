import { type Operation, type SortedMap, type Value, Vector } from '../../../core/index.js';
import {
  andThen,
  call,
  defineStep,
  type Implementation,
  isRecording,
  noteThread,
  type Perform,
  type Result,
  type Runtime,
  setTaskContext,
} from '../../../runtime/toolkit.js';
import * as syntax from '../syntax.js';
import { leaveBlock, openBlock, openBlockOnOne, PATIENCE, retryBlock } from './blocks.js';
import { opening, openingToQuery, syncedQuery, syncing } from './forms.js';
import { openLockedBlock, releaseLocked } from './locks.js';
import { accesses, applyAccess, contentsOf, newArray, newObject, ownTarget, type Target } from './objects.js';
import { closeQueue, openQueue } from './queues.js';
import { currentClient, newClient, newHandler, type Reservation } from './records.js';
import { performCall, performQuery, runQuery, syncWith } from './requests.js';
import { compileQueries } from './sync-sets.js';

const startServing = defineStep((value: Value, own: Reservation) => {
  closeQueue(own);
  return value;
});

/** Main's forms take the first place in its own queue of queues, so that it serves nobody until they end. */
function main(program: Value): Result {
  const handler = newHandler();
  const own = openQueue(handler, 0, null);
  setTaskContext(newClient(handler, null));
  return andThen(call(program, []), startServing, own);
}

function createSeparate(fields: SortedMap): Value {
  const handler = newHandler();
  if (isRecording()) noteThread({ id: handler.info });
  return newObject(handler, fields);
}

/** The runtime's clients always run their own queries, which the default rules credit to the handler. */
function creditedHandler(isClientCredited: boolean): number {
  let client = currentClient();
  while (isClientCredited && client.asker !== null) client = client.asker;
  return client.self.info;
}

function openingOnOne(hasLocks: boolean, patience: number): Perform {
  return hasLocks ? (args) => openLockedBlock([Vector.from(args)]) : (args) => openBlockOnOne(args, patience);
}

function implement(settings: ReadonlySet<string>): Implementation {
  const hasLocks = settings.has('lock-based');
  const release = hasLocks ? releaseLocked : closeQueue;
  const mayElide = !settings.has('no-dynamic-elision');
  const operations = new Map<Operation, Perform>([
    [syntax.create, (args) => newObject(currentClient().self, args[0] as SortedMap)],
    [syntax.createSeparate, (args) => createSeparate(args[0] as SortedMap)],
    [syntax.makeArray, (args) => newArray(currentClient().self, args[0] as number)],
    [syntax.separate, hasLocks ? openLockedBlock : openBlock],
    [opening, openingOnOne(hasLocks, 0)],
    [openingToQuery, openingOnOne(hasLocks, mayElide ? PATIENCE : 0)],
    [syntax.leave, (args) => leaveBlock(args[0] as Value, release)],
    [syntax.retry, () => retryBlock(release)],
    [syntax.call, performCall],
    [syntax.query, (args) => performQuery(args, mayElide)],
    [syncedQuery, runQuery],
    [syncing, (args) => syncWith(args[0] as Target, mayElide)],
  ]);
  for (const [operation, access] of accesses) {
    operations.set(operation, (args) =>
      applyAccess(access, args.with(0, ownTarget(args[0] as Value, operation))),
    );
  }
  return {
    operations,
    recording: {
      observes: [syntax.query, syntax.separate],
      thread: () => creditedHandler(settings.has('sync-elision')),
    },
    main,
    contents: contentsOf,
    transform: (program) =>
      compileQueries(program, { isStatic: !settings.has('no-static-elision'), isDynamic: mayElide }),
  };
}

export const scoopRuntime: Runtime = {
  name: 'scoop',
  syntax: syntax.syntax,
  // Queries always run as under `sync-elision`, which has the outcomes of the default rules.
  variants: ['lock-based', 'sync-elision'],
  switches: {
    'no-dynamic-elision': 'a query syncs even if its private queue is marked as synced',
    'no-static-elision': 'the compiler removes no sync',
  },
  implement,
};
