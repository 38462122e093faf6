import type { Position } from '../syntax/source.js';
import type { Handle } from '../values/handle.js';
import type { Rule } from './rule.js';
import type { Event, State } from './state.js';

/**
 * Prints a value, or arrays and records of values, on one short line. A handle gets the name that the
 * program bound it to, or else one such as `future-2`.
 */
export type Show = (shown: unknown) => string;

export interface StoryStep {
  /** Counts from 1, as traces do. */
  readonly number: number;
  /** The thread, or the key of the rule's table, that took the step. */
  readonly thread: Handle;
  readonly rule: Rule;
  /** The operation in the program's text. */
  readonly position: Position | null;
  readonly events: readonly Event[];
  readonly before: State;
  readonly after: State;
}

/** One execution from the start, for explanations and pictures. In a story no name is used twice. */
export interface Story {
  readonly steps: readonly StoryStep[];
  /** The last state. */
  readonly state: State;
  readonly show: Show;
}

/** One fact that an explanation rests on: `attempt-1 read y = 0`. Reports add the line and the step. */
export interface Evidence {
  readonly text: string;
  readonly step?: StoryStep;
}

/** Why `from` has to come before `to`. */
export interface CycleEdge {
  readonly from: string;
  readonly to: string;
  /** Such as `read-write`. */
  readonly kind: string;
  readonly reason: string;
}

/** Why a property fails, in the program's own terms. */
export interface Explanation {
  /** The anomaly's usual name, in lower case: `write skew`. */
  readonly anomaly: string;
  /** Whole sentences that stand alone, with names and source lines. */
  readonly summary: string;
  readonly evidence?: readonly Evidence[];
  readonly cycle?: readonly CycleEdge[];
  /** The numbers of the steps that the summary speaks of. Like those of the evidence, they are never folded. */
  readonly steps?: readonly number[];
  /** The same for the second execution, where there are two. */
  readonly otherSteps?: readonly number[];
}

/** The events of a story that have one of these types, each with its step. */
export function eventsOf<Emitted extends Event, Type extends Emitted['type'] = Emitted['type']>(
  story: Story,
  ...types: readonly Type[]
): { readonly event: Extract<Emitted, { type: Type }>; readonly step: StoryStep }[] {
  return story.steps.flatMap((step) =>
    step.events
      .filter((event): event is Extract<Emitted, { type: Type }> => types.includes(event.type as Type))
      .map((event) => ({ event, step })),
  );
}

/** ` (line 4)`, or nothing for a step that has no place in the program. */
export function atLine(step: StoryStep | undefined): string {
  return step?.position ? ` (line ${step.position.line})` : '';
}
