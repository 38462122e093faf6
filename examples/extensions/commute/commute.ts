// Chocola with Clojure's `(commute r f arg …)`. It is like `alter`, but the commit calls f again on the latest
// value, so the ref does not conflict. It gives nil: a transaction that wants the value reads the ref.
import type { ChocolaWrite, Handle, State, Value } from 'interleave';
import * as kit from 'interleave';

const { certain, entryOf, ProgramError, replace } = kit;
const { heap, helpers, premises, taskRule, contextOf, updateContext, ownWrite } = kit.chocolaParts;
const { read, write, checkedRefs, mergeWrite, writingOperations } = helpers;

const commute = new kit.Operation('commute', [2, Infinity], ([ref]) =>
  kit.expectHandle(ref, 'ref', 'commute'),
);

type Call = readonly [f: Value, ...args: Value[]];

/** A write that only commutes have made keeps their calls in the local store, for the commit. */
const callsOf = (written?: ChocolaWrite & { calls?: readonly Call[] }): readonly Call[] =>
  written?.calls ?? [];

function applied(state: State, value: Value, [f, ...args]: Call): Value {
  const result = state.callPure(f, [value, ...args]);
  if (result.kind === 'value') return result.value;
  throw new ProgramError('commute', 'the function of a commute failed, or did more than compute a value');
}

function commuted(state: State, task: Handle, ref: Handle, call: Call): State {
  const context = contextOf(state, task);
  const seen = certain(state.use(read)(state, task, ref));
  const access = { attempt: context.attempt, ref, value: applied(state, seen.value, call) };
  // On a value that the attempt has set, it is a plain read and write.
  const commutes = seen.source === 'snapshot';
  const told = commutes ? state : state.emit({ type: 'read', ...access, ...seen });
  const next = state.use(write)(told.emit({ type: 'write', ...access, commutes }), task, ref, access.value);
  if (!commutes) return next;
  const calls = [...callsOf(ownWrite(context, ref)), call];
  const local = kit.changeEntry(contextOf(next, task).local, ref, (written) => ({ ...written, calls }));
  return updateContext(next, task, { local });
}

const commuteRule = taskRule<[Handle, ...Call]>({
  name: 'commute',
  summary: 'Writes g of what the task sees. Unless it has set the ref, it keeps g for the commit.',
  premises: [premises.inView, '⟨ctx′, σ′⟩ = write(ctx, σ, r, g(v)), with g added to calls(r) if v is from σ̂'],
  conclusion: '⟨E[commute r g], ctx⟩, σ → ⟨E[nil], ctx′⟩, σ′, or an error if ctx = • or g fails',
  uses: [read, write],
  at: commute,
  apply: (state, task, [ref, ...call]) =>
    premises.insideAttempt.holds(state, task, [])
      ? commuted(state, task, ref, call).resume(task, null)
      : state.fail(task, 'no-transaction', 'a ref can be commuted only inside atomic'),
});

const repeatingCalls = kit.revise({
  summary: (previous) => `${previous} It first repeats each commute on the heap.`,
  conclusion: (previous) => `${previous}, where δ(r) is calls(r) applied to σ(r) if calls(r) ≠ []`,
  effect: (commit) => (state, owner, args) => {
    const local = kit.mapEntries(contextOf(state, owner).local, (written, ref) => {
      const calls = callsOf(written);
      const start = calls.length === 0 ? written.value : state.need(heap, ref);
      return { ...written, value: calls.reduce((value, call) => applied(state, value, call), start) };
    });
    return commit(updateContext(state, owner, { local }), owner, args);
  },
});

const isCommuted = (state: State, task: Handle, ref: Handle): boolean =>
  callsOf(ownWrite(contextOf(state, task), ref)).length > 0;

export default kit.extend(kit.chocola, {
  operations: [commute],
  rules: [commuteRule],
  amends: { 'commit-ok': repeatingCalls },
  helpers: [
    replace(
      checkedRefs,
      (previous) => (state, owner) => previous(state, owner).filter((ref) => !isCommuted(state, owner, ref)),
      'checked(n) = {r ∈ dom(δ) | calls(r) = []}',
    ),
    replace(
      read,
      (previous) => (state, task, ref) => {
        const seen = previous(state, task, ref);
        return seen?.source === 'local' && isCommuted(state, task, ref)
          ? { ...seen, source: 'snapshot' }
          : seen;
      },
      (previous) => [...previous, 'the value is from σ̂ too if calls(r) ≠ []'],
    ),
    replace(
      mergeWrite,
      (previous) => (state, joiner, child, ref, written) => {
        const added = callsOf(written).slice(callsOf(entryOf(child.inherited, ref)).length);
        if (added.length === 0) return previous(state, joiner, child, ref, written);
        return added.reduce((next, call) => commuted(next, joiner, ref, call), state);
      },
      (previous) => ['f repeats the commutes of f′ on r if calls′(r) ≠ []; otherwise', ...previous],
    ),
    replace(writingOperations, (others) => [...others, commute]),
  ],
  snippets: [{ place: 'transaction', write: ({ ref }) => `(commute ${ref} inc)` }],
  // Like ref-set, commute changes only its own task, and the footprints now count it as a write.
  keeps: 'all',
  claims: { commute: { safe: true } },
});
