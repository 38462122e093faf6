import {
  drawingStates,
  executionDrawing,
  pictureDot,
  withoutTitles,
} from '../../workbench/reports/pictures/index.js';
import type { Witness } from '../../workbench/reports/trace.js';
import { finishAsync } from '../../workbench/searches.js';
import type { Program } from '../protocol.js';
import { load } from './reading.js';

export class Pictures {
  private controller = new AbortController();

  stop(): void {
    this.controller.abort();
  }

  /** Only the latest graph is wanted, so an earlier one is given up. */
  async stateGraph(program: Program, marked: Witness | undefined, isPathOnly: boolean): Promise<string> {
    this.stop();
    this.controller = new AbortController();
    const model = marked?.execution.model ?? load(program);
    const { signal } = this.controller;
    return pictureDot(await finishAsync(drawingStates(model, { marked, isPathOnly, signal }, true)));
  }

  diagram({ execution, explanation }: Witness): string {
    return pictureDot(executionDrawing(execution, explanation));
  }

  /** Graphviz is most of the page's weight, so it is loaded for the first picture. */
  async layOut(dot: string): Promise<string> {
    const { instance } = await import('@viz-js/viz');
    return withoutTitles((await instance()).renderString(dot, { format: 'svg' }));
  }
}
