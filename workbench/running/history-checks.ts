import { createHash } from 'node:crypto';
import type { Model } from '../../core/model.js';
import { conformance, type Unexplained } from '../../explorer/conformance/conform.js';
import { type History, historyText } from '../../explorer/conformance/history.js';
import type { BudgetOptions } from '../../explorer/search/budget.js';
import { type CutReport, cutReport } from '../reports/search.js';

/** For each history; far more than one takes that is in the order in which things happened. */
const STATES_FOR_A_HISTORY = 20_000;
const STATES_FOR_A_LINE = 20;
/** After so many, the rest are not tried, since each has cost a whole search. */
const MOST_UNDECIDED = 3;

/** What became of the histories of a comparison's runs. They are checked until one is rejected. */
export interface HistoriesReport {
  /** The runs whose history the rules have. */
  readonly accepted: number;
  /** The first run whose history they do not have. `history` is the text of its file. */
  readonly rejected: (Unexplained & { readonly seed: number; readonly history: string }) | null;
  /** Why a history was left undecided, if one was. */
  readonly cut: CutReport | null;
  /** The rules that the executions inferred from the histories use, and the others. */
  readonly exercised: readonly string[];
  readonly unexercised: readonly string[];
}

/** The same for two histories that differ only in the order of different threads' lines. */
function essenceOf({ observations, outcome }: History): string {
  const lines = observations.map(({ thread, op, result }) => [thread, op, result] as const);
  return JSON.stringify([outcome?.text, lines.sort(([left], [right]) => left.localeCompare(right))]);
}

export class HistoryChecks {
  private accepted = 0;
  private undecided = 0;
  private rejected: HistoriesReport['rejected'] = null;
  private cut: CutReport | null = null;
  private readonly known = new Set<string>();
  private readonly fired = new Set<string>();

  constructor(private readonly model: Model) {}

  /** Gives whether the rules were found to have the history. */
  check(history: History, seed: number, options: BudgetOptions): boolean {
    if (this.rejected !== null || this.undecided >= MOST_UNDECIDED) return false;
    const essence = createHash('sha256').update(essenceOf(history)).digest('base64');
    if (!this.known.has(essence) && !this.search(history, seed, options)) return false;
    this.known.add(essence);
    this.accepted++;
    return true;
  }

  private search(history: History, seed: number, options: BudgetOptions): boolean {
    const maxStates = STATES_FOR_A_HISTORY + STATES_FOR_A_LINE * history.observations.length;
    const found = conformance(this.model, history, { ...options, maxStates });
    if (found.verdict === 'accepted') for (const { rule } of found.execution.steps) this.fired.add(rule);
    if (found.verdict === 'rejected')
      this.rejected = { ...found.unexplained, seed, history: historyText(history) };
    if (found.verdict === 'unknown') {
      const reason = found.cut.message.replace(/;.*/s, '');
      this.undecided++;
      this.cut ??= cutReport({
        ...found.cut,
        message: `for the history of the run with seed ${seed}, ${reason}`,
      });
    }
    return found.verdict === 'accepted';
  }

  report(): HistoriesReport {
    const { accepted, rejected, cut, fired } = this;
    const rules = this.model.semantics.rules.map(({ name }) => name);
    const exercised = rules.filter((name) => fired.has(name));
    return { accepted, rejected, cut, exercised, unexercised: rules.filter((name) => !fired.has(name)) };
  }
}
