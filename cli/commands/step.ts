import { runAtMost } from '../../host/force.js';
import { startExecution } from '../../workbench/stepper.js';
import { fileArgument, type Subcommand } from '../command.js';
import { loadModel } from '../loading.js';
import { memoryInUse } from '../memory.js';
import { type ProgramFlags, programOptions, type SearchFlags, withOptions } from '../options.js';
import { Status } from '../status.js';
import { converse, keyboard } from '../stepper/session.js';

export const stepCommand: Subcommand<ProgramFlags & Pick<SearchFlags, 'maxSteps' | 'maxMemory' | 'timeout'>> =
  {
    name: 'step',
    summary: 'choose the steps yourself, at a terminal or from a pipe',
    declare(command) {
      withOptions(command.argument(...fileArgument), ...programOptions, 'maxMemory', 'maxSteps', 'timeout');
    },
    async run([file = ''], flags) {
      const model = await loadModel(file, flags);
      const { maxSteps, maxMemory, timeout } = flags;
      const limits = { maxMemory, timeout, memoryInUse, runAtMost };
      const execution = startExecution(model, { ...limits, maxSteps });
      await converse(execution, file === '-' ? keyboard() : process.stdin, limits);
      return Status.done;
    },
  };
