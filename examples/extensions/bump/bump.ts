// LVish with `(bump l)`, which adds one to a `:max` LVar. Bumps commute with each other, so they need not be
// idempotent; but a bump does not commute with a put. After Kuper, Todd, Tobin-Hochstadt and Newton, "Taming
// the Parallel Effect Zoo", whose types keep the two apart.
import {
  type Claims,
  choose,
  entryOf,
  expectHandle,
  extend,
  type Handle,
  type HandleMap,
  lvish,
  lvishParts,
  monitor,
  noEntries,
  Operation,
  onlyMainPrints,
  ProgramError,
  premise,
  randNth,
  replace,
  rule,
  type State,
  type Theorem,
  Violation,
  withEntry,
  withoutEntry,
} from 'interleave';

const { tables, operations, assumptions, changeLVar, lawfulLattices, writeFootprint } = lvishParts;

const bump = new Operation('bump', [1, 1], ([lvar]) => expectHandle(lvar, 'lvar', 'bump'));

/** LVish emits a `put` event for every put, and this adds `bump`. */
type Write = { readonly type: 'put' | 'bump'; readonly lvar: Handle };

const isFrozen = (state: State, lvar: Handle): boolean => state.need(tables.lvars, lvar).isFrozen;

const bumpRule = rule<[Handle]>({
  name: 'bump',
  summary: 'Adds one to a :max LVar, counting bottom as 0.',
  at: bump,
  premises: ['S(l) = (c, frz)', premise('unfrozen', '¬frz', (state, _, [lvar]) => !isFrozen(state, lvar))],
  conclusion: '⟨S, E[(bump l)]⟩ → ⟨S[l ↦ (c + 1, frz)], E[nil]⟩, or error:type if l is no :max',
  apply(state, thread, [lvar]) {
    const cell = state.need(tables.lvars, lvar);
    if (cell.lattice.kind !== 'max') throw new ProgramError('type', 'bump needs a :max LVar');
    const bumped = changeLVar(state, lvar, { ...cell, contents: Number(cell.contents ?? 0) + 1 });
    return bumped.emit<Write>({ type: 'bump', lvar }).resume(thread, null);
  },
});

const bumpErrRule = rule<[Handle]>({
  name: 'bump-err',
  summary: 'A bump always changes the contents, so on a frozen LVar it is an error.',
  at: bump,
  premises: ['S(l) = (c, frz)', premise('frozen', 'frz', (state, _, [lvar]) => isFrozen(state, lvar))],
  conclusion: '⟨S, E[(bump l)]⟩ → error:frozen',
  apply() {
    throw new ProgramError('frozen', 'a bump would change an LVar that is frozen');
  },
});

/** Remembers how each LVar was first written. */
const unmixed = monitor<HandleMap<Write['type']>, Write>({
  name: 'unmixed',
  summary: 'no LVar gets both a put and a bump',
  initial: noEntries,
  watches: { put: 'unordered', bump: 'unordered' },
  observe(writes, { type, lvar }) {
    const isMixed = (entryOf(writes, lvar) ?? type) !== type;
    return isMixed ? new Violation('One LVar gets both a put and a bump.') : withEntry(writes, lvar, type);
  },
  forget: withoutEntry,
});

const determinacy: Theorem = {
  property: 'determinacy',
  premise: {
    text: 'it keeps put and bump apart, never freezes, quiesces or chooses, has lawful lattices, and only main prints',
    avoids: [operations.freeze, operations.freezeAfter, operations.quiesce, choose, randNth],
    holds: [unmixed, lawfulLattices, onlyMainPrints],
  },
};

/** A bump has to be ordered with puts, but not with other bumps. */
const bumpClaims: Claims<[Handle]> = {
  footprint: (state, _thread, [lvar]) => writeFootprint(state, lvar, [operations.put]),
};

// It inherits LVish's theorems too, and `fuzz` finds that quasi-determinacy no longer holds as stated.
export default extend(lvish, {
  operations: [bump],
  rules: [bumpRule, bumpErrRule],
  properties: [unmixed],
  theorems: [determinacy],
  // LVish's own claims stay true once they know of one more way to write.
  helpers: [replace(assumptions.otherWrites, (others) => [...others, bump])],
  keeps: 'all',
  claims: { bump: bumpClaims, 'bump-err': bumpClaims },
  snippets: [
    { place: 'counter', write: ({ own }) => `(bump ${own})` },
    { place: 'counter', write: ({ shared }) => `(bump ${shared})` },
  ],
});
