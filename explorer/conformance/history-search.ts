// Looks for an execution that has a history. Only the order in which states are tried rests on the order
// of the file's lines, so a search that runs out of states has shown that there is none.

import { Draft, type World } from '../../core/calculus/draft.js';
import { asName, type Name } from '../../core/calculus/name.js';
import { operationsOf, type Rule } from '../../core/calculus/rule.js';
import { controls } from '../../core/calculus/table.js';
import { LimitReached } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import type { Operation } from '../../core/values/functions.js';
import { grouped } from '../../core/wording.js';
import type { Cut } from '../results.js';
import {
  applyRule,
  claimsSafety,
  errorOutcome,
  isTried,
  restingOutcome,
  startState,
  worldOf,
} from '../stepping.js';
import { Frontier } from './frontier.js';
import type { History } from './history.js';
import { type Fit, type Observer, ObservingEvaluator, Refusal } from './observer.js';
import { PersistentStore } from './persistent-store.js';
import { PlainAttempt } from './plain-attempt.js';

/** After so many safe steps that explain no line, the other threads get their turn. */
const LONGEST_SAFE_RUN = 20_000;
/** After so many, the states are remembered, so that a loop ends the run of safe steps at once. */
const SAFE_RUN_UNWATCHED = 100;
/** After so many choices that explain no line, the threads take turns, whatever the file's order suggests. */
const LONGEST_HINTED_RUN = 200;
// A move's priority is the number of lines that are explained before it, less these costs since the last.
/** For a choice that explains a line ahead of the first unexplained one. */
const COST_OF_OVERTAKING = 2;
/** For not going on in the likeliest way with a thread that is between two lines. */
const COST_OF_INTERRUPTING = 8;
/** Keeps priorities apart near the start of a history. */
const HEADROOM = 256;

/** The steps to a state, last first. */
export interface Trail {
  readonly key: Name;
  readonly rule: Rule;
  readonly choice: number;
  readonly earlier: Trail | null;
}

interface Move extends Fit {
  readonly key: Name;
  readonly rule: Rule;
  readonly choice: number;
}

/** How far an execution has come. */
interface Position {
  readonly trail: Trail | null;
  /** The index of the first unexplained observation. */
  readonly first: number;
  /** How many are explained in all. */
  readonly explained: number;
  /** The choices since that last changed, and what they cost. */
  readonly choices: number;
  readonly cost: number;
}

/** A move that has yet to be tried. */
interface Waiting extends Position {
  readonly move: Move;
  readonly thread: string;
}

export interface SearchLimits {
  readonly maxStates: number;
  readonly maxSteps: number;
  /** Whether steps that claim to be safe are taken at once. */
  readonly reduces: boolean;
}

/** One execution, while it takes the steps that leave no choice. */
class Run {
  /** The keys whose cells have changed, which are the likeliest to have a safe step. */
  readonly stirred: Name[] = [];
  lines = 0;
  quietSteps = 0;
  isDead = false;
  readonly visited = new Set<number>();

  constructor(
    public state: Draft,
    public trail: Trail | null,
    public first: number,
  ) {}
}

function begins({ after }: Move): boolean {
  return after.events.some(({ type }) => type === 'begin');
}

function priorityOf({ first, cost }: Waiting): number {
  return Math.max(0, HEADROOM + first - cost);
}

/** An attempt whose reads fit had better begin before another's commit takes those values away. */
function takesSnapshot({ move }: Waiting): boolean {
  return begins(move);
}

export class HistorySearch {
  states = 0;
  /** Every observation before this one is explained by one execution. */
  furthest = 0;
  /** Why some executions were not tried. */
  cut: Cut | null = null;
  private readonly world: World;
  private readonly rulesAt = new Map<Operation, Rule[]>();
  private readonly tableRules: readonly Rule[];
  private readonly seen = new Set<number>();
  private readonly frontier = new Frontier<Waiting>();
  private found: { readonly trail: Trail | null } | null = null;

