// Threads, puts and gets (§2.1). S maps each LVar l to its state (c, frz), and `t: e` is a thread. What a
// rule does not show, it leaves as it is.
import {
  certain,
  equals,
  type Handle,
  helper,
  ProgramError,
  premise,
  type Rule,
  rule,
  type Show,
  SortedSet,
  type State,
  type Value,
  Vector,
} from '../../../core/index.js';
import { changeLVar, type LVishEvent } from '../events.js';
import {
  customJoin,
  holdsCleanly,
  holdsOrRaises,
  joining,
  joinsIn,
  joinsOf,
  raiseAt,
  rememberingLast,
} from '../joins.js';
import {
  bottomOf,
  type CallJoin,
  type Element,
  elementOf,
  join,
  latticeOf,
  refusedPut,
  top,
} from '../lattice.js';
import { awaitBranches, isRunning, type LVar, lvars } from '../state.js';
import { fork, getIVar, getLVar, getState, newLVar, par, put } from '../syntax.js';
import {
  elementThresholds,
  isStateAtOrBelow,
  ivarAt,
  type LVarState,
  stateThresholds,
  stateValue,
  thresholdError,
} from '../thresholds.js';

export type PutArgs = [lvar: Handle, element: Value];

/** After the LVar comes the threshold set, or the path of `get-ivar`. */
export type GetArgs = [lvar: Handle, ...rest: Value[]];

/** What a put makes of the contents. */
export const combine = helper('combine', join, 'combine(c, d) = c ⊔ d');

/** What a get shows of an LVar that has reached a threshold. */
export const reveal = helper(
  'reveal',
  (threshold: LVarState, _actual: LVarState) => threshold,
  'reveal(p, s) = p',
);

function startThread(state: State, parent: Handle, body: Value): readonly [Handle, State] {
  const [child, named] = state.fresh(parent, 'thread');
  return [child, named.start(child, body, [], undefined, state.control(parent).site)];
}

const parForkRule = rule({
  name: 'par-fork',
  source: '§2.1',
  summary: 'Starts a thread for each branch, and waits.',
  at: par,
  premises: ['t_1 … t_n fresh'],
  conclusion: 'E[(par e_1 … e_n)] → E[(await-branches t_1 … t_n)] ∥ t_1: e_1 ∥ … ∥ t_n: e_n',
  apply(state, thread, bodies) {
    const branches: Handle[] = [];
    let next = state;
    for (const body of bodies) {
      const [branch, started] = startThread(next, thread, body);
      branches.push(branch);
      next = started;
    }
    return next.moveTo(thread, awaitBranches, branches);
  },
});

export const branchesDone = premise<Handle[]>(
  'branches-done',
  '∀i. t_i has finished',
  (state, _thread, branches) => branches.every((branch) => !isRunning(state, branch)),
);

const parJoinRule = rule<Handle[]>({
  name: 'par-join',
  source: '§2.1',
  summary: 'Gives the values of the branches, once all have finished.',
  at: awaitBranches,
  premises: [branchesDone],
  conclusion: 'E[(await-branches t_1 … t_n)] ∥ t_1: v_1 ∥ … ∥ t_n: v_n → E[[v_1 … v_n]]',
  apply(state, thread, branches) {
    const values = branches.map((branch) => certain(state.control(branch).result, 'the value of a branch'));
    return state.resume(thread, Vector.from(values));
  },
  waiting(state, _thread, branches, show) {
    const running = branches.filter((branch) => isRunning(state, branch));
    return `waits for ${running.map(show).join(' and ')} to finish`;
  },
});

const forkRule = rule<[Value]>({
  name: 'fork',
  source: '§3',
  summary: 'Starts a thread for which nobody waits.',
  at: fork,
  premises: ['t fresh'],
  conclusion: 'E[(fork e)] → E[nil] ∥ t: e',
  apply(state, thread, [body]) {
    const [, started] = startThread(state, thread, body);
    return started.resume(thread, null);
  },
});

const newRule = rule<[Value]>({
  name: 'new',
  source: '§2.1',
  summary: 'Makes an LVar that is at bottom and not frozen.',
  at: newLVar,
  premises: ['l fresh'],
  conclusion: '⟨S, E[(new-lvar L)]⟩ → ⟨S[l ↦ (⊥, false)], E[l]⟩',
  apply(state, thread, [description]) {
    const lattice = latticeOf(description);
    const [lvar, named] = state.fresh(thread, 'lvar');
    return named
      .set(lvars, lvar, { lattice, contents: bottomOf(lattice), isFrozen: false })
      .emit<LVishEvent>({ type: 'new', lvar, lattice })
      .resume(thread, lvar);
  },
});

