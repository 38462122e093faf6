import { handleMap } from '../../../core/calculus/handle-collections.js';
import { rule } from '../../../core/calculus/rule.js';
import { isInput } from '../node.js';
import { hasBodyEnded, placeholders, transactions } from '../state.js';
import { propagating, updates } from '../syntax.js';
import { heldBy, holdsAny, isStable, release } from './histories.js';
import { isBeyondRetrofitting, isSettled, ownTransaction, willWrite } from './independence.js';
import { isProper } from './misuse.js';
import { assignmentsOf } from './operations.js';
import { clear, givenValue, takeOldValue } from './values.js';

export const updateRule = rule({
  name: 'update',
  source: 'sections 3.1 and 4.4',
  summary: 'The transaction keeps the new values of its inputs, and the body waits.',
  premises: ['t has not updated', 'every i is declared'],
  conclusion: 't: E[(update! i v …)] → t: E[(propagate)], given(t) := {i ↦ v, …}',
  at: updates,
  apply(state, task) {
    if (task.kind !== 'transaction' || !isProper(state, task)) return undefined;
    const updated = handleMap(assignmentsOf(state.control(task)));
    return state.update(transactions, task, { updated }).moveTo(task, propagating, []);
  },
  safe: true,
  footprint: () => [],
});

export const admitRule = rule({
  name: 'admit',
  source: 'section 3.1, Fig. 4',
  summary: 'Gives an input its new value, or releases a declared input that got none.',
  premises: ['t holds the input i', 'i is stable', 't has updated, or its body has ended'],
  conclusion: 'clear(t, i, given(t)(i)) if i ∈ dom given(t), else i[t] := mark',
  each: placeholders,
  apply(state, key) {
    const job = state.need(placeholders, key);
    const { transaction, node } = job;
    if (!isInput(node)) return undefined;
    if (state.need(transactions, transaction).updated === null && !hasBodyEnded(state, transaction)) {
      return undefined;
    }
    if (!isStable(state, transaction, node)) return undefined;
    const value = givenValue(state, job);
    if (value === undefined) return release(state, transaction, node);
    const [old, next] = takeOldValue(state, job);
    return clear(next, job, value, old);
  },
  safe(state, key) {
    const job = state.need(placeholders, key);
    return willWrite(state, job)
      ? isSettled(state, key)
      : isBeyondRetrofitting(state, job.transaction, job.node);
  },
  footprint: ownTransaction,
});

export const updateReturnRule = rule({
  name: 'update-return',
  source: 'section 4.4',
  summary: 'The body goes on when the update has propagated.',
  premises: ['held(t) = ∅'],
  conclusion: 't: E[(propagate)] → t: E[nil]',
  at: propagating,
  apply: (state, transaction) => (holdsAny(state, transaction) ? undefined : state.resume(transaction, null)),
  safe: (state, transaction) => isBeyondRetrofitting(state, transaction),
  footprint: () => [],
  waiting: (state, transaction, _args, show) =>
    `waits for its update to pass ${heldBy(state, transaction).map(show).join(', ')}`,
});