  constructor(
    private readonly model: Model,
    private readonly history: History,
    readonly observer: Observer,
    private readonly limits: SearchLimits,
  ) {
    const evaluator = new ObservingEvaluator(limits.maxSteps, history.observes);
    this.world = { ...worldOf(model, limits.maxSteps), evaluator };
    this.tableRules = this.world.rules.filter(({ each }) => each !== undefined);
    for (const rule of this.world.rules) {
      for (const at of operationsOf(rule)) this.rulesAt.set(at, [...(this.rulesAt.get(at) ?? []), rule]);
    }
  }

  /** The steps of an execution with this history; `null` if none was found. */
  find(): { readonly trail: Trail | null } | null {
    this.unlessLimited(() => {
      const first = startState(this.model.semantics.calculus, this.world, PersistentStore.empty());
      const run = new Run(first, null, 0);
      this.enter(run, this.observer.open(first));
      this.goOn(run, { trail: null, first: 0, explained: 0, choices: 0, cost: 0 }, null);
    });
    for (
      let next = this.frontier.take();
      next !== undefined && this.found === null;
      next = this.frontier.take()
    ) {
      if (this.states >= this.limits.maxStates) {
        const message = `the search passed ${grouped(this.limits.maxStates)} states`;
        this.cut = {
          reason: 'states',
          message: `${message}; observe more operations, or raise --max-states`,
        };
        break;
      }
      const run = new Run(next.move.after, next.trail, next.first);
      this.takeChoice(run, next.move);
      this.goOn(run, next, next.thread);
    }
    return this.found;
  }

