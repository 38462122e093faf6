import type { Property } from '../core/calculus/property.js';
import type { Model } from '../core/model.js';
import { Auditor, type SearchTask } from './audit/auditor.js';
import { Engine } from './engine/engine.js';
import { Execution } from './execution/execution.js';
import { trim } from './execution/trim.js';
import { defaultLimits } from './options.js';
import type { Reached } from './reached.js';
import type { Audit, Coverage, Stats } from './results.js';
import type { Schedule } from './schedule.js';
import { Budget, type BudgetOptions, type Work } from './search/budget.js';
import { ExhaustiveSearch } from './search/exhaustive.js';
import { Findings } from './search/findings.js';
import { InvariantWatcher } from './search/invariant-watcher.js';
import { MonitorWatcher } from './search/monitor-watcher.js';
import { SampledSearch } from './search/sampling.js';
import type { Search } from './search/search.js';
import { Walker } from './search/walker.js';
import { Watcher } from './search/watcher.js';
import type { Outcome } from './stepping.js';

/** A search inside an invariant keeps whole states, so it gets a lower limit. */
const MAX_PARTIAL_STATES = 100_000;

/** Runs searches of one model, which share their limits and all that is learnt about the rules. */
export class Searcher {
  readonly maxStates: number;
  /** With the reduction `audit`. */
  readonly auditor: Auditor | null;
  readonly maxSteps: number;
  readonly budget: Budget;
  /** A search that fills the memory leaves a new one. */
  engine: Engine;
  private readonly fired: Record<string, number> = {};
  private states = 0;
  private transitions = 0;

  constructor(
    readonly model: Model,
    private readonly options: BudgetOptions,
    yields: boolean,
    private readonly reached?: Reached,
  ) {
    this.maxStates = options.maxStates ?? defaultLimits.maxStates;
    this.maxSteps = options.maxSteps ?? defaultLimits.maxSteps;
    this.budget = Budget.of(options, yields);
    this.engine = this.newEngine();
    const follow = (schedule: Schedule): Execution => this.follow(schedule);
    this.auditor = options.reduction === 'audit' ? new Auditor(this.engine, this.budget, follow) : null;
  }

  get audit(): Audit | null {
    return this.auditor?.result ?? null;
  }

  get isSampling(): boolean {
    return this.options.sample !== undefined;
  }

  get stats(): Stats {
    return { states: this.states, transitions: this.transitions, ms: this.budget.elapsed };
  }

  get coverage(): Coverage {
    return { fired: { ...this.fired } };
  }

  /** `until` is asked of each new outcome, and ends the search by giving true. */
  searchOutcomes(maxStates: number, until?: (outcome: Outcome) => boolean): Work<Search> {
    return this.search({ property: null, watcher: new Watcher(), maxStates, until });
  }

  /** `use` gets the search while the engine is still set up for the property, which its routes need. */
  searchFault<Result>(property: Property, maxStates: number, use: (search: Search) => Result): Work<Result> {
    return this.searchUnder({ property, watcher: this.watcherOf(property), maxStates }, use);
  }

  /** The same for any watcher of the present engine. */
  *searchUnder<Result>(task: SearchTask, use: (search: Search) => Result): Work<Result> {
    const { watcher } = task;
    try {
      for (;;) {
        const search = yield* this.search(task);
        if (!watcher.needsRestart || search.cut?.reason === 'memory') return use(search);
        watcher.needsRestart = false;
      }
    } finally {
      watcher.release();
    }
  }

  follow(schedule: Schedule): Execution {
    return Execution.follow(this.model, schedule, { maxSteps: this.maxSteps });
  }

  /**
   * Leaves out the steps that the failure does not need. `anomalyOf` names the failure that an execution
   * shows, if it shows one; without it, the failure is the error.
   */
  followBriefly(schedule: Schedule, anomalyOf?: (execution: Execution) => string | undefined): Execution {
    const execution = this.follow(schedule);
    const anomaly = anomalyOf?.(execution);
    const showsFailure = anomaly === undefined ? undefined : () => anomalyOf?.(execution) === anomaly;
    trim(execution, { showsFailure, mustStop: () => this.budget.stopped() !== null });
    return execution;
  }

  private newEngine(): Engine {
    const engine = new Engine(this.model, this.maxSteps, this.options.reduction !== 'none', this.maxStates);
    this.reached?.watch(engine);
    return engine;
  }

  private *search(task: SearchTask): Work<Search> {
    const search = yield* this.run(task);
    // The watcher of a stated property follows an execution no further than it has to.
    const isWhole = search.cut === null && !task.watcher.needsRestart && task.property?.kind !== 'temporal';
    if (isWhole) this.reached?.noteWhole(search.findings);
    // What filled the memory is not held against the next search.
    if (search.cut?.reason === 'memory' && this.auditor === null) this.engine = this.newEngine();
    this.states += search.states;
    this.transitions += search.transitions;
    for (const [number, { name }] of this.model.semantics.rules.entries()) {
      this.fired[name] = (this.fired[name] ?? 0) + (search.fired[number] as number);
    }
    return search;
  }

  private *run(task: SearchTask): Work<Search> {
    const { auditor, engine } = this;
    const { sample, seed = 0 } = this.options;
    if (task.newSearch !== undefined) {
      const own = task.newSearch();
      yield* own.run(this.budget);
      return own;
    }
    if (auditor?.isOpen && sample === undefined) return yield* auditor.search(task);
    const subject = task.property?.name ?? 'outcomes';
    const walker = new Walker(engine, task.watcher, new Findings(task.until), this.isReduced);
    const search =
      sample === undefined
        ? new ExhaustiveSearch(walker, subject, task.maxStates)
        : new SampledSearch(walker, subject, sample, seed, task.maxStates);
    yield* search.run(this.budget);
    auditor?.noteCut(search.cut);
    return search;
  }

  private get isReduced(): boolean {
    return this.engine.trustsClaims && this.auditor === null;
  }

  private watcherOf(property: Property): Watcher {
    if (property.kind === 'monitor') return new MonitorWatcher(this.engine, property);
    return new InvariantWatcher(this.engine, property, {
      isReduced: this.isReduced,
      maxStates: Math.min(this.maxStates, MAX_PARTIAL_STATES),
      audit: this.auditor?.runsAuditOf(property),
    });
  }
}
