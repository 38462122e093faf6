import type * as FastCheck from 'fast-check';
import type { ProgramGenerator } from '../../core/index.js';
import { plans } from './generator/plans.js';
import { programText } from './generator/text.js';

const MOST_SHARED = 3;

/** `shared` names the futures that are already defined. */
function expression(
  fc: typeof FastCheck,
  shared: readonly string[],
  depth: number,
): FastCheck.Arbitrary<string> {
  const leaves = ['0', '1', ...shared.flatMap((future) => [`(join ${future})`, `@${future}`])];
  const leaf = fc.constantFrom(...leaves);
  if (depth === 0) return leaf;
  const inner = expression(fc, shared, depth - 1);
  const pair = fc.tuple(inner, inner);
  return fc.oneof(
    { withCrossShrink: true },
    { weight: 6, arbitrary: leaf },
    { weight: 6, arbitrary: pair.map(([child, own]) => `(let [g (fork ${child})] (+ ${own} (join g)))`) },
    { weight: 2, arbitrary: inner.map((body) => `(apply + (parallel-for [i [1 2]] (* i ${body})))`) },
    { weight: 1, arbitrary: pair.map(([child, own]) => `(do (fork ${child}) ${own})`) },
    { weight: 1, arbitrary: inner.map((divisor) => `(quot 2 ${divisor})`) },
    { weight: 1, arbitrary: inner.map((test) => `(let [n ${test}] (while (= n 0) nil) n)`) },
    { weight: 2, arbitrary: inner.map((body) => `(let [g (fork ${body})] ((join (fork (fn [] @g)))))`) },
  );
}

/** Programs with no refs and no actors, whose futures join one another: the subject of Theorem 2.2. */
function futuresOnly(fc: typeof FastCheck): FastCheck.Arbitrary<string> {
  const names = Array.from({ length: MOST_SHARED }, (_, index) => `f${index + 1}`);
  const bodies = names.map((_, index) => expression(fc, names.slice(0, index), 2));
  return fc.tuple(...bodies).map((forms) => {
    const definitions = forms.map((form, index) => `(def ${names[index]} (fork ${form}))`);
    return [...definitions, `(mapv join [${names.join(' ')}])`].join('\n');
  });
}

export const snippetPlaces = { transaction: ['ref', 'number'], task: ['ref', 'number'] };

// A program need not end, but its loops count nothing and print nothing, so its states are finitely many.
export const generator: ProgramGenerator = (fc, snippets = []) =>
  fc.oneof(
    { weight: 9, arbitrary: plans(fc, snippets).map(programText) },
    { weight: 1, arbitrary: futuresOnly(fc) },
  );
