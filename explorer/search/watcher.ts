import { type Judgement, Undecided, Violation } from '../../core/calculus/property.js';
import { LimitReached } from '../../core/errors.js';
import type { OutcomeStatus } from '../../core/values/outcome.js';
import type { Owner } from '../engine/parts.js';
import type { Effect } from '../engine/transition.js';

/** What a watcher made of one step. */
export interface Reaction {
  /** If there is one, the execution is followed no further. */
  readonly judgement: Judgement<unknown>;
  /** Names that the watcher may have turned into garbage. */
  readonly suspects: readonly Owner[];
  /** Set when nothing that follows can break the property, so that it need not be followed either. */
  readonly isSettled?: boolean;
}

/** The code of a step that a watcher need not be told of. */
export const UNWATCHED = 0;

/**
 * How far a search may treat alike threads as one. With `names`, what the watcher says must not change when
 * handles are renamed. With `pools` it must also never depend on where main keeps which handle.
 */
export type Symmetry = 'none' | 'names' | 'pools';

/** A property, as a search runs it on the engine's current state. This one watches nothing. */
export class Watcher {
  readonly allowsReduction: boolean = true;
  readonly symmetry: Symmetry = 'none';
  /** Whether it never looks at the values that threads other than main finish with. It must then survive a restart. */
  ignoresResults = false;
  /** Whether it may look at the operation at which main stands while other threads move. */
  readonly looksAtMain: boolean = false;
  /** Whether only outcomes are wanted, and nothing of the executions that lead to them. */
  readonly ignoresSteps: boolean = false;
  /** Livelocks and endless executions matter only to a search for outcomes. */
  readonly needsCycles: boolean = true;
  /** Set when the states stored so far lack cells that the property has turned out to need. */
  needsRestart = false;

  /** Called in the first state. */
  begin(): void {}

  /** Undoes what the watcher did to the engine, which other searches share. */
  release(): void {}

  /** Does again what `release` undid, for a search that goes on. */
  resume(): void {}

  /** A watcher of the same property for which no cell that it may look at is collected, if this is not one. */
  keepingGarbage(): Watcher | null {
    return null;
  }

  /** Whether the step has to be tried in every order with all others. */
  sees(_effect: Effect, _rule: string): boolean {
    return false;
  }

  /** A number for what matters about the step. */
  codeOf(_effect: Effect): number {
    return UNWATCHED;
  }

  /** Called after the step's writes, and before garbage is collected. */
  react(_code: number): Reaction {
    return { judgement: undefined, suspects: [] };
  }

  judgeState(): Judgement<unknown> {
    return undefined;
  }

  judgeEnd(_status: OutcomeStatus): Judgement<unknown> {
    return undefined;
  }
}

/** For the search of outcomes, in which no handle shows. */
export class OutcomeWatcher extends Watcher {
  override readonly symmetry = 'pools';
  override readonly ignoresSteps = true;
  override ignoresResults = true;
}

/** A property that runs into a limit has not decided anything. */
export function undecidedAtLimit<Result>(judge: () => Result): Result | Undecided {
  try {
    return judge();
  } catch (error) {
    if (error instanceof LimitReached) return new Undecided(error.message);
    throw error;
  }
}

/** A property that gave `false` or a message by mistake must not seem to hold. Gives `null` for no objection. */
export function checkedJudgement(judgement: unknown): Violation | Undecided | null {
  if (judgement === undefined) return null;
  if (judgement instanceof Violation || judgement instanceof Undecided) return judgement;
  throw new TypeError('it must give undefined, a new Violation(…) or a new Undecided(…)');
}
