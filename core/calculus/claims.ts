// What a calculus tells the explorer about its rules, and the set of rules for which it was said.
import { refuse } from '../bad-input.js';
import { didYouMean, refuseUnknownFields } from '../suggest.js';
import type { Operation } from '../values/functions.js';
import type { Handle } from '../values/handle.js';
import type { Value } from '../values/value.js';
import type { Calculus } from './calculus.js';
import type { Lemma, Property } from './property.js';
import { type Rule, rule } from './rule.js';
import type { Event, State } from './state.js';
import type { Change, Variant } from './variant.js';

/**
 * Some of the other threads, by what they can still do. A thread *holds* itself, what its own cells
 * mention, and what the cells of anything it holds expose. It can *call* the operations mentioned there,
 * in code that it has yet to run too. With both fields, the step is safe from a group of threads if
 * none of them holds the one, or none can call the other.
 */
export interface Interference {
  /** A handle, or a kind for any handle of that kind. */
  readonly holding?: Handle | string;
  readonly calling?: readonly Operation[];
}

/**
 * A bare handle is short for `{ holding: handle }`. The word says that the other parts are all, so that a
 * thread does not interfere just because it holds the one that takes the step.
 */
export type Footprint = readonly (Handle | Interference | 'only')[];

/** Declared as a method, so that claims with narrower arguments are still `Claims`. */
type Test<Args> = { test(state: State, thread: Handle, args: Args): boolean }['test'];

/** What lets the explorer skip orders of a rule's steps. A false claim loses outcomes: `--reduction audit` finds it. */
export interface Claims<Args extends readonly Value[] = readonly Value[]> {
  /**
   * The explorer may take this step at once and try no other first: the step commutes with every other
   * step that can happen before it, of any thread, and disables none. Asked only when the rule applies.
   */
  readonly safe?: boolean | Test<Args>;
  /** Where the rule is safe, its successors are pieces of work whose order cannot matter. */
  readonly anyOrder?: boolean;
  /**
   * Only these threads, and those that hold `thread`, can enable or disable the step, or fail to commute
   * with it. Asked also when the rule does not apply. With none, every thread can.
   */
  footprint?(state: State, thread: Handle, args: Args): Footprint | undefined;
  /**
   * The rule is tried only in programs that mention one of these, so changing it voids no claim in others.
   * By default they are its `at`, if programs can name all of those.
   */
  readonly needs?: readonly Operation[];
}

/** Claims by the name of their rule. */
export type Independence = Readonly<Record<string, Claims>>;

/**
 * A *run* is a thread's step by the rule `from`, its safe steps after that, and then its step by the rule `to`.
 * For the runs whose events pass the test, it is claimed that the executions in which each is taken with
 * nothing in between have every outcome, a livelock too, and that one of them is endless if any is. The
 * footprint of `from` has to cover the whole of such a run. Only the search for outcomes uses the claim.
 */
export interface IndivisibleRuns {
  readonly from: string;
  readonly to: string;
  /** The calculus's own variants under which it is true too. */
  readonly variants?: readonly string[];
  test(events: readonly Event[]): boolean;
}

/** What is claimed of a calculus as a whole. */
export interface WholeClaims {
  /**
   * The rules, the result, and the variants and properties that the calculus has now treat all handles of a
   * kind alike: nothing that they do depends on the order of handles, not even the order of a rule's
   * successors unless it has `among`. They never look into the frames of a control or copy them, and only give the value of a
   * thread other than main to `resume`. The explorer may then search one of several alike threads for all.
   * `except` names the variants and properties for which it is not said.
   */
  readonly symmetric?: boolean | { readonly except: readonly string[] };
  /** Void under any change that it does not name, whatever that `keeps`. */
  readonly indivisible?: IndivisibleRuns;
}

/** The parts of a calculus that its claim of symmetry covers, besides its rules. */
export interface SymmetryClaim {
  readonly variants: ReadonlySet<Variant>;
  readonly properties: ReadonlySet<Property | Lemma>;
}

const symmetryClaims = new WeakMap<Calculus, SymmetryClaim>();
const indivisibleRuns = new WeakMap<Calculus, IndivisibleRuns>();

// Symbols, so that `{ ...rule }` takes them along and no list of fields has to know them.
const madeFor = Symbol('the calculus for which the claims were made');
const original = Symbol('the variant for which `keeps` was said');

