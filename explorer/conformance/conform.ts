// Whether the rules have an execution with a given history.
import type { Name } from '../../core/calculus/name.js';
import { certain } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import { Execution } from '../execution/execution.js';
import { defaultLimits } from '../options.js';
import type { Cut } from '../results.js';
import { Budget, type BudgetOptions } from '../search/budget.js';
import type { History } from './history.js';
import { HistorySearch, type SearchLimits, type Trail } from './history-search.js';
import { Observer } from './observer.js';

const MOST_ALTERNATIVES = 8;
/** A search of a prefix only sharpens a message, so it gets this many states, and one more for each line. */
const STATES_FOR_A_PREFIX = 2000;

/** The first line that was not explained. */
export interface Unexplained {
  readonly line: number;
  /** What it says: `main/2: deref → 1`, or `the outcome 3`. */
  readonly text: string;
  /** Some of what the rules do in its place. */
  readonly allowed: readonly string[];
}

export type Conformance = { readonly states: number } & (
  | { readonly verdict: 'accepted'; readonly execution: Execution }
  | { readonly verdict: 'rejected'; readonly unexplained: Unexplained }
  | { readonly verdict: 'unknown'; readonly cut: Cut; readonly unexplained: Unexplained | null }
);

/** The same handle in another world. */
function translator(main: Name): (name: Name) => Name {
  const known = new Map<Name, Name>();
  const translate = (name: Name): Name => {
    const { creator, kind, number, partner } = name;
    if (creator === null) return main;
    const maker = known.get(creator) ?? translate(creator);
    const twin =
      number === null ? maker.derived(kind, partner && translate(partner)) : maker.child(kind, number);
    known.set(name, twin);
    return twin;
  };
  return translate;
}

/** Takes the steps again under the plain rules, with none of the search's markers, books or claims. */
function executionOf(model: Model, history: History, last: Trail | null, maxSteps: number): Execution {
  const steps: Trail[] = [];
  for (let step = last; step !== null; step = step.earlier) steps.push(step);
  const execution = Execution.start(model, { maxSteps });
  const translate = translator(execution.state.main);
  for (const { key, rule, choice } of steps.reverse()) {
    execution.take(
      certain(execution.stepsOf(translate(key), rule)[choice], `a step by ${rule.name} to take again`),
    );
  }
  if (history.outcome !== null && execution.outcome()?.text !== history.outcome.text) {
    throw new Error('the execution that was found for a history has another outcome under the plain rules');
  }
  return execution;
}

function unexplainedAt(
  index: number,
  history: History,
  { alternatives, started }: Observer,
): Unexplained | null {
  const allowed = [...(alternatives.get(index) ?? [])].slice(0, MOST_ALTERNATIVES).sort();
  const observation = history.observations[index];
  if (observation === undefined) {
    const { outcome } = history;
    return outcome && { line: outcome.line, text: `the outcome ${outcome.text}`, allowed };
  }
  const { line, thread, op, result } = observation;
  if (!started.has(thread)) allowed.splice(0, allowed.length, `no thread ${thread} is started`);
  return { line, text: `${thread}: ${op} → ${result}`, allowed };
}

class Conformer {
  states = 0;
  /** The latest search of the whole history. */
  search: HistorySearch | null = null;
  readonly limits: SearchLimits;

  constructor(
    private readonly model: Model,
    private readonly history: History,
    { maxStates = defaultLimits.maxStates, maxSteps = defaultLimits.maxSteps, reduction }: BudgetOptions,
  ) {
    this.limits = { maxStates, maxSteps, reduces: reduction !== 'none' };
  }

  /** Executions with no abort are far fewer, and explain nearly every history, so they come first. */
  find(): Execution | null {
    for (const triesAborts of [false, true]) {
      const observer = new Observer(this.model, this.history, triesAborts, this.limits.reduces);
      this.states += this.search?.states ?? 0;
      this.search = new HistorySearch(this.model, this.history, observer, this.limits);
      const found = this.search.find();
      if (found !== null) return executionOf(this.model, this.history, found.trail, this.limits.maxSteps);
      if (!observer.hasSkippedAborts) break;
    }
    return null;
  }

  get reached(): Unexplained | null {
    return this.search && unexplainedAt(this.search.furthest, this.history, this.search.observer);
  }

  /** A wrong line can stop a thread that an earlier line waits for, so the lines are also tried without the later ones. */
  blame(): Unexplained | null {
    const { observations } = this.history;
    let explained = certain(this.search ?? undefined).furthest;
    let failing = observations.length + (this.history.outcome === null ? 0 : 1);
    let { observer } = certain(this.search ?? undefined);
    for (let stride = 1; failing - explained > 1; stride *= 2) {
      const length = Math.min(explained + stride, (explained + failing) >> 1);
      const prefix = { ...this.history, observations: observations.slice(0, length), outcome: null };
      const limits = { ...this.limits, maxStates: STATES_FOR_A_PREFIX + length };
      const search = new HistorySearch(
        this.model,
        prefix,
        new Observer(this.model, prefix, false, limits.reduces),
        limits,
      );
      if (search.find() !== null) explained = length;
      else failing = length;
      if (failing === length && search.cut === null) observer = search.observer;
    }
    const blamed = unexplainedAt(explained, this.history, observer);
    // A prefix can leave attempts open that no whole execution commits, and then nothing is known of the later line.
    return blamed?.allowed.length === 0 && this.reached?.allowed.length ? this.reached : blamed;
  }
}

export function conformance(model: Model, history: History, options: BudgetOptions = {}): Conformance {
  const budget = Budget.of(options, false);
  const conformer = new Conformer(model, history, options);
  const found = budget.spend('the search along the history', () => conformer.find());
  const states = conformer.states + (conformer.search?.states ?? 0);
  if (found._tag === 'Right' && found.right !== null)
    return { verdict: 'accepted', execution: found.right, states };
  const cut = found._tag === 'Left' ? found.left : (conformer.search?.cut ?? null);
  if (cut !== null) return { verdict: 'unknown', cut, unexplained: conformer.reached, states };
  const blamed = budget.spend('finding the line', () => conformer.blame());
  const unexplained = blamed._tag === 'Right' ? blamed.right : conformer.reached;
  return { verdict: 'rejected', unexplained: certain(unexplained ?? undefined, 'a line to blame'), states };
}
