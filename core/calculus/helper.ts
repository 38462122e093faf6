import { refuse } from '../bad-input.js';

/** A definition in Unicode, in one line or several. */
export type Formula = string | readonly string[];

/**
 * A function that several rules share, and that a variant may replace. Rules get at it with
 * `state.use(helper)`, so none of them has to ask which variant is on.
 */
export interface Helper<Meaning = unknown> {
  readonly name: string;
  readonly standard: Meaning;
  /** Printed beside the rules that list the helper under `uses`. */
  readonly formula?: readonly string[];
  /** Only claims rest on it, so it is no part of the rules and is never printed. */
  readonly isAssumption?: boolean;
}

export interface Replacement {
  readonly helper: Helper;
  change(previous: unknown): unknown;
  /** Without one, the helper is printed as changed, with its text unknown. */
  readonly formula?: Formula | ((previous: readonly string[]) => Formula);
}

export function helper<Meaning>(name: string, standard: Meaning, formula?: Formula): Helper<Meaning> {
  return formula === undefined ? { name, standard } : { name, standard, formula: [formula].flat() };
}

/** A fact about the rules on which claims rest. A variant under which it is false replaces it, like a helper. */
export function assumption<Meaning>(name: string, standard: Meaning): Helper<Meaning> {
  return { name, standard, isAssumption: true };
}

/**
 * For a variant's `helpers`. `previous` is the meaning under the variants that this one overrules, and
 * `formula` can likewise be a function of the previous lines.
 */
export function replace<Meaning>(
  replaced: Helper<Meaning>,
  change: (previous: Meaning) => NoInfer<Meaning>,
  formula?: Replacement['formula'],
): Replacement {
  if (typeof replaced?.name !== 'string' || !('standard' in replaced)) {
    refuse(`The first argument of replace must be a helper, and is ${String(replaced?.name ?? replaced)}.`);
  }
  return formula === undefined ? { helper: replaced, change } : { helper: replaced, change, formula };
}
