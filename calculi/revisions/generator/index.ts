import type * as FastCheck from 'fast-check';
import type { ProgramGenerator, Snippet } from '../../../core/index.js';
import { type Counter, type Fate, render, type Statement } from './writer.js';

type Fc = typeof FastCheck;
type Statements = FastCheck.Arbitrary<Statement>;

/** The weights of the kinds of statement in one program. */
interface Mix {
  readonly accesses: number;
  readonly forks: number;
  readonly joins: number;
  /** Joins of any handle in scope, joined or not. */
  readonly rejoins: number;
  /** Handles put into a location, and joins of whatever is found there. */
  readonly stored: number;
  /** Functions put into a location, and calls of whatever is found there. */
  readonly functions: number;
  readonly loops: number;
}

const tame = { rejoins: 0, stored: 0, functions: 0, loops: 0 };
const aboutValues: Mix = { ...tame, accesses: 14, forks: 5, joins: 2 };
const aboutDiagrams: Mix = { ...tame, accesses: 3, forks: 8, joins: 4, stored: 6 };
const aboutRejoins: Mix = { ...tame, accesses: 3, forks: 6, joins: 1, rejoins: 4, stored: 1 };
const aboutFunctions: Mix = { ...tame, accesses: 6, forks: 5, joins: 2, rejoins: 1, stored: 1, functions: 6 };
const aboutEverything: Mix = {
  accesses: 10,
  forks: 5,
  joins: 1,
  rejoins: 1,
  stored: 2,
  functions: 2,
  loops: 4,
};

/** Shrinks towards the first of the choices. */
function weighted<Item>(
  fc: Fc,
  ...choices: [number, FastCheck.Arbitrary<Item>][]
): FastCheck.Arbitrary<Item> {
  const possible = choices.filter(([weight]) => weight > 0);
  return fc.oneof(
    { withCrossShrink: true },
    ...possible.map(([weight, arbitrary]) => ({ weight, arbitrary })),
  );
}

function accesses(fc: Fc, snippets: readonly Snippet[]): Statements {
  const counter = fc.constantFrom<Counter>('x', 'y', 'sum', 'x', 'x', 'y', 'sum', 'x', 'x', 'x', 'fussy');
  const value = fc.constantFrom(1, 2, 0);
  const added = snippets.map((snippet): [number, Statements] => [
    Math.ceil(14 / snippets.length),
    fc.record({ kind: fc.constant('snippet'), snippet: fc.constant(snippet), target: counter, value }),
  ]);
  return weighted<Statement>(
    fc,
    [6, fc.record({ kind: fc.constant('set'), target: counter, value })],
    [6, fc.record({ kind: fc.constant('increment'), target: counter })],
    [8, fc.record({ kind: fc.constantFrom('copy', 'set-if-zero'), target: counter, source: counter })],
    [1, fc.record({ kind: fc.constantFrom('print', 'assert'), source: counter })],
    [2, fc.record({ kind: fc.constantFrom('append', 'toggle'), value })],
    [2, fc.record({ kind: fc.constant('box'), isCumulative: fc.boolean() })],
    [2, fc.constant({ kind: 'unbox' })],
    [1, fc.record({ kind: fc.constantFrom('choose', 'draw'), target: counter })],
    ...added,
  );
}

function programs(fc: Fc, mix: Mix, access: Statements): FastCheck.Arbitrary<readonly Statement[]> {
  const index = fc.nat(3);
  const fate = weighted<Fate>(
    fc,
    [7, fc.constant('joined')],
    [1, fc.constant('kept')],
    [mix.stored, fc.constantFrom('stored', 'stored', 'stored', 'stored', 'listed', 'merged-in')],
  );
  const flat = weighted<Statement>(
    fc,
    [mix.accesses, access],
    [mix.joins, fc.record({ kind: fc.constant('join'), index })],
    [mix.rejoins, fc.record({ kind: fc.constantFrom('join-any', 'join-any', 'join-and-fail'), index })],
    [
      mix.stored,
      fc.record({ kind: fc.constantFrom('join-stored', 'join-stored', 'join-stored', 'join-listed') }),
    ],
    [mix.functions, fc.constant({ kind: 'call-stored' })],
  );
  const flatWeight = mix.accesses + mix.joins + mix.rejoins + mix.stored + mix.functions;

  /** The leading statements are nearly always there, yet shrinking can take them away. */
  function block(
    leading: readonly Statements[],
    rest: Statements,
    maxLength: number,
  ): FastCheck.Arbitrary<Statement[]> {
    const optional = leading.map((first) => fc.option(first, { freq: 20 }));
    return fc
      .tuple(fc.tuple(...optional), fc.array(rest, { maxLength }))
      .map((parts) => parts.flat().filter((part) => part !== null));
  }

  function fork(depth: number): Statements {
    const inner = statement(depth - 1);
    return fc.record({ kind: fc.constant('fork'), body: block([inner], inner, 2), fate });
  }

  function statement(depth: number): Statements {
    if (depth === 0) return flat;
    const inner = statement(depth - 1);
    const body = fc.array(inner, { maxLength: 2 });
    const source = fc.constantFrom<Counter>('x', 'y');
    return weighted<Statement>(
      fc,
      [flatWeight, flat],
      [mix.forks, fork(depth)],
      [
        1,
        fc.record({ kind: fc.constant('twins'), body: block([flat], flat, 0), areIdentical: fc.boolean() }),
      ],
      [mix.functions, fc.record({ kind: fc.constant('store-function'), body: block([inner], flat, 1) })],
      [mix.loops, fc.record({ kind: fc.constantFrom('poll', 'poll', 'forever'), source, body })],
    );
  }

  const outer = statement(2);
  return block([fork(2), outer], outer, 3);
}

/** docs/revisions.md says what each name stands for. */
export const snippetPlaces = { statement: ['ref', 'number'] };

/**
 * Programs with a handful of revisions, which share a few locations. Some fight over values; some draw odd
 * diagrams, with sibling joins, second joins, and handles and functions in the store; some poll or never end.
 * All have finitely many states.
 */
export const generator: ProgramGenerator = (fc, snippets = []) => {
  const access = accesses(fc, snippets);
  const statements = fc.oneof(
    { weight: 3, arbitrary: programs(fc, aboutValues, access) },
    { weight: 2, arbitrary: programs(fc, aboutDiagrams, access) },
    { weight: 2, arbitrary: programs(fc, aboutRejoins, access) },
    { weight: 1, arbitrary: programs(fc, aboutFunctions, access) },
    { weight: 3, arbitrary: programs(fc, aboutEverything, access) },
  );
  // Without a result the locations die early, and only the closing segment reads them.
  const hasResult = fc.constantFrom(true, true, true, false);
  return fc.tuple(statements, hasResult).map(([program, isShown]) => render(program, isShown));
};