const combined = rememberingLast(
  (combining: typeof join, { lattice, contents }: LVar, value: Value, joins: CallJoin): Element =>
    combining(lattice, contents, elementOf(lattice, value, 'put'), joins),
);

/** `c′` */
function contentsAfter(state: State, [lvar, value]: PutArgs): Element {
  const cell = state.need(lvars, lvar);
  return combined(state.use(combine), cell, value, joinsIn(state, cell.lattice));
}

/** `c′ ≠ c` */
export function changesContents(state: State, args: PutArgs): boolean {
  return !equals(contentsAfter(state, args), state.need(lvars, args[0]).contents);
}

/** Tells the properties of the element, whether or not the put then succeeds. */
function offer(state: State, [lvar, value]: PutArgs): readonly [Element, State] {
  const { lattice } = state.need(lvars, lvar);
  const element = elementOf(lattice, value, 'put');
  return [element, state.emit<LVishEvent>({ type: 'put', lvar, lattice, element })];
}

const putBindings = ['S(l) = (c, frz)', 'c′ = combine(c, d)'];

export const unfrozen = premise<PutArgs>('unfrozen', '¬frz ∨ c′ = c', (state, _thread, args) =>
  holdsOrRaises(() => !state.need(lvars, args[0]).isFrozen || !changesContents(state, args)),
);

export const belowTop = premise<PutArgs>('below-top', 'c′ ≠ ⊤', (state, _thread, args) =>
  holdsOrRaises(() => contentsAfter(state, args) !== top),
);

const putRule = rule<PutArgs>({
  name: 'put',
  source: '§2.1, §2.2',
  summary: 'Joins an element onto the contents, unless that reaches top or changes a frozen LVar.',
  at: put,
  uses: [combine, customJoin],
  premises: [...putBindings, unfrozen, belowTop],
  conclusion: '⟨S, E[(put l d)]⟩ → ⟨S[l ↦ (c′, frz)], E[nil]⟩',
  apply(state, thread, args) {
    const [lvar] = args;
    const { contents: before, isFrozen } = state.need(lvars, lvar);
    const [, offered] = offer(state, args);
    return joining(offered, state.control(thread).site, () => {
      const contents = contentsAfter(state, args);
      if (equals(contents, before)) return offered.resume(thread, null);
      return changeLVar(offered, lvar, { contents, isFrozen }).resume(thread, null);
    });
  },
});

export const frozenOrTop = premise<PutArgs>('frozen-or-top', 'frz ∨ c′ = ⊤', (state, _thread, args) =>
  holdsCleanly(() => state.need(lvars, args[0]).isFrozen || contentsAfter(state, args) === top),
);

export const changes = premise<PutArgs>('changes', 'c′ ≠ c', (state, _thread, args) =>
  holdsCleanly(() => changesContents(state, args)),
);

const putErrRule = rule<PutArgs>({
  name: 'put-err',
  source: '§2.1, §2.2',
  summary:
    'Raises error:frozen if a put would change a frozen LVar, or else error:conflict if it reaches top.',
  at: put,
  uses: [combine, customJoin],
  premises: [...putBindings, frozenOrTop, changes],
  conclusion: '⟨S, E[(put l d)]⟩ → error:frozen if frz, else error:conflict',
  apply(state, thread, args) {
    const { contents, isFrozen } = state.need(lvars, args[0]);
    const [element, offered] = offer(state, args);
    return raiseAt(offered, state.control(thread).site, refusedPut(contents, isFrozen, element));
  },
});

/** `P`. That of `get-ivar` is infinite and always sound: every element that fills that one IVar and nothing else. */
function thresholdsOf(state: State, thread: Handle, [lvar, given]: GetArgs): LVarState[] {
  const { operation } = state.control(thread);
  if (operation === getIVar) return [];
  const read = operation === getState ? stateThresholds : elementThresholds;
  return read(state.need(lvars, lvar).lattice, certain(given));
}

