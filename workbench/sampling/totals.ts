import type { AnyProperty } from '../../core/calculus/standard-properties.js';
import type { Model } from '../../core/model.js';
import type { Execution } from '../../explorer/execution/execution.js';
import { replayRun } from '../../explorer/execution/replay-run.js';
import type { SavedRun } from '../../explorer/execution/trace-format.js';
import { explainViolation, needsTwoExecutions } from '../../explorer/execution/violations.js';
import { CalculusFault, CutShort } from '../../explorer/faults.js';
import { byText, offendingOutcomes } from '../../explorer/outcome-properties.js';
import type { Counterexample, Cut, FoundError, FoundOutcome, Verdict } from '../../explorer/results.js';
import { sampledCut } from '../../explorer/search/sampling.js';
import type { Batch, BatchFindings, Known, SampledError, Shown } from '../campaign/jobs.js';
import { isOutcome } from '../reports/found-trace.js';
import { type Inquiry, isNewError } from './batch.js';

type SampledOutcome = BatchFindings['outcomes'][number] & { readonly batch: Batch };

function unconfirmed(problem: string): never {
  throw new CalculusFault('replaying a random schedule', problem);
}

function together(first: Shown, second: Shown): Shown {
  if ('cut' in first) return first;
  return 'cut' in second ? second : { run: first.run, other: second.run };
}

/** What the batches of a sample have found, added up in their order. Executions are replayed when they are shown. */
export class Totals {
  schedules = 0;
  states = 0;
  transitions = 0;
  readonly fired: Record<string, number> = {};
  /** The limit that has ended the sample early. */
  stop: Cut | null = null;
  readonly outcomes = new Map<string, SampledOutcome>();
  readonly decided = new Map<string, Shown>();
  private readonly errors: SampledError[] = [];
  private readonly unended = new Map<string | null, NonNullable<Cut['unended']>>();
  private hasSoughtOutcome = false;

  constructor(
    private readonly model: Model,
    private readonly inquiry: Inquiry,
    private readonly maxSteps: number | undefined,
  ) {}

  get open(): AnyProperty[] | undefined {
    return this.inquiry.properties?.filter(({ name }) => !this.decided.has(name));
  }

  get isOver(): boolean {
    return this.stop !== null || this.hasSoughtOutcome || this.open?.length === 0;
  }

  get known(): Known {
    const errors = this.errors.map(({ outcome, message, place }) => ({ outcome, message, place }));
    return { outcomes: [...this.outcomes.keys()], errors };
  }

  add(batch: Batch, findings: BatchFindings): void {
    const { until } = this.inquiry;
    this.schedules += batch.size;
    this.states += findings.states;
    this.transitions += findings.transitions;
    this.stop ??= findings.stop;
    for (const [rule, times] of Object.entries(findings.fired))
      this.fired[rule] = (this.fired[rule] ?? 0) + times;
    for (const { name, count, steps } of findings.unended) {
      const before = this.unended.get(name) ?? { count: 0, steps };
      this.unended.set(name, { count: before.count + count, steps: Math.min(before.steps, steps) });
    }
    for (const outcome of findings.outcomes) {
      if (!this.outcomes.has(outcome.text)) this.outcomes.set(outcome.text, { ...outcome, batch });
      this.hasSoughtOutcome ||= until !== undefined && isOutcome(until.text)(outcome);
    }
    for (const error of findings.errors) {
      if (isNewError(this.errors, error)) this.errors.push(error);
    }
    for (const { name, shown } of findings.decided) {
      if (!this.decided.has(name)) this.decided.set(name, shown);
    }
    for (const property of this.open?.filter(needsTwoExecutions) ?? []) this.compareOutcomes(property);
  }

  /** Of the search for a property, or with `null` for outcomes. */
  cutOf(name: string | null): Cut {
    return this.stop ?? sampledCut(this.schedules, this.unended.get(name));
  }

  /** `findAgain` is for an outcome whose execution was not kept. */
  foundOutcomes(findAgain: (text: string, batch: Batch) => Execution): FoundOutcome[] {
    return [...this.outcomes.values()].sort(byText).map(({ text, status, shown, batch }) => ({
      text,
      status,
      errors: this.foundErrors().filter(({ outcome }) => outcome === text),
      witness: () => (shown === null ? findAgain(text, batch) : this.replayed(shown).execution),
    }));
  }

  rulingOn(
    property: AnyProperty,
  ): Pick<Verdict, 'verdict' | 'cut' | 'counterexample' | 'example' | 'errors'> {
    const shown = this.decided.get(property.name);
    if (shown === undefined)
      return { verdict: 'unknown', cut: this.cutOf(property.name), counterexample: null };
    const show = (): Counterexample => {
      const { execution, other } = this.replayed(shown);
      const explanation = explainViolation(property, execution, other);
      return {
        execution,
        other,
        explanation: explanation ?? unconfirmed(`it does not decide ${property.name}`),
      };
    };
    if (verdictShownFor(property) === 'holds')
      return { verdict: 'holds', cut: null, counterexample: null, example: show };
    const errors = property.name === 'error-freedom' ? this.foundErrors() : undefined;
    return { verdict: 'fails', cut: null, counterexample: show, errors };
  }

  /** Two batches may each have found one of two outcomes that differ. */
  private compareOutcomes(property: AnyProperty): void {
    if (property.kind !== 'standard') return;
    const [first, second] = offendingOutcomes(property.name, [...this.outcomes.values()].sort(byText));
    if (first?.shown && second?.shown) this.decided.set(property.name, together(first.shown, second.shown));
  }

  private foundErrors(): FoundError[] {
    return this.errors.map(({ outcome, message, place, shown }) => ({
      outcome,
      message,
      position: place && { ...place, source: this.model.program.source },
      execution: () => this.replayed(shown).execution,
    }));
  }

  private replayed(shown: Shown): Omit<Counterexample, 'explanation'> {
    if ('cut' in shown) throw new CutShort(shown.cut);
    const replay = (run: SavedRun): Execution => {
      const result = replayRun(this.model, run, { maxSteps: this.maxSteps });
      return result._tag === 'Right' ? result.right.execution : unconfirmed(result.left);
    };
    return { execution: replay(shown.run), other: shown.other && replay(shown.other) };
  }
}

/** The verdict that an execution can show. */
export function verdictShownFor(property: AnyProperty): 'holds' | 'fails' {
  return property.kind === 'temporal' && property.form === 'reachable' ? 'holds' : 'fails';
}
