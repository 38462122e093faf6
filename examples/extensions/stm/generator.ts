import type { ProgramGenerator } from 'interleave';

/** Two or three transactions that read, write, wait and choose. What each saw is part of the outcome. */
export const generator: ProgramGenerator = (fc) => {
  const ref = fc.constantFrom('x', 'y');
  const simple = fc
    .tuple(ref, ref)
    .chain(([a, b]) =>
      fc.constantFrom<string>(
        `@${a}`,
        `(ref-set ${a} (inc @${b}))`,
        `(ref-set ${a} 2)`,
        `(when (= @${a} 0) (retry))`,
      ),
    );
  const several = (part: typeof simple, minLength: number, maxLength: number, gap = ' ') =>
    fc.array(part, { minLength, maxLength }).map((parts) => parts.join(gap));
  const branch = several(simple, 1, 2).map((statements) => `[${statements}]`);
  const choice = several(branch, 2, 2).map((branches) => `(or-else ${branches})`);
  const body = several(fc.oneof(simple, simple, choice), 1, 3);
  const thread = body.map((all) => `(let [seen (ref nil)] (fork (atomic (ref-set seen [${all}]))) seen)`);
  return several(thread, 2, 3, '\n ').map((all) => `(def x (ref 0))\n(def y (ref 0))\n[x y\n ${all}]`);
};
