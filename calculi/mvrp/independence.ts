// Why the explorer may skip orders of steps. Nothing here changes what a rule does. The key of a step is a
// thread, a transaction, one of its evaluations or one of its placeholders.
import {
  assumption,
  type Claims,
  entryOf,
  type Footprint,
  Handle,
  type Independence,
  noHandles,
  predecessorsOf,
  type State,
  type Value,
} from '../../core/index.js';
import { awaitsSome, droppedBy, isDirty, isEvaluating } from './helpers/dependencies.js';
import {
  givenValue,
  heldBy,
  holds,
  isChange,
  takeOldValue,
  versionOf,
  visitedBy,
} from './helpers/histories.js';
import { isProper } from './helpers/usage.js';
import {
  evaluations,
  graphOf,
  hasBodyEnded,
  isInput,
  type Job,
  nodeOf,
  placeholders,
  threads,
  todos,
  transactionOf,
  transactions,
  visited,
} from './state.js';
import {
  creations,
  derivations,
  evaluated,
  fork,
  join,
  propagating,
  reads,
  transactional,
  transaction as transactionOperation,
  updates,
} from './syntax.js';

/** What the claims rest on. A variant says what it adds to these, or takes away. */
export interface Guarantees {
  /** All transactions work on the same nodes, and none on a copy. */
  readonly sharedNodes: boolean;
  /** No step of another transaction can touch what this one works on, until it completes. */
  readonly isolation: boolean;
  /** A node that is stable stays so, and keeps its old value. */
  readonly stability: boolean;
  /** The tasks of one transaction get the same values in any order. */
  readonly confluence: boolean;
  /** Only framing and creation give a transaction placeholders. */
  readonly fixedPlaceholders: boolean;
}

export const guarantees = assumption<Guarantees>('guarantees', {
  sharedNodes: true,
  isolation: false,
  stability: true,
  confluence: true,
  fixedPlaceholders: false,
});

/** Whether the thread has ended, or joins one that has not. */
function isIdle(state: State, thread: Handle): boolean {
  const { operation, args, result } = state.control(thread);
  if (operation !== join) return result !== undefined;
  const [other] = args;
  return other instanceof Handle && other.kind === 'thread' && state.control(other).result === undefined;
}

/** Whether no other transaction can get in the way before this one completes. */
function runsAlone(state: State, key: Handle): boolean {
  if (state.use(guarantees).isolation) return true;
  const { thread } = state.need(transactions, transactionOf(state, key));
  return [state.main, ...state.keys(threads)].every((other) => other === thread || isIdle(state, other));
}

/** For a step that rests on a stable node: nobody else can change what it sees, or see it too early. */
function isSettled(state: State, key: Handle): boolean {
  const { confluence, stability } = state.use(guarantees);
  return confluence && (stability || runsAlone(state, key));
}

/** Whether all of the scheduler is in force. */
function isScheduled(state: State): boolean {
  const { confluence, stability, fixedPlaceholders } = state.use(guarantees);
  return confluence && stability && !fixedPlaceholders;
}

/** Whether the transaction is going to write this input. It must be stable. */
function willWrite(state: State, job: Job): boolean {
  const value = givenValue(state, job);
  return value !== undefined && isChange(value, takeOldValue(state, job)[0]);
}

/** Whether a transaction that none precedes can run no code of the program until it has cleared this node. */
function isHeldUpBy(state: State, { transaction, node }: Job): boolean {
  if (state.control(transaction).operation !== propagating && !hasBodyEnded(state, transaction)) return false;
  return heldBy(state, transaction).every((held) => {
    const other = { transaction, node: held };
    if (held === node) return true;
    if (isInput(held)) return !willWrite(state, other);
    if (isEvaluating(state, other)) return false;
    return !isDirty(state, other) || awaitsSome(state, other, (awaited) => awaited.node === node);
  });
}

/**
 * For a step that gives up a placeholder on `node`, or needs that there is none. A predecessor that changes
 * an edge retrofits by placeholders, so a race with it can leave the transaction a version that it does not
 * need. The order that this adds shows in printed lines (`needless-order.ilv`), and in what waits for a
 * transaction that never ends. Only its own reads give an executing transaction a first predecessor.
 */
function isBeyondRetrofitting(state: State, transaction: Handle, node?: Handle): boolean {
  const { confluence, stability, fixedPlaceholders } = state.use(guarantees);
  if (!confluence) return false;
  if ((stability && fixedPlaceholders) || runsAlone(state, transaction)) return true;
  if (!stability || predecessorsOf(graphOf(state), transaction).length > 0) return false;
  return node === undefined || isHeldUpBy(state, { transaction, node });
}

/**
 * Edges are mirrored, and so are a transaction and the histories that it is in. Whoever can get at one of
 * its nodes, or at a transaction that is ordered against it, therefore holds the transaction too.
 */
