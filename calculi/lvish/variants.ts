import { type Rule, replace, revise, type Variant } from '../../core/index.js';
import { rulesAreMonotone } from './independence.js';
import { isAtOrBelow } from './lattice.js';
import { due, seal, skipped } from './rules/handlers.js';
import { combine, reveal } from './rules/lvars.js';
import { elementWithDelta, occurredEvents } from './thresholds.js';

/**
 * A variant under which the order of puts can show. The rules then claim no more for any LVar than they
 * do for a lawless one, and that much stays true.
 */
function showingOrder(variant: Variant): Variant {
  const helpers = [...(variant.helpers ?? []), replace(rulesAreMonotone, () => false)];
  return { ...variant, helpers, keeps: 'all' };
}

const exactGet = showingOrder({
  name: 'exact-get',
  summary:
    'A get waits as before, but gives the exact contents or state. It shows how far the writers have come, which breaks determinacy.',
  helpers: [replace(reveal, () => (_threshold, actual) => actual, 'reveal(p, s) = s')],
  amends: {
    get: revise({
      summary:
        'Waits until the LVar is at or above a member of the threshold set, and gives its exact contents or state. get-ivar still gives its one value.',
    }),
  },
});

const overwritePut = showingOrder({
  name: 'overwrite-put',
  summary: 'A put replaces the contents. The last writer wins, which breaks monotonicity and determinacy.',
  helpers: [replace(combine, () => (_lattice, _contents, element) => element, 'combine(c, d) = d')],
  amends: {
    put: revise({
      summary: 'Replaces the contents by an element, unless that is top or changes a frozen LVar.',
    }),
  },
});

const uncheckedThreshold = showingOrder({
  name: 'unchecked-threshold',
  summary:
    'A get takes any threshold set, and gives any member that is reached. It shows which put came first, which breaks determinacy.',
  removes: ['get-err'],
  amends: {
    get: revise({
      drops: ['incompatible'],
      summary:
        'Waits until the LVar is at or above some members of any threshold set, and gives one of those.',
    }),
  },
});

const missEarlier = showingOrder({
  name: 'miss-earlier',
  summary:
    'A new handler skips the events that have already occurred. Adding it races with puts, which breaks determinacy.',
  helpers: [replace(skipped, () => occurredEvents, 'skipped(Q, c) = {q ∈ Q | q ⊑ c}')],
  amends: {
    'add-handler': revise({
      summary: 'Adds a handler for the events still to come, to a pool if one is given.',
    }),
    'freeze-init': revise({ summary: 'Adds a handler for the events still to come, and waits for it.' }),
  },
});

const largestEvents: typeof occurredEvents = (lattice, events, contents, call) => {
  const occurred = occurredEvents(lattice, events, contents, call);
  const elements = events === 'deltas' ? occurred.map((delta) => elementWithDelta(lattice, delta)) : occurred;
  return occurred.filter((_, index) => {
    const element = elements[index] ?? null;
    return !elements.some((other, at) => at !== index && isAtOrBelow(lattice, element, other, call));
  });
};

const largestEvent = showingOrder({
  name: 'largest-event',
  summary:
    'A handler ignores an event while a greater one has occurred. Its callbacks race with puts, which breaks determinacy.',
  helpers: [replace(due, () => largestEvents, 'due(Q, c) = {q ∈ Q | q ⊑ c ∧ ¬∃q′ ∈ Q. q ≠ q′ ∧ q ⊑ q′ ⊑ c}')],
  amends: {
    'spawn-handler': revise({
      summary: 'Starts the callback for an unhandled event that has occurred, unless a greater one has too.',
    }),
  },
});

const leakyFreeze: Variant = {
  name: 'leaky-freeze',
  summary:
    'A freeze gives the exact contents, but leaves the LVar unfrozen. A late put goes unnoticed, which breaks quasi-determinacy.',
  helpers: [replace(seal, () => (state) => state, 'seal(S, l) = S')],
  amends: {
    'freeze-simple': revise({ summary: 'Gives the exact contents at once, and leaves the LVar unfrozen.' }),
    'freeze-final': revise({
      summary:
        'Once that handler is quiet, removes it and gives the exact contents. The LVar stays unfrozen.',
    }),
  },
  // Freezes and puts are ordered with each other already.
  keeps: 'all',
};

/** `lvar` has all the variants of `lvish`, but not all the rules that they amend. */
export function variantsOf(rules: readonly Rule[]): Variant[] {
  const isAboutRules = ([amended]: [string, unknown]): boolean => rules.some(({ name }) => name === amended);
  const all = [exactGet, overwritePut, uncheckedThreshold, missEarlier, largestEvent, leakyFreeze];
  return all.map((variant) => ({
    ...variant,
    amends: Object.fromEntries(Object.entries(variant.amends ?? {}).filter(isAboutRules)),
  }));
}
