import type * as FastCheck from 'fast-check';
import type { ProgramGenerator, Snippet } from '../../../core/index.js';
import { lawlessSamples, maxSample, type Sample, samples, Writer } from './writer.js';

/** An index into a sample's elements. */
export type Pick = 0 | 1 | 2;

/** Which of the program's two LVars, and which element. It makes sense whatever their lattices are. */
export interface Target {
  readonly lvar: 0 | 1;
  readonly pick: Pick;
}

/**
 * A get waits for something that an earlier line puts, unless it is `blind`. In a fork or a callback, one that
 * is `late` waits for something that main puts last.
 */
export interface Get extends Target {
  readonly kind: 'get-lvar' | 'get-ivar' | 'get-state';
  readonly threshold: 'reached' | 'several' | 'late' | 'blind' | 'compatible';
}

export interface Handling extends Target {
  readonly kind: 'add-handler' | 'add-to-pool' | 'freeze-after';
  readonly events: 'one' | 'two' | 'deltas';
  /** With none, the callback logs its event. */
  readonly body: readonly Statement[];
}

export type Read = Get | (Target & { readonly kind: 'freeze' });

/** Two threads run one function, which first puts the element that it is given. */
export interface Twins extends Target {
  readonly kind: 'twins';
  /** The second one's element, which may be the first one's. */
  readonly otherPick: Pick;
  readonly areAwaited: boolean;
  readonly body: readonly Statement[];
}

export interface SnippetUse extends Target {
  readonly kind: 'snippet';
  readonly snippet: Snippet;
}

export type Statement =
  | Read
  | Handling
  | Twins
  | SnippetUse
  | (Target & { readonly kind: 'put' | 'new' | 'choose' | 'println' | 'pass-lvar' | 'put-handle' })
  | { readonly kind: 'quiesce' | 'fail' }
  | { readonly kind: 'when' | 'poll'; readonly read: Read; readonly body: readonly Statement[] }
  | { readonly kind: 'fork' | 'par' | 'forever' | 'pass-function'; readonly body: readonly Statement[] };

/** Main runs `before`, then the branches in parallel, then `after`. Any part can go, and it is still a program. */
export interface Plan {
  readonly lattices: readonly [Sample, Sample];
  readonly before: readonly Statement[];
  readonly branches: readonly (readonly Statement[])[];
  readonly after: readonly Statement[];
}

type Arbitrary<Drawn> = FastCheck.Arbitrary<Drawn>;

