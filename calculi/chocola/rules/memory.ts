// How tasks read, write and merge refs, and what conflicts: the helpers of Figs. 10 and 11.
import {
  entryOf,
  type Handle,
  helper,
  isTruthy,
  keysOf,
  type State,
  type Value,
  withEntry,
} from '../../../core/index.js';
import { type Callback, failedError, impureError, rejectedError } from '../errors.js';
import type { ChocolaEvent, EventOf } from '../events.js';
import { type Context, heap, resolvers, snapshots, tasks, validators, type Write } from '../state.js';
import { contextOf, updateContext } from './tasks.js';

export type Reading = Pick<EventOf<'read'>, 'value' | 'source'>;

export function readHeap(state: State, ref: Handle): Reading | undefined {
  const value = state.get(heap, ref);
  return value === undefined ? undefined : { value, source: 'heap' };
}

export function snapshotValue(state: State, attempt: Handle, ref: Handle): Value | undefined {
  const old = entryOf(state.need(snapshots, attempt), ref);
  return old === undefined ? state.get(heap, ref) : old.value;
}

/** The write of its own attempt that a task sees, if any. */
export function ownWrite({ local, inherited }: Context, ref: Handle): Write | undefined {
  return entryOf(local, ref) ?? entryOf(inherited, ref);
}

export const read = helper(
  'read',
  (state: State, thread: Handle, ref: Handle): Reading | undefined => {
    const { context } = state.need(tasks, thread);
    if (context === null) return readHeap(state, ref);
    const own = ownWrite(context, ref);
    if (own !== undefined) return { value: own.value, source: 'local' };
    const value = snapshotValue(state, context.attempt, ref);
    return value === undefined ? undefined : { value, source: 'snapshot' };
  },
  ['read(⟨n, σ̂, δ, eff_tx⟩, σ, r) = (σ̂ :: δ)(r)', 'read(•, σ, r) = σ(r)'],
);

export const write = helper(
  'write',
  (state: State, thread: Handle, ref: Handle, value: Value): State => {
    const [identity, named] = state.has(resolvers, ref) ? state.fresh(thread, 'write') : [null, state];
    const local = withEntry(contextOf(state, thread).local, ref, { value, identity });
    return updateContext(named, thread, { local });
  },
  'write(⟨n, σ̂, δ, eff_tx⟩, σ, r, v) = ⟨⟨n, σ̂, δ[r ↦ v], eff_tx⟩, σ⟩',
);

/** A new write by a task that is in an attempt. */
export function performWrite(state: State, thread: Handle, ref: Handle, value: Value): State {
  const { attempt } = contextOf(state, thread);
  const announced = state.emit<ChocolaEvent>({ type: 'write', attempt, ref, value });
  return state.use(write)(announced, thread, ref, value);
}

function callBack(state: State, callback: Callback, callee: Value, values: readonly Value[]): Value {
  const result = state.callPure(callee, values);
  if (result.kind === 'value') return result.value;
  throw result.kind === 'error'
    ? failedError(callback, result.failure.message)
    : impureError(callback, result.operation.name);
}

/** Throws unless the ref may hold the value. */
export function validate(state: State, ref: Handle, value: Value): void {
  const validator = state.get(validators, ref);
  if (validator === undefined) return;
  if (!isTruthy(callBack(state, 'validator', validator, [value]))) throw rejectedError(value);
}

/** Brings one write of a finished child into the joiner's local store. */
export const mergeWrite = helper(
  'merge-write',
  (state: State, joiner: Handle, child: Context, ref: Handle, written: Write): State => {
    const context = contextOf(state, joiner);
    const childWins = updateContext(state, joiner, { local: withEntry(context.local, ref, written) });
    const resolver = state.get(resolvers, ref);
    if (resolver === undefined) return childWins;
    const forkedWith = entryOf(child.inherited, ref);
    const seen = ownWrite(context, ref);
    if (seen?.identity === forkedWith?.identity) return childWins;
    const [original, parent] = [forkedWith, seen].map((own) =>
      own === undefined ? snapshotValue(state, child.attempt, ref) : own.value,
    );
    if (original === undefined || parent === undefined) return childWins;
    return performWrite(
      state,
      joiner,
      ref,
      callBack(state, 'resolver', resolver, [original, parent, written.value]),
    );
  },
  [
    'merged(r) = g(σ̂′(r), (σ̂ :: δ)(r), δ′(r)) if r has the resolver g, and σ̂ :: δ has another write of r than σ̂′',
    'merged(r) = δ′(r) otherwise',
  ],
);

/** σ[r ↦ v]. The snapshots keep the value that they had. */
export function publish(state: State, attempt: Handle, ref: Handle, value: Value): State {
  validate(state, ref, value);
  const old = { value: state.get(heap, ref) };
  let next = state;
  for (const reader of state.keys(snapshots)) {
    const snapshot = state.need(snapshots, reader);
    if (entryOf(snapshot, ref) === undefined)
      next = next.set(snapshots, reader, withEntry(snapshot, ref, old));
  }
  return next.set(heap, ref, value).emit<ChocolaEvent>({ type: 'publish', attempt, ref, value });
}

/** The refs that can conflict at the end of the owner's body. */
export const checkedRefs = helper(
  'checked-refs',
  (state: State, owner: Handle): readonly Handle[] => keysOf(contextOf(state, owner).local),
  'checked(n) = dom(δ)',
);

export const conflicts = helper(
  'conflicts',
  (state: State, attempt: Handle, ref: Handle): boolean =>
    entryOf(state.need(snapshots, attempt), ref) !== undefined,
  'conflicts(n, r) ⇔ another attempt has committed a write to r since n began',
);

export function hasConflict(state: State, owner: Handle): boolean {
  const { attempt } = contextOf(state, owner);
  const checked = state.use(checkedRefs)(state, owner);
  return checked.some((ref) => state.use(conflicts)(state, attempt, ref));
}