  private unlessLimited(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      this.cut ??= { reason: 'evaluation', message: error.message };
    }
  }

  private isOver(run: Run): boolean {
    return run.isDead || this.found !== null;
  }

  private take(run: Run, { key, rule, choice, after, lines }: Move): void {
    run.trail = { key, rule, choice, earlier: run.trail };
    run.lines += lines;
    run.quietSteps = lines > 0 ? 0 : run.quietSteps + 1;
    this.enter(run, after);
    run.stirred.push(key);
    if (run.quietSteps < SAFE_RUN_UNWATCHED) return;
    const { id } = run.state.store as PersistentStore;
    if (run.visited.has(id)) run.quietSteps = Infinity;
    run.visited.add(id);
  }

  /** Takes the move. If that begins a plain attempt, it goes on with it, and gives it once it has committed. */
  private takeChoice(run: Run, move: Move): PlainAttempt | null {
    this.take(run, move);
    const rules = this.observer.attempts?.plainRules;
    // Where aborted attempts have lines, those that fit here might be of one that has to abort.
    if (rules === undefined || this.history.aborted === 'listed' || !begins(move)) return null;
    const attempt = new PlainAttempt(rules);
    let isPlain = attempt.add(move.rule, move);
    while (isPlain && !attempt.hasCommitted && !this.isOver(run)) {
      isPlain = false;
      this.unlessLimited(() => {
        isPlain = this.takePlainStep(run, move.key, attempt);
      });
    }
    return isPlain && attempt.hasCommitted ? attempt : null;
  }

  private takePlainStep(run: Run, key: Name, attempt: PlainAttempt): boolean {
    const { state } = run;
    const steps = this.rulesOfThread(state, key).flatMap((rule) =>
      applyRule(rule, state, key).map((after) => ({ rule, after })),
    );
    const [step] = steps;
    if (
      step === undefined ||
      steps.length > 1 ||
      step.after.failure !== null ||
      run.quietSteps > LONGEST_SAFE_RUN
    )
      return false;
    const { rule, after } = step;
    const isSafe = claimsSafety(rule, state, key);
    const [fit, ...others] = this.observer.judge(state, key, rule, after);
    if (fit instanceof Refusal) run.isDead = fit.isFatal && isSafe;
    if (fit === undefined || fit instanceof Refusal || others.length > 0 || !attempt.add(rule, fit))
      return false;
    // In a prefix an attempt need never commit.
    const commitsAtOnce =
      attempt.hasCommitted && (attempt.isReadOnly || (this.observer.isWhole && attempt.writesAllItReads));
    if (!isSafe && !commitsAtOnce) return false;
    this.take(run, { ...fit, key, rule, choice: 0 });
    return true;
  }

  /** Whether the move is no choice: it begins an attempt that cannot fit, or one that only reads and is taken now. */
  private settlesAttempt(run: Run, move: Move): boolean {
    if (this.observer.attempts === undefined || !begins(move) || run.quietSteps > LONGEST_SAFE_RUN)
      return false;
    const trial = new Run(run.state, run.trail, run.first);
    if (!this.takeChoice(trial, move)?.isReadOnly || trial.lines === 0) return trial.isDead;
    run.state = trial.state;
    run.trail = trial.trail;
    run.first = trial.first;
    run.lines += trial.lines;
    run.stirred.push(...trial.stirred);
    return true;
  }

  private enter(run: Run, after: Draft): void {
    const writes = after.writes();
    run.state = new Draft(this.world, (after.store as PersistentStore).after(writes));
    for (const { key } of writes) if (!run.stirred.includes(key, -8)) run.stirred.push(key);
    run.first = this.observer.firstUnexplained(run.state, run.first);
    if (run.first > this.furthest) this.frontier.noteProgress();
    this.furthest = Math.max(this.furthest, run.first);
    const isExplained = run.first === this.history.observations.length;
    if (isExplained && this.history.outcome === null) this.found = { trail: run.trail };
    else if (after.failure !== null) this.end(run, errorOutcome(after.failure).text);
  }

  private end(run: Run, outcome: string): void {
    run.isDead = true;
    if (run.first < this.history.observations.length)
      this.observer.note(run.first, `the program ends in ${outcome}`);
    else if (outcome !== this.history.outcome?.text) this.observer.note(run.first, `the outcome ${outcome}`);
    else if (!this.observer.isWhole || !this.observer.owesAbort(run.state)) this.found = { trail: run.trail };
  }

  /** Takes the safe steps, and leaves the moves of the state after them waiting. */
  private goOn(run: Run, from: Position, mover: string | null): void {
    const moves = this.settle(run);
    if (this.isOver(run)) return;
    const { id } = run.state.store as PersistentStore;
    if (this.seen.has(id)) return;
    this.seen.add(id);
    this.states++;
    const { state, trail, first, lines } = run;
    const hasAdvanced = first > from.first;
    const choices = hasAdvanced ? 0 : from.choices + 1;
    const cost = hasAdvanced ? 0 : from.cost + (lines > 0 ? COST_OF_OVERTAKING : 0);
    this.postpone(
      state,
      moves,
      { trail, first, explained: from.explained + lines, choices, cost },
      lines > 0 ? null : mover,
    );
  }

  /**
   * The likeliest to move is the thread that is `underWay` to its next line. Then come the thread of the first
   * unexplained line, those that have no lines, and the rest as their lines come.
   */
  private postpone(state: Draft, moves: readonly Move[], position: Position, underWay: string | null): void {
    const { first, choices } = position;
    const turn = choices % Math.max(1, moves.length);
    const ranked = [...moves.slice(turn), ...moves.slice(0, turn)].map((move) => {
      const thread = this.observer.threadOf(state, move.key);
      const rank = thread === underWay ? -1 : (this.observer.nextOf(state, thread) ?? first + 0.5);
      return { move, thread, rank };
    });
    if (choices <= LONGEST_HINTED_RUN) ranked.sort((left, right) => left.rank - right.rank);
    const [likeliest] = ranked;
    const waiting = ranked.reverse().map(({ move, thread }) => {
      const interrupts = likeliest?.thread === underWay && move !== likeliest.move;
      return { ...position, cost: position.cost + (interrupts ? COST_OF_INTERRUPTING : 0), move, thread };
    });
    this.frontier.add(waiting, position.explained, priorityOf, takesSnapshot);
  }

  /** Gives the moves that are left when no safe step is. */
  private settle(run: Run): Move[] {
    while (!this.isOver(run)) {
      for (let key = run.stirred.pop(); key !== undefined && !this.isOver(run); key = run.stirred.pop()) {
        for (const rule of [...this.rulesOfThread(run.state, key), ...this.tableRules])
          this.tryRule(run, key, rule, null);
      }
      const { state } = run;
      const moves: Move[] = [];
      let canStep = false;
      for (const [key, rule] of this.candidates(state)) {
        canStep = this.tryRule(run, key, rule, moves) || canStep;
        if (run.state !== state && moves.length > 0) break;
      }
      if (run.state !== state || this.isOver(run)) continue;
      if (!canStep) this.end(run, restingOutcome(this.model.semantics.calculus, state).text);
      return moves;
    }
    return [];
  }

  private rulesOfThread(state: Draft, key: Name): readonly Rule[] {
    const control = state.get(controls, key);
    return (control && this.rulesAt.get(control.operation)) ?? [];
  }

  private candidates(state: Draft): [Name, Rule][] {
    const candidates: [Name, Rule][] = [];
    for (const key of state.keys(controls).map(asName)) {
      for (const rule of this.rulesOfThread(state, key)) candidates.push([key, rule]);
    }
    for (const rule of this.tableRules) {
      for (const key of rule.each ? state.keys(rule.each) : []) candidates.push([asName(key), rule]);
    }
    return candidates;
  }

  /** Takes the step if it is safe, and otherwise adds it to `moves`. Gives whether the rules have one. */
  private tryRule(run: Run, key: Name, rule: Rule, moves: Move[] | null): boolean {
    const { state } = run;
    if (this.isOver(run) || !isTried(rule, state, key) || (moves === null && !rule.safe)) return false;
    let applies = true;
    this.unlessLimited(() => {
      const successors = applyRule(rule, state, key);
      applies = successors.length > 0;
      if (applies && this.takeIfSafe(run, key, rule, successors)) return;
      if (moves === null) return;
      const fitting = successors.flatMap((after, choice) =>
        this.observer
          .judge(state, key, rule, after)
          .flatMap((fit) => (fit instanceof Refusal ? [] : [{ ...fit, key, rule, choice }])),
      );
      const [only] = fitting;
      if (only !== undefined && fitting.length === 1 && this.settlesAttempt(run, only)) return;
      for (const move of fitting) moves.push(move);
    });
    return applies;
  }

  /**
   * A claim says that the step commutes with all others. That says nothing of the order of lines among the
   * tasks of one thread, nor of the numbers that threads get, so a step that decides either stays a choice.
   */
  private takeIfSafe(run: Run, key: Name, rule: Rule, successors: readonly Draft[]): boolean {
    const [after] = successors;
    if (!this.limits.reduces || run.quietSteps > LONGEST_SAFE_RUN || after === undefined) return false;
    if (successors.some(({ failure }) => failure !== null) || (successors.length > 1 && !rule.anyOrder))
      return false;
    if (!claimsSafety(rule, run.state, key)) return false;
    const [fit, ...others] = this.observer.judge(run.state, key, rule, after);
    if (fit === undefined || others.length > 0) return false;
    if (fit instanceof Refusal) {
      run.isDead = fit.isFatal && successors.length === 1;
      return run.isDead;
    }
    if (fit.isOrdered || (successors.length > 1 && (fit.hasNumbered || fit.lines > 0))) return false;
    this.take(run, { ...fit, key, rule, choice: 0 });
    return true;
  }
}