/** `canFreeze` adds the operations that only `lvish` has. */
function plans(fc: typeof FastCheck, canFreeze: boolean, snippets: readonly Snippet[]): Arbitrary<Plan> {
  /** Each choice with its weight. All shrink towards the first. */
  function mostly<Drawn>(...choices: readonly (readonly [number, Arbitrary<Drawn>])[]): Arbitrary<Drawn> {
    const weighted = choices.map(([weight, arbitrary]) => ({ weight, arbitrary }));
    return fc.oneof({ withCrossShrink: true }, ...weighted);
  }
  function among<const Drawn>(...choices: readonly (readonly [number, Drawn])[]): Arbitrary<Drawn> {
    return mostly(...choices.map(([weight, value]) => [weight, fc.constant(value)] as const));
  }
  const inLVish = (weight: number): number => (canFreeze ? weight : 0);
  /** One item for each percentage, with that chance. Unlike in an array, any of them can shrink away. */
  function some<Drawn>(item: Arbitrary<Drawn>, ...percentages: readonly number[]): Arbitrary<Drawn[]> {
    const present = item.map((drawn) => [drawn]);
    const slots = percentages.map((chance) =>
      mostly<Drawn[]>([100 - chance, fc.constant([])], [chance, present]),
    );
    return fc.tuple(...slots).map((drawn) => drawn.flat());
  }

  const pick = among([3, 0], [3, 1], [1, 2]);
  const target = { lvar: among([3, 0], [1, 1]), pick };
  const put = fc.record({ kind: fc.constant('put'), ...target });
  const getKind = among([3, 'get-lvar'], [2, 'get-ivar'], [inLVish(2), 'get-state']);
  const get = fc.record({
    kind: getKind,
    threshold: among([8, 'reached'], [3, 'several'], [2, 'late'], [2, 'blind'], [1, 'compatible']),
    ...target,
  });
  const read = mostly<Read>([3, get], [inLVish(2), fc.record({ kind: fc.constant('freeze'), ...target })]);
  const rarity = fc.record({
    kind: among([3, 'new'], [3, 'pass-lvar'], [2, 'choose'], [2, 'println'], [2, 'fail'], [1, 'put-handle']),
    ...target,
  });
  const quiesce = fc.constant({ kind: 'quiesce' } as const);
  const added = snippets.map((snippet) => {
    const use = fc.record({ kind: fc.constant('snippet'), snippet: fc.constant(snippet), ...target });
    return [Math.ceil(12 / snippets.length), use] as const;
  });
  const simple = mostly<Statement>([12, put], [7, read], [inLVish(2), quiesce], [2, rarity], ...added);
  const events = among([2, 'one'], [3, 'two'], [2, 'deltas']);

  function statements(inner: Arbitrary<Statement>): Arbitrary<Statement> {
    const handling = fc.record({
      kind: among([3, 'add-handler'], [inLVish(3), 'add-to-pool'], [inLVish(2), 'freeze-after']),
      events,
      body: some(inner, 60),
      ...target,
    });
    const nesting = fc.record({
      kind: among([4, 'fork'], [2, 'par'], [2, 'pass-function']),
      body: some(inner, 95, 30),
    });
    const guarded = fc.record({
      kind: among([3, 'when'], [2, 'poll']),
      read,
      body: some(mostly([3, inner], [1, among([1, { kind: 'fail' }])]), 60),
    });
    const forever = fc.record({ kind: fc.constant('forever'), body: some(inner, 70, 20) });
    const twins = fc.record({
      kind: fc.constant('twins'),
      ...target,
      otherPick: pick,
      areAwaited: fc.boolean(),
      body: some(simple, 60),
    });
    return mostly<Statement>(
      [28, simple],
      [8, handling],
      [5, nesting],
      [4, guarded],
      [1, forever],
      [2, twins],
    );
  }

  const statement = statements(mostly([6, simple], [1, statements(simple)]));
  const lattice = mostly([12, fc.constantFrom(...samples)], [1, fc.constantFrom(...lawlessSamples)]);
  const wantsMax = snippets.some(({ place }) => place === 'counter');
  const lattices = fc.tuple(wantsMax ? mostly([1, fc.constant(maxSample)], [1, lattice]) : lattice, lattice);
  const branches = (branch: Arbitrary<Statement[]>): Arbitrary<Statement[][]> =>
    some(branch, 99, 99, 30).map((drawn) => drawn.filter(({ length }) => length > 0));
  const aboutAnything = fc.record({
    lattices,
    before: some(statement, 40),
    branches: branches(some(statement, 99, 45)),
    after: some(simple, 60, 30),
  });

  // A quiesce matters only while its pool has work, which chance alone seldom arranges.
  const lateGet = fc.record({
    kind: getKind,
    threshold: fc.constant('late'),
    ...target,
    lvar: among([1, 1]),
  });
  const pooled = fc.record({
    kind: fc.constant('add-to-pool'),
    events,
    body: some(mostly<Statement>([3, simple], [1, lateGet]), 90),
    ...target,
  });
  const aboutPools = fc.record({
    lattices,
    before: some(pooled, 90),
    branches: branches(some(mostly<Statement>([3, put], [3, quiesce], [2, statement]), 99, 30)),
    after: some(simple, 50),
  });
  return mostly<Plan>([6, aboutAnything], [inLVish(1), aboutPools]);
}

/** docs/lvish.md says what each name stands for. */
export const snippetPlaces = {
  write: ['lvar', 'element'],
  read: ['lvar', 'element'],
  counter: ['shared', 'own', 'number'],
};

// A program need not end, but it has finitely many states: no loop prints, or leaves a thread or a handler behind.

export const lvarGenerator: ProgramGenerator = (fc, snippets = []) =>
  plans(fc, false, snippets).map((plan) => new Writer(plan).program());

export const lvishGenerator: ProgramGenerator = (fc, snippets = []) =>
  plans(fc, true, snippets).map((plan) => new Writer(plan).program());
