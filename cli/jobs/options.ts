import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import { type CalculusFlags, wholeNumber } from '../options.js';
import { withPassword } from './passwords.js';

const MOST_THREADS = 256;

export interface JobFlags extends CalculusFlags {
  readonly workers?: number;
  readonly queue?: string;
}

export function workersOption(): Option {
  const description = 'how many threads to work on (default: one for each core)';
  return new Option('--workers <n>', description).argParser(wholeNumber(1, MOST_THREADS));
}

export function queueOption(description: string): Option {
  return new Option('--queue <url>', description).argParser(withPassword);
}

export function withJobOptions(command: Command): Command {
  return command
    .addOption(workersOption().conflicts('queue'))
    .addOption(queueOption('leave the work to the interleave workers of this redis:// queue'));
}

export function threadCount({ workers }: JobFlags): number {
  return workers ?? availableParallelism();
}