function flawOfThresholds(state: State, thread: Handle, args: GetArgs): ProgramError | undefined {
  if (state.control(thread).operation === getIVar) return undefined;
  const { lattice } = state.need(lvars, args[0]);
  return thresholdError(lattice, thresholdsOf(state, thread, args), joinsOf(state));
}

/** `get-state` deals in states, and `get-lvar` in elements. */
function asValue(state: State, thread: Handle, threshold: LVarState): Value {
  return state.control(thread).operation === getState ? stateValue(threshold) : threshold.contents;
}

/** What the get can give, one value for each member of `R`. */
function answers(state: State, thread: Handle, args: GetArgs): Value[] {
  const [lvar, ...path] = args;
  const { lattice, ...actual } = state.need(lvars, lvar);
  if (state.control(thread).operation === getIVar) {
    const value = ivarAt(lattice, actual.contents, path);
    return value === null ? [] : [value];
  }
  return thresholdsOf(state, thread, args)
    .filter((member) => isStateAtOrBelow(lattice, member, actual, joinsOf(state)))
    .map((member) => asValue(state, thread, state.use(reveal)(member, actual)));
}

function whyGetWaits(state: State, thread: Handle, args: GetArgs, show: Show): string {
  const [lvar, ...path] = args;
  const { contents, isFrozen } = state.need(lvars, lvar);
  const subject = `${show(lvar)}, which ${isFrozen ? 'is frozen at' : 'holds'} ${show(contents)},`;
  if (state.control(thread).operation === getIVar) {
    return `waits for ${subject} to be filled${path.length === 0 ? '' : ` at ${path.map(show).join(' ')}`}`;
  }
  const members = thresholdsOf(state, thread, args).map((member) => asValue(state, thread, member));
  const goal = members.length === 1 ? show(members[0]) : `one of ${show(members)}`;
  return `waits for ${subject} to reach ${goal}`;
}

export const incompatible = premise<GetArgs>(
  'incompatible',
  'P ≠ ∅ ∧ P is pairwise incompatible',
  (state, thread, args) => flawOfThresholds(state, thread, args) === undefined,
);

export const reached = premise<GetArgs>('reached', 'R ≠ ∅', (state, thread, args) =>
  holdsOrRaises(() => answers(state, thread, args).length > 0),
);

const getRule = rule<GetArgs>({
  name: 'get',
  source: '§2.1, §2.2',
  summary: 'Waits until the LVar is at or above a member of the threshold set, and gives that member.',
  at: [getLVar, getIVar, getState],
  uses: [reveal, customJoin],
  premises: [incompatible, 'R = {p ∈ P | p ⊑ S(l)}', reached, 'p ∈ R'],
  conclusion: '⟨S, E[(get l P)]⟩ → ⟨S, E[reveal(p, S(l))]⟩',
  apply(state, thread, args) {
    const [lvar] = args;
    const { lattice } = state.need(lvars, lvar);
    const thresholds = thresholdsOf(state, thread, args).map(({ contents }) => contents);
    const give = (result: Value): State =>
      state.emit<LVishEvent>({ type: 'get', lvar, lattice, thresholds, result }).resume(thread, result);
    return joining(state, state.control(thread).site, () =>
      SortedSet.from(answers(state, thread, args))
        .toArray()
        .map(give),
    );
  },
  waiting: whyGetWaits,
});

export const badThresholds = premise<GetArgs>(
  'bad-thresholds',
  'P = ∅ ∨ P is not pairwise incompatible',
  (state, thread, args) => holdsCleanly(() => flawOfThresholds(state, thread, args) !== undefined),
);

const getErrRule = rule<GetArgs>({
  name: 'get-err',
  source: 'not in §2.1, where such a get is stuck',
  summary: 'Raises error:threshold if the threshold set is empty or has two compatible members.',
  at: [getLVar, getState],
  uses: [customJoin],
  premises: [badThresholds],
  conclusion: '⟨S, E[(get l P)]⟩ → error:threshold',
  apply(state, thread, args) {
    const flaw = flawOfThresholds(state, thread, args);
    throw flaw ?? new ProgramError('threshold', 'the threshold set is refused');
  },
});

export const rulesOfLVars: readonly Rule[] = [
  parForkRule,
  parJoinRule,
  forkRule,
  newRule,
  putRule,
  putErrRule,
  getRule,
  getErrRule,
];
