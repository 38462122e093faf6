// A counterexample is looked for among the programs that can be one, and that are quick to search.

const withoutLoopsOrThirdThread = '^(?![^]*(while|t2))';

/** For `brokenUnder`: the variants, on the small programs that mention `feature`. */
export function small(variants, feature = '') {
  return { variants, mentioning: new RegExp(`${withoutLoopsOrThirdThread}[^]*${feature}`) };
}

export const CHANGING_EDGES = '\\(signal \\(if ';
