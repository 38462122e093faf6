import type * as FastCheck from 'fast-check';
import type { ProgramGenerator } from '../../core/calculus/calculus.js';
import {
  type Action,
  type Definition,
  dynamicKinds,
  type Ending,
  effectKinds,
  eventKinds,
  failingKinds,
  hangingKinds,
  indirectKinds,
  knotKinds,
  otherKinds,
  type Plan,
  passingKinds,
  pollingKinds,
  staticKinds,
  type Thread,
  transactionKinds,
  updateKinds,
  type Var,
} from './generator/plan.js';
import { render } from './generator/render.js';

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

function plans(fc: Fc, mix: Mix): FastCheck.Arbitrary<Plan> {
  const [minLength, maxLength] = mix.size;
  const pick = fc.nat(4);
  const near = fc.constantFrom(0, 0, 0, 1, 2);
  const target = fc.constantFrom<Var>('x', 'y');
  const definition = fc.record({ kind: kindFrom(fc, mix.definitions), first: pick, second: near });
  const action = fc.record({
    kind: kindFrom(fc, mix.actions),
    target,
    value: fc.constantFrom(1, 1, 2, 0),
    first: pick,
    second: pick,
  });
  const thread = fc.record({
    actions: fc.array(action, { minLength: 1, maxLength: 2 }),
    ending: fc.record({ kind: kindFrom(fc, mix.endings), target, watched: near }),
  });
  return fc.record({
    definitions: fc.array(definition, { minLength, maxLength }),
    setup: fc.array(action, { maxLength: 1 }),
    forked: fc
      .tuple(thread, fc.nat(3), thread)
      .map(([first, odds, second]) => (odds < 3 ? [first] : [first, second])),
    main: thread,
  });
}

/**
 * Programs in which two or three threads update and read one small graph over the vars `x` and `y` and the
 * evt `e`. Many of its signals change their dependencies. Threads pass functions, nodes and threads through
 * vars, poll, hang inside transactions, and fail.
 */
export const generator: ProgramGenerator = (fc) => {
  const mixes = [plain, passing, looping, failing].map((mix) => ({
    weight: mix.weight,
    arbitrary: plans(fc, mix),
  }));
  return fc.oneof(...mixes).map((plan) => render(withinBudget(plan)));
};
