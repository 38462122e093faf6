import { grouped } from '../../core/wording.js';
import { mutationDefaults } from '../../workbench/campaign/limits.js';
import type { Subcommand } from '../command.js';
import type { MutateFlags } from '../fuzzing/mutate.js';
import { withJobOptions } from '../jobs/options.js';
import { names, wholeNumber, withOptions } from '../options.js';
import { withProgramLimits } from './fuzz.js';

export const mutateCommand: Subcommand<MutateFlags> = {
  name: 'mutate',
  summary: 'drop each premise in turn, and look for a program that notices',
  declare(command) {
    command
      .argument('<calculus>', 'its name, as after #lang')
      .argument('[paths...]', '.ilv files, or folders of them, to try beside the generated programs')
      .option('--rule <r,s>', 'drop only the premises of these rules', names)
      .option(
        '--runs <n>',
        `how many programs to generate (default: ${grouped(mutationDefaults.runs)})`,
        wholeNumber(0),
      )
      .option(
        '--property <p,q>',
        'take only these as theorems, even if the calculus does not promise them',
        names,
      );
    withProgramLimits(withOptions(command, 'seed', 'variant', 'calculus'), mutationDefaults.maxStates);
    withJobOptions(withOptions(command, 'timeout', 'json'));
  },
  async run([calculus = '', ...paths], flags) {
    const { mutate } = await import('../fuzzing/mutate.js');
    return mutate(calculus, paths, flags);
  },
};
