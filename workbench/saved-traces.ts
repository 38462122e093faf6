// Apart from the other questions, since reading a trace needs zod, which is slow to load.
import type { Calculus } from '../core/calculus/calculus.js';
import { replayTrace } from '../explorer/execution/saved-trace.js';
import { type Budgeted, EXPLAINING, unlessCut, withinLimits } from './limits.js';
import { type TraceReport, traceReport } from './reports/found-trace.js';

export { type SavedTrace, type SaveOptions, saveTrace } from '../explorer/execution/saved-trace.js';

/** `unconfirmed` names a claim of the trace that was too costly to decide. */
export type ReplayReport = TraceReport & { readonly unconfirmed: string | null };

type Refusal = Extract<ReturnType<typeof replayTrace>, { _tag: 'Left' }>['left'];

/** Runs the JSON text of a saved trace through the rules. Past the limits it throws `CutShort`. */
export function replayed(
  json: string,
  calculi: readonly Calculus[],
  limits: Budgeted,
): { readonly report: ReplayReport } | { readonly refusal: Refusal } {
  const replay = withinLimits(limits, 'the replay', () =>
    replayTrace(json, calculi, { maxSteps: limits.maxSteps }),
  );
  if (replay._tag === 'Left') return { refusal: replay.left };
  const report = unlessCut(limits.budget.windUp(EXPLAINING, () => traceReport(replay.right)));
  return { report: { ...report, unconfirmed: replay.right.unconfirmed } };
}
