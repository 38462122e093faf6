import type { Semantics } from '../../core/calculus/semantics.js';
import { propertiesOf } from '../../core/calculus/standard-properties.js';
import type { Theorem } from '../../core/calculus/theorem.js';
import { type RulesReport, rulesReport } from './rules.js';

/** What a calculus promises of a property. */
export interface PromiseReport {
  /** Completes "if …"; `null` when it is promised for every program. */
  readonly premise: string | null;
  readonly source: string | null;
}

export interface PropertySummary {
  readonly name: string;
  /** Completes "holds when …". */
  readonly summary: string;
  readonly promise: PromiseReport | null;
}

export interface CalculusReport extends RulesReport {
  readonly name: string;
  readonly title: string | null;
  readonly paper: string | null;
  /** The variants under which `rules` and the promises are given. */
  readonly variantsOn: readonly string[];
  readonly variants: readonly { readonly name: string; readonly summary: string }[];
  readonly properties: readonly PropertySummary[];
}

export function promiseReport(theorem: Theorem | null | undefined): PromiseReport | null {
  return theorem ? { premise: theorem.premise?.text ?? null, source: theorem.source ?? null } : null;
}

/** `promised`, `promised if …` or `not promised`. */
export function promiseText(promise: PromiseReport | null): string {
  if (promise === null) return 'not promised';
  const source = promise.source === null ? '' : ` (${promise.source})`;
  return (promise.premise === null ? 'promised' : `promised if ${promise.premise}`) + source;
}

export function calculusReport(semantics: Semantics): CalculusReport {
  const { calculus, variants, theorems } = semantics;
  return {
    name: calculus.name,
    title: calculus.title ?? null,
    paper: calculus.paper ?? null,
    variantsOn: variants,
    ...rulesReport(semantics),
    variants: (calculus.variants ?? []).map(({ name, summary }) => ({ name, summary })),
    properties: propertiesOf(calculus).map(({ name, summary }) => {
      const about = theorems.filter(({ property }) => property === name);
      return { name, summary, promise: promiseReport(about.find(({ premise }) => !premise) ?? about[0]) };
    }),
  };
}
