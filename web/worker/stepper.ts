import { certain } from '../../core/errors.js';
import { stepReport } from '../../workbench/reports/trace.js';
import { type Execution, runOn, startExecution, stateReport } from '../../workbench/stepper.js';
import type { Path, Program, Stepping, StepRequest } from '../protocol.js';
import { load } from './reading.js';

const longestRun = 1000;

/** The page holds the path, so a new worker can pick up where a stopped one was. */
export class Stepper {
  private current: { readonly key: string; readonly execution: Execution; readonly path: number[] } | null =
    null;

  step(program: Program, { path: wanted, runsOn, listed }: StepRequest): Stepping {
    const { execution, path } = this.follow(program, wanted);
    if (runsOn) {
      let enabled = execution.enabled();
      for (const step of runOn(execution, longestRun)) {
        path.push(enabled.indexOf(step));
        enabled = execution.enabled();
      }
    }
    const recent = execution.steps.slice(-listed).map(stepReport);
    return { ...stateReport(execution), path, recent, facts: execution.describeState() };
  }

  follow(program: Program, wanted: Path): { readonly execution: Execution; readonly path: number[] } {
    const key = JSON.stringify(program);
    if (this.current?.key !== key) this.current = { key, execution: startExecution(load(program)), path: [] };
    const { execution, path } = this.current;
    const parting = path.findIndex((index, at) => index !== wanted[at]);
    while (parting >= 0 && path.length > parting) {
      execution.back();
      path.pop();
    }
    for (const index of wanted.slice(path.length)) {
      execution.take(certain(execution.enabled()[index], 'an enabled step'));
      path.push(index);
    }
    return this.current;
  }
}
