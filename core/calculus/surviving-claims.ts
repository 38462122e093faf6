// Claims are about a whole set of rules. This decides which are left when the set has changed.
import { choose, println, randNth } from '../library/operations.js';
import { computing, failing, finished, spinning } from '../machine/control.js';
import type { Program } from '../syntax/expression.js';
import type { Operation } from '../values/functions.js';
import { computeRule, withBaseRules } from './base-rules.js';
import type { Calculus } from './calculus.js';
import {
  claimedCalculus,
  type IndivisibleRuns,
  indivisibleRunsOf,
  type SymmetryClaim,
  symmetryClaimOf,
  withoutClaims,
} from './claims.js';
import { behaveAlike, operationsOf, type Rule } from './rule.js';
import type { Stage } from './semantics.js';
import type { Variant } from './variant.js';

export interface VoidClaims {
  /** The variants that void them; none if only a change to the calculus itself does. */
  readonly variants: readonly string[];
  readonly isCalculusChanged: boolean;
  /** Whether no rule has kept any. */
  readonly isTotal: boolean;
  /** The rules that have lost their claims. */
  readonly rules: readonly string[];
}

/** What it takes to tell that a program cannot notice a change. */
export interface Setting {
  /** The calculus for which the claims were made. */
  readonly claimed: Calculus;
  readonly program: Program;
}

/** Any thread can come to stand at these. */
const unnamedStops = [finished, failing, computing, spinning];

function keepsClaims({ keeps }: Stage, rule: Rule): boolean {
  return rule.apply === computeRule.apply || keeps === 'all' || keeps.includes(rule.name);
}

function claimAlike(left: Rule, right: Rule | undefined): boolean {
  return (
    left.safe === right?.safe && left.footprint === right?.footprint && left.anyOrder === right?.anyOrder
  );
}

/** The rules that the stage removes, adds or alters, in their old and their new form. */
function touchedRules(stage: Stage): Rule[] {
  const { before, after } = stage;
  const lacksTwin = (others: readonly Rule[]) => (rule: Rule) => {
    const twin = others.find(({ name }) => name === rule.name);
    // What a variant writes into a rule's claims counts only if it also keeps them.
    const mayClaim = stage.variant === null || keepsClaims(stage, rule);
    return !behaveAlike(rule, twin) || !(mayClaim || claimAlike(rule, twin));
  };
  return [...before.filter(lacksTwin(after)), ...after.filter(lacksTwin(before))];
}

function changesAnything(stage: Stage): boolean {
  return stage.changesStart || stage.replacements.length > 0 || touchedRules(stage).length > 0;
}

/** Which rules are never tried in one program, as long as the rules that are tried keep their claims. */
class Dormancy {
  private readonly claimedRules: readonly Rule[];
  private readonly nameable: readonly Operation[];

  constructor(private readonly setting: Setting) {
    this.claimedRules = withBaseRules(setting.claimed.rules);
    this.nameable = [...setting.claimed.syntax.operations, println, choose, randNth];
  }

  covers(stage: Stage): boolean {
    if (stage.changesStart || !touchedRules(stage).every((rule) => this.isNeverTried(rule))) return false;
    return stage.replacements.every(({ helper }) => {
      const users = stage.after.filter(({ uses }) => uses?.includes(helper));
      // A rule that a user has altered may call the helper without saying so.
      const strangers = stage.after.filter(
        (rule) => !this.claimedRules.some((old) => behaveAlike(old, rule)),
      );
      return users.length > 0 && [...users, ...strangers].every((rule) => this.isNeverTried(rule));
    });
  }

  isNeverTried(rule: Rule): boolean {
    if (rule.each === undefined) return operationsOf(rule).every((operation) => this.isNeverMet(operation));
    return this.claimedRules.some(({ each, needs }) => each === rule.each && this.mentionsNone(needs));
  }

  private isNeverMet(operation: Operation): boolean {
    if (unnamedStops.includes(operation) || !this.mentionsNone([operation])) return false;
    const there = this.claimedRules.filter((rule) => operationsOf(rule).includes(operation));
    const declared = there.filter(({ needs }) => needs !== undefined);
    if (declared.length > 0) return declared.some(({ needs }) => this.mentionsNone(needs));
    // With no rule of the old set at it, the operation is a new one, to which no old rule leads.
    return there.length === 0 || this.nameable.includes(operation);
  }

