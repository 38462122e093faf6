import { type Either, left, right } from 'fp-ts/lib/Either.js';
import { BadInput } from '../bad-input.js';
import type { InputError } from '../errors.js';
import type { Program } from '../syntax/expression.js';
import { withBaseRules } from './base-rules.js';
import type { Calculus } from './calculus.js';
import { claimedCalculus, type IndivisibleRuns, keptBy, type SymmetryClaim } from './claims.js';
import { lastChangeOf } from './extend.js';
import type { Helper, Replacement } from './helper.js';
import { type Rule, rule } from './rule.js';
import { survivingClaims, survivingRuns, survivingSymmetry, type VoidClaims } from './surviving-claims.js';
import type { Theorem } from './theorem.js';
import { changedRules, selectVariants, withLanguage } from './variant.js';

/** One step on the way from the rules as first written to those in force. */
export interface Stage {
  /** `null` for a change to the calculus itself. */
  readonly variant: string | null;
  readonly before: readonly Rule[];
  readonly after: readonly Rule[];
  readonly replacements: readonly Replacement[];
  readonly changesStart: boolean;
  /** The rules whose claims it keeps. */
  readonly keeps: 'all' | readonly string[];
}

/** A calculus with some variants applied. */
export interface Semantics {
  /** With what the variants add to its syntax and its generator. */
  readonly calculus: Calculus;
  /** Without that. */
  readonly base: Calculus;
  /** As they were asked for. */
  readonly variants: readonly string[];
  /** With only those claims that are in force. */
  readonly rules: readonly Rule[];
  readonly helpers: ReadonlyMap<Helper, unknown>;
  readonly theorems: readonly Theorem[];
  readonly stages: readonly Stage[];
  readonly voidClaims: VoidClaims | null;
  /** `null` unless these rules are claimed to treat all handles of a kind alike. */
  readonly symmetry: SymmetryClaim | null;
  readonly indivisible: IndivisibleRuns | null;
}

function rulesOf(calculus: Calculus): Rule[] {
  return withBaseRules(calculus.rules.map(rule));
}

function stageBetween(base: Calculus, calculus: Calculus, keeps: Stage['keeps']): Stage {
  const [before, after] = [base.helpers ?? [], calculus.helpers ?? []];
  return {
    variant: null,
    before: rulesOf(base),
    after: rulesOf(calculus),
    replacements: after.filter((replacement) => !before.includes(replacement)),
    changesStart: base.start !== calculus.start || before.some((old, at) => after[at] !== old),
    keeps,
  };
}

/** What has been done to the calculus since its claims were made, by `extend` or by copying it. */
function ownStages(calculus: Calculus): Stage[] {
  const last = lastChangeOf(calculus);
  if (last !== undefined) {
    return [...ownStages(last.base), stageBetween(last.base, calculus, keptBy(last.extension))];
  }
  const claimed = claimedCalculus(calculus);
  return claimed === undefined ? [] : [stageBetween(claimed, calculus, [])];
}

function meaningsOf(replacements: readonly Replacement[]): Map<Helper, unknown> {
  const meanings = new Map<Helper, unknown>();
  for (const { helper, change } of replacements) {
    meanings.set(helper, change(meanings.has(helper) ? meanings.get(helper) : helper.standard));
  }
  return meanings;
}

function applyVariants(calculus: Calculus, names: readonly string[]): Semantics {
  const variants = selectVariants(calculus, names);
  const stages = ownStages(calculus);
  let rules = stages.at(-1)?.after ?? rulesOf(calculus);
  for (const variant of variants) {
    const before = rules;
    rules = changedRules(calculus, before, variant, `The variant ${variant.name}`);
    stages.push({
      variant: variant.name,
      before,
      after: rules,
      replacements: variant.helpers ?? [],
      changesStart: false,
      keeps: keptBy(variant),
    });
  }
  const parts = [calculus, ...variants];
  return {
    calculus: variants.reduce(withLanguage, calculus),
    base: calculus,
    variants: names,
    ...survivingClaims(rules, stages),
    helpers: meaningsOf(parts.flatMap(({ helpers }) => helpers ?? [])),
    theorems: parts.flatMap(({ theorems }) => theorems ?? []),
    stages,
    symmetry: survivingSymmetry(calculus, variants, stages),
    indivisible: survivingRuns(calculus, variants, stages),
  };
}

export function semanticsOf(
  calculus: Calculus,
  names: readonly string[] = [],
): Either<InputError, Semantics> {
  try {
    return right(applyVariants(calculus, names));
  } catch (error) {
    if (error instanceof BadInput) return left(error.problem);
    throw error;
  }
}

/** The same, with the claims back that were void only for changes that this program cannot notice. */
export function semanticsFor(semantics: Semantics, program: Program): Semantics {
  const { calculus, stages, voidClaims } = semantics;
  const claimed = claimedCalculus(calculus);
  const rules = stages.at(-1)?.after;
  if (voidClaims === null || claimed === undefined || rules === undefined) return semantics;
  return { ...semantics, ...survivingClaims(rules, stages, { claimed, program }) };
}
