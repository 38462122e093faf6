import type { Name } from '../../core/calculus/name.js';
import { certain, LimitReached } from '../../core/errors.js';
import type { ScheduledStep } from '../schedule.js';
import type { Execution, RaisedError, TraceStep } from './execution.js';
import { NameMap } from './name-map.js';

// The work is counted and not timed, so that one program always gets the same counterexample.
const MOST_TRIALS = 400;
const FREE_STEPS = 4000;
const STEPS_PER_STEP = 3;
/** So near to either end of a thread's steps, every cut is tried. */
const NEAR = 8;

interface Move extends ScheduledStep {
  readonly ranks: readonly number[];
}

export interface Trimming {
  /** Whether the execution, as it now stands, shows the failure. By default its error is the failure. */
  showsFailure?(): boolean;
  /** Asked between trials. What has been gained so far is kept. */
  mustStop(): boolean;
}

function moveOf({ transition: { key, rule, after }, choice }: TraceStep): Move {
  const created = after.created();
  return { key, rule, choice, created, ranks: created.map(({ rank }) => rank) };
}

function isSameError(left: RaisedError | null, right: RaisedError | null): boolean {
  return left?.kind === right?.kind && left?.message === right?.message && left?.position === right?.position;
}

/** How many of a thread's steps to try to keep, fewest first. */
function* cutsOf(count: number): Generator<number> {
  const lastStretch = count - NEAR;
  for (let kept = 0; kept < count; ) {
    yield kept;
    kept = kept < NEAR || kept >= lastStretch ? kept + 1 : Math.min(2 * kept, lastStretch);
  }
}

/** Stops threads earlier, and takes the remaining steps through the rules again. */
class Trimmer {
  private best: readonly Move[];
  /** How many steps of `best` the execution now starts with. */
  private agreed: number;
  private trialsLeft = MOST_TRIALS;
  private stepsLeft: number;
  private readonly error: RaisedError | null;

  constructor(
    private readonly execution: Execution,
    private readonly trimming: Trimming,
  ) {
    this.best = execution.steps.map(moveOf);
    this.agreed = this.best.length;
    this.stepsLeft = FREE_STEPS + STEPS_PER_STEP * this.best.length;
    this.error = execution.failure;
  }

  run(): void {
    this.dropGroups();
    for (let length = Infinity; this.best.length < length; ) {
      length = this.best.length;
      for (const key of this.bystanders()) this.stopEarly(key);
    }
    this.goBackTo(this.agreed);
    for (const { key, rule, choice, ranks } of this.best.slice(this.agreed)) {
      this.execution.take(certain(this.execution.stepsOf(key, rule, ranks)[choice]), ranks);
    }
  }

  private get isSpent(): boolean {
    return this.trialsLeft <= 0 || this.stepsLeft <= 0 || this.trimming.mustStop();
  }

  /** All that take steps, but the one that takes the last; the busiest first. */
  private bystanders(): Name[] {
    const counts = new Map<Name, number>();
    for (const { key } of this.best) counts.set(key, (counts.get(key) ?? 0) + 1);
    const last = this.best.at(-1)?.key;
    return [...counts]
      .sort((left, right) => right[1] - left[1])
      .flatMap(([key]) => (key === last ? [] : [key]));
  }

  /** Of many threads, most go in a few trials. */
  private dropGroups(): void {
    for (let size = this.bystanders().length >> 1; size >= NEAR / 2; size >>= 1) {
      const keys = this.bystanders();
      for (let from = 0; from < keys.length && !this.isSpent; from += size) {
        const group = new Set(keys.slice(from, from + size));
        const first = this.best.findIndex(({ key }) => group.has(key));
        if (first >= 0) this.tryWithout(group, first);
      }
    }
  }

  private stopEarly(key: Name): void {
    if (this.isSpent) return;
    const places = this.best.flatMap((move, place) => (move.key === key ? [place] : []));
    for (const kept of cutsOf(places.length)) {
      if (this.isSpent || this.tryWithout(new Set([key]), certain(places[kept]))) return;
    }
  }

  /** Tries the execution in which these threads take no step from the place `from` on. */
  private tryWithout(keys: ReadonlySet<Name>, from: number): boolean {
    this.trialsLeft--;
    this.agreed = Math.min(this.agreed, from);
    this.goBackTo(this.agreed);
    try {
      if (!this.replay(new Set(keys), from) || !this.showsFailure()) return false;
      this.dropTail();
    } catch (error) {
      if (error instanceof LimitReached) return false;
      throw error;
    }
    this.best = this.execution.steps.map(moveOf);
    this.agreed = this.best.length;
    return true;
  }

  /** A thread whose step is no longer enabled stops too. Gives whether the last step was taken. */
  private replay(stopped: Set<Name>, from: number): boolean {
    const { execution, best } = this;
    const names = new NameMap();
    const first = [execution.state.main, ...execution.createdAtStart];
    names.bind(first, first);
    const last = certain(best.at(-1)).key;
    for (const [place, move] of best.entries()) {
      if (place < this.agreed) names.bind(move.created, move.created);
      else if (place < from || !stopped.has(move.key)) {
        if (!this.take(move, names)) stopped.add(move.key);
        else if (place < from) this.agreed++;
      }
      if (stopped.has(last)) return false;
    }
    return true;
  }

  private take({ key, rule, choice, created, ranks }: Move, names: NameMap): boolean {
    const ownKey = names.get(key);
    if (ownKey === undefined) return false;
    this.stepsLeft--;
    const step = this.execution.stepsOf(ownKey, rule, ranks)[choice];
    if (step === undefined || !names.bind(created, step.transition.after.created())) return false;
    this.execution.take(step, ranks);
    return true;
  }

  private showsFailure(): boolean {
    return isSameError(this.execution.failure, this.error) && (this.trimming.showsFailure?.() ?? true);
  }

  /** With fewer steps before it, the failure may show sooner. */
  private dropTail(): void {
    const { execution } = this;
    for (let step = execution.back(); step !== null; step = execution.back()) {
      const { ranks } = moveOf(step);
      this.agreed = Math.min(this.agreed, execution.steps.length);
      if (this.showsFailure()) continue;
      execution.take(step, ranks);
      return;
    }
  }

  private goBackTo(length: number): void {
    while (this.execution.steps.length > length) this.execution.back();
  }
}

/**
 * Takes out of an execution the steps that its failure does not need. Whatever is left has been taken through
 * the rules, and seen to fail in the same way. A loop is left alone: without a thread's steps it might have a
 * way out, or be unfair.
 */
export function trim(execution: Execution, trimming: Trimming): void {
  const hasFailure = trimming.showsFailure !== undefined || execution.failure !== null;
  if (hasFailure && execution.loop === null) new Trimmer(execution, trimming).run();
}
