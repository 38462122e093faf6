import type { Handle } from '../values/handle.js';
import type { OutcomeStatus } from '../values/outcome.js';
import type { Event, State } from './state.js';
import type { Explanation, Story } from './story.js';
import type { Table } from './table.js';

/** What a property gives when it fails. `fault` is what its `explain` needs. */
export class Violation<Fault = unknown> {
  constructor(readonly fault: Fault) {}
}

/** What a property gives when it cannot judge an execution. Its verdict is then never `holds`. */
export class Undecided {
  constructor(readonly reason: string) {}
}

export type Judgement<Fault> = Violation<Fault> | Undecided | undefined;

interface Described<Fault> {
  readonly name: string;
  /** Completes "holds when …". */
  readonly summary: string;
  /**
   * A property that cannot hold unless this one does, which saves a search: the name of one that is being
   * checked anyway, or a cheaper property or lemma, which is searched first and never reported.
   */
  readonly impliedBy?: string | Property | Lemma;
  /**
   * The events without which it has nothing to judge, and a clause that says so: `no transaction ran`. By
   * default they are all that it is given.
   */
  readonly about?: { readonly events: readonly string[]; readonly absence: string };
  /** `story` ends with the step that showed the fault. A fault that is a string needs no `explain`. */
  explain?(fault: Fault, story: Story): Explanation;
}

/**
 * A property of executions, judged on the events that rules emit. Its memory is immutable, like a cell,
 * and is part of the state while it is checked: keep it small, in one form, and free of counters.
 */
export interface Monitor<Memory = unknown, Watched extends Event = Event, Fault = unknown>
  extends Described<Fault> {
  readonly kind: 'monitor';
  readonly initial: Memory;
  /**
   * The events that it is given. A step that emits an `ordered` one is tried in every order with all
   * others. `unordered` claims that no verdict depends on swapping the step with an independent one.
   */
  readonly watches: { readonly [Type in Watched['type']]?: 'ordered' | 'unordered' };
  observe(
    memory: Memory,
    event: Watched,
    tools: Pick<State, 'callPure' | 'derived' | 'use'>,
  ): Memory | Violation<Fault> | Undecided;
  /** The part of the memory that keeps handles from being collected; none of it by default. */
  retains?(memory: Memory): unknown;
  /** The memory without a handle that the program can no longer mention. What stays keeps its name. */
  forget?(memory: Memory, dead: Handle): Memory;
  /** Judges an execution that has ended with a value, an error or a deadlock. */
  end?(memory: Memory, status: OutcomeStatus, state: State): Judgement<Fault>;
}

/**
 * A condition on executions that is enough for a monitor to hold, and cheaper to check. If it fails, the
 * monitor has a search of its own. It keeps its memory in tables, so a step costs only the cells that it uses.
 */
export interface Lemma<Watched extends Event = Event> {
  readonly kind: 'lemma';
  readonly name: string;
  readonly impliedBy?: Lemma;
  /**
   * No claim: its own verdict may depend on the order of any steps. What is claimed is that the monitor
   * holds if the lemma does in the orders that are tried, which is so if it orders what the monitor orders.
   */
  readonly watches: Monitor<unknown, Watched>['watches'];
  /** The only tables that it changes. They start empty, and no rule knows of them. */
  readonly tables: readonly Table[];
  /** `state` is that after the event's step. Gives `undefined` if the condition is broken. */
  follow(state: State, event: Watched): State | undefined;
  /** Whether the condition is met by an execution that has ended. */
  acceptsEnd?(state: State, status: OutcomeStatus): boolean;
}

/** A run of some of the threads, from a given state until none of them can move. */
export interface PartialRun {
  readonly state: State;
  readonly steps: readonly { readonly thread: Handle; readonly rule: string }[];
}

export interface InvariantTools {
  /** The event named by `after`. */
  readonly event: Event | undefined;
  /**
   * One run for each state in which the threads that may move come to rest without raising an error. Given
   * `among`, it looks only at those keys and the ones that the run makes, so the check is remembered better.
   */
  runsFrom(
    state: State,
    mayMove: (state: State, thread: Handle) => boolean,
    among?: readonly Handle[],
  ): readonly PartialRun[];
  /** The states that one rule, under the variants in force, leads to from here. Errors are left out. */
  successors(state: State, thread: Handle, rule: string): readonly State[];
}

/** A property of states. */
export interface Invariant<Fault = unknown> extends Described<Fault> {
  readonly kind: 'invariant';
  /** Checks only the states right after a step that emitted an event of this type. */
  readonly after?: string;
  /**
   * `unordered` claims that no verdict depends on swapping such a step with an independent one. It is void
   * under any variant or other change.
   */
  readonly order?: 'ordered' | 'unordered';
  /**
   * A claim that a violation can be undone only by these rules, or by a write to these tables, and that
   * it never rests on a cell that nothing mentions. Without it the search uses no reduction.
   */
  readonly observes?: readonly (string | Table)[];
  /**
   * A claim that it sees of a thread only the operation at which it stands, and runs none past the end of the
   * call that it is in. With `after`, it looks at main only if the event is of main's work. It lets symmetry
   * treat as one the threads whose handles main keeps.
   */
  readonly ignoresCallers?: boolean;
  check(state: State, tools: InvariantTools): Judgement<Fault>;
}

export type Property = Monitor | Invariant;

export function monitor<Memory, Watched extends Event, Fault = string>(
  definition: Omit<Monitor<Memory, Watched, Fault>, 'kind'>,
): Property {
  return { kind: 'monitor', ...definition };
}

export function lemma<Watched extends Event>(definition: Omit<Lemma<Watched>, 'kind'>): Lemma {
  return { kind: 'lemma', ...definition };
}

export function invariant<Fault = string>(definition: Omit<Invariant<Fault>, 'kind'>): Property {
  return { kind: 'invariant', ...definition };
}
