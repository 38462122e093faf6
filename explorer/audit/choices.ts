import type { Owner } from '../engine/parts.js';
import type { Firing, Transition } from '../engine/transition.js';
import { blaming } from '../faults.js';
import { goesFirst } from '../search/expander.js';
import { StubbornSets } from '../search/stubborn.js';
import type { Walker } from '../search/walker.js';

/** Steps to which the reduction could confine a search in one state, and the claim that allows it. */
export interface Choice {
  readonly claim: 'safe' | 'anyOrder' | 'footprint';
  /** The threads whose rules make the claim. */
  readonly threads: readonly Owner[];
  readonly steps: readonly Transition[];
  /** Whether the search passes through the state without storing or judging it. */
  readonly isPassing: boolean;
}

/** Asks the reduction's own code for all that it could do, where a search asks for the best. */
export class Choices {
  private readonly stubbornSets: StubbornSets;

  constructor(private readonly walker: Walker) {
    this.stubbornSets = new StubbornSets(walker.engine);
  }

  /** `firings` are all those of the current state. */
  among(firings: readonly Firing[]): Choice[] {
    if (!this.walker.watcher.allowsReduction) return [];
    const passing = firings.some(({ isSafe }) => isSafe) ? this.walker.everySafeStep() : [];
    const endings = firings.filter(({ canGoOn }) => !canGoOn);
    const choices = firings.flatMap((firing) => this.safeChoices(firing, passing, endings));
    if (firings.length < 2) return choices;
    for (const threads of this.stubbornSets.everyGroup(firings, firings.length)) {
      const kept = firings.filter(({ owner, canGoOn }) => !canGoOn || threads.includes(owner));
      const steps = kept.flatMap(({ transitions }) => transitions);
      choices.push({ claim: 'footprint', threads, steps, isPassing: false });
    }
    return choices;
  }

  /** Of the current state; see `Table.isMidway`. */
  isMidway(): boolean {
    const { engine } = this.walker;
    return engine.layout.columns.some(({ table }) => {
      if (table.isMidway === undefined) return false;
      const state = engine.state();
      return blaming(`the table ${table.name}`, () =>
        state.keys(table).some((key) => table.isMidway?.(state, key)),
      );
    });
  }

  private safeChoices(firing: Firing, passing: readonly Transition[], endings: readonly Firing[]): Choice[] {
    if (!firing.isSafe) return [];
    const { transitions, owner } = firing;
    const threads = [owner];
    const isPassing = passing.some(({ key, rule }) => key === owner.name && rule === transitions[0]?.rule);
    if (isPassing && transitions.length === 1)
      return [{ claim: 'safe', threads, steps: transitions, isPassing }];
    const choices: Choice[] = [];
    if (goesFirst(firing)) {
      const steps = [firing, ...endings].flatMap((kept) => kept.transitions);
      choices.push({ claim: 'safe', threads, steps, isPassing: false });
    }
    if (!isPassing) return choices;
    // Which successor comes first depends on the order of handles, so each has to do.
    const firsts = firing.isVisible ? transitions.slice(0, 1) : transitions;
    for (const step of firsts) choices.push({ claim: 'anyOrder', threads, steps: [step], isPassing });
    return choices;
  }
}
