import { counted } from '../../core/wording.js';
import type { Accusation, Audit, FalseClaim } from '../../explorer/results.js';
import { EXPLAINING } from '../../explorer/search/budget.js';
import { type CutReport, cutReport } from './search.js';
import { type ExecutionReport, executionReport, type StepReport, stepReport } from './trace.js';

export interface FalseClaimReport extends Accusation {
  /** From the start to the state in which the claim is false. */
  readonly way: ExecutionReport;
  /** The only steps that the reduction would take in that state. */
  readonly taken: readonly StepReport[];
  /** Goes the same way, and on to what would be lost; `null` if that shows at the end of `way`. */
  readonly lost: ExecutionReport | null;
}

export interface AuditReport extends Pick<Audit, 'verdict' | 'states' | 'claims'> {
  /** Why the verdict is `inconclusive`, or why a false claim is not shown. */
  readonly cut: CutReport | null;
  readonly falseClaim: FalseClaimReport | null;
}

export interface Audited {
  /** Only with the reduction `audit`. */
  readonly audit?: AuditReport;
}

export function falseClaimReport({ way, taken, lost, ...accusation }: FalseClaim): FalseClaimReport {
  const onwards = lost();
  return {
    ...accusation,
    way: executionReport(way()),
    taken: taken().flatMap(({ steps }) => steps.slice(-1).map(stepReport)),
    lost: onwards && executionReport(onwards),
  };
}

/** The field of a report, to be spread into it. */
export function audited(audit: Audit | null): Audited {
  if (audit === null) return {};
  const { verdict, states, claims, cut, falseClaim, budget } = audit;
  if (falseClaim === null) return { audit: { verdict, states, claims, cut: cutReport(cut), falseClaim } };
  const shown = budget.windUp(EXPLAINING, () => falseClaimReport(falseClaim));
  if (shown._tag === 'Right')
    return { audit: { verdict, states, claims, cut: null, falseClaim: shown.right } };
  return { audit: { verdict, states, claims, cut: cutReport(shown.left), falseClaim: null } };
}

export function checkedText({ states, claims }: Pick<Audit, 'states' | 'claims'>): string {
  return `${counted(claims, 'claim')} in ${counted(states, 'state')}`;
}

export function falseClaimText({ statement, loss }: Accusation): string {
  return `It is claimed that ${statement}. Trusting that would lose ${loss.text}.`;
}
