import { type Command, Option } from 'commander';
import { refuse } from '../core/bad-input.js';
import type { Model } from '../core/model.js';
import { grouped } from '../core/wording.js';
import { poolDefaults, poolLimits } from '../workbench/limits.js';
import { loadModel } from './loading.js';
import { names, option, type ProgramFlags, wholeNumber, withOptions } from './options.js';

// What `run` and `compare` share.

export interface RuntimeFlags extends ProgramFlags {
  readonly switch?: readonly string[];
  readonly sharedMemory?: number;
  readonly workerMemory?: number;
}

function memoryOption(flag: string, what: string, name: keyof typeof poolDefaults): Option {
  const [least, most] = poolLimits[name];
  const description = `${what}, in megabytes (default: ${grouped(poolDefaults[name])})`;
  return new Option(flag, description).argParser(wholeNumber(least, most));
}

export const workerCount = wholeNumber(...poolLimits.workers);

export function withRuntimeOptions(command: Command, workers: Option): Command {
  return withOptions(command, 'variant', 'set', 'lang')
    .addOption(option.calculus().hideHelp())
    .addOption(workers)
    .addOption(new Option('--switch <a,b>', "change how the calculus's runtime works").argParser(names))
    .addOption(memoryOption('--shared-memory <mb>', 'the size of the shared heap', 'sharedMemory'))
    .addOption(memoryOption('--worker-memory <mb>', "the most for each worker's own heap", 'workerMemory'));
}

export function loadRunnableModel(file: string, flags: RuntimeFlags): Promise<Model> {
  if (flags.calculus !== undefined) {
    refuse(
      '--calculus changes the rules, and the runtime does not read them. It has the built-in calculi only.',
    );
  }
  return loadModel(file, flags);
}