function ownTransaction(state: State, key: Handle): Footprint {
  return key.kind === 'thread' ? [] : [transactionOf(state, key)];
}

function isAboutToDrop(state: State, task: Handle): boolean {
  return state.control(task).operation === evaluated && droppedBy(state, task).length > 0;
}

/** Whether a framing transaction has followed an edge that has since been dropped. */
function hasStrayed(state: State, transaction: Handle): boolean {
  const isStray = (node: Handle): boolean =>
    versionOf(state, { transaction, node })?.kind === 'mark' ||
    !nodeOf(state, transaction, node).dependencies.some((source) =>
      holds(state, { transaction, node: source }),
    );
  const reached = [...visitedBy(state, transaction), ...state.need(todos, transaction)];
  return reached.some((node) => !isInput(node) && isStray(node));
}

/** One that precedes a strayed transaction could not have started later either. Its successors are all framing. */
function racesWithDrop(state: State, transaction: Handle): boolean {
  const successors = entryOf(graphOf(state), transaction) ?? noHandles;
  return (
    [transaction, ...successors].some((each) => hasStrayed(state, each)) ||
    state.keys(evaluations).some((task) => isAboutToDrop(state, task))
  );
}

/**
 * The claim of `frame` and `switch`. A framing transaction precedes no executing one, so it ends in the
 * same order as if it did all its framing just before `switch`: only when it starts is a choice (see
 * `isMidway` of `todos`). The one exception is a `drop` in the middle, which leaves it a version that it does
 * not need (`needless-mark.ilv`, `needless-mark-livelock.ilv`).
 */
function mayFrameOn(state: State, transaction: Handle): boolean {
  if (runsAlone(state, transaction)) return true;
  if (!isScheduled(state) || !state.has(visited, transaction)) return false;
  return !racesWithDrop(state, transaction);
}

function mayClear(state: State, job: Job, writes: boolean): boolean {
  return writes ? isSettled(state, job.transaction) : isBeyondRetrofitting(state, job.transaction, job.node);
}

const nobody = (): Footprint => [];

const ofPlaceholder: Claims = {
  footprint: ownTransaction,
  needs: [transactionOperation, ...updates, ...derivations],
};
const ofEdge: Claims = { safe: runsAlone, anyOrder: true, footprint: ownTransaction, needs: derivations };
const ofRead: Claims<[Handle]> = {
  footprint: (state, task, [node]) =>
    task.kind !== 'thread' && isProper(state, task) ? [transactionOf(state, task), node] : [],
  needs: reads,
};

const ofJoin: Claims<[Handle]> = {
  safe: true,
  footprint: (state, thread, [other]) => (isProper(state, thread) ? [other] : []),
};

const ofFinish: Claims<[Value]> = {
  safe(state, task, [result]) {
    const evaluation = state.need(evaluations, task);
    return mayClear(state, evaluation, isChange(result, evaluation.old));
  },
  footprint: ownTransaction,
  needs: derivations,
};

/** The transaction is first in all its histories, and nobody can be placed before it there. */
const ofComplete: Claims<[Handle]> = {
  safe: true,
  footprint: (_state, _thread, [transaction]) => [transaction],
  needs: transactional,
};

export const independence: Independence = {
  fork: { safe: true, footprint: nobody, needs: [fork] },
  join: ofJoin,
  begin: { safe: true, footprint: nobody, needs: transactional },
  frame: {
    safe: mayFrameOn,
    anyOrder: true,
    footprint: (state, transaction) => state.need(todos, transaction),
    needs: transactional,
  },
  switch: {
    // The phase of a transaction without a version matters to nobody.
    safe: (state, transaction) => !state.has(visited, transaction) || mayFrameOn(state, transaction),
    footprint: nobody,
    needs: transactional,
  },
  update: { safe: true, footprint: nobody, needs: updates },
  admit: {
    ...ofPlaceholder,
    safe(state, key) {
      const job = state.need(placeholders, key);
      return mayClear(state, job, willWrite(state, job));
    },
  },
  'update-return': {
    safe: (state, transaction) => isBeyondRetrofitting(state, transaction),
    footprint: nobody,
    needs: updates,
  },
  reev: { ...ofPlaceholder, safe: isSettled },
  skip: { ...ofPlaceholder, safe: (state, key) => mayClear(state, state.need(placeholders, key), false) },
  'read-order': { ...ofRead, safe: runsAlone },
  read: { ...ofRead, safe: isSettled },
  discover: ofEdge,
  drop: ofEdge,
  finish: ofFinish,
  create: { safe: true, footprint: ownTransaction, needs: creations },
  'create-return': { safe: isSettled, footprint: ownTransaction, needs: creations },
  'reev-early': ofPlaceholder,
  cycle: ofPlaceholder,
  complete: ofComplete,
  misuse: { footprint: nobody },
};
