/** What one generated program may cost before it is left undecided. */
export const judgeLimits = { maxStates: 20_000, maxSteps: 1_000_000 } as const;
