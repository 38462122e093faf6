// Compiled against the user's own fast-check, 4 or 5, and run, by scripts/test-package.sh.
import * as fc from 'fast-check';
import { chocola, lvar, lvish, mvrp, parse, programs, revisions, scoop } from 'interleave';

const calculi = [chocola, revisions, lvar, lvish, scoop, mvrp];
calculi.push({ ...chocola, generator: (handed) => handed.nat().map(String) });

for (const calculus of calculi) {
  const texts: fc.Arbitrary<string> = programs(calculus, fc);
  const isRead = fc.property(texts, (text) => void parse(text));
  await fc.assert(isRead, { seed: 1, numRuns: 50 });
}

// @ts-expect-error The programs are strings, not `any`.
export const numbers: fc.Arbitrary<number> = programs(chocola, fc);
