import { computeRule } from '../../core/calculus/base-rules.js';
import {
  type Invariant,
  type Monitor,
  type Property,
  Undecided,
  Violation,
} from '../../core/calculus/property.js';
import { poll } from '../../core/polling.js';
import { blaming } from '../faults.js';
import { invariantTools } from '../invariant-tools.js';
import { defaultLimits } from '../options.js';
import type { Execution } from './execution.js';

function runMonitor(monitor: Monitor, execution: Execution): unknown {
  let memory = monitor.initial;
  const events = [
    execution.eventsAtStart,
    ...execution.steps.map(({ transition }) => transition.after.events),
  ];
  for (const event of events.flat()) {
    if (monitor.watches[event.type] === undefined) continue;
    poll();
    memory = monitor.observe(memory, event, execution.state);
    if (memory instanceof Violation || memory instanceof Undecided) return memory;
  }
  const status = execution.outcome()?.status;
  return status === undefined || status === 'livelock'
    ? undefined
    : monitor.end?.(memory, status, execution.state);
}

function checkInvariant(invariant: Invariant, execution: Execution, maxStates: number): unknown {
  const last = execution.steps.findLast(({ rule }) => rule !== computeRule.name);
  const emitted = last?.transition.after.events ?? execution.eventsAtStart;
  const events =
    invariant.after === undefined ? [undefined] : emitted.filter(({ type }) => type === invariant.after);
  for (const event of events) {
    const tools = invariantTools(execution.model.semantics, event, { isReduced: false, maxStates });
    const judgement = invariant.check(execution.state, tools);
    if (judgement instanceof Violation) return judgement;
  }
  return undefined;
}

/** Runs a monitor over the execution, or checks an invariant in its last state. `null` if that shows no fault. */
export function findFault(
  property: Property,
  execution: Execution,
  { maxStates = defaultLimits.maxStates }: { readonly maxStates?: number } = {},
): Violation | null {
  const judgement = blaming(`the property ${property.name}`, () =>
    property.kind === 'monitor'
      ? runMonitor(property, execution)
      : checkInvariant(property, execution, maxStates),
  );
  return judgement instanceof Violation ? judgement : null;
}
