import { refuse } from '../bad-input.js';
import { refuseUnknownFields } from '../suggest.js';
import { baseRules, withBaseRules } from './base-rules.js';
import type { Calculus } from './calculus.js';
import { claimedCalculus, withClaims } from './claims.js';
import { type Change, changedRules, withLanguage } from './variant.js';

export interface Extension extends Change, Pick<Calculus, 'variants' | 'properties'> {}

/** How `extend` made a calculus. */
export interface Derivation {
  readonly base: Calculus;
  readonly extension: Extension;
}

const lists = [
  'variants',
  'properties',
  'theorems',
  'operations',
  'rules',
  'removes',
  'helpers',
  'snippets',
] as const;
const fields = [...lists, 'forms', 'library', 'amends', 'keeps', 'claims'] satisfies (keyof Extension)[];

const derivations = new WeakMap<Calculus, Derivation>();
/** By the array of rules, which a copy of the calculus shares until it changes them. */
const ruleDerivations = new WeakMap<Calculus['rules'], Derivation & { readonly result: Calculus }>();

export function derivationOf(calculus: Calculus): Derivation | undefined {
  return derivations.get(calculus);
}

/** The last extension that changed the rules, if nothing else has changed them since. */
export function lastChangeOf({ rules, helpers, start }: Calculus): Derivation | undefined {
  const derivation = ruleDerivations.get(rules);
  const isUnchanged = derivation?.result.helpers === helpers && derivation?.result.start === start;
  return isUnchanged ? derivation : undefined;
}

function without<Item extends { readonly name: string }>(
  items: readonly Item[] = [],
  replacements: readonly Item[],
): Item[] {
  return items.filter(({ name }) => !replacements.some((replacement) => replacement?.name === name));
}

function checkArguments(calculus: Calculus, extension: Extension): void {
  if (!Array.isArray(calculus?.rules)) refuse('The first argument of extend must be a calculus.');
  refuseUnknownFields(extension, fields, 'extend');
  for (const list of lists.filter((field) => !Array.isArray(extension[field] ?? []))) {
    refuse(`The ${list} given to extend must be an array.`);
  }
}

function withChangedRules(calculus: Calculus, extension: Extension): Calculus {
  const { rules, amends, removes, helpers, claims } = extension;
  if ([rules, amends, removes, helpers, claims].every((part) => part === undefined)) return calculus;
  // Claims written in the rules themselves were made for the rules as they are now.
  const base = claimedCalculus(calculus) === undefined ? withClaims(calculus, {}) : calculus;
  const changed = changedRules(base, withBaseRules(base.rules), extension, 'An extension');
  for (const { name } of baseRules.filter((shared) => removes?.includes(shared.name))) {
    refuse(`An extension cannot remove ${name}, which every calculus has. A variant can.`);
  }
  const result = {
    ...base,
    rules: changed.filter((rule) => !baseRules.includes(rule)),
    helpers: [...(base.helpers ?? []), ...(helpers ?? [])],
  };
  ruleDerivations.set(result.rules, { base, extension, result });
  return result;
}

/**
 * The same calculus, under the same name, with more in it. A rule, operation, form, variant or property
 * that has the name of an old one replaces it, and new variants overrule old ones.
 *
 *     export default extend(lvish, { operations: [bump], rules: [bumpRule], variants: [mine] });
 */
export function extend(calculus: Calculus, extension: Extension): Calculus {
  checkArguments(calculus, extension);
  const { variants = [], properties = [], theorems = [] } = extension;
  const changed = withLanguage(withChangedRules(calculus, extension), extension);
  const extended = {
    ...changed,
    variants: [...variants, ...without(changed.variants, variants)],
    properties: [...without(changed.properties, properties), ...properties],
    theorems: [...(changed.theorems ?? []), ...theorems],
  };
  derivations.set(extended, { base: calculus, extension });
  return extended;
}
