import { refuse } from '../../core/bad-input.js';
import { certain } from '../../core/errors.js';
import { checkAsync } from '../../explorer/check.js';
import { factsOf } from '../../explorer/execution/changes.js';
import { exploreAsync } from '../../explorer/explore.js';
import type { Progress, SearchOptions } from '../../explorer/options.js';
import { Budget } from '../../explorer/search/budget.js';
import {
  type Found,
  findFailure,
  findOutcome,
  type NoTraceReport,
  type TraceReport,
  traceReport,
} from '../../workbench/reports/found-trace.js';
import { type ExplorationReport, explorationReport } from '../../workbench/reports/search.js';
import type { Witness } from '../../workbench/reports/trace.js';
import { type VerdictsReport, verdictsReport } from '../../workbench/reports/verdicts.js';
import type { Choice, Finding, Moment, Program } from '../protocol.js';
import { load } from './reading.js';

/**
 * A tab dies without a word when it runs out of memory, and a worker cannot ask how much it uses. So the search
 * goes by its own estimate, which large values can exceed.
 */
const limits = { maxMemory: 512, timeout: 60 };

type Finder = (name: string) => Found | NoTraceReport;

const forgotten: Finder = () => refuse('The search was stopped. Explore again to see this execution.');

/** A trace is asked for long after its search, which may have been stopped. */
function unlimited(): Budget {
  return new Budget({}, false);
}

/** Runs the searches, and keeps what they found so that the page can ask for a trace later. */
export class Searches {
  private controller = new AbortController();
  private finders: Record<Finding['kind'], Finder> = { outcome: forgotten, property: forgotten };
  private latest: (Finding & { readonly found: Found }) | null = null;

  constructor(private readonly onProgress: (progress: Progress) => void) {}

  stop(): void {
    this.controller.abort();
  }

  async explore(program: Program): Promise<ExplorationReport> {
    this.finders = { outcome: forgotten, property: forgotten };
    this.latest = null;
    const model = load(program);
    const exploration = await exploreAsync(model, this.options());
    this.finders.outcome = (text) => findOutcome(model, exploration, text, unlimited());
    return explorationReport(model, exploration);
  }

  async check(program: Program): Promise<VerdictsReport> {
    const model = load(program);
    const checked = await checkAsync(model, this.options());
    this.finders.property = (name) =>
      findFailure(model, certain(checked.properties.find((property) => property.name === name)), unlimited());
    return verdictsReport(model, checked, { isByName: false });
  }

  trace(finding: Finding): TraceReport {
    return traceReport(this.find(finding));
  }

  witness(choice: Choice): Witness {
    const found = this.find(choice);
    return choice.isOther && found.other ? { execution: found.other, other: null, explanation: null } : found;
  }

  moment(choice: Choice, stepNumber: number): Moment {
    const { steps, state, tables, show } = this.witness(choice).execution;
    const after = steps[stepNumber]?.transition.before ?? state;
    return { term: steps[stepNumber - 1]?.term ?? null, facts: factsOf(after, tables, show) };
  }

  private find({ kind, name }: Finding): Found {
    if (this.latest?.kind === kind && this.latest.name === name) return this.latest.found;
    const found = this.finders[kind](name);
    if ('found' in found) return refuse(found.message);
    this.latest = { kind, name, found };
    return found;
  }

  private options(): SearchOptions {
    this.controller = new AbortController();
    return { ...limits, onProgress: this.onProgress, signal: this.controller.signal };
  }
}