  private mentionsNone(operations: readonly Operation[] | undefined): boolean {
    const mentioned = this.setting.program.operations;
    return operations?.every((operation) => mentioned.get(operation.name) !== operation) ?? false;
  }
}

/** A changed rule on whose silence the claims rest must not run unnoticed. */
function asTripwire(rule: Rule): Rule {
  const apply = (): never => {
    throw new Error('it was tried, although by the `needs` of the rules this program cannot reach it');
  };
  return { ...rule, apply };
}

function makesClaims({ safe, footprint }: Rule): boolean {
  return Boolean(safe) || footprint !== undefined;
}

/** By anything but a variant. */
function isChanged(calculus: Calculus, claimed: Calculus, stages: readonly Stage[]): boolean {
  const parts = ['syntax', 'unfinished', 'result', 'contents'] as const;
  return (
    parts.some((part) => calculus[part] !== claimed[part]) ||
    stages.some((stage) => stage.variant === null && changesAnything(stage))
  );
}

/** No `keeps` saves the claim of symmetry: it is void after any change that it was not made for. */
export function survivingSymmetry(
  calculus: Calculus,
  variants: readonly Variant[],
  stages: readonly Stage[],
): SymmetryClaim | null {
  const claimed = claimedCalculus(calculus);
  const claim = claimed && symmetryClaimOf(claimed);
  if (claimed === undefined || claim === undefined) return null;
  const isCovered = variants.every((variant) => claim.variants.has(variant));
  return isCovered && !isChanged(calculus, claimed, stages) ? claim : null;
}

/** Whether the rules are just those for which the claims were made, with no variant or other change. */
export function isAsClaimed(calculus: Calculus, stages: readonly Stage[]): boolean {
  const claimed = claimedCalculus(calculus);
  if (claimed === undefined || stages.some(({ variant }) => variant !== null)) return false;
  return !isChanged(calculus, claimed, stages);
}

export function survivingRuns(
  calculus: Calculus,
  variants: readonly Variant[],
  stages: readonly Stage[],
): IndivisibleRuns | null {
  const claimed = claimedCalculus(calculus);
  const claim = claimed && indivisibleRunsOf(claimed);
  if (claimed === undefined || claim === undefined) return null;
  const covered = claimed.variants?.filter(({ name }) => claim.variants?.includes(name)) ?? [];
  return variants.every((variant) => covered.includes(variant)) && !isChanged(calculus, claimed, stages)
    ? claim
    : null;
}

/** `rules` are those after the last stage. Without a `setting`, every change counts. */
export function survivingClaims(
  rules: readonly Rule[],
  stages: readonly Stage[],
  setting?: Setting,
): { readonly rules: readonly Rule[]; readonly voidClaims: VoidClaims | null } {
  const voiding = stages.filter((stage) => stage.keeps !== 'all' && changesAnything(stage));
  const dormancy = setting && new Dormancy(setting);
  if (dormancy !== undefined && voiding.every((stage) => dormancy.covers(stage))) {
    const touched = voiding.flatMap(touchedRules).map(({ name }) => name);
    const isWatched = (rule: Rule): boolean => touched.includes(rule.name) && dormancy.isNeverTried(rule);
    return { rules: rules.map((rule) => (isWatched(rule) ? asTripwire(rule) : rule)), voidClaims: null };
  }
  const isVoid = (rule: Rule): boolean => voiding.some((stage) => !keepsClaims(stage, rule));
  const losers = rules.filter((rule) => isVoid(rule) && makesClaims(rule));
  if (losers.length === 0) return { rules, voidClaims: null };
  return {
    rules: rules.map((rule) => (isVoid(rule) ? withoutClaims(rule) : rule)),
    voidClaims: {
      variants: voiding.flatMap(({ variant }) => variant ?? []),
      isCalculusChanged: voiding.some(({ variant }) => variant === null),
      isTotal: voiding.some(({ keeps }) => keeps.length === 0),
      rules: losers.map(({ name }) => name),
    },
  };
}
