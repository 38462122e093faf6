// Apart from the other questions, since reading a history needs zod, which is slow to load.
import type { Model } from '../core/model.js';
import { conformance, type Unexplained } from '../explorer/conformance/conform.js';
import { readHistory } from '../explorer/conformance/read-history.js';
import type { Execution } from '../explorer/execution/execution.js';
import { type Budgeted, withinLimits } from './limits.js';
import { type CutReport, cutReport, type Subject, subjectOf } from './reports/search.js';

export type { Unexplained };

export interface ConformanceReport extends Subject {
  /** Whether the rules have an execution with this history; `null` if the search was cut. */
  readonly conforms: boolean | null;
  /** How many uses of operations the history lists. */
  readonly observations: number;
  /** `null` for a prefix. */
  readonly outcome: string | null;
  /** How often the execution that was found uses each rule. */
  readonly rules: Readonly<Record<string, number>>;
  /** The first line that no execution explains, or at which the search stood when it was cut. */
  readonly unexplained: Unexplained | null;
  readonly cut: CutReport | null;
  readonly stats: { readonly states: number; readonly ms: number };
}

/** `file` is what messages call the text. It throws `BadInput` if that is no history. */
export function conforming(
  model: Model,
  text: string,
  file: string,
  options: Budgeted,
): { readonly report: ConformanceReport; readonly execution: Execution | null } {
  const history = withinLimits(options, 'reading the history', () => readHistory(text, file, model));
  const found = conformance(model, history, options);
  const execution = found.verdict === 'accepted' ? found.execution : null;
  const uses = new Map<string, number>();
  for (const { rule } of execution?.steps ?? []) uses.set(rule, (uses.get(rule) ?? 0) + 1);
  const report = {
    ...subjectOf(model),
    conforms: found.verdict === 'unknown' ? null : found.verdict === 'accepted',
    observations: history.observations.length,
    outcome: history.outcome?.text ?? null,
    rules: Object.fromEntries(uses),
    unexplained: found.verdict === 'accepted' ? null : found.unexplained,
    cut: found.verdict === 'unknown' ? cutReport(found.cut) : null,
    stats: { states: found.states, ms: Math.round(options.budget.elapsed) },
  };
  return { report, execution };
}
