// The paper gives its scheduler in prose. The rules stand in the order in which a transaction meets them:
// here those up to its update, and in propagation.ts the rest.
import {
  type Control,
  excluding,
  type Handle,
  handleMap,
  handleSet,
  noHandles,
  type Premise,
  predecessorsOf,
  premise,
  type Rule,
  rule,
  type State,
  type Value,
  Vector,
} from '../../../core/index.js';
import type { BeginEvent } from '../events.js';
import {
  clear,
  clearing,
  givenValue,
  heldBy,
  hold,
  holding,
  holds,
  holdsAny,
  isStable,
  placing,
  release,
  reserving,
  stability,
  takeOldValue,
  versioning,
} from '../helpers/histories.js';
import { assignmentsOf, misuse, proper } from '../helpers/usage.js';
import {
  graphOf,
  hasBodyEnded,
  isFraming,
  isInput,
  type Job,
  nodeOf,
  nodeStore,
  placeholders,
  type Transaction,
  threads,
  todos,
  transactions,
} from '../state.js';
import {
  awaiting,
  fork,
  join,
  propagating,
  transactional,
  transaction as transactionOperation,
  updates,
} from '../syntax.js';

/** A premise of a rule that is tried for each placeholder. */
export function ofPlaceholder(
  name: string,
  text: string,
  test: (state: State, job: Job) => boolean,
): Premise {
  return premise(name, text, (state, key) => test(state, state.need(placeholders, key)));
}

const forkRule = rule<[Value]>({
  name: 'fork',
  source: 'Fig. 1',
  summary: 'Starts a thread.',
  at: fork,
  premises: [proper, 'p′ is fresh'],
  conclusion: 'p: E[(fork e)] → p: E[p′] ∥ p′: e',
  uses: [misuse],
  apply(state, thread, [body]) {
    const [child, next] = state.fresh(thread, 'thread');
    const { site } = state.control(thread);
    return next.set(threads, child, true).start(child, body, [], undefined, site).resume(thread, child);
  },
});

const joinRule = rule<[Handle]>({
  name: 'join',
  source: 'not in the paper',
  summary: 'Gives the value of a thread that has ended.',
  at: join,
  premises: [
    proper,
    premise<[Handle]>(
      'ended',
      'p′: v',
      (state, _thread, [other]) => state.control(other).result !== undefined,
    ),
  ],
  conclusion: 'p: E[(join p′)] → p: E[v]',
  uses: [misuse],
  apply: (state, thread, [other]) => state.resume(thread, state.control(other).result ?? null),
  waiting: (_state, _thread, [other], show) => `waits for ${show(other)} to finish`,
});

function planOf(control: Control): Pick<Transaction, 'body' | 'declared'> {
  const { operation, args, site } = control;
  if (operation === transactionOperation) {
    const [inputs, callee = null] = args;
    const declared = inputs instanceof Vector ? handleSet(inputs.toArray() as Handle[]) : noHandles;
    return { body: { callee, args: [], site }, declared };
  }
  const inputs = updates.includes(operation) ? assignmentsOf(control).map(([input]) => input) : [];
  return { body: { callee: operation, args, site }, declared: handleSet(inputs) };
}

export function startFraming(
  state: State,
  transaction: Handle,
  { thread, body, declared }: Pick<Transaction, 'thread' | 'body' | 'declared'>,
): State {
  return state
    .set(transactions, transaction, { thread, body, declared, phase: 'framing', updated: null })
    .set(todos, transaction, declared);
}

const beginRule = rule({
  name: 'begin',
  source: 'sections 4.1 and 4.4',
  summary: 'Starts a transaction, ordered against none. In a thread, a single operation is one too.',
  at: transactional,
  premises: [
    premise('in-thread', 'p is a thread', (_state, key) => key.kind === 'thread'),
    proper,
    'r = (transaction I e), or else e = r is a now, an update of the inputs I, or a creation',
    't is fresh',
  ],
  conclusion: 'p: E[r] → p: E[(await t)], framing(t), body(t) := e, todo(t) := I',
  uses: [misuse],
  apply(state, thread) {
    const [transaction, next] = state.fresh(thread, 'transaction');
    return startFraming(next, transaction, { thread, ...planOf(state.control(thread)) })
      .emit<BeginEvent>({ type: 'begin', transaction, thread })
      .moveTo(thread, awaiting, [transaction]);
  },
});

