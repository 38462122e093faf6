import type { Progress } from '../options.js';
import type { Cut } from '../results.js';
import type { Schedule } from '../schedule.js';
import { plainSteps, Relabelling, wholeRounds } from '../symmetry/relabelling.js';
import { type Budget, type Gauge, PAUSE, SEARCH, type Work } from './budget.js';
import type { Findings, Route } from './findings.js';
import type { Walker } from './walker.js';

/** The clock is read after this many pieces of work. */
const PIECES_PER_LOOK = 32;
const WORK_PER_REPETITION = 10;

/** A search that is done in small pieces, between which it watches its limits. */
export abstract class Search implements Gauge {
  readonly findings: Findings;
  /** How often each rule fired, by its number. */
  readonly fired: Float64Array;
  transitions = 0;
  /** Why it did not cover every execution, once it has run. */
  cut: Cut | null = null;
  /** The way to a state from which some steps can be repeated for ever. */
  endless: (() => Route) | null = null;

  constructor(
    readonly walker: Walker,
    readonly subject: string,
  ) {
    this.findings = walker.findings;
    this.fired = new Float64Array(walker.engine.semantics.rules.length);
  }

  abstract get states(): number;
  abstract get bytes(): number;
  protected abstract get counts(): Pick<Progress, 'waiting' | 'samples'>;

  /** Does one piece, and gives false if there is no more. A piece that is paused can be done again. */
  protected abstract advance(): boolean;

  /** Called once, however the search ended. */
  protected abstract conclude(): void;

  /** The steps from the first state to the one that the route starts from. */
  protected abstract stepsTo(state: number): Route['steps'];

  progress(): Omit<Progress, 'ms'> {
    const { subject, states, transitions } = this;
    return { subject, states, transitions, outcomes: this.findings.outcomes.size, ...this.counts };
  }

  *run(budget: Budget): Work<void> {
    this.cut = budget.stopped();
    while (this.cut === null && this.runSlice(budget)) {
      if (budget.yields) yield;
      this.cut = budget.tick(this);
    }
    const concluded = budget.windUp(SEARCH, () => this.conclude());
    if (concluded._tag === 'Left') this.cut ??= concluded.left;
    this.cut ??= this.findings.gap;
    if (this.findings.isEnough) {
      this.cut ??= {
        reason: 'interrupted',
        message: 'the search stopped when it had found what was asked for',
      };
    }
  }

  scheduleOf({ from, steps, loop }: Route, isLivelock = false): Schedule {
    const { engine } = this.walker;
    const prefix = [...this.stepsTo(from), ...steps];
    const start = prefix.filter((move) => !(move instanceof Relabelling)).length;
    return {
      main: engine.world.main,
      created: engine.createdAtStart,
      steps: plainSteps([...prefix, ...wholeRounds(loop ?? [])]),
      loop: loop === undefined ? null : { start, isLivelock },
    };
  }

  /** One piece can hold many long evaluations, so the event loop also gets its turns inside it. */
  private pauser(budget: Budget): () => void {
    const started = budget.elapsed;
    let pausesFrom: number | undefined;
    return () => {
      // A paused piece first repeats its known steps. The time that took must pay off before the next pause.
      pausesFrom ??= started + (budget.elapsed - started) * WORK_PER_REPETITION;
      if (budget.isDue && budget.elapsed >= pausesFrom) throw PAUSE;
    };
  }

  /** Gives true if there is more to do. */
  private runSlice(budget: Budget): boolean {
    const { engine } = this.walker;
    engine.onLearnt = budget.yields ? this.pauser(budget) : null;
    try {
      const slice = budget.spend(SEARCH, () => this.runPieces(budget), this);
      if (slice._tag === 'Right') return slice.right;
      this.cut = slice.left;
      return false;
    } finally {
      engine.onLearnt = null;
    }
  }

  private runPieces(budget: Budget): boolean {
    const { watcher } = this.walker;
    try {
      for (let pieces = 1; pieces % PIECES_PER_LOOK !== 0 || !budget.isDue; pieces++) {
        if (this.findings.isEnough || watcher.needsRestart || !this.advance()) return false;
      }
    } catch (error) {
      if (error !== PAUSE) throw error;
    }
    return true;
  }
}
