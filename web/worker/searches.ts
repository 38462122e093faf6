import { refuse } from '../../core/bad-input.js';
import { type DiffReport, differing } from '../../workbench/differences.js';
import { type Budgeted, budgeted } from '../../workbench/limits.js';
import {
  type Found,
  type NoTraceReport,
  type TraceReport,
  traceReport,
} from '../../workbench/reports/found-trace.js';
import type { ExplorationReport } from '../../workbench/reports/search.js';
import type { Witness } from '../../workbench/reports/trace.js';
import type { VerdictsReport } from '../../workbench/reports/verdicts.js';
import { checking, exploring, finishAsync } from '../../workbench/searches.js';
import { factsAfter } from '../../workbench/stepper.js';
import type { Choice, Finding, Moment, Program, Reply } from '../protocol.js';
import { load } from './reading.js';

/**
 * A tab dies without a word when it runs out of memory, and a worker cannot ask how much it uses. So the search
 * goes by its own estimate, which large values can exceed.
 */
const maxMemory = 512;
const usualSeconds = 60;
/** The properties get at least this share of the time, so that those that fail quickly are found. */
const leastShare = 1 / 12;

type Finder = (name: string) => Found | NoTraceReport;

const forgotten: Finder = () => refuse('The search was stopped. Explore again to see this execution.');

/** A trace is asked for long after its search, which may have been stopped. */
function unlimited(): Budgeted {
  return budgeted({}, false);
}

/** Runs the searches, and keeps what they found so that the page can ask for a trace later. */
export class Searches {
  private controller = new AbortController();
  private finders: Record<Finding['kind'], Finder> = { outcome: forgotten, property: forgotten };
  private latest: (Finding & { readonly found: Found }) | null = null;

  private readonly seconds: number;
  private secondsLeft = 0;

  constructor(
    private readonly tell: (news: Reply) => void,
    seconds: number,
  ) {
    this.seconds = seconds > 0 ? seconds : usualSeconds;
  }

  stop(): void {
    this.controller.abort();
  }

  async explore(program: Program): Promise<ExplorationReport> {
    this.finders = { outcome: forgotten, property: forgotten };
    this.latest = null;
    const options = this.options(this.seconds);
    const { report, find } = await finishAsync(exploring(load(program), options));
    this.secondsLeft = this.seconds - options.budget.elapsed / 1000;
    this.finders.outcome = (text) => find(text, unlimited());
    return report;
  }

  async check(program: Program): Promise<VerdictsReport> {
    const options = this.options(Math.ceil(Math.max(this.secondsLeft, this.seconds * leastShare)));
    const { report, find } = await finishAsync(checking(load(program), options));
    this.finders.property = (name) => find(name, unlimited());
    return report;
  }

  compare(program: Program, against: readonly string[]): Promise<DiffReport> {
    return finishAsync(differing(load(program), { ...this.options(this.seconds), against }));
  }

  trace(finding: Finding): TraceReport {
    return traceReport(this.find(finding));
  }

  witness(choice: Choice): Witness {
    const found = this.find(choice);
    return choice.isOther && found.other ? { execution: found.other, other: null, explanation: null } : found;
  }

  moment(choice: Choice, stepNumber: number): Moment {
    const { execution } = this.witness(choice);
    return { term: execution.steps[stepNumber - 1]?.term ?? null, facts: factsAfter(execution, stepNumber) };
  }

  private find({ kind, name }: Finding): Found {
    if (this.latest?.kind === kind && this.latest.name === name) return this.latest.found;
    const found = this.finders[kind](name);
    if ('found' in found) return refuse(found.message);
    this.latest = { kind, name, found };
    return found;
  }

  private options(timeout: number): Budgeted {
    this.controller = new AbortController();
    const { signal } = this.controller;
    return budgeted({ maxMemory, timeout, signal, onProgress: (progress) => this.tell({ progress }) }, true);
  }
}
