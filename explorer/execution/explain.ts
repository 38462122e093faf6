import { type Property, Violation } from '../../core/calculus/property.js';
import type { StandardName } from '../../core/calculus/standard-properties.js';
import type { Explanation } from '../../core/calculus/story.js';
import { certain } from '../../core/errors.js';
import { blaming } from '../faults.js';
import type { Execution } from './execution.js';
import { explainError } from './explain/error.js';
import { explainNondeterminism } from './explain/nondeterminism.js';
import { explainDeadlock, explainLoop } from './explain/progress.js';
import { sentence } from './explain/wording.js';

export { findFault } from './find-fault.js';

/** `other` is an execution with another outcome, for the two kinds of determinacy. */
export function explainStandard(
  name: StandardName,
  execution: Execution,
  other: Execution | null,
): Explanation {
  switch (name) {
    case 'determinacy':
    case 'quasi-determinacy':
      return explainNondeterminism(
        execution,
        certain(other ?? undefined, 'a second execution'),
        name !== 'determinacy',
      );
    case 'error-freedom':
      return explainError(execution);
    case 'deadlock-freedom':
    case 'no-deadlock':
      return execution.loop === null ? explainDeadlock(execution) : explainLoop(execution, execution.loop);
    case 'termination':
      return explainLoop(execution, certain(execution.loop ?? undefined, 'a loop'));
  }
}

/** `fault` is in the names of `execution`: what `findFault` gave, or the `fault` inside it. */
export function explainFault(property: Property, fault: unknown, execution: Execution): Explanation {
  const inner: unknown = fault instanceof Violation ? fault.fault : fault;
  const explanation = blaming(`explain of the property ${property.name}`, () =>
    property.explain?.(inner, execution.story()),
  );
  const summary = sentence(
    typeof inner === 'string' ? inner : `${property.name} fails: ${execution.show(inner)}`,
  );
  return explanation ?? { anomaly: `violation of ${property.name}`, summary };
}