type Stamped = Rule & { readonly [madeFor]?: () => Calculus };
type StampedVariant = Variant & { readonly [original]?: Variant };

export function withoutClaims(claiming: Rule): Rule {
  return { ...claiming, safe: false, anyOrder: false, footprint: () => undefined, needs: undefined };
}

function withLemmas(property: Property | Lemma): (Property | Lemma)[] {
  return [property, ...(typeof property.impliedBy === 'object' ? withLemmas(property.impliedBy) : [])];
}

function symmetryClaim(
  { name, variants = [], properties = [] }: Calculus,
  except: readonly string[],
): SymmetryClaim {
  const names = [...variants, ...properties].map((part) => part.name);
  for (const stranger of except.filter((excepted) => !names.includes(excepted))) {
    refuse(`${name} has no variant or property named ${stranger}.${didYouMean(stranger, names)}`);
  }
  const isCovered = (part: Variant | Property): boolean => !except.includes(part.name);
  return {
    variants: new Set(variants.filter(isCovered)),
    properties: new Set(properties.filter(isCovered).flatMap(withLemmas)),
  };
}

/**
 * Gives the calculus with these claims on its rules. They hold for this set of rules alone: in a
 * calculus made from it by any change, they are void.
 *
 *     export default withClaims({ name: 'tso', syntax, rules }, { fork: { safe: true } });
 */
export function withClaims(
  calculus: Calculus,
  independence: Independence,
  whole: WholeClaims = {},
): Calculus {
  refuseUnknownFields(whole, ['symmetric', 'indivisible'], 'withClaims');
  const { symmetric = false, indivisible } = whole;
  const names = calculus.rules.map(({ name }) => name);
  const named = [...Object.keys(independence), ...(indivisible ? [indivisible.from, indivisible.to] : [])];
  for (const name of named.filter((claimed) => !names.includes(claimed))) {
    refuse(
      `There are claims for the rule ${name}, which ${calculus.name} does not have.${didYouMean(name, names)}`,
    );
  }
  const stamp = (unstamped: Stamped): Stamped => {
    const own = unstamped[madeFor] === undefined ? unstamped : withoutClaims(unstamped);
    const { safe, anyOrder, footprint, needs } = { ...own, ...independence[own.name] };
    return { ...rule(own), safe, anyOrder, footprint, needs, [madeFor]: () => claimed };
  };
  const claimed: Calculus = {
    ...calculus,
    rules: calculus.rules.map(stamp),
    variants: calculus.variants?.map((variant) => ({ ...variant, [original]: variant })),
  };
  if (indivisible) indivisibleRuns.set(claimed, indivisible);
  if (symmetric)
    symmetryClaims.set(claimed, symmetryClaim(claimed, symmetric === true ? [] : symmetric.except));
  // A copy, since the calculus that is given out can be assigned to.
  return { ...claimed, rules: claimed.rules.map((each) => ({ ...each })) };
}

/** The calculus for which the claims on these rules were made, if they came from `withClaims`. */
export function claimedCalculus({ rules }: Calculus): Calculus | undefined {
  const stamps = rules.map((stamped: Stamped) => stamped[madeFor]);
  return stamps.find((stamp) => stamp !== undefined)?.();
}

/** For a calculus that `claimedCalculus` gave. */
export function symmetryClaimOf(claimed: Calculus): SymmetryClaim | undefined {
  return symmetryClaims.get(claimed);
}

/** For a calculus that `claimedCalculus` gave. */
export function indivisibleRunsOf(claimed: Calculus): IndivisibleRuns | undefined {
  return indivisibleRuns.get(claimed);
}

/** The rules whose claims a change keeps or makes anew. */
export function keptBy(change: Change): 'all' | readonly string[] {
  const source = (change as StampedVariant)[original] ?? change;
  const parts = ['rules', 'amends', 'removes', 'helpers', 'operations'] as const;
  // `{ ...serializable, helpers }` has copied `keeps`, and not said it.
  const isCopied = source.keeps === change.keeps && parts.some((part) => source[part] !== change[part]);
  if (isCopied) return source.claims === change.claims ? [] : Object.keys(change.claims ?? {});
  if (change.keeps === 'all') return 'all';
  return [...(change.keeps ?? []), ...Object.keys(change.claims ?? {})];
}
