import { openSync } from 'node:fs';
import { ReadStream } from 'node:tty';
import { BadInput } from '../../core/bad-input.js';
import { type BudgetOptions, withinLimits } from '../../workbench/limits.js';
import { type Execution, STEP } from '../../workbench/stepper.js';
import { print, style, warn } from '../terminal.js';
import { currentLines, perform } from './actions.js';

const prompt = 'step> ';
const farewells = ['q', 'quit', 'exit'];

/** When the program came on standard input, the commands can only come from the terminal. */
export function keyboard(): ReadStream | null {
  try {
    return process.stdout.isTTY ? new ReadStream(openSync('/dev/tty', 'r')) : null;
  } catch {
    return null;
  }
}

/** At a terminal a slip costs nothing. In a script the later commands would be off, so it ends there. */
async function answer(
  execution: Execution,
  line: string,
  input: ReadStream,
  limits: BudgetOptions,
): Promise<void> {
  // In raw mode Ctrl-C is only a key, which nobody reads while the rules run.
  const { isRaw } = input;
  if (isRaw) input.setRawMode(false);
  try {
    print(await withinLimits(limits, STEP, () => perform(execution, line)));
  } catch (error) {
    if (!input.isTTY || !(error instanceof BadInput)) throw error;
    warn(error.message);
  } finally {
    if (isRaw) input.setRawMode(true);
  }
}

/** Each command has the limits to itself, since the time between two is the user's. */
export async function converse(
  execution: Execution,
  input: ReadStream | null,
  limits: BudgetOptions,
): Promise<void> {
  print(withinLimits(limits, STEP, () => currentLines(execution)));
  if (input === null) return;
  const isInteractive = input.isTTY === true;
  if (isInteractive) print([style.faint('Type the number of a step, or back, run, help or quit.')]);
  const { createInterface } = await import('node:readline');
  const reader = createInterface({ input, output: isInteractive ? process.stderr : undefined, prompt });
  reader.on('SIGINT', () => reader.close());
  let isOpen = true;
  reader.on('close', () => {
    isOpen = false;
  });
  try {
    reader.prompt();
    for await (const written of reader) {
      const line = written.trim();
      if (!isInteractive) print([(prompt + line).trimEnd()]);
      if (farewells.includes(line)) return;
      await answer(execution, line, input, limits);
      if (isOpen) reader.prompt();
    }
    if (isInteractive) warn('');
  } finally {
    reader.close();
    input.destroy();
  }
}
