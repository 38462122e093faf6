import {
  allocated,
  controls,
  failing,
  Handle,
  type InvariantTools,
  including,
  invariant,
  type Judgement,
  noHandles,
  type PartialRun,
  type State,
  same,
  Undecided,
  Violation,
} from '../../../core/index.js';
import type { EventOf } from '../events.js';
import { deref, endOfBody, join } from '../syntax.js';
import { type Disagreement, explainDisagreement, firstDifference, resultOf } from './attempt-result.js';

/** The runs of one attempt on its own, from the state right after its `atomic` step. */
class SoloRuns {
  /** The finished tasks from before the attempt that one of its new tasks has stood ready to join. */
  readonly joinedOutside = new Set<Handle>();
  /** Whether any of its tasks has come to an operation on a future from before the attempt. */
  hasLookedOutside = false;

  constructor(
    private readonly start: State,
    private readonly begin: EventOf<'begin'>,
    private readonly tools: InvariantTools,
  ) {}

  /** Those that give a result, if the new tasks cannot join the tasks in `late`. */
  withResult(late: readonly Handle[]): PartialRun[] {
    const newTasks = new Set<Handle>();
    const mayMove = (state: State, thread: Handle): boolean => {
      if (this.isNew(thread)) newTasks.add(thread);
      this.hasLookedOutside ||= this.isEarlierFuture(state.get(controls, thread)?.args[0]);
      return this.mayMove(state, thread, late);
    };
    const runs = this.tools.runsFrom(this.start, mayMove, [this.begin.owner]);
    const hasError = (state: State): boolean =>
      [...newTasks].some((task) => state.get(controls, task)?.operation === failing);
    return runs.filter(({ state }) => this.isAtEnd(state) && !hasError(state));
  }

  disagreement([first, ...others]: readonly PartialRun[]): Disagreement | undefined {
    if (first === undefined || others.length === 0) return undefined;
    const { start, begin } = this;
    const result = resultOf(start, first.state, begin.owner);
    for (const other of others) {
      const aspects = firstDifference(start, result, resultOf(start, other.state, begin.owner));
      if (aspects !== undefined) return { attempt: begin.attempt, aspects, runs: [first, other] };
    }
    return undefined;
  }

  private isAtEnd(state: State): boolean {
    return state.get(controls, this.begin.owner)?.operation === endOfBody;
  }

  private isEarlierFuture(value: unknown): boolean {
    return value instanceof Handle && value.kind === 'future' && this.start.has(allocated, value);
  }

  private isNew(thread: Handle): boolean {
    return thread.kind === 'future' && !this.start.has(controls, thread);
  }

  private mayMove(state: State, thread: Handle, late: readonly Handle[]): boolean {
    if (thread === this.begin.owner) return !this.isAtEnd(state);
    if (!this.isNew(thread)) return false;
    const { operation, args } = state.control(thread);
    const target = args[0] as Handle;
    if ((operation !== join && operation !== deref) || !this.start.has(controls, target)) return true;
    if (this.start.control(target).result !== undefined) this.joinedOutside.add(target);
    return !late.includes(target);
  }
}

/**
 * A reduced search may finish other tasks before the attempt begins. That can hide results only if the
 * owner gets to its end while a task that it never joins waits for one of them.
 */
function mayHideResults(solo: SoloRuns): boolean {
  const tried = [noHandles];
  const cases = [noHandles];
  for (const late of cases) {
    for (const task of solo.joinedOutside) {
      const extended = including(late, task);
      if (tried.some((earlier) => same(earlier, extended))) continue;
      tried.push(extended);
      const runs = solo.withResult(extended);
      if (solo.disagreement(runs) !== undefined) return true;
      if (runs.length > 0) cases.push(extended);
    }
  }
  return false;
}

function check(state: State, tools: InvariantTools): Judgement<Disagreement> {
  const solo = new SoloRuns(state, tools.event as EventOf<'begin'>, tools);
  const fault = solo.disagreement(solo.withResult([]));
  if (fault !== undefined) return new Violation(fault);
  if (!mayHideResults(solo)) return undefined;
  return new Undecided(
    'an attempt has two results if a task that it never joins has to wait for a future from outside it; join that task',
  );
}

/** Such an attempt depends only on the refs in the footprint of its `atomic`, so that step needs no other order. */
const selfContainedAttempts = invariant({
  name: 'self-contained-attempts',
  summary: 'each attempt, run on its own, has at most one result and uses no future from outside it',
  after: 'begin',
  order: 'unordered',
  observes: [],
  ignoresCallers: true,
  check(state, tools) {
    const solo = new SoloRuns(state, tools.event as EventOf<'begin'>, tools);
    const runs = solo.withResult([]);
    const isContained = !solo.hasLookedOutside && solo.disagreement(runs) === undefined;
    return isContained ? undefined : new Violation('An attempt has two results, or uses an earlier future.');
  },
});

export const intratransactionalDeterminacy = invariant<Disagreement>({
  name: 'intratransactional-determinacy',
  summary: 'each attempt, run on its own, has at most one result, up to the order of its messages',
  impliedBy: selfContainedAttempts,
  after: 'begin',
  about: { events: ['begin'], absence: 'no transaction ran' },
  observes: [],
  ignoresCallers: true,
  check,
  explain: explainDisagreement,
});
