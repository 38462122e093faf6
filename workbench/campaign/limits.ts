/** What one generated program may cost before it is left undecided. */
export const judgeLimits = { maxStates: 20_000, maxSteps: 1_000_000 } as const;

/** A mutant voids the claims of independence, so its searches are larger, and there are many. */
export const mutationDefaults = { runs: 200, maxStates: 2000 } as const;
