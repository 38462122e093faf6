import type * as FastCheck from 'fast-check';
import type { ProgramGenerator, Snippet } from '../../../core/index.js';
import { render } from './render.js';

/**
 * Picks one of the vars and signals defined so far. Counting wraps round, so that every plan is a closed
 * program, and stays one when it shrinks.
 */
export type Pick = number;

export type Var = 'x' | 'y';

const staticKinds = ['sum', 'copy', 'parity', 'total', 'peek', 'lag'] as const;
const dynamicKinds = ['switch', 'gate', 'nest'] as const;
const eventKinds = ['fold', 'fold-changes', 'fold-mapped', 'fold-filtered', 'sample'] as const;
/** They call the function in the var `f`, or follow the node in the var `slot`. */
const indirectKinds = ['apply', 'apply-closure', 'follow'] as const;
const effectKinds = ['print', 'choose'] as const;
/** Two signals, of which the first can come to depend on the second. In a `seesaw` that one lets go in time. */
const knotKinds = ['seesaw', 'loop'] as const;

/**
 * A `relay` is a seesaw that lets go late and prints first. A `swap` exchanges a source for one that depends on it.
 * `mistakes` chooses among misuses, and a cycle whose second signal would let go if it were evaluated.
 */
type TimingKind = 'relay' | 'swap' | 'mistakes';

export type GroupKind = (typeof knotKinds)[number] | TimingKind;

export type SignalKind =
  | (
      | typeof staticKinds
      | typeof dynamicKinds
      | typeof eventKinds
      | typeof indirectKinds
      | typeof effectKinds
    )[number]
  | 'assert'
  | 'hang';

/** A signal whose value is a number. */
export interface Definition {
  readonly kind: SignalKind | GroupKind | Snippet;
  readonly first: Pick;
  /** Counts on from the one after `first`. */
  readonly second: Pick;
}

const updateKinds = ['set', 'set-both', 'fire'] as const;
const transactionKinds = ['guarded', 'increment', 'snapshot', 'set-and-read'] as const;
const otherKinds = ['now', 'create', 'print', 'set-any'] as const;
/** They put a function, a node or a thread in a var, or use the one that is there. */
const passingKinds = [
  'pass-function',
  'call',
  'pass-node',
  'pass-new',
  'set-passed',
  'pass-job',
  'do-job',
  'pass-thread',
  'join-passed',
] as const;

/** One or two transactions of a thread. */
export interface Action {
  readonly kind:
    | (typeof updateKinds | typeof transactionKinds | typeof otherKinds | typeof passingKinds)[number]
    | 'set-and-print'
    | Snippet;
  readonly target: Var;
  readonly value: number;
  readonly first: Pick;
  readonly second: Pick;
}

/** Loops in a thread. They may end. */
const pollingKinds = ['poll', 'retry', 'insist', 'spin'] as const;
/** Loops in a transaction, which sees one snapshot: one that goes round at all never ends. */
const hangingKinds = ['hang', 'hang-if', 'hang-holding', 'hang-after'] as const;
const failingKinds = ['fail', 'fail-if', 'fail-inside', 'misuse'] as const;

/** What a thread does last. */
export interface Ending {
  readonly kind: 'return' | (typeof pollingKinds | typeof hangingKinds | typeof failingKinds)[number];
  readonly target: Var;
  /** Counts back from the last signal. */
  readonly watched: Pick;
}

export interface Thread {
  readonly actions: readonly Action[];
  readonly ending: Ending;
}

export interface Plan {
  readonly definitions: readonly Definition[];
  /** What `main` does before it forks. */
  readonly setup: readonly Action[];
  readonly forked: readonly Thread[];
  readonly main: Thread;
}

type Fc = typeof FastCheck;

/** Groups of kinds, each with its weight. A choice shrinks towards the first kind of the first group. */
type Odds<Kind> = readonly (readonly [number, readonly Kind[]])[];

/** Features that are rare by themselves would hardly ever meet, so each program draws from one mix. */
interface Mix {
  readonly weight: number;
  /** The least and the most definitions. */
  readonly size: readonly [number, number];
  readonly definitions: Odds<Definition['kind']>;
  readonly actions: Odds<Action['kind']>;
  readonly endings: Odds<Ending['kind']>;
  /** For each thread; 2 by default. */
  readonly mostActions?: number;
  /** Whether `main` forks nothing. */
  readonly isSolitary?: boolean;
}

const plain: Mix = {
  weight: 10,
  size: [0, 3],
  definitions: [
    [7, staticKinds],
    [8, dynamicKinds],
    [3, eventKinds],
    [3, ['print', ...effectKinds]],
    [1, ['seesaw']],
  ],
  actions: [
    [6, ['set', ...updateKinds]],
    [4, transactionKinds],
    [2, otherKinds],
  ],
  endings: [[1, ['return']]],
};

const passing: Mix = {
  weight: 4,
  size: [0, 2],
  definitions: [
    [1, staticKinds],
    [2, dynamicKinds],
    [4, indirectKinds],
  ],
  actions: [
    [2, updateKinds],
    [1, transactionKinds],
    [5, passingKinds],
  ],
  endings: [
    [14, ['return']],
    [1, pollingKinds],
    [1, hangingKinds],
  ],
};

const looping: Mix = {
  weight: 5,
  size: [1, 2],
  definitions: [
    [2, staticKinds],
    [8, dynamicKinds],
    [1, indirectKinds],
    [1, effectKinds],
    [1, ['hang']],
  ],
  actions: [
    [6, ['set', ...updateKinds]],
    [2, transactionKinds],
    [1, otherKinds],
  ],
  endings: [
    [2, ['return']],
    [2, pollingKinds],
    [1, hangingKinds],
  ],
};

