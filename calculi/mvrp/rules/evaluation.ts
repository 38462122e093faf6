import { rule } from '../../../core/calculus/rule.js';
import type { State } from '../../../core/calculus/state.js';
import { controls } from '../../../core/calculus/table.js';
import { certain } from '../../../core/errors.js';
import type { Value } from '../../../core/values/value.js';
import type { FinishEvent } from '../events.js';
import { isInput, nodeOf } from '../node.js';
import { evaluationKey, evaluations, type Job, placeholders, transactions } from '../state.js';
import { evaluated } from '../syntax.js';
import { edgeChanges } from './edges.js';
import { isStable, release } from './histories.js';
import { isBeyondRetrofitting, isSettled, ownTransaction } from './independence.js';
import { clear, isChange, takeOldValue } from './values.js';
import { isDirty, isEvaluating, keepsGlitchFreeOrder, waits } from './waits-for.js';

/** Whether it is the turn of an executing transaction on a derived node that it holds. */
export function isDue(state: State, job: Job): boolean {
  const { transaction, node } = job;
  if (isInput(node) || state.need(transactions, transaction).phase === 'framing') return false;
  return !isEvaluating(state, job) && isStable(state, transaction, node);
}

export function startEvaluation(state: State, job: Job): State {
  const { transaction, node } = job;
  const { callee, args, site } = certain(nodeOf(state, transaction, node).computation ?? undefined);
  const [old, next] = takeOldValue(state, job);
  const task = evaluationKey(state, job);
  return next
    .set(evaluations, task, { transaction, node, depended: [], old })
    .start(task, callee, args, { operation: evaluated }, site);
}

export const reevRule = rule({
  name: 'reev',
  source: 'sections 3.1 and 4.2',
  summary: 'Starts to evaluate a node of which a dependency has changed, once none of them can still change.',
  premises: ['t holds d', 'd is stable and dirty', 'd has no evaluation', 'd waits for nothing'],
  conclusion: '⟨t, d⟩: comp(d)',
  each: placeholders,
  apply(state, key) {
    const job = state.need(placeholders, key);
    if (!isDue(state, job) || (state.use(keepsGlitchFreeOrder) && waits(state, job))) return undefined;
    return isDirty(state, job) ? startEvaluation(state, job) : undefined;
  },
  safe: isSettled,
  footprint: ownTransaction,
});

export const skipRule = rule({
  name: 'skip',
  source: 'sections 3.1 and 4.2',
  summary: 'Releases a derived node of which no dependency has changed, or can still change.',
  premises: ['t holds d', 'd is stable and not dirty', 'd has no evaluation', 'd waits for nothing'],
  conclusion: 'd[t] := mark',
  each: placeholders,
  apply(state, key) {
    const job = state.need(placeholders, key);
    if (!isDue(state, job) || waits(state, job) || isDirty(state, job)) return undefined;
    return release(state, job.transaction, job.node);
  },
  safe(state, key) {
    const { transaction, node } = state.need(placeholders, key);
    return isBeyondRetrofitting(state, transaction, node);
  },
  footprint: ownTransaction,
});

export const finishRule = rule<[Value]>({
  name: 'finish',
  source: 'section 4.2, pipelined parallelism',
  summary: 'Ends an evaluation and clears its node, which is then free for the next transaction.',
  premises: ['in(d) = depended(t, d)'],
  conclusion: '⟨t, d⟩: v → clear(t, d, v)',
  at: evaluated,
  apply(state, task, [result]) {
    const { discovered, dropped } = edgeChanges(state, task);
    if (discovered.length > 0 || dropped.length > 0) return undefined;
    const { transaction, node, depended, old } = state.need(evaluations, task);
    return clear(state, { transaction, node }, result, old)
      .emit<FinishEvent>({ type: 'finish', transaction, node, dependencies: depended })
      .remove(evaluations, task)
      .remove(controls, task);
  },
  safe(state, task, [result]) {
    const { transaction, node, old } = state.need(evaluations, task);
    return isChange(result, old) ? isSettled(state, task) : isBeyondRetrofitting(state, transaction, node);
  },
  footprint: ownTransaction,
});
