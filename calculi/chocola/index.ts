import { type Calculus, controls, type Handle, type State, withClaims } from '../../core/index.js';
import { accesses } from './events.js';
import { explainError } from './explain-error.js';
import { generator, snippetPlaces } from './generator.js';
import { histories } from './histories.js';
import { independence, indivisibleAttempts, writingOperations } from './independence.js';
import { picture } from './picture.js';
import { properties } from './properties.js';
import {
  actorRules,
  childrenJoined,
  hasMessage,
  idle,
  messageDependency,
  startProgram,
  threadOf,
} from './rules/actors.js';
import { finished, futureRules, mergeable, merges, mergeTask, notFirst, notJoined } from './rules/futures.js';
import { checkedRefs, conflicts, mergeWrite, ownWrite, performWrite, read, write } from './rules/memory.js';
import {
  contextOf,
  dependencyAborted,
  dependencyCommitted,
  dependencyNotAborted,
  mergeEffects,
  taskRule,
  updateContext,
} from './rules/tasks.js';
import {
  allJoined,
  cannotGoOn,
  conflict,
  hasJoinedAll,
  insideAttempt,
  inView,
  noConflict,
  outsideAttempt,
  transactionRules,
} from './rules/transactions.js';
import { actors, attempts, heap, inboxes, resolvers, snapshots, tasks, validators } from './state.js';
import {
  atomic,
  become,
  deref,
  endOfBody,
  endOfTurn,
  fork,
  join,
  newRef,
  refSet,
  self,
  send,
  spawn,
  syntax,
} from './syntax.js';
import { theorems } from './theorems.js';
import { variants } from './variants.js';

export type { ChocolaEvent } from './events.js';
export type {
  Actor as ChocolaActor,
  Attempt as ChocolaAttempt,
  Context as ChocolaContext,
  Inbox as ChocolaInbox,
  Snapshot as ChocolaSnapshot,
  Task as ChocolaTask,
  Write as ChocolaWrite,
} from './state.js';

/** A turn stays active with no unfinished task only if a variant has removed its root. */
function unfinished(state: State): readonly Handle[] {
  const running = state.keys(controls).filter((task) => state.control(task).result === undefined);
  return running.length > 0
    ? running
    : state.keys(actors).filter((actor) => state.need(actors, actor).isBusy);
}

export const chocola: Calculus = withClaims(
  {
    name: 'chocola',
    title: 'PureChocola: futures, transactions and actors',
    paper: 'Swalens, De Koster and De Meuter, "Chocola: Composable Concurrency Language"',
    syntax,
    rules: [...futureRules, ...transactionRules, ...actorRules],
    variants,
    properties,
    picture,
    theorems,
    generator,
    snippetPlaces,
    mainKind: 'task',
    start: startProgram,
    unfinished,
    contents: (state, handle) => state.get(heap, handle),
    threadOf,
    histories,
    explainError,
    accesses,
  },
  independence,
  { symmetric: true, indivisible: indivisibleAttempts },
);

/**
 * What a variant or an extension of Chocola builds on.
 *
 *     helpers: [replace(chocolaParts.helpers.conflicts, () => () => false)] // a commit never finds a conflict
 */
export const chocolaParts = {
  tables: { tasks, heap, resolvers, validators, attempts, snapshots, actors, inboxes },
  operations: { fork, join, atomic, newRef, deref, refSet, spawn, become, send, self, endOfBody, endOfTurn },
  helpers: {
    merges,
    mergeTask,
    mergeWrite,
    mergeEffects,
    read,
    write,
    checkedRefs,
    conflicts,
    hasJoinedAll,
    messageDependency,
    writingOperations,
  },
  premises: {
    finished,
    notJoined,
    mergeable,
    notFirst,
    outsideAttempt,
    insideAttempt,
    inView,
    noConflict,
    conflict,
    allJoined,
    cannotGoOn,
    dependencyCommitted,
    dependencyAborted,
    dependencyNotAborted,
    idle,
    hasMessage,
    childrenJoined,
  },
  taskRule,
  contextOf,
  updateContext,
  ownWrite,
  performWrite,
  // The most used parts, by shorter names.
  heap,
  read,
  write,
  checkedRefs,
  conflicts,
};
