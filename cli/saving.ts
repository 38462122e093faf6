import type { Execution } from '../explorer/execution/execution.js';
import type { SaveOptions } from '../explorer/execution/saved-trace.js';
import { jsonLines } from './terminal.js';
import { writeOutput } from './writing.js';

export async function writeTrace(
  path: string,
  option: string,
  execution: Execution,
  options?: SaveOptions,
): Promise<void> {
  const { saveTrace } = await import('../explorer/execution/saved-trace.js');
  await writeOutput(path, option, `${jsonLines(saveTrace(execution, options)).join('\n')}\n`);
}