const frameRule = rule({
  name: 'frame',
  source: 'section 4.2, framing phase',
  summary: 'Puts a placeholder on one more of the nodes that the declared inputs reach.',
  each: todos,
  premises: [
    'framing(t)',
    premise('unframed', 'n ∈ todo(t)', (state, transaction) => state.need(todos, transaction).length > 0),
  ],
  conclusion: 'hold(t, n), todo(t) := (todo(t) ∖ {n}) ∪ (out(n) ∖ held(t))',
  uses: [nodeStore, holding, placing, reserving],
  among: (state, transaction) => state.need(todos, transaction),
  apply(state, transaction) {
    const todo = state.need(todos, transaction);
    return todo.map((node) => {
      const next = hold(state, { transaction, node });
      const reached = nodeOf(next, transaction, node).dependents.filter(
        (dependent) => !holds(next, { transaction, node: dependent }),
      );
      return next.set(todos, transaction, handleSet([...excluding(todo, node), ...reached]));
    });
  },
});

const switchRule = rule({
  name: 'switch',
  source: 'section 4.2, framing phase',
  summary: 'Ends the framing, once all predecessors have ended theirs. Only now does the body start.',
  each: todos,
  premises: [
    'framing(t)',
    premise('framed', 'todo(t) = ∅', (state, transaction) => state.need(todos, transaction).length === 0),
    premise('predecessors-executing', '∀ u ≺ t. executing(u)', (state, transaction) =>
      predecessorsOf(graphOf(state), transaction).every((earlier) => !isFraming(state, earlier)),
    ),
  ],
  conclusion: 'executing(t), t: body(t)',
  apply(state, transaction) {
    const { callee, args, site } = state.need(transactions, transaction).body;
    return state
      .remove(todos, transaction)
      .update(transactions, transaction, { phase: 'executing' })
      .start(transaction, callee, args, undefined, site);
  },
});

const updateRule = rule({
  name: 'update',
  source: 'sections 3.1 and 4.4',
  summary: 'The transaction keeps the new values of its inputs, and the body waits.',
  at: updates,
  premises: [premise('in-body', 't is a transaction', (_state, key) => key.kind === 'transaction'), proper],
  conclusion: 't: E[(update! i v …)] → t: E[(propagate)], given(t) := {i ↦ v, …}',
  uses: [misuse],
  apply(state, transaction) {
    const updated = handleMap(assignmentsOf(state.control(transaction)));
    return state.update(transactions, transaction, { updated }).moveTo(transaction, propagating, []);
  },
});

const admitRule = rule({
  name: 'admit',
  source: 'section 3.1, Fig. 4',
  summary: 'Gives an input its new value, or releases a declared input that got none.',
  each: placeholders,
  premises: [
    'i ∈ held(t)',
    ofPlaceholder('input', 'i is an input', (_state, { node }) => isInput(node)),
    ofPlaceholder(
      'updated',
      't has updated, or its body has ended',
      (state, { transaction }) =>
        state.need(transactions, transaction).updated !== null || hasBodyEnded(state, transaction),
    ),
    ofPlaceholder('stable', 'stable(t, i)', isStable),
  ],
  conclusion: 'clear(t, i, given(t)(i), old(t, i)) if i ∈ dom(given(t)), else i[t] := mark',
  uses: [nodeStore, holding, stability, versioning, clearing],
  apply(state, key) {
    const job = state.need(placeholders, key);
    const value = givenValue(state, job);
    if (value === undefined) return release(state, job);
    const [old, next] = takeOldValue(state, job);
    return clear(next, job, value, old);
  },
});

const updateReturnRule = rule({
  name: 'update-return',
  source: 'section 4.4',
  summary: 'The body goes on when the update has propagated.',
  at: propagating,
  premises: [premise('holds-nothing', 'held(t) = ∅', (state, transaction) => !holdsAny(state, transaction))],
  conclusion: 't: E[(propagate)] → t: E[nil]',
  uses: [nodeStore, holding],
  apply: (state, transaction) => state.resume(transaction, null),
  waiting: (state, transaction, _args, show) =>
    `waits for its update to pass ${heldBy(state, transaction).map(show).join(', ')}`,
});

export const transactionRules: readonly Rule[] = [
  forkRule,
  joinRule,
  beginRule,
  frameRule,
  switchRule,
  updateRule,
  admitRule,
  updateReturnRule,
];
