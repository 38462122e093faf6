import type { SaveOptions } from '../workbench/saved-traces.js';
import type { Execution } from '../workbench/stepper.js';
import { jsonLines } from './terminal.js';
import { writeOutput } from './writing.js';

export async function writeTrace(
  path: string,
  option: string,
  execution: Execution,
  options?: SaveOptions,
): Promise<void> {
  const { saveTrace } = await import('../workbench/saved-traces.js');
  await writeOutput(path, option, `${jsonLines(saveTrace(execution, options)).join('\n')}\n`);
}
