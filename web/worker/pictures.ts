import { executionDot, stateGraphDotAsync } from '../../workbench/reports/pictures/index.js';
import type { Witness } from '../../workbench/reports/trace.js';
import type { Program } from '../protocol.js';
import { load } from './reading.js';

export class Pictures {
  private controller = new AbortController();

  stop(): void {
    this.controller.abort();
  }

  /** Only the latest graph is wanted, so an earlier one is given up. */
  stateGraph(program: Program, marked: Witness | undefined): Promise<string> {
    this.stop();
    this.controller = new AbortController();
    const model = marked?.execution.model ?? load(program);
    return stateGraphDotAsync(model, { marked, signal: this.controller.signal });
  }

  diagram({ execution, explanation }: Witness): string {
    return executionDot(execution, explanation);
  }

  /** Graphviz is most of the page's weight, so it is loaded for the first picture. */
  async layOut(dot: string): Promise<string> {
    const { instance } = await import('@viz-js/viz');
    return (await instance()).renderString(dot, { format: 'svg' });
  }
}
