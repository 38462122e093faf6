import { counted } from '../../core/wording.js';
import type { Subcommand } from '../command.js';
import { interruption } from '../interruption.js';
import { type JobFlags, queueOption, workersOption } from '../jobs/options.js';
import { loadCalculi } from '../loading.js';
import { withOptions } from '../options.js';
import { Status } from '../status.js';
import { warn } from '../terminal.js';

export const workerCommand: Subcommand<JobFlags & { readonly queue: string }> = {
  name: 'worker',
  summary: 'take the jobs that fuzz, mutate, test and --sample put on a Redis queue',
  declare(command) {
    command.addOption(queueOption('the redis:// URL that the campaign is given').makeOptionMandatory());
    withOptions(command.addOption(workersOption()), 'calculus');
  },
  async run(_args, flags) {
    const signal = interruption();
    process.on('SIGTERM', () => process.emit('SIGINT'));
    await loadCalculi(flags);
    const { serveQueue } = await import('../jobs/queue/serve.js');
    warn(`Stopped after ${counted(await serveQueue(flags.queue, flags, signal), 'job')}.`);
    return Status.done;
  },
};
