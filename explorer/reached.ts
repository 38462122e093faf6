import type { Draft } from '../core/calculus/draft.js';
import type { AnyProperty } from '../core/calculus/standard-properties.js';
import type { Position } from '../core/syntax/source.js';
import type { Engine } from './engine/engine.js';
import type { Findings, RaisedAt } from './search/findings.js';
import type { Outcome } from './stepping.js';

/** The outcomes of a program of which no execution has a value. */
export interface Doom {
  readonly outcomes: readonly Outcome[];
  readonly errors: readonly RaisedAt[];
}

/**
 * What the searches of one program came across, by which a pass can say that it is empty. Whatever a rule was
 * seen to be able to do counts, so this errs towards having been reached.
 */
export class Reached {
  readonly calls = new Set<Position>();
  /** Whether some search went through the whole program. Until then, what is missing here says nothing. */
  isWhole = false;
  doom: Doom | null = null;
  private readonly eventTypes = new Set<string>();

  watch(engine: Engine): void {
    engine.world.evaluator.onCall = ({ position }) => this.calls.add(position);
    engine.onSuccessor = ({ events }: Draft) => {
      for (const { type } of events) this.eventTypes.add(type);
    };
  }

  noteWhole({ outcomes: found, errors }: Findings): void {
    const outcomes = [...found.values()].map(({ outcome }) => outcome);
    const isDoomed = outcomes.length > 0 && outcomes.every(({ status }) => status !== 'done');
    // The first is the search of outcomes, if there is one, and only that finds livelocks.
    if (isDoomed && !this.isWhole) this.doom = { outcomes, errors: errors.map(({ error }) => error) };
    this.isWhole = true;
  }

  hasSeenAny(types: readonly string[]): boolean {
    return types.some((type) => this.eventTypes.has(type));
  }

  /** Why a property that holds had nothing to judge, if it had not. */
  idleness(property: AnyProperty): string | undefined {
    if (property.kind !== 'monitor' && property.kind !== 'invariant') return undefined;
    const watched =
      property.kind === 'monitor' ? Object.keys(property.watches) : [property.after ?? []].flat();
    const { events = watched, absence = 'it saw no event' } = property.about ?? {};
    const isIdle = this.isWhole && events.length > 0 && !this.hasSeenAny(events);
    return isIdle ? absence : undefined;
  }
}
