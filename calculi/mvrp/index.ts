import { type Calculus, withClaims } from '../../core/index.js';
import { accesses } from './events.js';
import { generator, snippetPlaces } from './generator/plans.js';
import * as dependencies from './helpers/dependencies.js';
import * as histories from './helpers/histories.js';
import { inTransaction, misuse, proper } from './helpers/usage.js';
import { guarantees, independence } from './independence.js';
import { picture } from './picture.js';
import { bodyEnded, holdsNothing, propagationRules } from './rules/propagation.js';
import { transactionRules } from './rules/transactions.js';
import {
  evaluations,
  finalValue,
  graphOf,
  nodeOf,
  nodeStore,
  nodes,
  placeholders,
  threadOf,
  threads,
  todos,
  transactionOf,
  transactions,
  visited,
} from './state.js';
import * as operations from './syntax.js';
import { properties, theorems } from './theorems.js';
import { variants } from './variants.js';

export type { MvrpEvent } from './events.js';
export type {
  Evaluation as MvrpEvaluation,
  Job as MvrpJob,
  Node as MvrpNode,
  Transaction as MvrpTransaction,
  Version as MvrpVersion,
} from './state.js';

export const mvrp: Calculus = withClaims(
  {
    name: 'mvrp',
    title: 'MV-RP: thread-safe reactive programming',
    paper: 'Drechsler, Mogk, Salvaneschi and Mezini, "Thread-Safe Reactive Programming"',
    syntax: operations.syntax,
    rules: [...transactionRules, ...propagationRules],
    variants,
    properties,
    picture,
    theorems,
    generator,
    snippetPlaces,
    contents: finalValue,
    threadOf,
    histories: { standIns: ['transaction'] },
    accesses,
  },
  independence,
  // Under no-sync a history is in the order of names. Under no-wait it matters which node is retrofitted first.
  { symmetric: { except: ['no-sync', 'no-wait'] } },
);

/** What a variant or an extension of MV-RP builds on. A helper has the name under which the rules print it. */
export const mvrpParts = {
  tables: { nodes, threads, transactions, todos, visited, placeholders, evaluations },
  operations: {
    var: operations.newVar,
    evt: operations.newEvt,
    signal: operations.signal,
    signalWith: operations.signalWith,
    event: operations.event,
    now: operations.now,
    before: operations.before,
    after: operations.after,
    depend: operations.depend,
    deref: operations.deref,
    update: operations.update,
    set: operations.set,
    fire: operations.fire,
    transaction: operations.transaction,
    fork: operations.fork,
    join: operations.join,
    await: operations.awaiting,
    propagate: operations.propagating,
    created: operations.creating,
    result: operations.evaluated,
  },
  helpers: {
    nodes: nodeStore,
    misuse,
    held: histories.holding,
    stable: histories.stability,
    place: histories.placing,
    hold: histories.reserving,
    versions: histories.versioning,
    clear: histories.clearing,
    evaluate: dependencies.evaluating,
    dirty: dependencies.dirtiness,
    needs: dependencies.needing,
    awaited: dependencies.awaitedNodes,
    later: dependencies.laterWriters,
    retrofit: dependencies.retrofitting,
    withdraw: dependencies.withdrawing,
  },
  premises: { proper, inTransaction, bodyEnded, holdsNothing },
  guarantees,
  transactionOf,
  graphOf,
  nodeOf,
  versionOf: histories.versionOf,
  place: histories.place,
  read: histories.read,
} as const;
