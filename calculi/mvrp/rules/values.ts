import { entryOf } from '../../../core/calculus/handle-collections.js';
import { helper } from '../../../core/calculus/helper.js';
import type { State } from '../../../core/calculus/state.js';
import { containsFunction, equals } from '../../../core/values/compare.js';
import type { Handle } from '../../../core/values/handle.js';
import type { Value } from '../../../core/values/value.js';
import type { Age, ReadEvent, WriteEvent } from '../events.js';
import { isValued, nodeOf, type Sourced, type Write, withNode } from '../node.js';
import { type Job, transactions } from '../state.js';
import { release, versionOf, versionsAround, withVersion } from './histories.js';

const SILENCE: Sourced = { value: null, source: null };

function sourced({ value, transaction }: Write): Sourced {
  return { value, source: transaction };
}

/** How a var or a signal keeps its values. */
export interface Versioning {
  read(state: State, job: Job, age: Age): Sourced;
  /** `old` is what the value was compared with. */
  write(state: State, job: Job, value: Value, old: Sourced): State;
  /** What becomes of a write when its transaction completes. */
  collect(state: State, node: Handle, write: Write): State;
}

export const versioning = helper<Versioning>('versioning', {
  read(state, { transaction, node }, age) {
    const own = versionOf(state, transaction, node);
    if (age === 'new' && own?.kind === 'write') return sourced(own);
    const last = versionsAround(state, transaction, node).earlier.findLast(
      (version) => version.kind === 'write',
    );
    return last === undefined ? (nodeOf(state, transaction, node).base ?? SILENCE) : sourced(last);
  },
  write: (state, { transaction, node }, value) =>
    withVersion(state, node, { kind: 'write', transaction, value }),
  collect: (state, node, write) => withNode(state, write.transaction, node, { base: sourced(write) }),
});

/** Reads a node on which the transaction has a version. `reader` is the node whose evaluation reads. */
export function read(state: State, job: Job, age: Age, reader: Handle | null): [Sourced, State] {
  const { transaction, node } = job;
  const got = isValued(node) ? state.use(versioning).read(state, job, age) : emission(state, job);
  return [got, state.emit<ReadEvent>({ type: 'read', transaction, node, age, reader, ...got })];
}

function emission(state: State, { transaction, node }: Job): Sourced {
  const own = versionOf(state, transaction, node);
  return own?.kind === 'write' ? sourced(own) : SILENCE;
}

export function givenValue(state: State, { transaction, node }: Job): Value | undefined {
  return entryOf(state.need(transactions, transaction).updated ?? [], node);
}

/** The old value with which `clear` compares; `null` for an evt or an event. */
export function takeOldValue(state: State, job: Job): [Sourced | null, State] {
  return isValued(job.node) ? read(state, job, 'old', null) : [null, state];
}

export function isChange(value: Value, old: Sourced | null): boolean {
  if (old === null) return value !== null;
  return containsFunction(value) || !equals(value, old.value);
}

/** Turns the placeholder into a write of the value if that changes the node, and else into a mark. */
export function clear(state: State, job: Job, value: Value, old: Sourced | null): State {
  const { transaction, node } = job;
  if (!isChange(value, old)) return release(state, transaction, node);
  const next = state.emit<WriteEvent>({ type: 'write', transaction, node, value });
  if (old === null) return withVersion(next, node, { kind: 'write', transaction, value });
  return state.use(versioning).write(next, job, value, old);
}
