import { Option } from 'commander';
import type { Subcommand } from '../command.js';
import type { CalculusFlags } from '../options.js';

/** Set for the process that does one run of a watch, which is given the same arguments. */
const ONE_RUN = 'INTERLEAVE_WATCHED';

/** Adds `--watch` to a command whose arguments are programs, or folders of them. */
export function watchable<Flags extends CalculusFlags & { readonly spec?: string }>(
  subcommand: Subcommand<Flags>,
): Subcommand<Flags & { readonly watch?: boolean }> {
  return {
    ...subcommand,
    declare(command) {
      subcommand.declare(command);
      // With --update, every slip that is saved would become the expectation.
      const option = new Option('--watch', 'run again whenever a program or a module changes');
      command.addOption(option.conflicts('update'));
    },
    async run(paths, flags) {
      if (!flags.watch || process.env[ONE_RUN]) return subcommand.run(paths, flags);
      const { watch } = await import('./watch.js');
      return watch(
        {
          paths: [...paths, ...(flags.spec === undefined ? [] : [flags.spec])],
          modules: flags.calculus ?? [],
        },
        { ...process.env, [ONE_RUN]: '1' },
      );
    },
  };
}
