import type { Lemma, Property } from '../core/calculus/property.js';
import { output } from '../core/calculus/table.js';
import type { Model } from '../core/model.js';
import { Auditor, type SearchTask } from './audit/auditor.js';
import { Engine } from './engine/engine.js';
import { Execution } from './execution/execution.js';
import { trim } from './execution/trim.js';
import { defaultLimits } from './options.js';
import { type Profile, Profiler } from './profile.js';
import type { Reached } from './reached.js';
import type { Audit, Coverage, Cut, Stats } from './results.js';
import type { Schedule } from './schedule.js';
import { Budget, type BudgetOptions, remedyBy, SEARCH, type Work } from './search/budget.js';
import { ExhaustiveSearch } from './search/exhaustive.js';
import { Findings } from './search/findings.js';
import { InvariantWatcher } from './search/invariant-watcher.js';
import { LemmaWatcher } from './search/lemma-watcher.js';
import { MonitorWatcher } from './search/monitor-watcher.js';
import { SampledSearch } from './search/sampling.js';
import type { Search } from './search/search.js';
import { SharedWatcher } from './search/shared-watcher.js';
import { Walker } from './search/walker.js';
import { OutcomeWatcher, type Watcher } from './search/watcher.js';
import type { Outcome } from './stepping.js';

/** A search inside an invariant keeps whole states, so it gets a lower limit. */
const MAX_PARTIAL_STATES = 100_000;

/** How many states are looked at again, for a profile and for the advice after a cut. */
const STATES_PROFILED = 2000;
const STATES_DIAGNOSED = 64;

/** Properties and lemmas that share one search. Its fault is an `Objection`. */
export interface Company {
  readonly kind: 'company';
  readonly name: string;
  readonly members: readonly (Property | Lemma)[];
}

type Faulted = Property | Lemma | Company;

interface Task extends Omit<SearchTask, 'property'> {
  readonly property: SearchTask['property'] | Faulted;
}

/** The audit of a lemma is that of its monitor, which must hold if the lemma's reduced search says so. */
function isAuditable(task: Task): task is SearchTask {
  return task.property?.kind !== 'lemma' && task.property?.kind !== 'company';
}

interface Suspended {
  readonly search: ExhaustiveSearch;
  readonly watcher: Watcher;
}

/** Runs searches of one model, which share their limits and all that is learnt about the rules. */
export class Searcher {
  readonly maxStates: number;
  /** With the reduction `audit`. */
  auditor: Auditor | null;
  readonly maxSteps: number;
  readonly budget: Budget;
  /** A search that fills the memory leaves a new one. */
  engine: Engine;
  /** The searches that stopped at a lower limit on states than the user's, by what they look for. */
  private readonly suspended = new Map<Task['property'], Suspended>();
  private readonly profiler: Profiler | null;
  private readonly fired: Record<string, number> = {};
  /** Set once a rule or a property has read lines that were dropped. */
  private needsOutput = false;
  private states = 0;
  private transitions = 0;

  constructor(
    readonly model: Model,
    private readonly options: BudgetOptions,
    yields: boolean,
    private readonly reached?: Reached,
    /** Set if no verdict that is wanted rests on what is printed. */
    private dropsOutput = false,
  ) {
    this.maxStates = options.maxStates ?? defaultLimits.maxStates;
    this.maxSteps = options.maxSteps ?? defaultLimits.maxSteps;
    this.budget = Budget.of(options, yields);
    this.profiler = options.profile ? this.newProfiler() : null;
    this.engine = this.newEngine();
    this.auditor = this.newAuditor();
  }

  get audit(): Audit | null {
    return this.auditor?.result ?? null;
  }

