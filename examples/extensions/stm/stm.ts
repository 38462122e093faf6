// Transactions with retry and or-else (Harris and others, "Composable Memory Transactions"). In these rules
// transactions take turns, which is the specification. What Haskell's types would refuse is stuck.
import type { Control, Handle, HandleMap, HandleSet, Premise, Rule, State, Value } from 'interleave';
import * as kit from 'interleave';
import { generator } from './generator.js';

const { controls, including, Operation, premise, revise, rule, thunkForm } = kit;

const fork = new Operation('fork', [1, 1]);
const newRef = new Operation('ref', [1, 1]);
const deref = new Operation('deref', [1, 1], ([r]) => kit.expectHandle(r, 'ref', 'deref'));
const refSet = new Operation('ref-set', [2, 2], ([r]) => kit.expectHandle(r, 'ref', 'ref-set'));
const atomic = new Operation('atomic', [1, 1]);
const retry = new Operation('retry', [0, 0]);
const orElse = new Operation('or-else', [2, 2]);
const endOfBody = new Operation('atomic★', [1, 1]);
const endOfFirst = new Operation('or-else★', [1, 1]);

/** L(t), for a thread t in a transaction. */
interface Log {
  readonly attempt: Handle;
  readonly start: Control;
  readonly reads: HandleSet; // ρ
  readonly writes: HandleMap<Value>; // δ
  readonly newer: HandleSet; // ν, the refs written since it began: a version clock in finitely many states
  readonly choices: readonly (readonly [Control, HandleMap<Value>])[]; // κ: each open or-else, and δ before it
}

const heap = kit.table<Value>('heap', { isCollectable: () => true });
const logs = kit.table<Log>('logs', {
  describe: ({ reads, writes, newer }, show) => ({ ρ: show(reads), δ: show(writes), ν: show(newer) }),
});
const log = (state: State, t: Handle) => state.need(logs, t);
const emit = (state: State, event: kit.TransactionEvent) => state.emit(event);
const not = (p: Premise, name: string, text: string) => premise(name, text, (...step) => !p.holds(...step));

const inside = premise('inside', 't ∈ dom(L)', (state, t) => state.has(logs, t));
const outside = not(inside, 'outside', 't ∉ dom(L)');
const noChoice = premise('no-choice', 'κ_t = []', (state, t) => log(state, t).choices.length === 0);
const alone = premise('alone', '∀u ∈ dom(L). u: E′[retry] ∧ κ_u = []', (state) =>
  state.keys(logs).every((u) => state.control(u).operation === retry && noChoice.holds(state, u, [])),
);
const newer = premise<[Handle]>('newer', 'r ∈ ν_t', (state, t, [r]) => log(state, t).newer.includes(r));
const invalid = premise('invalid', 'ρ_t ∩ ν_t ≠ ∅', (state, t) =>
  log(state, t).reads.some((r) => newer.holds(state, t, [r])),
);

/** A rule that throws the attempt away, and puts its thread back at `atomic`. */
function restarting(name: string, at: kit.Operation, redex: string, premises: readonly Premise[]): Rule {
  const conclusion = `L, t: F[atomic★_e E[${redex}]] → L ∖ t, t: F[atomic e]`;
  const apply = (state: State, t: Handle) => {
    const { attempt, start } = log(state, t);
    return emit(state, { type: 'abort', attempt }).remove(logs, t).set(controls, t, start);
  };
  return rule({ name, at, premises, conclusion, apply });
}

