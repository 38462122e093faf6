import type { Command, Option } from 'commander';
import { grouped } from '../../core/wording.js';
import { judgeLimits } from '../../workbench/campaign/limits.js';
import type { Subcommand } from '../command.js';
import type { FuzzFlags } from '../fuzzing/fuzz.js';
import { withJobOptions } from '../jobs/options.js';
import { names, option, wholeNumber, withOptions } from '../options.js';

const DEFAULT_RUNS = 500;

/** The limits of one generated program. */
export function withProgramLimits(command: Command, maxStates: number): Command {
  const described = (limit: Option, what: string, most: number): Option =>
    Object.assign(limit, {
      description: `leave a program undecided past this many ${what} (default: ${grouped(most)})`,
    });
  return command
    .addOption(described(option.maxStates(), 'states', maxStates))
    .addOption(described(option.maxSteps(), 'base steps', judgeLimits.maxSteps));
}

export const fuzzCommand: Subcommand<FuzzFlags> = {
  name: 'fuzz',
  summary: "check a calculus's theorems on generated programs, and shrink a failure",
  declare(command) {
    command
      .argument('<calculus>', 'its name, as after #lang')
      .option('--runs <n>', 'how many programs to generate', wholeNumber(1), DEFAULT_RUNS)
      .option('--property <p,q>', 'check only these, even if the calculus does not promise them', names)
      .option('-o, --output <file>', 'where to save a failure (default: CALCULUS-PROPERTY.ilv)');
    withOptions(command, 'seed', 'variant', 'against', 'refines', 'calculus', 'reduction');
    withProgramLimits(command, judgeLimits.maxStates);
    withJobOptions(withOptions(command, 'timeout', 'json'));
  },
  async run([calculus = ''], flags) {
    const { fuzz } = await import('../fuzzing/fuzz.js');
    return fuzz(calculus, flags);
  },
};