  get profile(): Profile | undefined {
    return this.profiler?.profile;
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

  /**
   * `until` is asked of each new outcome, and ends the search by giving true. A search that an earlier call
   * left at a lower limit goes on, with the `until` that it had.
   */
  *searchOutcomes(maxStates: number, until?: (outcome: Outcome) => boolean): Work<Search> {
    const watcher = this.suspended.get(null)?.watcher ?? new OutcomeWatcher();
    const search = yield* this.searchUnder({ property: null, watcher, maxStates, until }, (done) => done);
    return this.restoresOutput() ? yield* this.searchOutcomes(maxStates, until) : search;
  }

  /** `use` gets the search while the engine is still set up for the property, which its routes need. */
  *searchFault<Result>(property: Faulted, maxStates: number, use: (search: Search) => Result): Work<Result> {
    const watcher = this.suspended.get(property)?.watcher ?? this.watcherOf(property);
    const used = yield* this.searchUnder({ property, watcher, maxStates }, (search) =>
      this.restoresOutput() ? null : { result: use(search) },
    );
    return used === null ? yield* this.searchFault(property, maxStates, use) : used.result;
  }

  /** The same for any watcher of the present engine. */
  *searchUnder<Result>(task: Task, use: (search: Search) => Result): Work<Result> {
    const { watcher } = task;
    try {
      watcher.resume();
      for (;;) {
        const search = yield* this.search(task);
        if (!watcher.needsRestart || search.cut?.reason === 'memory') return use(search);
        watcher.needsRestart = false;
        this.suspended.delete(task.property);
      }
    } finally {
      watcher.release();
    }
  }

  /** For the searches still to come. It costs all that was learnt, so it is done only if the program has printed. */
  dropOutput(): void {
    const hasPrinted = this.engine.layout.columns.some(({ table }) => table === output);
    if (!hasPrinted || !this.isReduced || this.needsOutput) return;
    this.dropsOutput = true;
    this.engine = this.newEngine();
  }

  /** Lets go of a search that was left at a lower limit, and will not go on. */
  abandon(property: Faulted): void {
    this.suspended.delete(property);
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
    const isReduced = this.options.reduction !== 'none';
    this.suspended.clear();
    const engine = new Engine(
      this.model,
      this.maxSteps,
      isReduced,
      this.maxStates,
      isReduced && this.dropsOutput,
    );
    this.reached?.watch(engine);
    this.profiler?.time(engine);
    return engine;
  }

  private newProfiler(): Profiler {
    return new Profiler(this.model.program.source.text);
  }

  private newAuditor(): Auditor | null {
    if (this.options.reduction !== 'audit') return null;
    return new Auditor(this.engine, this.budget, (schedule) => this.follow(schedule));
  }

  /** Gives true if the last search has to be done again, since a rule or a property did read the output. */
  private restoresOutput(): boolean {
    if (!this.engine.hasMissedOutput) return false;
    this.dropsOutput = false;
    this.needsOutput = true;
    this.engine = this.newEngine();
    this.auditor = this.newAuditor();
    return true;
  }

  private *search(task: Task): Work<Search> {
    const started = this.budget.elapsed;
    const search = yield* this.run(task);
    this.profiler?.noteSearch(search.subject, 0, this.budget.elapsed - started);
    if (!this.suspended.has(task.property)) this.review(search);
    // The watcher of a stated property follows an execution no further than it has to.
    const isWhole = search.cut === null && !task.watcher.needsRestart && task.property?.kind !== 'temporal';
    if (isWhole) this.reached?.noteWhole(search.findings);
    // What filled the memory is not held against the next search.
    const isFull = search.cut?.reason === 'memory' && !this.engine.hasMissedOutput;
    if (isFull && this.auditor === null) this.engine = this.newEngine();
    this.count(search, 1);
    return search;
  }

  /** Profiles a search that is over, and says what to do if it met a limit. */
  private review(search: Search): void {
    const { cut } = search;
    if (this.profiler !== null) this.survey(search, this.profiler, STATES_PROFILED);
    const limit = cut?.reason === 'states' ? '--max-states' : '--timeout';
    if (cut === null || !cut.message.endsWith(remedyBy(limit))) return;
    const profiler = this.newProfiler();
    this.survey(search, profiler, STATES_DIAGNOSED);
    search.cut = this.withAdvice(cut, limit, profiler.diagnosis);
  }

  private survey(search: Search, profiler: Profiler, most: number): void {
    if (!(search instanceof ExhaustiveSearch)) return;
    this.budget.windUp(SEARCH, () => profiler.survey(search, most));
  }

  private withAdvice(cut: Cut, limit: '--max-states' | '--timeout', diagnosis: string | undefined): Cut {
    const { reduction, sample } = this.options;
    const remedies = [
      ...(reduction === 'none' ? ['leave out --reduction none'] : []),
      'make the program smaller',
      `raise ${limit}`,
      ...(sample === undefined && reduction !== 'audit' ? ['try --sample'] : []),
    ];
    const advice = `${remedies.slice(0, -1).join(', ')}, or ${remedies.at(-1)}`;
    const message = cut.message.replace(remedyBy(limit), advice);
    return { ...cut, message: diagnosis === undefined ? message : `${message}. ${diagnosis}` };
  }

  private count(search: Search, sign: 1 | -1): void {
    this.profiler?.noteSearch(search.subject, sign * search.states, 0);
    this.states += sign * search.states;
    this.transitions += sign * search.transitions;
    for (const [number, { name }] of this.model.semantics.rules.entries()) {
      this.fired[name] = (this.fired[name] ?? 0) + sign * (search.fired[number] as number);
    }
  }

  private *run(task: Task): Work<Search> {
    const auditor = isAuditable(task) ? this.auditor : null;
    if (task.newSearch !== undefined) {
      const own = task.newSearch();
      yield* own.run(this.budget);
      return own;
    }
    if (auditor?.isOpen && isAuditable(task) && !this.isSampling) return yield* auditor.search(task);
    const search = this.resumed(task) ?? this.started(task);
    yield* search.run(this.budget);
    auditor?.noteCut(search.cut);
    const canGoOn = search.cut?.reason === 'states' && task.maxStates < this.maxStates;
    // A property of the program brings a new watcher each time.
    if (canGoOn && search instanceof ExhaustiveSearch && task.property?.kind !== 'temporal') {
      this.suspended.set(task.property, { search, watcher: task.watcher });
    }
    return search;
  }

  private resumed({ property, maxStates }: Task): Search | undefined {
    const search = this.suspended.get(property)?.search;
    if (search === undefined) return undefined;
    this.suspended.delete(property);
    // It will be counted again as a whole.
    this.count(search, -1);
    search.raiseLimit(maxStates);
    return search;
  }

  private started({ property, watcher, maxStates, until }: Task): Search {
    const { sample, seed = 0 } = this.options;
    const subject = property?.name ?? 'outcomes';
    const isReduced = property?.kind === 'lemma' ? this.engine.trustsClaims : this.isReduced;
    const walker = new Walker(this.engine, watcher, new Findings(until), isReduced);
    return sample === undefined
      ? new ExhaustiveSearch(walker, subject, maxStates)
      : new SampledSearch(walker, subject, sample, seed, maxStates);
  }

  private get isReduced(): boolean {
    return this.engine.trustsClaims && this.auditor === null;
  }

  private watcherOf(property: Faulted): Watcher {
    if (property.kind === 'company')
      return new SharedWatcher(property.members.map((it) => this.watcherOf(it)));
    if (property.kind === 'lemma') return new LemmaWatcher(this.engine, property);
    if (property.kind === 'monitor') return new MonitorWatcher(this.engine, property);
    return new InvariantWatcher(this.engine, property, {
      isReduced: this.isReduced,
      maxStates: Math.min(this.maxStates, MAX_PARTIAL_STATES),
      audit: this.auditor?.runsAuditOf(property),
    });
  }
}
