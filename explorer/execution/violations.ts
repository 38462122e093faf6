import type { AnyProperty, StandardName } from '../../core/calculus/standard-properties.js';
import type { Explanation } from '../../core/calculus/story.js';
import { explainTemporal } from '../program-properties/explain.js';
import type { Execution } from './execution.js';
import { explainFault, explainStandard, findFault } from './explain.js';

export function needsTwoExecutions({ kind, name }: AnyProperty): boolean {
  return kind === 'standard' && (name === 'determinacy' || name === 'quasi-determinacy');
}

function breaksStandard(name: StandardName, execution: Execution, other: Execution | null): boolean {
  const outcome = execution.outcome();
  switch (name) {
    case 'determinacy':
    case 'quasi-determinacy': {
      const otherOutcome = other?.outcome() ?? null;
      if (outcome === null || otherOutcome === null || outcome.text === otherOutcome.text) return false;
      const errors = [outcome, otherOutcome].filter(({ status }) => status === 'error').length;
      return errors <= (name === 'determinacy' ? 1 : 0);
    }
    case 'error-freedom':
      return outcome?.status === 'error';
    case 'deadlock-freedom':
      return outcome?.status === 'deadlock' || outcome?.status === 'livelock';
    case 'no-deadlock':
      return outcome?.status === 'deadlock';
    case 'termination':
      return execution.loop !== null;
  }
}

/** Why the executions break the property; `null` if they do not. */
export function explainViolation(
  property: AnyProperty,
  execution: Execution,
  other: Execution | null,
): Explanation | null {
  if (property.kind === 'temporal') return explainTemporal(property, execution);
  if (property.kind === 'standard') {
    return breaksStandard(property.name, execution, other)
      ? explainStandard(property.name, execution, other)
      : null;
  }
  const violation = findFault(property, execution);
  return violation === null ? null : explainFault(property, violation, execution);
}
