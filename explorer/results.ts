import type { Explanation } from '../core/calculus/story.js';
import type { Theorem } from '../core/calculus/theorem.js';
import type { Position } from '../core/syntax/source.js';
import type { Execution } from './execution/execution.js';
import type { Profile } from './profile.js';
import type { Reached } from './reached.js';
import type { Budget } from './search/budget.js';
import type { RaisedAt } from './search/findings.js';
import type { Outcome } from './stepping.js';

export const cutReasons = [
  'states',
  'memory',
  'time',
  'interrupted',
  'evaluation',
  'sampled',
  'undecided',
] as const;

/** Why a search did not cover every execution. */
export interface Cut {
  readonly reason: (typeof cutReasons)[number];
  /** A lower-case clause, with advice. */
  readonly message: string;
  readonly position?: Position;
  /** In a sample: how many schedules were given up, and after how many steps. */
  readonly unended?: { readonly count: number; readonly steps: number };
}

export interface Stats {
  readonly states: number;
  readonly transitions: number;
  readonly ms: number;
}

/** What a search saw of the rules, for coverage. */
export interface Coverage {
  /** How often each rule fired. */
  readonly fired: Readonly<Record<string, number>>;
}

/** What some execution does, and the reduction would miss. */
export interface Loss {
  /** `run` is a state in which the runs of an invariant come to rest. */
  readonly kind: 'outcome' | 'livelock' | 'endless' | 'violation' | 'run';
  /** A noun phrase: `the outcome [1 0]`. */
  readonly text: string;
}

export interface Accusation {
  /** The field that makes the claim; `reduction` if the search loses something that no one claim does. */
  readonly claim:
    | 'safe'
    | 'anyOrder'
    | 'footprint'
    | 'watches'
    | 'observes'
    | 'impliedBy'
    | 'symmetric'
    | 'reduction';
  readonly rule: string | null;
  /** The property whose search would go wrong; `null` for the search of outcomes. */
  readonly property: string | null;
  /** What was claimed, as a clause. */
  readonly statement: string;
  /** Other claims that the same choice of steps rests on, which may be the false one instead. */
  readonly alternatives: readonly string[];
  readonly loss: Loss;
}

export interface FalseClaim extends Accusation {
  /** Ends in the state in which the claim is false. */
  way(): Execution;
  /** For each step that the reduction would take there, the way with that step after it. */
  taken(): readonly Execution[];
  /** Goes the same way, and on to what would be lost; `null` if that shows in the state itself. */
  lost(): Execution | null;
}

export interface Audit {
  readonly verdict: 'clean' | 'false-claim' | 'inconclusive';
  /** The states checked, and the choices of steps checked in them, over all the searches. */
  readonly states: number;
  readonly claims: number;
  /** Why the verdict is `inconclusive`. */
  readonly cut: Cut | null;
  readonly falseClaim: FalseClaim | null;
  /** What is left of it is for showing the false claim. */
  readonly budget: Budget;
}

export interface FoundError extends RaisedAt {
  /** One that ends in it. */
  execution(): Execution;
}

export interface FoundOutcome extends Outcome {
  /** For an error, the places that raise it. */
  readonly errors: readonly FoundError[];
  /** A short execution that ends in it. */
  witness(): Execution;
}

export interface Exploration {
  readonly complete: boolean;
  /** `null` when complete. */
  readonly cut: Cut | null;
  /** Sorted by text. */
  readonly outcomes: readonly FoundOutcome[];
  /** `null` when the search was cut short before it could tell. */
  readonly isDeterminate: boolean | null;
  readonly stats: Stats;
  readonly coverage: Coverage;
  /** With the reduction `audit`. */
  readonly audit: Audit | null;
  /** With the option `profile`. */
  readonly profile?: Profile;
}

export interface Counterexample {
  readonly explanation: Explanation;
  readonly execution: Execution;
  /** For the two kinds of determinacy, an execution with another outcome. */
  readonly other: Execution | null;
}

export interface Verdict {
  readonly name: string;
  /** Completes "holds when …". */
  readonly summary: string;
  readonly verdict: 'holds' | 'fails' | 'unknown';
  /** What the calculus promises of it; for every program if the theorem has no premise. */
  readonly theorem: Theorem | null;
  /** Why the verdict is `unknown`. */
  readonly cut: Cut | null;
  /** Present when the verdict is `fails`. */
  readonly counterexample: (() => Counterexample) | null;
  /** For a `reachable` that holds, the way there. One that fails has no counterexample. */
  readonly example?: () => Counterexample;
  /** For `error-freedom`, all that the search met before it stopped. */
  readonly errors?: readonly FoundError[];
  /** A lower-case clause: why a property holds with nothing tested, or fails with no execution to show. */
  readonly note?: string;
}

export interface CheckReport {
  /** Whether no verdict is `unknown`. */
  readonly complete: boolean;
  readonly properties: readonly Verdict[];
  /** In a sample: those that the search for the standard properties met. */
  readonly outcomes?: readonly FoundOutcome[];
  /** What is left of it is for the counterexamples. */
  readonly budget: Budget;
  readonly reached: Reached;
  /** Summed over all the searches. */
  readonly stats: Stats;
  readonly coverage: Coverage;
  /** With the reduction `audit`. */
  readonly audit: Audit | null;
  /** With the option `profile`. */
  readonly profile?: Profile;
}