/** It is rare, since an error beside a transaction leaves serializability undecided. */
const failing: Mix = {
  weight: 1,
  size: [1, 1],
  definitions: [
    [6, ['gate', ...dynamicKinds]],
    [1, indirectKinds],
    [1, ['assert', 'hang']],
    [1, knotKinds],
  ],
  actions: [
    [10, ['set']],
    [1, transactionKinds],
    [1, passingKinds],
  ],
  endings: [
    [1, ['return']],
    [5, ['fail', 'fail', ...failingKinds]],
    [5, ['hang', ...hangingKinds]],
    [1, pollingKinds],
  ],
};

/** Prints show whether an update returns while an edge that it has to pass is being exchanged. */
const swapping: Mix = {
  weight: 1,
  size: [1, 1],
  definitions: [[1, ['swap']]],
  actions: [[1, ['set-and-print']]],
  endings: [[1, ['return']]],
  mostActions: 1,
};

/** Cycles need no second thread. Mistakes are rare, for the same reason as in `failing`. */
const solitary: Mix = {
  weight: 2,
  size: [1, 1],
  definitions: [
    [5, ['relay']],
    [1, ['mistakes']],
  ],
  actions: [[1, ['set-both']]],
  endings: [[1, ['return']]],
  isSolitary: true,
};

/** The explorer's work grows steeply with each one. */
const MOST_CONCURRENT_ACTIONS = 4;

function kindFrom<Kind>(fc: Fc, odds: Odds<Kind>): FastCheck.Arbitrary<Kind> {
  const choices = odds.map(([weight, kinds]) => ({ weight, arbitrary: fc.constantFrom(...kinds) }));
  return fc.oneof({ withCrossShrink: true }, ...choices);
}

/** A loop that writes counts twice. */
function lengthOf({ actions, ending: { kind } }: Thread): number {
  if (kind === 'return' || kind === 'fail') return actions.length;
  return actions.length + (kind === 'insist' ? 2 : 1);
}

/** Shortens the threads from the back until they are short enough to explore. A third thread counts too. */
function withinBudget(plan: Plan): Plan {
  const threads = [plan.main, ...plan.forked];
  const isOver = (): boolean =>
    threads.reduce((sum, thread) => sum + lengthOf(thread), threads.length - 2) > MOST_CONCURRENT_ACTIONS;
  for (const [index, thread] of [...threads.entries()].reverse()) {
    if (isOver()) threads[index] = { ...thread, actions: thread.actions.slice(0, 1) };
  }
  if (isOver()) threads.splice(2);
  const [main = plan.main, ...forked] = threads;
  return { ...plan, main, forked };
}

/** A third of the choices are snippets, if there are any. */
function withSnippets<Kind>(odds: Odds<Kind | Snippet>, snippets: readonly Snippet[]): Odds<Kind | Snippet> {
  const total = odds.reduce((sum, [weight]) => sum + weight, 0);
  return snippets.length === 0 ? odds : [...odds, [Math.ceil(total / 2), snippets]];
}

function plans(fc: Fc, mix: Mix, snippets: readonly Snippet[]): FastCheck.Arbitrary<Plan> {
  const [minLength, maxLength] = mix.size;
  const pick = fc.nat(4);
  const near = fc.constantFrom(0, 0, 0, 1, 2);
  const target = fc.constantFrom<Var>('x', 'y');
  const definitions = withSnippets(
    mix.definitions,
    snippets.filter(({ place }) => place === 'computation'),
  );
  const actions = withSnippets(
    mix.actions,
    snippets.filter(({ place }) => place !== 'computation'),
  );
  const definition = fc.record({ kind: kindFrom(fc, definitions), first: pick, second: near });
  const action = fc.record({
    kind: kindFrom(fc, actions),
    target,
    value: fc.constantFrom(1, 1, 2, 0),
    first: pick,
    second: pick,
  });
  const thread = fc.record({
    actions: fc.array(action, { minLength: 1, maxLength: mix.mostActions ?? 2 }),
    ending: fc.record({ kind: kindFrom(fc, mix.endings), target, watched: near }),
  });
  return fc.record({
    definitions: fc.array(definition, { minLength, maxLength }),
    setup: fc.array(action, { maxLength: 1 }),
    forked: mix.isSolitary
      ? fc.constant([])
      : fc
          .tuple(thread, fc.nat(3), thread)
          .map(([first, odds, second]) => (odds < 3 ? [first] : [first, second])),
    main: thread,
  });
}

/**
 * Programs in which up to three threads update and read one small graph over the vars `x` and `y` and the
 * evt `e`. Many of its signals change their dependencies. Threads pass functions, nodes and threads through
 * vars, poll, hang inside transactions, and fail.
 */
export const generator: ProgramGenerator = (fc, snippets = []) => {
  const mixes = [plain, passing, looping, failing, swapping, solitary].map((mix) => ({
    weight: mix.weight,
    arbitrary: plans(fc, mix, snippets),
  }));
  return fc.oneof(...mixes).map((plan) => render(withinBudget(plan)));
};

/** `input` is a var, which the transaction has declared; `node` is a var or a signal. Both hold numbers. */
export const snippetPlaces = {
  thread: ['input', 'node', 'number'],
  transaction: ['input', 'node', 'number'],
  computation: ['node', 'number'],
};