const rules = [
  rule<[Value]>({
    name: 'fork',
    at: fork,
    premises: [outside, 'u fresh'],
    conclusion: 't: E[fork e] → t: E[nil], u: e',
    apply(state, t, [body]) {
      const [u, next] = state.fresh(t, 'thread');
      return next.start(u, body, []).resume(t, null);
    },
  }),
  revise({ adds: [outside] })(kit.printRule),
  rule<[Value]>({
    name: 'ref',
    at: newRef,
    premises: ['r fresh'],
    conclusion: 'σ, t: E[ref v] → σ[r ↦ v], t: E[r]',
    apply(state, t, [value]) {
      const [ref, next] = state.fresh(t, 'ref');
      return emit(next, { type: 'new-ref', ref, value }).set(heap, ref, value).resume(t, ref);
    },
  }),
  rule<[Value]>({
    name: 'begin',
    at: atomic,
    premises: [outside, alone],
    conclusion: 'L, t: E[atomic e] → L[t ↦ ⟨ρ = ∅, δ = ∅, ν = ∅, κ = []⟩], t: E[atomic★_e e]',
    apply(state, t, [body]) {
      const [attempt, next] = state.fresh(t, 'attempt');
      const empty = { reads: kit.noHandles, writes: kit.noEntries, newer: kit.noHandles, choices: [] };
      return emit(next, { type: 'begin', attempt, owner: t })
        .set(logs, t, { attempt, start: state.control(t), ...empty })
        .call(t, body, [], { operation: endOfBody });
    },
  }),
  rule<[Handle]>({
    name: 'read',
    at: deref,
    premises: [inside, 'ρ′ = ρ_t if r ∈ dom(δ_t), else ρ_t ∪ {r}'],
    conclusion: 'ρ_t, t: E[deref r] → ρ′, t: E[(σ :: δ_t)(r)]',
    apply(state, t, [ref]) {
      const { attempt, reads, writes } = log(state, t);
      const [own, value] = [kit.entryOf(writes, ref), state.need(heap, ref)];
      if (own !== undefined) return state.resume(t, own);
      const next = emit(state, { type: 'read', attempt, ref, value, source: 'heap' });
      return next.update(logs, t, { reads: including(reads, ref) }).resume(t, value);
    },
  }),
  rule<[Handle, Value]>({
    name: 'write',
    at: refSet,
    premises: [inside],
    conclusion: 'δ_t, t: E[ref-set r v] → δ_t[r ↦ v], t: E[v]',
    apply: (state, t, [r, v]) =>
      state.update(logs, t, { writes: kit.withEntry(log(state, t).writes, r, v) }).resume(t, v),
  }),
  rule<[Value]>({
    name: 'commit',
    at: endOfBody,
    premises: ['ν′_u = ν_u ∪ dom(δ_t) for each u ∈ dom(L)'],
    conclusion: 'σ, L, t: E[atomic★_e v] → σ :: δ_t, L[ν ↦ ν′] ∖ t, t: E[v]',
    apply(state, t, [result]) {
      const { attempt, writes } = log(state, t);
      let next = state.remove(logs, t);
      for (const [ref, value] of writes) {
        // Only now is it known that no or-else discards the write.
        for (const type of ['write', 'publish'] as const) next = emit(next, { type, attempt, ref, value });
        for (const u of next.keys(logs))
          next = next.update(logs, u, { newer: including(log(next, u).newer, ref) });
        next = next.set(heap, ref, value);
      }
      return emit(next, { type: 'commit', attempt }).resume(t, result);
    },
  }),
  restarting('retry', retry, 'retry', [inside, noChoice, invalid]),
  rule<[Value, Value]>({
    name: 'or-else',
    at: orElse,
    premises: [inside],
    conclusion: 'κ_t, t: E[or-else e_1 e_2] → ⟨E[e_2], δ_t⟩ · κ_t, t: E[or-else★ e_1]',
    apply(state, t, [first]) {
      const { choices, writes } = log(state, t);
      const next = state.update(logs, t, { choices: [[state.control(t), writes], ...choices] });
      return next.call(t, first, [], { operation: endOfFirst });
    },
  }),
  rule<[Value]>({
    name: 'first',
    at: endOfFirst,
    conclusion: '⟨e, δ⟩ · κ, t: E[or-else★ v] → κ, t: E[v]',
    apply: (state, t, [v]) => state.update(logs, t, { choices: log(state, t).choices.slice(1) }).resume(t, v),
  }),
  rule({
    name: 'second',
    at: retry,
    premises: [inside, not(noChoice, 'choice', 'κ_t ≠ []')],
    conclusion: '⟨e, δ⟩ · κ, δ_t, t: E[retry] → κ, δ, t: e',
    apply(state, t) {
      const [innermost, ...choices] = log(state, t).choices;
      const [control, writes] = kit.certain(innermost);
      const next = state.update(logs, t, { choices, writes }).set(controls, t, control);
      return next.call(t, kit.certain(control.args[1]), []);
    },
  }),
];

/** The rules that touch only what is their thread's own. */
const local = ['fork', 'ref', 'write', 'or-else', 'first', 'second'];

const tl2: kit.Variant = {
  name: 'tl2',
  summary: 'After TL2 (Dice, Shalev and Shavit): transactions overlap, and reads and commits are validated.',
  amends: {
    begin: revise({ drops: ['alone'] }),
    read: revise({ adds: [not(newer, 'current', 'r ∉ ν_t')] }),
    commit: revise({ adds: [not(invalid, 'valid', 'ρ_t ∩ ν_t = ∅')] }),
  },
  rules: [
    restarting('read-abort', deref, 'deref r', [inside, newer]),
    restarting('commit-abort', endOfBody, 'v', [invalid]),
  ],
  keeps: local,
};

const noValidation: kit.Variant = {
  name: 'no-validation',
  summary: 'As tl2, but a commit does not validate what was read. Serializability goes.',
  includes: ['tl2'],
  amends: { commit: revise({ drops: ['valid'] }) },
  removes: ['commit-abort'],
  keeps: local,
};

const either: kit.Rewrite = (branches, { call, thunk }) => call(orElse, ...branches.map((e) => thunk([e])));
const forms = { fork: thunkForm(fork), atomic: thunkForm(atomic), 'or-else': either };

const stm: kit.Calculus = {
  name: 'stm',
  syntax: { operations: [newRef, deref, refSet, retry], forms },
  rules,
  variants: [noValidation, tl2],
  properties: kit.isolationProperties(),
  theorems: [{ property: 'serializability' }],
  generator,
  contents: (state, ref) => state.get(heap, ref),
};

// Nothing commits while a transaction has its turn, so its reads are safe too, though not under tl2.
export default kit.withClaims(
  stm,
  Object.fromEntries([...local, 'read'].map((name) => [name, { safe: true }])),
);
